"""Which monad a program or a theory is read in."""

from coend.effects.model import Model
from lang.errors import ProgramError
from lang.file import EffectLine
from memocat.exits import BadChoice
from memocat.gallery import MONADS
from memocat.monads import load_model, load_monad
from presheaf.monads.monad import Monad


def named_by(effect: EffectLine) -> Monad:
    """A built-in monad. A file's `effect` never causes code to be loaded."""
    if effect.name not in MONADS:
        message = str(BadChoice.among("effect", effect.name[:100], MONADS))
        advice = "; a monad of your own is given with --monad" * (".py" in effect.name)
        raise ProgramError("syntax", message + advice, effect.position)
    return MONADS[effect.name]


def for_programs(name: str) -> Monad:
    """Any monad, but for a part of a model that a program could lead out of."""
    T = load_monad(name)
    return load_model(name) if isinstance(T, Model) else T


def shared_by(effect: EffectLine, other: Monad | None) -> Monad:
    """The monad of a program that is compared with one of the other's, if that names any."""
    if (T := for_programs(str(named_by(effect)))) is not other and other is not None:
        message = f"expected the effect {other} like the other program, or else --monad"
        raise ProgramError("type", message, effect.position)
    return T
