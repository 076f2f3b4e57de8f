"""memocat denote"""

from dataclasses import replace

import click

from memocat.commands import options


@click.command()
@options.files
@options.monad
@options.as_json
@options.html
@options.limits(options.DENOTATION_STATES)
def denote(
    files: list[str],
    monad: str | None,
    as_json: bool,
    html: str | None,
    max_states: int,
    max_bytes: int,
) -> None:
    """Print a program's denotation: for an open one, at each orbit of its context."""
    from lang.denotational.admission import model_for
    from lang.denotational.denotation import denote_open
    from lang.limits import room_for_values
    from lang.observation import require_possible
    from lang.program import program_of
    from memocat.checker.texts.naturality import warnings
    from memocat.commands.batch import Batch
    from memocat.denotations import denotation_lines
    from memocat.effects import for_programs
    from memocat.results import assumes_json, denotation_json
    from presheaf.weights.distribution import Dist
    from presheaf.weights.polynomials import reserving

    chosen, denoted = None if monad is None else for_programs(monad), []
    batch = Batch(as_json, max_states, max_bytes, model=chosen)
    if html is not None:
        from memocat.pages.saving import require_writable, write_whole

        require_writable(html, *files, monad=monad)
    for source in map(batch.source, files):
        with batch.on(source):
            T = chosen or for_programs(str(source.effect() or "memo"))
            program = program_of(source.parsed, T)
            batch.advice = (
                ", or use `memocat run`, whose tables are lazy" * program.signature.has_mem
            )
            with reserving(program.parameters):
                instances = list(denote_open(program, T))
                if program.observes and not program.context:
                    outcomes = [y for _, y in instances[0].computation.outcomes()]
                    if len(outcomes) == 1 and isinstance(outcomes[0], Dist):
                        require_possible(outcomes[0])
                assumes = program.assumes + warnings(program, model_for(T, program))
                if as_json:
                    fields = denotation_json(program, instances)
                    batch.say_json(source, program, fields | assumes_json(assumes))
                else:
                    lines = denotation_lines(program, instances)
                    batch.say(source, program, lines + [f"  assumes: {x}" for x in assumes])
            denoted.append((source, replace(program, assumes=assumes), instances))
    if html and denoted:
        from memocat.pages.render import denote_page

        names = [name for _, program, _ in denoted for name in program.parameters]
        with room_for_values(), reserving(names):
            write_whole(html, denote_page(denoted))
    batch.finish()
