"""What each view says, read back from its file."""

import csv
import math
import re
import warnings
from itertools import combinations, pairwise

import pytest

from aloc_trace import (
    InputError,
    Notice,
    Problem,
    a_distance,
    audit,
    load,
    read_log,
    solve,
    trace,
    write_log,
)
from aloc_trace.figures.drawing.layout import layout
from aloc_trace.figures.drawing.scene import Dots, Shape
from tests.brute import Brute, mp
from tests.figures.reading import diagram_of, elements, words
from tests.support import (
    AWKWARD,
    AWKWARD_NAMES,
    PAPER,
    example,
    log_of,
    save_log,
    steered,
    uniform_problem,
    visited,
)

SHOWN_NAMES = [name.replace("\x1b", "\\x1b") for name in AWKWARD_NAMES]


def test_the_path_has_points_moves_and_rejected_candidates(drawn):
    shown = drawn(trace(PAPER))
    for text in ("x⁽²⁾ = (63, 57)", "s = [3, 3.5, 2, 3.5]", "F = 347.9655", "a₁, slope −0.4142"):
        assert text in shown
    assert "z₁,₄ = (103, 57), distance 40" in shown
    assert not any(text.startswith("z₁,₃") for text in shown)


def test_rejected_candidates_stand_beside_the_point_that_they_were_seen_from(drawn, folder):
    drawn(trace(PAPER))
    texts = elements((folder / "a.svg").read_text("utf-8"), "text")
    heights = {text.text: float(text.get("y")) for text in texts}
    for point, candidate in [
        ("s = [5, 4, 2, 4]", "z₇,₄ = (63, 46), distance 51"),
        ("s = [3, 3.5, 2, 3.5]", "z₁,₄ = (103, 57), distance 40"),
    ]:
        assert abs(heights[point] - heights[candidate]) < 10


def test_a_long_path_is_elided(drawn):
    problem = uniform_problem(300)
    shown = drawn(trace(problem))
    assert f"… {solve(problem, 'heaviest').steps - 9} more points …" in shown
    assert sum(text.startswith("x⁽") for text in shown) == 10


def test_the_plane_is_to_scale_with_areas_by_weight():
    problem = example("hexagonal")
    sheet = layout(diagram_of(problem, width=100))
    (dots,) = (ink.dots for ink in sheet.ink if isinstance(ink, Dots) and ink.style == "demand")
    pairs = zip(combinations(dots, 2), combinations(problem.points, 2), strict=True)
    scales = [math.dist(a[0], b[0]) / math.dist(p, q) for (a, b), (p, q) in pairs]
    areas = [radius**2 / weight for (_, radius), weight in zip(dots, problem.weights, strict=True)]
    assert (max(scales), max(areas)) == pytest.approx((min(scales), min(areas)))
    assert sheet.bounds.width == pytest.approx(100 / 25.4 * 72)


def test_level_curves_lie_on_their_levels():
    problem = example("uneven")
    (scene,), brute = diagram_of(problem, show="levels").panels, Brute(problem)
    labels = [label for label in scene.labels if label.style == "small label"]
    assert len(labels) > 2
    for label in labels:
        values = [float(brute.value(mp.mpc(*x))) for x in label.anchors]
        assert values == pytest.approx([float(label.text[0].text)] * len(values))


NORMS = [
    "(2,1),(1,2),(-1,2),(-2,1)",
    "octilinear at costs 1,1.25,1,1.25",
    "ball:(1,0),(0,1),(-1,1)",
]


def shapes(diagram, style):
    items = diagram.panels[0].items
    return [
        path
        for item in items
        if isinstance(item, Shape) and item.style == style
        for path in item.paths
    ]


@pytest.mark.parametrize("norm", NORMS)
def test_levels_circle_and_routes_follow_the_norm(norm):
    problem = Problem.from_points(PAPER.points, orientations=norm)
    diagram, centre = (
        diagram_of(problem, show="levels,routes", radius=20),
        visited(trace(problem))[-1],
    )

    def distance(a, b):
        return a_distance(a, b, orientations=norm)

    for curve in shapes(diagram, "level"):
        values = [sum(distance(x, y) for y in PAPER.points) for x in curve[::4]]
        assert values == pytest.approx([round(values[0])] * len(values))
    (circle,) = shapes(diagram, "circle")
    assert [distance(centre, x) for x in circle] == pytest.approx([20] * 2 * problem.orientations.m)
    legs = [distance(a, b) for route in shapes(diagram, "route") for a, b in pairwise(route)]
    assert sum(legs) == pytest.approx(solve(problem).value)


