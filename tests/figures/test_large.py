"""Large cases at the width of a column."""

import math
import re

import attrs
import pytest

from aloc_trace import load, trace
from aloc_trace.figures.drawing.styles import SERIES
from aloc_trace.figures.options import Options
from aloc_trace.figures.views.plane import plane
from aloc_trace.figures.walks import CheckedWalk
from tests.figures.reading import diagram_of, elements
from tests.support import PAPER, public_file, uniform_problem, visited

pytestmark = pytest.mark.filterwarnings("ignore::aloc_trace.Notice")


@pytest.mark.parametrize("source", [200, 3000, "berlin52.tsp"])
def test_a_blob_gets_an_inset_that_holds_the_walk_and_hides_no_point(source):
    made = isinstance(source, int)
    problem = uniform_problem(source) if made else load(public_file(source))
    start = "best" if made else "heaviest"
    (scene,) = diagram_of(problem, start).panels
    inner, place = scene.inset
    walk = visited(trace(problem, start))
    assert all(map(inner.frame.window.holds, walk))
    assert math.dist(*inner.frame.on_paper([walk[0], walk[-1]])) > 50
    assert all(map(scene.frame.window.holds, place.corners))
    assert not any(place.holds(point) for point in problem.points)
    for options in ({"hide": "inset"}, {"zoom": True}):
        assert diagram_of(problem, start, **options).panels[0].inset is None


def test_a_walk_that_reads_gets_no_inset():
    assert diagram_of(PAPER, width=50).panels[0].inset is None
    assert diagram_of(uniform_problem(200)).panels[0].inset is None


def test_a_small_walk_is_magnified_beside_a_long_one():
    problem = uniform_problem(200)
    walks = [CheckedWalk.of(trace(problem, start)) for start in ("heaviest", "best")]
    walks = [attrs.evolve(walk, series=SERIES[at]) for at, walk in enumerate(walks)]
    (scene,) = plane(walks, Options()).panels
    assert all(map(scene.inset[0].frame.window.holds, walks[1].points))
    assert "run 1 point" in {item.style for item in scene.items}


def test_a_large_graph_is_drawn_at_its_places(drawn, folder):
    problem = uniform_problem(25)
    assert any(text.startswith("a longest walk") for text in drawn(trace(problem), view="graph"))
    (root,) = elements((folder / "a.svg").read_text("utf-8"), "svg")
    assert root.get("width") == "238.11pt"
    source = drawn(trace(problem), "a.dot", view="graph")
    assert len(re.findall(r'pos="[\d.]+,[\d.]+!"', source)) == source.count("tooltip") > 40
    assert "F = 340.22" in drawn(trace(PAPER), view="graph")
