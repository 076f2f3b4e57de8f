"""memocat equiv"""

import click

from memocat.commands import options


@click.command()
@click.argument("left")
@click.argument("right")
@options.monad
@options.as_json
@options.html
@options.limits(options.DENOTATION_STATES)
def equiv(
    left: str,
    right: str,
    monad: str | None,
    as_json: bool,
    html: str | None,
    max_states: int,
    max_bytes: int,
) -> None:
    """Decide whether two programs have the same denotation, at all worlds and biases."""
    from lang.denotational.admission import admitted, model_for
    from lang.denotational.comparison import compare
    from lang.program import program_of
    from memocat.commands.batch import Batch
    from memocat.denotations import witness_lines
    from memocat.effects import for_programs, shared_by
    from memocat.results import witness_json
    from memocat.terminal import say, say_json
    from presheaf.weight import reserving

    T = None if monad is None else for_programs(monad)
    batch = Batch(as_json, max_states, max_bytes, model=T)
    if html is not None:
        from memocat.pages.saving import require_writable, write_whole

        require_writable(html, left, right, monad=monad)
    sources, parsed, programs = [batch.source(left), batch.source(right)], [], []
    for source in sources:
        with batch.on(source):
            effect = source.parsed.effect
            T = shared_by(effect, T) if effect and monad is None else T
            parsed.append(source)
    T = T or for_programs("memo")
    for source in parsed:
        with batch.on(source):
            programs.append(program := program_of(source.parsed, T))
            admitted(program, T)  # Its own errors come under its own name.
    if batch.code:
        batch.finish()
    with batch.on(sources[1]), reserving(programs[0].parameters + programs[1].parameters):
        name = str(model_for(T, *programs))
        witness, scope, assumes = compare(programs[0], programs[1], T)
        if as_json:
            found = witness and witness_json(witness)
            notes = {"assumes": assumes} if assumes else {}
            say_json({"equivalent": not witness, "monad": name, "witness": found, **notes})
        elif witness:
            say(f"not equivalent in {name}", colour="red")
            say(*witness_lines(witness))
        else:
            say(f"equivalent in {name}, {scope}", colour="green")
            for words in assumes:
                say(f"  assumes: {words}")
        if witness:
            batch.fail()
        if html:
            from memocat.pages.render import equiv_page

            write_whole(html, equiv_page(sources, name, witness, scope, assumes))
    batch.finish()
