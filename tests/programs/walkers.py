"""Implementations for the fuzzer to test: a sound one, and that one with a realistic fault each.

They share no code with the product. The sound one works in 60 digits, where an epsilon of 1e-40
tells every tie from every near miss that the strategies make.
"""

import math
from decimal import Decimal, localcontext
from functools import cache, partial
from itertools import combinations, pairwise, product

import mpmath


@cache
def _unit(p, q):
    with mpmath.workdps(70):
        turn = mpmath.mpf(p) / q
        return tuple(Decimal(mpmath.nstr(f(turn), 65)) for f in (mpmath.cospi, mpmath.sinpi))


def _cross(a, b):
    return a[0] * b[1] - a[1] * b[0]


def _shares(units):
    """c_j, from tan(δ/2) = sin δ / (1 + cos δ)."""
    ring = [(-units[-1][0], -units[-1][1]), *units, (-units[0][0], -units[0][1])]
    halves = [_cross(a, b) / (1 + a[0] * b[0] + a[1] * b[1]) for a, b in pairwise(ring)]
    return [(before + after) / 2 for before, after in pairwise(halves)]


def _value(x, demand, units, shares):
    return sum(
        w * share * abs(_cross(unit, (x[0] - a, x[1] - b)))
        for (a, b), w in demand
        for unit, share in zip(units, shares, strict=True)
    )


def _difference(x, heading, *problem):
    """What F gains over a step of 1."""
    return _value((x[0] + heading[0], x[1] + heading[1]), *problem) - _value(x, *problem)


def walk(given, fault="", eps=None, last_tie=False):
    """With `eps`, in doubles."""
    with localcontext(prec=60):
        return [(float(x), float(y)) for x, y in _walk(given, fault, eps, last_tie)]


def _walk(given, fault, eps, last_tie):
    if eps is None:
        real, eps = (lambda v: Decimal(repr(v))), Decimal("1e-40")
        units = [_unit(p, q) for p, q in given["orientations"]]
    else:
        real = float
        units = [(math.cos(a := math.pi * p / q), math.sin(a)) for p, q in given["orientations"]]
    points = [(real(x), real(y)) for x, y in given["points"]]
    weights = [real(1 if fault == "weights ignored" else w) for w in given["weights"]]
    demand, m = list(zip(points, weights, strict=True)), len(units)
    if fault == "repeats merged":
        demand = list(dict(demand).items())
    shares = _shares(units)
    if fault == "even gaps assumed":
        shares = [shares[0]] * m
    headings = units + [(-x, -y) for x, y in units]
    # For each family, its lines as [offset, weight], in order.
    lines = [[] for _ in units]
    for family, unit in zip(lines, units, strict=True):
        for offset, weight in sorted((_cross(unit, point), w) for point, w in demand):
            if family and offset - family[-1][0] <= eps and fault != "shared lines kept apart":
                family[-1][1] += weight
            else:
                family.append([offset, weight])
    x = points[0 if fault == "start ignored" else given["start"] - 1]
    s = [
        min(range(len(family)), key=lambda at: abs(family[at][0] - _cross(unit, x)))
        for family, unit in zip(lines, units, strict=True)
    ]
    k = None
    for r in range(200):
        slopes, ahead = {}, {}
        for h, heading in enumerate(headings):
            rates = {j: _cross(units[j], heading) for j in range(m) if j != h % m}
            nexts = {
                j: math.floor(s[j] + 1) if t > 0 else math.ceil(s[j] - 1) for j, t in rates.items()
            }
            if s[h % m] % 1 or not all(0 <= at < len(lines[j]) for j, at in nexts.items()):
                continue
            ahead[h] = {j: (at, rates[j]) for j, at in nexts.items()}
            slopes[h] = sum(
                shares[j] * abs(t) * weight * (1 if (s[j] - at) * (1 if t > 0 else -1) >= 0 else -1)
                for j, t in rates.items()
                for at, (_, weight) in enumerate(lines[j])
                if not (fault == "kink ignored" and at == s[j])
            )
        if fault == "slopes by differences":
            slopes = {h: _difference(x, headings[h], demand, units, shares) for h in slopes}
        if fault == "forward only":
            slopes = {h: slope for h, slope in slopes.items() if h < m}
        descending = [h for h, slope in slopes.items() if slope < -eps]
        if not (fault == "long steps" and k in descending):
            yield x
        if fault == "level moves taken" and not descending:
            descending = [
                h
                for h, slope in slopes.items()
                if slope <= eps and h != k and h % m != (k or 0) % m
            ]
        if not descending or (
            fault == "stops early" and r and min(slopes.values()) > -sum(weights) / 10
        ):
            return
        u = min(slopes[h] for h in descending)
        if not (fault in ("direction kept", "long steps") and k in descending):
            steepest = [h for h in descending if slopes[h] <= u + eps]
            k = descending[0] if fault == "first descent" else steepest[-last_tie]
        reach = {j: (lines[j][at][0] - _cross(units[j], x)) / t for j, (at, t) in ahead[k].items()}
        step = min(reach.values())
        winners = [j for j in reach if reach[j] <= step + eps]
        if fault == "tie missed":
            winners = winners[:1]
        if fault == "farthest candidate":
            step = max(reach.values())
            winners = [j for j in reach if reach[j] >= step - eps]
        for j, (at, t) in ahead[k].items():
            sign = 1 if t > 0 else -1
            if fault == "half ranks of r = 0":
                s[j] += sign if j in winners else sign / 2
            else:
                s[j] = at if j in winners else at - sign / 2
        if fault == "fixed step":
            step = min(step, 1)
        x = x[0] + step * headings[k][0], x[1] + step * headings[k][1]


