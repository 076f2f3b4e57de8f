"""Values that draw themselves. Each package keeps its pictures in its `drawing` module."""

from typing import ClassVar


class Drawable:
    __slots__ = ()

    _drawn_by: ClassVar[str | None] = None
    """The module with this value's picture, if that is not its package's `drawing`."""

    def svg(self) -> str:
        """A picture, as an SVG document. Jupyter shows it too."""
        from cat.pictures.figure import figure_of

        return figure_of(self).svg()

    def _repr_svg_(self) -> str | None:
        return self.svg()
