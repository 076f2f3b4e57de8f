"""memocat equiv"""

from contextlib import ExitStack

import click

from memocat.commands import options


@click.command()
@click.argument("left", type=options.FILE)
@click.argument("right", type=options.FILE)
@options.monad
@options.calls
@options.as_json
@options.html
@options.limits(options.DENOTATION_STATES)
def equiv(
    left: str,
    right: str,
    monad: str | None,
    calls: int,
    as_json: bool,
    html: str | None,
    max_states: int,
    max_bytes: int,
) -> None:
    """Prove or refute that two programs have the same denotation, for all biases."""
    from lang.denotational.admission import admitted, model_for
    from lang.program import program_of
    from memocat.checker.report import point_json, reach_in_words, trust
    from memocat.checker.texts.equivalence import compare
    from memocat.checker.wording import OfTheCode, trusted
    from memocat.commands.batch import Batch
    from memocat.denotations import difference_lines
    from memocat.effects import for_programs, shared_by
    from memocat.exits import Exit
    from memocat.results import experiment_json, witness_json
    from memocat.terminal import say, say_json
    from presheaf.weights.polynomials import reserving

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
            if program.is_first_order:
                admitted(program, T)  # Its own errors come under its own name.
    if batch.code:
        batch.finish()
    with batch.on(sources[1]), ExitStack() as stack:
        name = str(model_for(T, *programs))
        check, witness, has_nodes = compare(programs[0], programs[1], T, calls=calls)
        if witness and not witness.states:  # It holds the programs' own parameters.
            stack.enter_context(reserving(programs[0].parameters + programs[1].parameters))
        answer = {"proved": True, "refuted": False}.get(check.verdict)
        if as_json:
            found = witness and witness_json(witness) | {"point": point_json(witness.point)}
            found = found and found | experiment_json(check.counterexample)
            notes = {"assumes": check.assumes} if check.assumes else {}
            reach = {"reach": check.reach, "larger_samples": check.larger_samples} if check else {}
            say_json({"equivalent": answer, "monad": name, "witness": found, **reach, **notes})
        elif witness:
            say(f"not equivalent in {name}", colour="red")
            say(*difference_lines(witness, check.counterexample))
            say(*(f"  assumes: {words}" for words in check.assumes))
        elif check.proved:
            scope = f", {reach_in_words(check)}" * has_nodes
            say(f"equivalent in {name}{scope}", colour="green")
            say(*(f"  assumes: {x}" for x in check.assumes if not isinstance(x, OfTheCode)))
            say(*trust(name, trusted(T), check.assumes))
        else:
            say(
                f"undecided in {name}: tested, with no difference found and no proof",
                colour="yellow",
            )
            say(*(f"  {words}" for words in check.assumes))
        if answer is not True:
            batch.code = Exit.FAILS if witness else Exit.LIMIT
        if html:
            from memocat.pages.render import equiv_page

            write_whole(html, equiv_page(sources, name, witness, check))
    batch.finish()
