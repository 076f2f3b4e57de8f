"""memocat equiv"""

from pathlib import Path

import click

from memocat.commands import options
from memocat.files import require_writable, write_whole

NODES = 2
"""How far the programs are compared in a monad that is not natural."""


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
    html: Path | None,
    max_states: int,
    max_bytes: int,
) -> None:
    """Decide whether two programs have the same denotation, at all worlds and biases."""
    from lang.denotational.admission import admitted, model_for
    from lang.denotational.equivalence import distinguish
    from lang.denotational.naturality import Naturality
    from lang.errors import ProgramError
    from lang.program import program_of
    from memocat.commands.batch import Batch
    from memocat.denotations import witness_lines
    from memocat.effects import for_programs
    from memocat.results import witness_json
    from memocat.terminal import say, say_json
    from presheaf.weight import reserving

    chosen = None if monad is None else for_programs(monad)
    batch = Batch(as_json, max_states, max_bytes, model=chosen)
    if html:
        require_writable(html, [left, right, (monad or "").rpartition(":")[0]])
    sources, parsed, programs = [batch.source(left), batch.source(right)], [], []
    for source in sources:
        with batch.on(source):
            if (effect := source.parsed.effect) and monad is None:
                named = for_programs(str(source.effect()))
                if chosen not in (None, named):
                    message = f"expected the effect {chosen} like the other program, or --monad"
                    raise ProgramError("type", message, effect.position)
                chosen = named
            parsed.append(source)
    T = chosen or for_programs("memo")
    for source in parsed:
        with batch.on(source):
            programs.append(program := program_of(source.parsed, T))
            admitted(program, T)  # Its own errors come under its own name.
    if batch.code:
        batch.finish()
    with batch.on(sources[1]), reserving(programs[0].parameters + programs[1].parameters):
        name, witness = str(model_for(T, *programs)), distinguish(programs[0], programs[1], T)
        scope, assumes = "at all worlds and biases", tuple[str, ...]()
        if not witness:
            natural, assumes = Naturality(T).of(*programs)
            if not natural:
                bound = (NODES,) * len(T.base.empty.sorts)
                witness = distinguish(programs[0], programs[1], T, within=bound)
                scope = f"at each orbit of the context, and with up to {NODES} nodes of each sort"
                assumes = () if witness else assumes
        if as_json:
            found = witness and witness_json(witness)
            notes = {"assumes": assumes} if assumes else {}
            say_json({"equivalent": not witness, "monad": name, "witness": found, **notes})
        elif witness:
            say(f"not equivalent in {name}", colour="red")
            say(*witness_lines(witness))
        else:
            say(
                f"equivalent in {name}, {scope}",
                *(f"  {words}" for words in assumes),
                colour="green",
            )
        if witness:
            batch.fail()
        if html:
            from memocat.pages.render import equiv_page

            write_whole(html, equiv_page(sources, name, witness, scope, assumes))
    batch.finish()
