"""memocat run"""

from typing import Annotated

from typer import Option

from memocat.commands.options import AsJson, Files, MaxBytes, MaxStates
from memocat.errors import BadChoice
from memocat.files import MAX_BYTES
from presheaf.budget import DEFAULT_MAX_STATES

Semantics = Annotated[
    str | None,
    Option(metavar="NAME", help="small-step, big-step, merging or diagram. Default: the fastest."),
]


def run(
    files: Files,
    semantics: Semantics = None,
    as_json: AsJson = False,
    max_states: MaxStates = DEFAULT_MAX_STATES,
    max_bytes: MaxBytes = MAX_BYTES,
) -> None:
    """Print the exact distribution of a closed program's result."""
    from lang.observation import require_possible
    from lang.operational import engines
    from memocat.commands.batch import Batch
    from memocat.results import outcomes_json
    from memocat.text import outcome_lines

    if semantics not in (None, *engines.SEMANTICS):
        raise BadChoice.among("semantics", semantics, engines.SEMANTICS)
    batch = Batch(as_json, max_states, max_bytes, ", or leave out --semantics" * bool(semantics))
    for source in map(batch.source, files):
        with batch.on(source):
            program = source.program()
            outcomes = engines.run(program, semantics)
            require_possible(outcomes)
            if as_json:
                batch.say_json(source, program, outcomes_json(outcomes, program.observes))
            else:
                batch.say(source, program, outcome_lines(outcomes, program.observes))
    batch.finish()
