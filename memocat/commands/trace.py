"""memocat trace"""

import click

from memocat.commands import options

TRACE_STATES = 2_000


@click.command()
@click.argument("file", type=options.FILE)
@options.as_json
@options.html
@options.limits(TRACE_STATES)
def trace(file: str, as_json: bool, html: str | None, max_states: int, max_bytes: int) -> None:
    """Print each reduction step, with its rule, environment, memo table and probability."""
    from lang.operational.small_step import traces
    from memocat.commands.batch import Batch
    from memocat.results import trace_json
    from memocat.text import trace_lines

    batch = Batch(as_json, max_states, max_bytes, ", or use `memocat run`")
    if html is not None:
        from memocat.pages.saving import require_writable, write_whole

        require_writable(html, file)
    with batch.on(source := batch.source(file)):
        program = source.program()
        branches = list(traces(program))
        if as_json:
            batch.say_json(source, program, {"branches": list(map(trace_json, branches))})
        else:
            batch.say(source, program, trace_lines(branches))
        if html:
            from memocat.pages.render import trace_page

            write_whole(html, trace_page(source, branches))
    batch.finish()
