"""A closed form is good to 12 digits in doubles, or else it comes with a notice."""

import json
import math
import re
import warnings
from random import Random

import mpmath
import pytest

from aloc_trace import Notice, OrientationSet, Problem, solve
from aloc_trace.exact.closed_form import closed_form
from aloc_trace.exact.cyclotomic import RootsOfUnity
from tests.referee.problems import NORMS, problem_file
from tests.support import SPECS, example

NARROW = ["45,45.000000000001", "1,179.999999", "30,30.0000001", "(1000000,1),(999999,1),(0,1)"]


def near_misses(random):
    """Heavy points that are almost, but not quite, in line."""
    norm = OrientationSet.parse(random.choice(NORMS + NARROW * 4))
    points = [(0, 0)]
    for _ in range(random.randint(1, 3)):
        angle, length = random.choice(norm.radians), 10 ** random.randint(0, 16)
        x, y = random.choice(points)
        points.append((x + round(length * math.cos(angle)), y + round(length * math.sin(angle))))
    weights = [10 ** random.randint(0, 18)] * 2 + [random.randint(1, 3) for _ in points[2:]]
    return Problem.from_points(points, weights, orientations=norm)


def with_digits(text, digits):
    with mpmath.workdps(digits):
        return float(eval(re.sub(r"\d+", r"mpf(\g<0>)", text), vars(mpmath).copy()))


def test_doubles_get_twelve_digits_or_a_notice_says_how_many_are_needed():
    cautions = spoilt = 0
    for seed in range(300):
        solution = solve(near_misses(Random(seed)))
        with warnings.catch_warnings(record=True) as notices:
            warnings.simplefilter("always", Notice)
            in_doubles = eval(solution.exact, vars(math).copy())
        good = in_doubles == pytest.approx(solution.value, rel=1e-12, abs=0)
        assert solution.as_json()["exact_is_safe"] == (not notices)
        assert good or notices, seed
        for notice in notices:
            digits = int(re.search(r"with (\d+) digits", str(notice.message))[1])
            assert with_digits(solution.exact, digits) == pytest.approx(solution.value, rel=1e-14)
        cautions, spoilt = cautions + len(notices), spoilt + (not good)
    assert 10 < spoilt <= cautions < 2 * spoilt


@pytest.mark.parametrize("name", [path.stem for path in sorted(SPECS.glob("*.toml"))])
def test_ordinary_problems_need_no_notice(name):
    assert solve(example(name)).as_json()["exact_is_safe"]


@pytest.mark.parametrize("command", ["run", "solve"])
def test_the_commands_say_so(cli, folder, command):
    points = [(0, 0), (866025403784439, 500000000000000)]
    problem_file(folder / "a.json", points, [1, 1])
    status, out, err = cli(command, "a.json", "-A", "30,30.0000001", "--json")
    assert (status, json.loads(out)["exact_is_safe"]) == (0, False)
    assert err.count("not safe in doubles") == 1


def test_integers_too_large_for_a_double_are_divided_first():
    form = closed_form(RootsOfUnity(24), lambda trig: trig.cos(6) * (10**400 + 1) / 10**399)
    assert form.safe
    assert eval(form.text, vars(math).copy()) == pytest.approx(50**0.5)
