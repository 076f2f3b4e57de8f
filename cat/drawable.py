"""Values that draw themselves. Each package keeps its pictures in its `drawing` module."""

from importlib import import_module

_PACKAGES = ("cat", "presheaf", "coend", "lang", "memocat")


class Drawable:
    __slots__ = ()

    def svg(self) -> str:
        """A picture, as an SVG document. Jupyter shows it too."""
        from cat.figure import figure_of

        return figure_of(self).svg()

    def _repr_svg_(self) -> str:
        return self.svg()


def load_pictures(value: object) -> None:
    """Import the `drawing` modules that know about a value."""
    for package in {cls.__module__.partition(".")[0] for cls in type(value).__mro__}:
        if package in _PACKAGES:
            import_module(f"{package}.drawing")
