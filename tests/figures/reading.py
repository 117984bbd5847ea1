"""Reading a figure back."""

from xml.etree import ElementTree

from aloc_trace import trace
from aloc_trace.figures.options import Options
from aloc_trace.figures.views.plane import plane
from aloc_trace.figures.walks import CheckedWalk


def elements(svg, tag):
    return list(ElementTree.fromstring(svg).iter(f"{{http://www.w3.org/2000/svg}}{tag}"))


def words(svg):
    return ["".join(text.itertext()).replace("\xa0", " ").strip() for text in elements(svg, "text")]


def diagram_of(problem, start="heaviest", **options):
    return plane([CheckedWalk.of(trace(problem, start))], Options(**options))
