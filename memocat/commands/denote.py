"""memocat denote"""

from pathlib import Path

import click

from memocat.commands import options
from memocat.files import require_writable, write_whole


@click.command()
@options.files
@options.model
@options.as_json
@options.html
@options.limits(options.DENOTATION_STATES)
def denote(
    files: list[str], monad: str, as_json: bool, html: Path | None, max_states: int, max_bytes: int
) -> None:
    """Print a program's denotation: for an open one, at each orbit of its context."""
    from lang.denotational.denotation import denote_open
    from lang.observation import require_possible
    from memocat.commands.batch import Batch
    from memocat.monads import load_model
    from memocat.results import denotation_json
    from memocat.text import denotation_lines

    model, denoted = load_model(monad), []
    batch = Batch(
        as_json, max_states, max_bytes, ", or use `memocat run`, whose tables are lazy", model
    )
    if html:
        require_writable(html, files)
    for source in map(batch.source, files):
        with batch.on(source):
            program = source.program()
            instances = list(denote_open(program, model))
            if not program.context:
                require_possible(instances[0].computation.outcome)
            if as_json:
                batch.say_json(source, program, denotation_json(program, instances))
            else:
                batch.say(source, program, denotation_lines(program, instances))
            denoted.append((source, program, instances))
    if html and denoted:
        from memocat.pages.render import denote_page

        write_whole(html, denote_page(denoted))
    batch.finish()