def test_a_slope_is_named_for_the_vector_that_it_is_along(drawn):
    assert "v7: −2.54" in drawn(trace(example("diagonals")), view="plane", at=0)
    assert "v₇, slope −2.5355" in drawn(trace(example("diagonals")))
    assert "a6: −1" in drawn(trace(example("knight")), view="plane", at=0)


def test_the_circle_has_its_directions_and_its_true_radius(drawn):
    shown = drawn(trace(PAPER), view="plane", radius=0.2785, zoom=True, hide="walk")
    assert {"dA = 0.2785", *(f"a{k}" for k in range(1, 9))} <= set(shown)
    assert "a1" not in drawn(trace(PAPER), view="plane", radius=30, hide="directions")
    diagram = diagram_of(
        Problem.from_points([(0, 0), (1, 0), (0, 1), (1, 1), (0.4, 0.7)]), show="circle"
    )
    (circle,) = shapes(diagram, "circle")
    (text,) = (label.text for label in diagram.panels[0].labels if label.text[0].text == "d")
    assert float(text[-1].text[2:]) == pytest.approx(math.dist(circle[0], circle[4]) / 2)


def test_a_region_is_one_cell_of_the_lines(drawn):
    (corners,) = shapes(diagram_of(PAPER, region=(68, 45)), "region")
    expected = {(63, 46), (73, 36), (73, 57), (63, 57)}
    assert {(round(x, 9), round(y, 9)) for x, y in corners} == expected
    assert "S" in drawn(PAPER, show="region")
    with pytest.raises(InputError, match="lies on a line"):
        drawn(PAPER, region=(63, 45))


def test_the_note_counts_the_whole_walk_and_can_be_hidden(drawn):
    problem = uniform_problem(20)
    steps = solve(problem, "heaviest").steps
    options = {"view": "plane", "at": steps - 2, "hide": ["inset"]}
    assert f"has {steps} steps" in " ".join(drawn(trace(problem), **options))
    assert "steps" not in " ".join(drawn(trace(problem), **options | {"hide": "inset,note"}))
    assert PAPER.name not in drawn(trace(PAPER), hide="note")


def test_a_walk_cut_short_by_a_fault_is_not_called_small(drawn, recwarn):
    assert "wrong" in drawn(audit(PAPER, [(63, 97), (63, 90), (63, 46)]), view="plane")
    assert list(recwarn) == []


def test_one_iteration(drawn):
    shown = drawn(trace(PAPER), view="plane", at=2, zoom=True)
    assert {"a1: −0.41", "a3: 1", "a5: 1.24", "a7: −0.17", "z1,2", "z1,3", "z1,4"} <= set(shown)


def test_the_note_counts_the_candidates_that_are_not_drawn(drawn):
    problem = Problem.from_points(PAPER.points, orientations="uniform:12")
    assert "Too far out to be drawn: 10 candidates." in drawn(trace(problem), view="plane", at=1)


def test_an_axis_keeps_to_one_notation(drawn):
    shown = drawn(Problem.from_points([(4e-5, 4e-5), (1e-4, 1e-4)]))
    assert {"0.00004", "0.00006", "0.00008", "0.0001"} <= set(shown)


@pytest.mark.parametrize("width", [45, 84, 130])
@pytest.mark.parametrize("east", range(3_400_000, 3_500_000, 20_000))
def test_every_tick_has_its_label_on_the_page(drawn, folder, east, width):
    points = [(east + 1000 * x, 1000 * y) for x, y in PAPER.points]
    drawn(Problem.from_points(points), width=width)
    svg = (folder / "a.svg").read_text("utf-8")
    strokes = next(path for path in elements(svg, "path") if path.get("class") == "frame")
    labels = [text for text in elements(svg, "text") if text.get("class") == "tick"]
    assert len(labels) == strokes.get("d").count("M")
    left, _, wide, _ = map(float, elements(svg, "svg")[0].get("viewBox").split())
    for label in labels:
        if label.get("text-anchor") == "middle":
            half = 7 * 0.59 * len(label.text) / 2
            assert (
                left <= float(label.get("x")) - half < float(label.get("x")) + half <= left + wide
            )


