"""Running a closed program, by a named engine or by the quickest.

>>> from lang import parse
>>> print(run(parse("flip(p) and flip(p)")))
p**2 |true⟩ + (1 - p**2) |false⟩
"""

from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from typing import Any

from cat.errors import IllFormed, LimitExceeded
from lang.limits import deep
from lang.observation import Observation, read, reading
from lang.program import Program
from lang.syntax import Term
from presheaf.budget import max_states, state_limit
from presheaf.distribution import Dist

SEMANTICS = ("small-step", "big-step", "merging", "diagram")
"""Each is a function in the module of its name, imported only if it is used."""

NARROW = 64
"""Merging is the quickest while a program holds no more states than this."""


def run(program: Program, semantics: str | None = None) -> Dist[Observation]:
    """The exact distribution of the result. With `observe`, its mass is the evidence."""
    program.require_closed()
    require_known(semantics)
    with deep():
        return (_engine(semantics) if semantics else _quickest)(reading(program)).map(read)


def require_known(semantics: str | None) -> None:
    if semantics not in (None, *SEMANTICS):
        raise IllFormed(f"unknown semantics {semantics!r}; choose from {', '.join(SEMANTICS)}")


def _engine(semantics: str) -> Callable[[Term], Dist[Any]]:
    name = semantics.replace("-", "_")
    engine: Callable[[Term], Dist[Any]] = getattr(import_module(f"lang.operational.{name}"), name)
    return engine


def _quickest(term: Term) -> Dist[Any]:
    with suppress(LimitExceeded), max_states(min(NARROW, state_limit())):
        return _engine("merging")(term)
    with suppress(LimitExceeded):
        return _engine("diagram")(term)
    return _engine("merging")(term)
