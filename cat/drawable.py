"""Values that draw themselves. Each package keeps its pictures in its `drawing` module."""

from importlib import import_module
from typing import ClassVar

_PACKAGES = ("cat", "presheaf", "coend", "lang", "memocat")


class Drawable:
    __slots__ = ()

    _drawn_by: ClassVar[str | None] = None
    """The module with this value's picture, if that is not its package's `drawing`."""

    def svg(self) -> str:
        """A picture, as an SVG document. Jupyter shows it too."""
        from cat.figure import figure_of

        return figure_of(self).svg()

    def _repr_svg_(self) -> str | None:
        return self.svg()


def load_pictures(value: object) -> None:
    """Import the `drawing` modules that know about a value."""
    if isinstance(value, Drawable) and value._drawn_by:
        import_module(value._drawn_by)
    for package in {cls.__module__.partition(".")[0] for cls in type(value).__mro__}:
        if package in _PACKAGES:
            import_module(f"{package}.drawing")
