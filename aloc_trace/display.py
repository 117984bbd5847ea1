"""How a record shows itself in a notebook.

Records of every layer are shown, but only a high one can draw. So this module states what it needs
as a `Painter`, and the top of the package supplies one.
"""

from collections.abc import Callable, Iterable
from typing import Any, Protocol


class Painter(Protocol):
    """`as_html` and `as_svg` give None where the record has no such form."""

    def as_html(self, record: object) -> str | None: ...

    def as_svg(self, record: object) -> str | None: ...

    def picture(self, events: Iterable[Any]) -> str:
        """The plane of a run, as SVG."""


painter: Callable[[], Painter]


def paint_with(load: Callable[[], Painter]) -> None:
    """`load` is not called until something is shown, since drawing takes long to import."""
    global painter
    painter = load


class Displayed:
    __slots__ = ()

    def _repr_html_(self) -> str | None:
        return painter().as_html(self)

    def _repr_svg_(self) -> str | None:
        return painter().as_svg(self)
