"""Monads made from parts, whose operations and laws depend on those parts."""

from __future__ import annotations

from collections.abc import Mapping

from cat.inspection import held_methods
from presheaf.monads.monad import Monad
from presheaf.monads.operations import Entry, extend


class Wrapper(Monad):
    """Once `__init__` has set the parts, it calls `_declare`."""

    def _entries(self) -> Mapping[str, Entry]:
        """What the parts add to its table."""
        return {}

    def _declare(self) -> None:
        extend(self, self._entries())

    def _is_taken(self, name: str) -> bool:
        return name in vars(self) or getattr(type(self), name, None) is not None

    def __getstate__(self) -> dict[str, object]:
        """The parts alone, from which a copy makes its own table."""
        made = {"_added", *held_methods(self)}
        return {name: x for name, x in vars(self).items() if name not in made}

    def __setstate__(self, parts: Mapping[str, object]) -> None:
        vars(self).update(parts)
        self._declare()

    def _title(self) -> str:
        """What a report calls it, unless it has a `name`."""
        return type(self).__name__

    def __str__(self) -> str:
        return str(vars(self).get("name") or vars(type(self)).get("name") or self._title())
