"""memocat check"""

import click

from memocat.commands import options

CHECK_STATES = 30_000


@click.command()
@options.files
@options.model
@click.option("--as-printed", is_flag=True, help="Fill undefined edges by bias, as the paper does.")
@options.as_json
@options.limits(CHECK_STATES)
def check(
    files: list[str],
    monad: str | None,
    as_printed: bool,
    as_json: bool,
    max_states: int,
    max_bytes: int,
) -> None:
    """Check the type, invariance, soundness at every step, and that all semantics agree."""
    from coend.effects.joint import MemoJoint
    from lang.denotational.denotation import is_invariant
    from lang.denotational.soundness import check_agreement, check_soundness
    from lang.program import program_of
    from memocat.commands.batch import Batch
    from memocat.monads import load_model
    from memocat.text import check_lines

    chosen = None if monad is None else load_model(monad)
    batch = Batch(as_json, max_states, max_bytes, ", or use `memocat run`", chosen)
    for source in map(batch.source, files):
        with batch.on(source):
            model = chosen or load_model(str(source.model() or "memo"))
            program = program_of(source.parsed)
            invariant = is_invariant(program)
            denotes = invariant or not model.needs_invariance
            agreement = check_agreement(program, model if denotes else MemoJoint())
            soundness = check_soundness(program, model, as_printed=as_printed) if denotes else None
            failures = [c for c in (soundness, agreement) if c is not None and c.refuted]
            if as_json:
                fields = {
                    "invariant": invariant,
                    "sound": None if soundness is None else not soundness.refuted,
                    "steps": None if soundness is None else soundness.cases,
                    "agree": not agreement.refuted,
                    "counterexample": str(failures[0].counterexample) if failures else None,
                }
                batch.say_json(source, program, fields)
            else:
                batch.say(source, program, check_lines(invariant, soundness, agreement))
            if failures:
                batch.fail()
    batch.finish()