def test_the_axes_have_the_unit_where_it_is_known(drawn, cli, folder):
    write_log(trace(PAPER), "a.jsonl")
    assert not any(text.startswith("x (") for text in drawn(trace(PAPER), view="plane"))
    assert cli("render", "a.jsonl", "-o", "a.svg", "--view", "plane", "--unit", "µm").status == 0
    assert {"x (µm)", "y (µm)"} <= set(words((folder / "a.svg").read_text("utf-8")))
    pytest.importorskip("pyproj", reason="the geo extra is not installed")
    (folder / "a.csv").write_text("lon,lat\n-74,40.7\n-73.9,40.8\n-73.8,40.6\n")
    with warnings.catch_warnings(action="ignore", category=Notice):
        metres, feet = (load("a.csv", project=plane) for plane in ("auto", "EPSG:2263"))
    assert {"x (metres)", "y (metres)"} <= set(drawn(trace(metres), view="plane"))
    assert "x (US survey feet)" in drawn(feet)
    assert "x (metres)" in words(solve(metres)._repr_svg_())


def test_f_has_places_enough_to_fall_and_a_power_of_ten_when_large(drawn):
    problem = Problem.from_points([(0, 0), (1e-5, 0), (2e-5, 0), (3e-5, 0), (50, 0)])
    rows = drawn(trace(problem), "a.md").splitlines()[2:]
    assert [row.split("|")[4].strip() for row in rows] == ["50.00006", "50.00003", "50.00002"]
    heavy = Problem.from_points(PAPER.points, [10**9] * 5)
    assert "3.6×1011" in drawn(trace(heavy), view="descent")


@pytest.mark.parametrize("name", ["a.tex", "a.md", "a.csv"])
def test_only_our_own_text_files_are_replaced_unasked(drawn, folder, name):
    (folder / name).write_text("my own work")
    with pytest.raises(InputError, match="--force"):
        drawn(trace(PAPER), name)
    assert (folder / name).read_text() == "my own work"
    assert drawn(trace(PAPER), name, force=True) != drawn(trace(example("region")), name)


def test_large_input_is_thinned_and_says_so(drawn, folder):
    with pytest.warns(Notice, match="--zoom"):
        shown = " ".join(drawn(trace(uniform_problem(30_000), "best"), view="plane"))
    assert re.search(r"72 of [\d,]+ lines shown\. 12,000 of 30,000 demand points shown", shown)
    assert (folder / "a.svg").stat().st_size < 10**6


@pytest.mark.parametrize("view", ["path", "plane"])
def test_a_fault_is_drawn_with_the_wrong_move_and_the_right_one(drawn, view):
    with pytest.warns(Notice, match="only as far as it holds"):
        from_log = drawn(steered(PAPER, 7, 7, 7), view=view)
    from_audit = drawn(audit(PAPER, [(63, 97), (63, 90), (63, 57), (63, 46)]), view=view)
    for shown in (from_log, from_audit):
        assert {"right", "wrong"} <= set(shown)
        assert {"path": "a₁ is steeper", "plane": "a1 is steeper"}[view] in " ".join(shown)
        assert not {"x(3)", "S*", "optimal point"} & set(shown)


@pytest.mark.filterwarnings("ignore::aloc_trace.Notice")
@pytest.mark.parametrize("name", ["a.svg", "a.tex", "a.md", "a.html"])
def test_a_log_cut_after_any_line_is_drawn_as_unfinished(drawn, name):
    for cut in range(1, 6):
        assert "nfinished" in "".join(drawn(log_of(PAPER)[:cut], name))


