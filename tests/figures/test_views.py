"""What each view says, read back from its file."""

import csv
import math
import re
from itertools import combinations
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from aloc_trace import InputError, Notice, Problem, audit, render, solve, trace
from aloc_trace.figures.drawing.layout import Dots, Words, layout
from aloc_trace.figures.drawing.scene import STYLES, text_width
from aloc_trace.figures.views.plane import OPTIONAL, STANDARD, plane
from aloc_trace.figures.walks import CheckedWalk
from aloc_trace.strategies import problems
from tests.brute import Brute, mp
from tests.support import AWKWARD, AWKWARD_NAMES, PAPER, example, log_of, steered, uniform_problem

SHOWN_NAMES = [name.replace("\x1b", "\\x1b") for name in AWKWARD_NAMES]


def words(svg):
    texts = ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")
    return ["".join(text.itertext()).replace("\xa0", " ").strip() for text in texts]


@pytest.fixture
def drawn(folder):
    def draw(events, name="a.svg", **options):
        render(events, name, **options)
        text = (folder / name).read_text("utf-8")
        return words(text) if name.endswith(".svg") else text

    return draw


def test_the_path_has_points_moves_and_rejected_candidates(drawn):
    shown = drawn(trace(PAPER))
    for text in ("x⁽²⁾ = (63, 57)", "s = [3, 3.5, 2, 3.5]", "F = 347.9655", "a₁, slope −0.4142"):
        assert text in shown
    assert "z₁,₄ = (103, 57), distance 40" in shown
    assert not any(text.startswith("z₁,₃") for text in shown)


def test_a_long_path_is_elided(drawn):
    problem = uniform_problem(300)
    shown = drawn(trace(problem))
    assert f"… {solve(problem, 'heaviest').steps - 9} more points …" in shown
    assert sum(text.startswith("x⁽") for text in shown) == 10


@pytest.mark.parametrize("view", ["path", "plane", "descent", "graph"])
@pytest.mark.parametrize(("kind", "mark"), [("pdf", b"%PDF"), ("png", b"\x89PNG")])
def test_print_formats_need_no_installed_program(folder, monkeypatch, capfd, view, kind, mark):
    monkeypatch.setenv("PATH", "")
    render(trace(PAPER), f"a.{kind}", view=view)
    content = (folder / f"a.{kind}").read_bytes()
    assert content.startswith(mark)
    assert b"/Type3" not in content
    assert capfd.readouterr().err == ""


def test_the_plane_is_to_scale_with_areas_by_weight():
    problem = example("hexagonal")
    sheet = layout(plane(CheckedWalk.of(trace(problem)), 240))
    (dots,) = (ink.dots for ink in sheet.ink if isinstance(ink, Dots) and ink.style == "demand")
    pairs = zip(combinations(dots, 2), combinations(problem.points, 2), strict=True)
    scales = [math.dist(a[0], b[0]) / math.dist(p, q) for (a, b), (p, q) in pairs]
    areas = [radius**2 / weight for (_, radius), weight in zip(dots, problem.weights, strict=True)]
    assert (max(scales), max(areas)) == pytest.approx((min(scales), min(areas)))
    assert sheet.size[0] == pytest.approx(240)


def test_level_curves_lie_on_their_levels():
    problem = example("uneven")
    scene, brute = plane(CheckedWalk.of(trace(problem)), 240, ["levels"]), Brute(problem)
    assert len(scene.labels) > 2
    for label in scene.labels:
        values = [float(brute.value(mp.mpc(*x))) for x in label.anchors if scene.window.holds(x)]
        assert values == pytest.approx([float(label.text[0].text)] * len(values))


def test_one_iteration(drawn):
    shown = drawn(trace(PAPER), view="plane", at=2, zoom=True)
    assert {"a1: −0.41", "a3: 1", "a5: 1.24", "a7: −0.17", "z1,2", "z1,3", "z1,4"} <= set(shown)


@given(problems(inputs="mild"), st.booleans())
@settings(max_examples=settings.default.max_examples // 3)
def test_the_slopes_and_the_optimum_always_have_their_labels(problem, zoom):
    story = CheckedWalk.of(trace(problem))
    ink = layout(plane(story, 240, at=len(story.points) - 1, zoom=zoom)).ink
    symbols = [words.text[0].text for words in ink if isinstance(words, Words)]
    assert (symbols.count("a"), symbols.count("S")) == (len(story.optimum.slopes), 1)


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


@settings(max_examples=settings.default.max_examples // 3)
@given(problems())
def test_any_problem_draws_with_no_label_on_another(problem):
    story = CheckedWalk.of(trace(problem))
    for scene in (plane(story, 240, STANDARD + OPTIONAL), plane(story, 240, at=0, zoom=True)):
        boxes = [
            (*ink.at, text_width(ink.text, STYLES[ink.style].size), STYLES[ink.style].size)
            for ink in layout(scene).ink
            if isinstance(ink, Words) and "label" in ink.style
        ]
        assert boxes
        for (x, y, wide, high), (u, v, other, _) in combinations(boxes, 2):
            assert abs(x - u) >= (wide + other) / 2 or abs(y - v) >= high - 1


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
        assert "a_1 is steeper" in " ".join(shown)
        assert not {"x(3)", "S*", "optimal point"} & set(shown)


@pytest.mark.filterwarnings("ignore::aloc_trace.Notice")
@pytest.mark.parametrize("name", ["a.svg", "a.tex", "a.md", "a.html"])
def test_a_log_cut_after_any_line_is_drawn_as_unfinished(drawn, name):
    for cut in range(1, 6):
        assert "nfinished" in "".join(drawn(log_of(PAPER)[:cut], name))


def test_tables(drawn):
    assert "| 2 | (63, 57) | (3, 3.5, 2, 3.5) | 347.97 | 1 | -0.41 |" in drawn(trace(PAPER), "a.md")
    exact = drawn(trace(PAPER), "a.tex", view="table", exact=True, candidates=True)
    assert r"$232 + 82\sqrt{2}$ & $1$ & $1 - \sqrt{2}$ & $z_{1,2} = (110, 57)$" in exact


def test_closed_forms_agree_with_decimals_and_the_csv_is_a_path(drawn):
    problem = example("uneven")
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


def test_a_result_shows_its_picture_in_a_notebook():
    assert {"S*", "y5"} <= set(words(solve(PAPER)._repr_svg_()))