def steps_past(given):
    """A line search: it goes on along a direction for as long as that stays the steepest."""
    path = walk(given)
    turns = [
        b
        for a, b, c in zip(path, path[1:], path[2:], strict=False)
        if abs(_cross((b[0] - a[0], b[1] - a[1]), (c[0] - b[0], c[1] - b[1]))) > 1e-9
    ]
    return path if len(path) < 3 else [path[0], *turns, path[-1]]


def sound(given):
    return walk(given)


def sound_last_tie(given):
    return walk(given, last_tie=True)


def sound_six_digits(given):
    return "".join(f"{x:g} {y:g}\n" for x, y in walk(given))


def sound_three_places(given):
    return "".join(f"{x:.3f} {y:.3f}\n" for x, y in walk(given, last_tie=True))


def sound_no_places(given):
    return "".join(f"{x:.0f} {y:.0f}\n" for x, y in walk(given))


def sound_answer(given):
    return walk(given)[-1]


def never_negative(given):
    """As a linear programme whose variables keep their default bounds."""
    return [(max(x, 0), max(y, 0)) for x, y in walk(given)]


def rounded_answer(given):
    return tuple(map(round, sound_answer(given)))


def nearly_optimal(given):
    """A thousandth of the way from the optimum to the nearest demand point."""
    x, y = sound_answer(given)
    a, b = min(given["points"], key=lambda point: math.dist(point, (x, y)))
    return x + (a - x) / 1000, y + (b - y) / 1000


def any_norm(given):
    """The best of all intersection points, from the unit ball's vertices alone."""
    half, demand = given["vertices"], list(zip(given["points"], given["weights"], strict=True))
    sides = list(pairwise([*half, (-half[0][0], -half[0][1])]))

    def value(p):
        return sum(
            w
            * max(
                abs(_cross((p[0] - x, p[1] - y), (b[0] - a[0], b[1] - a[1])) / _cross(a, b))
                for a, b in sides
            )
            for (x, y), w in demand
        )

    def crossing(p, a, q, b):
        t = _cross((q[0] - p[0], q[1] - p[1]), b) / _cross(a, b)
        return p[0] + t * a[0], p[1] + t * a[1]

    pairs = product(product(given["points"], repeat=2), combinations(half, 2))
    return min((crossing(p, a, q, b) for (p, q), (a, b) in pairs), key=value)


plain_doubles = partial(walk, eps=0.0)
fixed_epsilon = partial(walk, eps=1e-9)
first_descent = partial(walk, fault="first descent")
direction_kept = partial(walk, fault="direction kept")
farthest_candidate = partial(walk, fault="farthest candidate")
tie_missed = partial(walk, fault="tie missed")
half_ranks_of_r0 = partial(walk, fault="half ranks of r = 0")
repeats_merged = partial(walk, fault="repeats merged")
shared_lines_kept_apart = partial(walk, fault="shared lines kept apart")
stops_early = partial(walk, fault="stops early")
level_moves_taken = partial(walk, fault="level moves taken")
kink_ignored = partial(walk, fault="kink ignored")
forward_only = partial(walk, fault="forward only")
even_gaps_assumed = partial(walk, fault="even gaps assumed")
weights_ignored = partial(walk, fault="weights ignored")
start_ignored = partial(walk, fault="start ignored")
long_step = partial(walk, fault="long steps")  # sound, by the method of that name
# These have a length of their own, so their faults come and go with the scale.
fixed_step = partial(walk, fault="fixed step")
slopes_by_differences = partial(walk, fault="slopes by differences")

ROUNDING_FAULTS = ["plain_doubles", "fixed_epsilon"]
LOGIC_FAULTS = [
    "first_descent",
    "direction_kept",
    "steps_past",
    "farthest_candidate",
    "tie_missed",
    "half_ranks_of_r0",
    "repeats_merged",
    "shared_lines_kept_apart",
    "stops_early",
    "level_moves_taken",
    "kink_ignored",
    "forward_only",
    "even_gaps_assumed",
    "weights_ignored",
    "start_ignored",
]
