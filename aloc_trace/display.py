"""How a record shows itself in a notebook.

Records of every layer inherit from this, so the figures are imported by name, when asked for.
"""

from importlib import import_module


class Displayed:
    """Each method gives None where the record has no such form."""

    __slots__ = ()

    def _repr_html_(self) -> str | None:
        html: str | None = import_module("aloc_trace.figures.notebook").as_html(self)
        return html

    def _repr_svg_(self) -> str | None:
        svg: str | None = import_module("aloc_trace.figures.notebook").as_svg(self)
        return svg
