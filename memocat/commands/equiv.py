"""memocat equiv"""

from pathlib import Path

import click

from memocat.commands import options
from memocat.files import require_writable, write_whole


@click.command()
@click.argument("left")
@click.argument("right")
@options.model
@options.as_json
@options.html
@options.limits(options.DENOTATION_STATES)
def equiv(
    left: str,
    right: str,
    monad: str,
    as_json: bool,
    html: Path | None,
    max_states: int,
    max_bytes: int,
) -> None:
    """Decide whether two programs have the same denotation, at all worlds and biases."""
    from lang.denotational.denotation import arrow, model_for
    from lang.denotational.equivalence import distinguish
    from memocat.commands.batch import Batch
    from memocat.monads import load_model
    from memocat.results import witness_json
    from memocat.terminal import say, say_json
    from memocat.text import witness_lines

    model = load_model(monad)
    batch = Batch(as_json, max_states, max_bytes, model=model)
    if html:
        require_writable(html, [left, right])
    sources, programs = [batch.source(left), batch.source(right)], []
    for source in sources:
        with batch.on(source):
            programs.append(program := source.program())
            arrow(program, model_for(model, program))  # Its own errors come under its own name.
    if batch.code:
        batch.finish()
    with batch.on(sources[1]):
        witness = distinguish(programs[0], programs[1], model)
        T = model_for(model, *programs)
        if as_json:
            say_json(
                {
                    "equivalent": not witness,
                    "monad": str(T),
                    "witness": witness and witness_json(witness),
                }
            )
        elif witness:
            say(f"not equivalent in {T}", colour="red")
            say(*witness_lines(witness))
        else:
            say(f"equivalent in {T}, at all worlds and biases", colour="green")
        if witness:
            batch.fail()
        if html:
            from memocat.pages.render import equiv_page

            write_whole(html, equiv_page(sources, str(T), witness))
    batch.finish()
