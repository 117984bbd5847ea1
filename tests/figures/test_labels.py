"""A label belongs plainly to its own mark. The marks come from the run, not from the labels."""

import math
from itertools import combinations, pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from aloc_trace import Problem, replay, trace
from aloc_trace.figures.drawing.layout import layout
from aloc_trace.figures.drawing.scene import Dots, Strokes, Window, Words
from aloc_trace.figures.drawing.styles import STYLES, text_width
from aloc_trace.figures.options import OPTIONAL_LAYERS
from aloc_trace.strategies import problems
from tests.figures.reading import diagram_of
from tests.support import PAPER, example, uniform_problem

ARROWS = {"walk", "chosen", "direction", "right", "wrong"}
FEW = settings(max_examples=settings.default.max_examples // 3)


def labels_of(sheet):
    """Each label, with its box and any leader, which is drawn just before it."""
    for before, ink in pairwise(sheet.ink):
        if isinstance(ink, Words) and ink.style.endswith("label"):
            (x, y), size = ink.at, STYLES[ink.style].size
            half = text_width(ink.text, size) / 2
            leader = before.paths[0] if before.style == "leader" else None
            yield ink, Window(x - half, y - 0.2 * size, x + half, y + 0.75 * size), leader


def distance_from(box, point):
    x, y = point
    return math.hypot(max(box.left - x, 0, x - box.right), max(box.bottom - y, 0, y - box.top))


def marks_of(problem, diagram, at):
    """For each letter, the marks of that kind on paper, by the script that their labels have."""
    states = list(replay(trace(problem)))
    kinds = {
        "x": {f"({state.r})": state.x for state in states[: None if at is None else at + 1]},
        "y": {str(i): (float(x), float(y)) for i, (x, y) in enumerate(problem.points, 1)},
    }
    (scene,) = diagram.panels
    if at is not None:
        state, radians = states[at], problem.orientations.radians
        kinds["z"] = {f"{state.k},{c.j}": c.z for c in state.candidates}
        shafts = [item.paths[0] for item in scene.items if item.style in ("chosen", "direction")]
        length = math.dist(*shafts[0]) if shafts else 0
        kinds["a"] = {
            str(slope.k): np.add(state.x, length * np.array([np.cos(angle), np.sin(angle)]))
            for slope in state.slopes
            for angle in [radians[slope.k - 1]]
        }
    return {
        letter: dict(zip(marks, scene.frame.on_paper(marks.values()), strict=True))
        for letter, marks in kinds.items()
    }


def check_labels(problem, **options):
    diagram = diagram_of(problem, hide="inset", **options)
    sheet, kinds = layout(diagram), marks_of(problem, diagram, options.get("at"))
    dots = [at for ink in sheet.ink if ink.style == "walk point" for at, _ in ink.dots]
    paper = Window(0, 0, *diagram.panels[0].frame.size)
    strokes = [ink for ink in sheet.ink if isinstance(ink, Strokes) and ink.style in ARROWS]
    legs = [leg for ink in strokes for path in ink.paths for leg in pairwise(path)]
    on_arrows = [point for a, b in legs for point in np.linspace(a, b, int(math.dist(a, b)) + 2)]
    labels = list(labels_of(sheet))
    for label, box, leader in labels:
        assert not any(map(box.holds, on_arrows)), label
        if (marks := kinds.get(label.text[0].text)) is None:
            continue
        script = label.text[1].text
        own = marks[script] if script in marks else marks[script.split(",")[0]]
        others = [mark for mark in marks.values() if paper.holds(mark)]
        if label.text[0].text == "x":
            others = dots
            assert min(math.dist(own, dot) for dot in dots) < 0.1, label
        if leader:
            assert math.dist(leader[0], own) < 2.5, label
            assert distance_from(box, leader[-1]) < 3, label
            assert sum(math.dist(*leg) for leg in pairwise(leader)) > 1.02 * math.dist(
                leader[0], leader[-1]
            )
            continue
        assert distance_from(box, own) < 12, label
        for other in (mark for mark in others if math.dist(mark, own) > 0.1):
            assert distance_from(box, own) < distance_from(box, other), label
            assert math.dist(box.centre, own) < math.dist(box.centre, other), label
    for (_, a, _), (_, b, _) in combinations(labels, 2):
        assert a.right < b.left or b.right < a.left or a.top < b.bottom or b.top < a.bottom
    return {"".join(span.text for span in label.text): leader for label, _, leader in labels}


@FEW
@given(
    problems(inputs="mild") | problems(inputs="mild", norms=True),
    st.sampled_from([50, 84, 130]),
    st.booleans(),
    st.data(),
)
def test_a_label_is_nearest_its_own_mark_or_has_a_leader_and_crosses_no_arrow(
    problem, width, zoom, data
):
    assert check_labels(problem, width=width, zoom=zoom)
    at = data.draw(st.sampled_from([state.r for state in replay(trace(problem))]))
    assert check_labels(problem, width=width, zoom=zoom, at=at)


@pytest.mark.parametrize(("name", "width"), [("hexagonal", 84), ("paper", 50), ("paper", 84)])
def test_every_point_of_a_short_walk_has_its_label(name, width):
    assert {f"x({r})" for r in range(5)} <= set(check_labels(example(name), width=width))


def test_slopes_stand_at_their_arrows():
    leaders = check_labels(PAPER, at=0)
    assert [leader for text, leader in leaders.items() if text[0] == "a"] == [None] * 5
    assert {"z7,1", "z7,2", "z7,4"} <= set(leaders)


def test_of_a_long_walk_only_marked_points_have_labels():
    assert 2 < sum(text[0] == "x" for text in check_labels(uniform_problem(100))) <= 12


def test_the_optimal_set_has_its_label_where_a_zoom_would_cut_it_off(drawn):
    problem = Problem.from_points([(0, 0), (0, 1)], orientations="rectilinear")
    assert "S*" in drawn(trace(problem), view="plane", at=0, zoom=True)


@FEW
@given(problems(inputs="mild"), st.booleans())
def test_the_slopes_and_the_optimum_always_have_their_labels(problem, zoom):
    *_, last = replay(trace(problem))
    sheet = layout(diagram_of(problem, at=last.r, zoom=zoom))
    letters = [label.text[0].text for label, _, _ in labels_of(sheet)]
    assert letters.count("S") == 1
    assert letters.count("a") == len(last.slopes) or len(last.slopes) > 8


@settings(max_examples=settings.default.max_examples // 5)
@given(problems() | problems(norms=True))
def test_any_problem_draws_in_every_layer(problem):
    for options in ({"show": OPTIONAL_LAYERS}, {"at": 0}, {"at": 0, "zoom": True}):
        sheet = layout(diagram_of(problem, **options))
        dots = [at for ink in sheet.ink if isinstance(ink, Dots) for at, _ in ink.dots]
        assert dots
        assert all(map(sheet.bounds.holds, dots))
        assert sheet.bounds.height < 3 * sheet.bounds.width