@pytest.mark.filterwarnings("ignore::aloc_trace.Notice")
def test_the_csv_table_of_a_log_that_fails_is_marked(drawn):
    def verdicts(events):
        rows = csv.DictReader(drawn(events, "a.csv", hide="note").splitlines())
        return [row.get("verdict") for row in rows]

    assert verdicts(trace(PAPER)) == [None] * 5
    assert verdicts(steered(PAPER, 7, 7, 7)) == ["rejected"] * 3
    assert verdicts(log_of(PAPER)[:5]) == ["unfinished"] * 2
    assert verdicts(audit(PAPER, [(0, 0)])) == ["rejected"]


@pytest.mark.parametrize("r", [0, 340, 341, 342, 500])
def test_a_long_log_is_drawn_up_to_its_fault_and_no_further(drawn, r):
    events = log_of(uniform_problem(600))
    events[3 * r + 1]["F"] += 1000
    for source in (events, read_log(save_log("a.jsonl", events))):
        with pytest.warns(Notice, match=f"r={r},"):
            rows = list(csv.DictReader(drawn(source, "a.csv").splitlines()))
        assert [row["r"] for row in rows] == (list(map(str, range(r))) or [""])


def test_places_past_a_double_are_true(drawn):
    """232 + 82√2, and 1 − √2."""
    table = drawn(trace(PAPER), "a.md", digits=17)
    assert "| 347.96551211459379400 | 1 | -0.41421356237309505 |" in table


def test_places_of_a_huge_value_are_true(drawn):
    problem = Problem.from_points([(0, 0), (10**19 + 1, 0)], [2, 1])
    assert "10000000000000000001.00" in drawn(trace(problem), "a.csv", view="table", digits=2)


def test_tables(drawn):
    assert "| 2 | (63, 57) | (3, 3.5, 2, 3.5) | 347.97 | 1 | -0.41 |" in drawn(trace(PAPER), "a.md")
    exact = drawn(trace(PAPER), "a.tex", view="table", exact=True, candidates=True)
    assert r"$232 + 82\sqrt{2}$ & $1$ & $1 - \sqrt{2}$ & $z_{1,2} = (110, 57)$" in exact


@pytest.mark.parametrize("name", ["uneven", "knight", "diagonals"])
def test_closed_forms_agree_with_decimals_and_the_csv_is_a_path(drawn, name):
    problem = example(name)
    exact, plain = (
        list(csv.reader(drawn(trace(problem), "a.csv", exact=exact, candidates=True).splitlines()))
        for exact in (True, False)
    )
    for forms, numbers in zip(exact[1:], plain[1:], strict=True):
        values = [eval(form, vars(math).copy()) for form in forms if form]
        assert values == pytest.approx([float(number) for number in numbers if number])
    assert audit(problem, "a.csv").ok


def test_names_stay_text_in_svg(drawn):
    assert set(SHOWN_NAMES) <= set(drawn(trace(AWKWARD), view="plane", width=160))
    for number, name in enumerate(SHOWN_NAMES, 1):
        shown = drawn(trace(AWKWARD, number))
        assert (shown[0], name in shown) == (" ".join(SHOWN_NAMES), True)


def test_names_stay_text_in_markdown_and_are_not_in_csv(drawn):
    problem = Problem.from_points([(0, 0)], labels=["=<b>|*$x_1$"])
    assert r"Start: =\<b\>\|\*\$x\_1\$" in drawn(trace(problem), "a.md")
    assert "=" not in drawn(trace(problem), "a.csv")


def test_a_table_of_the_first_and_last_rows(drawn):
    def first_cells(rows):
        return [
            line.split("|")[1].strip()
            for line in drawn(trace(PAPER), "a.md", rows=rows).splitlines()[2:]
        ]

    assert first_cells(2) == ["0", "1", "⋮", "3", "4"]
    assert first_cells(3) == ["0", "1", "2", "3", "4"]
    assert [row[0] for row in drawn(trace(PAPER), "a.csv", rows=1).splitlines()] == ["r", "0", "4"]


@pytest.mark.parametrize("zoom", [False, True])
@pytest.mark.parametrize("off", [1e-3, 1e-7, 1e-13])
def test_an_answer_that_is_nearly_optimal_is_drawn(drawn, off, zoom):
    report = audit(PAPER, [(73 + off, 36.0)], answer_only=True, tolerance=0)
    assert "Rejected" in " ".join(drawn(report, view="plane", zoom=zoom))
