import pytest

from aloc_trace import render
from tests.figures.reading import words


@pytest.fixture
def drawn(folder):
    """Renders to a file, and gives its words if it is SVG, or else its text."""

    def draw(events, name="a.svg", **options):
        render(events, name, **options)
        text = (folder / name).read_text("utf-8")
        return words(text) if name.endswith(".svg") else text

    return draw
