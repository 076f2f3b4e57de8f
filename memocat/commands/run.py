"""memocat run"""

import click

from cat.budget import DEFAULT_MAX_STATES
from memocat.commands import options


@click.command()
@options.files
@click.option(
    "--semantics",
    metavar="NAME",
    help="small-step, big-step, merging, diagram, elimination or branching. "
    "Default: several in turn.",
)
@options.as_json
@options.limits(DEFAULT_MAX_STATES)
def run(
    files: list[str], semantics: str | None, as_json: bool, max_states: int, max_bytes: int
) -> None:
    """Print the exact distribution of a closed program's result."""
    from lang.inference import engines
    from lang.observation import require_possible
    from memocat.commands.batch import Batch
    from memocat.results import assumes_json, outcomes_json
    from memocat.text import outcome_lines

    engines.require_known(semantics)
    batch = Batch(as_json, max_states, max_bytes, ", or leave out --semantics" * bool(semantics))
    for source in map(batch.source, files):
        with batch.on(source):
            program = source.program()
            outcomes = engines.run(program, semantics)
            require_possible(outcomes)
            if as_json:
                fields = outcomes_json(outcomes, program.observes)
                batch.say_json(source, program, fields | assumes_json(program.assumes))
            else:
                lines = outcome_lines(outcomes, program.observes)
                batch.say(source, program, lines + [f"  assumes: {x}" for x in program.assumes])
    batch.finish()
