"""Checks a log of the Iterative Algorithm, with nothing but Python 3.11's standard library.

    python3 -I -S check.py LOG

The status is 0 if the log holds, 1 at its first fault, and 2 if it is unreadable or past a limit.
Equations and steps are those of Kon and Kushimoto, "A Single Facility Location Problem with
respect to Minisum Criterion II". The parts are exact numbers, the geometry, the file, and the walk.
Every decision about the walk is exact; doubles serve only to compare the log's decimals.
"""

import json
import math
import re
import sys
import zlib
from bisect import bisect_left
from collections import defaultdict
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from functools import lru_cache
from itertools import product, starmap
from typing import Any, NamedTuple

MOST_BYTES = 2**26  # of a log, decompressed
MOST_LINES = 100_000  # n·m
MOST_ORIENTATIONS = 360
MOST_TERMS = 10**6  # in one product of an exact test for zero
LARGEST = 10**100  # a number of the problem, or its denominator
DIGITS = (76, 200, 800, 3200)  # the precisions at which a sign is sought


class Refusal(Exception):
    """The log cannot be judged."""


class Fault(Exception):
    """The log breaks a rule. The arguments are the rule's name and the reason."""


# 1. Exact numbers. With ζ = exp(iπ/N), Terms stand for the sum of c·ζ^e·√d over {(e, d): c}.

Terms = dict[tuple[int, int], int]
ONE, INFINITY = {(0, 1): 1}, Decimal("inf")
DOWN = {digits: Context(digits, ROUND_FLOOR) for digits in DIGITS}
UP = {digits: Context(digits, ROUND_CEILING) for digits in DIGITS}


def sum_of_products(N: int, *pairs: tuple[Terms, Terms]) -> Terms:
    total: Terms = defaultdict(int)
    for left, right in pairs:
        if len(left) * len(right) > MOST_TERMS:
            raise Refusal(f"deciding a tie is past the limit of {MOST_TERMS:,} terms")
        for ((e1, d1), c1), ((e2, d2), c2) in product(left.items(), right.items()):
            half_turns, e = divmod(e1 + e2, N)  # ζ^N = −1
            common = math.gcd(d1, d2)
            total[e, d1 * d2 // common**2] += (-1) ** (half_turns % 2) * c1 * c2 * common
    return {key: c for key, c in total.items() if c}


def is_zero(terms: Terms, N: int) -> bool:
    """Square roots are linearly independent, but for √d and √r where d·r is a square."""
    sums: dict[int, dict[int, int]] = defaultdict(lambda: defaultdict(int))
    for (e, d), c in terms.items():
        r = next((r for r in sums if math.isqrt(d * r) ** 2 == d * r), d)
        sums[r][e] += c * math.isqrt(d * r)  # √d = √(d·r) / √r
    return all(cancels(powers, 2 * N) for powers in sums.values())


def cancels(powers: dict[int, int], order: int) -> bool:
    """Whether the sum of c·ζ^e over {e: c} is zero, for a root of unity ζ of that order.

    Group the terms by e mod p, for a prime p of the order. Over the field of order / p, the groups
    are independent if p² divides the order. If not, their one relation is 1 + ω + … + ω^(p−1) = 0,
    so they must be equal. A p above the number of terms leaves a group empty: nothing can cancel.
    """
    powers = {e: c for e, c in powers.items() if c}
    p = next((p for p in range(2, len(powers) + 1) if order % p == 0), None)
    if p is None:
        return not powers
    rest = order // p
    groups: list[dict[int, int]] = [{} for _ in range(p)]
    for e, c in powers.items():
        groups[e % p][e % rest if rest % p else e // p] = c
    due = min(groups, key=len) if rest % p else {}
    return all(cancels({e: g.get(e, 0) - due.get(e, 0) for e in g | due}, rest) for g in groups)


@lru_cache(4096)
def cosine(angle: Fraction, one: int) -> int:
    """one·cos(π·angle), within 10¹⁰: each of under 10⁵ steps drops under 1, magnified < 10⁴."""
    pi, term, k = 0, 2 * one, 0
    while term:  # π = 2·(1 + 1/3 + 1·2/(3·5) + …)
        pi, k = pi + term, k + 1
        term = term * k // (2 * k + 1)
    x, total, term, k = int(angle % 2 * pi), 0, one, 0
    while term:  # cos x = 1 − x²/2! + x⁴/4! − …
        total, k = total + (-1) ** (k // 2) * term, k + 2
        term = term * x * x // (one * one * k * (k - 1))
    return total


class Real:
    """A formula: a rational q, cos(π·q), √q for a whole q, or an operation on two formulas."""

    def __init__(self, kind: str, left: Any, right: Any = None) -> None:
        self.kind, self.left, self.right = kind, left, right
        self.N: int = math.lcm(left.N, right.N) if right else 1
        if kind == "cos":  # every angle in the formula is a multiple of π/N
            self.N = left.denominator
        self.digits, self.low, self.high = 0, -INFINITY, INFINITY
        self.ratios: dict[int, tuple[Terms, Terms]] = {}

    def __add__(self, other: "Real") -> "Real":
        return Real("add", self, other)

    def __sub__(self, other: "Real") -> "Real":
        return Real("subtract", self, other)

    def __mul__(self, other: "Real") -> "Real":
        return Real("multiply", self, other)

    def __truediv__(self, other: "Real") -> "Real":
        if not other.value():  # this also narrows the divisor's bounds until they exclude zero
            raise ZeroDivisionError
        return Real("divide", self, other)

    def __lt__(self, other: "Real") -> bool:
        return (self - other).value() < 0

    def __float__(self) -> float:
        return float(self.value() or 0)

    def bounds(self, digits: int) -> tuple[Decimal, Decimal]:
        """An interval that holds the number: every rounding is outwards."""
        if self.digits < digits:
            operation = self.kind if self.right else "divide"
            if self.right:
                pairs = list(product(self.left.bounds(digits), self.right.bounds(digits)))
            elif self.kind == "rational":
                pairs = [self.left.as_integer_ratio()]
            else:
                q, one = self.left, 10**digits
                near = cosine(q, one) if self.kind == "cos" else math.isqrt(q * one * one)
                pairs = [(near - 10**10, one), (near + 10**10, one)]
            self.low = max(self.low, min(starmap(getattr(DOWN[digits], operation), pairs)))
            self.high = min(self.high, max(starmap(getattr(UP[digits], operation), pairs)))
            self.digits = digits
        return self.low, self.high

    def ratio(self, N: int) -> tuple[Terms, Terms]:
        """The number exactly, as a numerator and a denominator."""
        if self.kind == "rational":
            return {(0, 1): self.left.numerator}, {(0, 1): self.left.denominator}
        if self.kind == "sqrt":
            return {(0, self.left): 1}, ONE
        if self.kind == "cos":  # (ζ^e + ζ^−e) / 2
            e = self.left.numerator * N // self.N
            return sum_of_products(N, ({(e, 1): 1}, ONE), ({(-e, 1): 1}, ONE)), {(0, 1): 2}
        if N not in self.ratios:
            (a, b), (c, d) = self.left.ratio(N), self.right.ratio(N)
            if self.kind == "subtract":
                c = {key: -coefficient for key, coefficient in c.items()}
            if self.kind == "multiply":
                self.ratios[N] = sum_of_products(N, (a, c)), sum_of_products(N, (b, d))
            elif self.kind == "divide":
                self.ratios[N] = sum_of_products(N, (a, d)), sum_of_products(N, (b, c))
            elif b == d:
                self.ratios[N] = sum_of_products(N, (a, ONE), (c, ONE)), b
            else:
                self.ratios[N] = sum_of_products(N, (a, d), (c, b)), sum_of_products(N, (b, d))
        return self.ratios[N]

    def value(self) -> Decimal:
        """The number to 18 digits. So its sign is exact, and it is 0 only if the number is."""
        for digits in DIGITS:
            low, high = self.bounds(digits)
            if high - low <= abs(low).scaleb(-18):
                return low
            if low <= 0 <= high and is_zero(self.ratio(self.N)[0], self.N):
                return Decimal(0)
        raise Refusal(f"deciding a sign is past the limit of {DIGITS[-1]:,} digits")


def rational(q: Fraction | int) -> Real:
    return Real("rational", q)


# 2. The geometry. Here j, k and i count from 0, and ranks from 1; in the log all count from 1.

Vector = tuple[Real, Real]
Ranks = list[float]
ZERO = rational(0)


def cross(a: Vector, b: Vector) -> Real:
    return a[0] * b[1] - a[1] * b[0]


def minus(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1]


def number(text: str) -> Fraction:
    form = r"[+-]?(\d+/0*[1-9]\d*|(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?)"
    if len(text) <= 400 and re.fullmatch(form, text.strip(), re.ASCII):
        q = Fraction(text)
        if abs(q) < LARGEST and q.denominator <= LARGEST:
            return q
    raise Refusal(f"{text[:40]!a} is not a number within the limits")


class Norm:
    """The unit ball's 2m vertices v, which for the A-distance are the paper's a_k."""

    def __init__(self, norm: dict[str, Any]) -> None:
        costs = [number(cost) for cost in norm.get("costs", [])]
        angles = [number(angle) for angle in norm.get("angles", [])]
        pairs = [(number(x), number(y)) for x, y in norm.get("directions", norm.get("ball", []))]
        m = self.m = len(angles or pairs)
        if not 2 <= m <= MOST_ORIENTATIONS or not all(0 <= angle < 1 for angle in angles):
            raise Refusal(f"there must be 2 to {MOST_ORIENTATIONS} orientations, in [0, π)")
        if "ball" not in norm and (len(costs) != m or min(costs) <= 0):
            raise Refusal("each orientation needs a positive cost")
        v = [(Real("cos", angle), Real("cos", angle - Fraction(1, 2))) for angle in angles]
        for p, q in pairs:
            primitive = p.denominator == q.denominator == math.gcd(int(p), int(q)) == 1
            if q < 0 or (q == 0 and p <= 0) or (costs and not primitive):
                raise Refusal("vectors must point into [0, π), and directions be in lowest terms")
            length = Real("sqrt", int(p * p + q * q)) if costs else rational(1)
            v.append((rational(p) / length, rational(q) / length))
        for j, cost in enumerate(costs):
            if cost != 1:
                v[j] = v[j][0] / rational(cost), v[j][1] / rational(cost)
        v = self.v = v + [(ZERO - x, ZERO - y) for x, y in v]
        self.g: list[Vector] = []  # (2.1): between v_c and v_c+1, d(x, y) = ⟨g_c, x − y⟩
        for before, a, b in zip(v[-1:] + v, v, v[1 : m + 1], strict=False):
            sine = cross(a, b)
            if min(sine.value(), cross(minus(a, before), minus(b, a)).value()) <= 0:
                raise Refusal("the orientations must ascend, and the unit ball be strictly convex")
            self.g.append(((b[1] - a[1]) / sine, (a[0] - b[0]) / sine))
        self.g += [(ZERO - x, ZERO - y) for x, y in self.g]
        self.lengths = [math.hypot(x, y) for x, y in v]

    def distance(self, cone: int, vector: Vector) -> Real:
        return self.g[cone][0] * vector[0] + self.g[cone][1] * vector[1]

    def crossing(self, j: int, h: Real, k: int, other_h: Real) -> Vector:
        """The point x with v_j × x = h and v_k × x = other_h."""
        (a, b), (c, d), sine = self.v[j], self.v[k], cross(self.v[j], self.v[k])
        return (h * c - other_h * a) / sine, (h * d - other_h * b) / sine


class Plane:
    """The lines L_ij and the function F. A point is named by its ranks s, as in (3.6)."""

    def __init__(self, norm: Norm, x: list[Fraction], y: list[Fraction], w: list[Fraction]) -> None:
        self.norm, self.m, self.w = norm, norm.m, w
        self.y = [(rational(a), rational(b)) for a, b in zip(x, y, strict=True)]
        # Each family's direction along[j] is the one for which v × y_i grows with b_ij.
        self.along = [j if norm.v[j][0].value() > 0 else j + self.m for j in range(self.m)]
        self.lines: list[list[Real]] = [[] for _ in self.along]
        self.ranks: list[Ranks] = [[] for _ in w]  # of the demand points
        for k, lines in zip(self.along, self.lines, strict=True):
            heights = [cross(norm.v[k], point) for point in self.y]
            for i in sorted(range(len(w)), key=heights.__getitem__):
                if not lines or lines[-1] < heights[i]:
                    lines.append(heights[i])
                self.ranks[i].append(len(lines))

    def locate(self, x: Vector) -> Ranks:
        s = []
        for k, lines in zip(self.along, self.lines, strict=True):
            height = cross(self.norm.v[k], x)
            below = bisect_left(lines, height)
            s.append(below + 0.5 if below == len(lines) or height < lines[below] else below + 1)
        return s

    def point(self, s: Ranks) -> Vector:
        j, k = [j for j in range(self.m) if s[j] % 1 == 0][:2]
        first, second = self.lines[j][int(s[j]) - 1], self.lines[k][int(s[k]) - 1]
        return self.norm.crossing(self.along[j], first, self.along[k], second)

    def sign(self, k: int, j: int) -> int:
        """sign(t_kj): whether travel along v_k raises the rank in family j, or lowers it."""
        turn = (k - self.along[j]) % (2 * self.m)
        return 0 if turn % self.m == 0 else 1 if turn < self.m else -1

    def just_after(self, s: Ranks, k: int) -> Ranks:
        """Ranks that place x + ε·v_k among the lines."""
        return [rank + self.sign(k, j) / 4 for j, rank in enumerate(s)]

    def cone(self, s: Ranks, i: int) -> int:
        """A c such that x − y_i lies between v_c and v_c+1: left of the one, right of the other."""
        left = [0.0] * (2 * self.m)
        for j, k in enumerate(self.along):
            left[k], left[k - self.m] = s[j] - self.ranks[i][j], self.ranks[i][j] - s[j]
        return next(c for c in range(2 * self.m) if left[c] >= 0 >= left[(c + 1) % (2 * self.m)])

    def F(self, s: Ranks, x: Vector) -> float:
        """(3.1). No term is negative, so the sum is as accurate as they are."""
        distances = [self.norm.distance(self.cone(s, i), minus(x, y)) for i, y in enumerate(self.y)]
        return math.fsum(float(w) * float(d) for w, d in zip(self.w, distances, strict=True))

    def slope(self, s: Ranks, k: int) -> Real:
        """∂₊F(x; v_k), from the weight in each cone just after leaving x."""
        after, weights = self.just_after(s, k), defaultdict[int, Fraction](Fraction)
        for i, w in enumerate(self.w):
            opposite, c = divmod(self.cone(after, i), self.m)  # g_c+m = −g_c
            weights[c] += -w if opposite else w
        terms = (rational(w) * self.norm.distance(c, self.norm.v[k]) for c, w in weights.items())
        return sum(terms, ZERO)

    def holds_Q(self, s: Ranks, k: int) -> bool:
        ranks = zip(self.just_after(s, k), self.lines, strict=True)
        return s[k % self.m] % 1 == 0 and all(1 <= rank <= len(lines) for rank, lines in ranks)

    def move(self, x: Vector, k: int) -> tuple[Ranks, list[tuple[int, int, Real, Vector]]]:
        """The adjacent point (3.5), and each family's first line ahead (3.4) as j, rank, t, z."""
        v, candidates = self.norm.v, []
        for j, along in enumerate(self.along):
            if j != k % self.m:
                height, rate = cross(v[along], x), cross(v[along], v[k])
                times = [(line - height) / rate for line in self.lines[j]]
                if ahead := [(t, rank) for rank, t in enumerate(times, 1) if t.value() > 0]:
                    t, rank = min(ahead)
                    candidates.append((j, rank, t, (x[0] + t * v[k][0], x[1] + t * v[k][1])))
        return self.locate(min(candidates, key=lambda candidate: candidate[2])[3]), candidates

    def optimal_set(self, s: Ranks) -> list[Ranks]:
        """Step 4: from the optimal point s, follow level lines with the set on the left."""
        vertices, turn = [s], 2 * self.m
        while True:
            on_lines = [k for k in range(turn) if s[k % self.m] % 1 == 0]
            if level := [k for k in on_lines if self.slope(s, k).value() == 0]:
                k = next(k for k in level if all((other - k) % turn < self.m for other in level))
                s = self.move(self.point(s), k)[0]
            if s == vertices[0]:
                return vertices
            vertices.append(s)


class Decimals:
    """Each may be off by the less of a share of the whole problem, and 10⁻⁶ of its local scale."""

    def __init__(self, plane: Plane, x: list[Fraction], y: list[Fraction]) -> None:
        self.plane, self.corner = plane, (float(min(x)), float(min(y)))
        self.rounding = 2**-48 * float(max(map(abs, x + y)))
        self.length = max(1e-9 * float(max(max(x) - min(x), max(y) - min(y))), self.rounding)
        self.finest = float(Fraction(1, 2**40 * math.lcm(*(q.denominator for q in x + y))))
        self.weight, self.lightest = float(sum(plane.w)), float(min(plane.w))

    def slope(self, claimed: float, true: Real) -> None:
        near("slopes", "a slope", claimed, float(true), 1e-9 * self.weight, self.lightest)

    def value(self, claimed: float, true: float) -> None:
        require(claimed >= 0, "value", f"F is {claimed}, which is negative")
        whole = max(1e-9 * true, self.rounding * self.weight)
        near("value", "F", claimed, true, whole, 0 if true else math.inf)

    def scale(self, s: Ranks, x: Vector) -> float:
        """The local length, from the distances to the next lines on either side of x."""
        norm, gaps = self.plane.norm, []
        for rank, k, lines in zip(s, self.plane.along, self.plane.lines, strict=True):
            for other in (math.ceil(rank) - 1, math.floor(rank) + 1):
                if 1 <= other <= len(lines):
                    gap = float(lines[other - 1] - cross(norm.v[k], x))
                    gaps.append(abs(gap) / norm.lengths[k])
        size = 2**-24 * max(abs(float(x[0])), abs(float(x[1])))
        return max(min(gaps), min(max(gaps), size), self.finest) if gaps else math.inf

    def point(self, rule: str, claimed: Any, true: Vector, scale: float, far: float = 0) -> None:
        x, y = map(float, true)
        whole = max(self.length, 1e-9 * max(far, abs(x - self.corner[0]), abs(y - self.corner[1])))
        near(rule, "the first coordinate", claimed[0], x, whole, scale)
        near(rule, "the second coordinate", claimed[1], y, whole, scale)


def require(holds: bool, rule: str, reason: str) -> None:
    if not holds:
        raise Fault(rule, reason)


def same(rule: str, what: str, claimed: object, true: object) -> None:
    require(claimed == true, rule, f"{what} is {claimed!s:.200}, but should be {true!s:.200}")


def near(rule: str, what: str, claimed: float, true: float, whole: float, scale: float) -> None:
    if not abs(claimed - true) <= min(whole, 1e-6 * max(abs(true), scale)):
        raise Fault(rule, f"{what} is {claimed}, but should be {true}")


# 3. The file. In a shape, a tuple gives alternatives, and a list of one shape has any length.

XY, SLOPES, TEXTS, PAIRS = [float, float], [{"k": int, "slope": float}], [str], [[str, str]]
CANDIDATE = {"j": int, "sign": int, "rank": int, "z": XY, "distance": float}
NORM = {"angles": TEXTS, "costs": TEXTS}, {"directions": PAIRS, "costs": TEXTS}, {"ball": PAIRS}
POINTS = {"x": TEXTS, "y": TEXTS, "weights": TEXTS, "labels": (TEXTS, None), "left_out": [int]}
PROBLEM = {"name": str, "orientations": TEXTS, **POINTS}, {"name": str, "norm": NORM, **POINTS}
STOP = {"kind": ("point", "segment", "region"), "vertices": [{"s": [float], "x": XY}]}
EVENTS: dict[str, dict[str, Any]] = {
    "problem_stated": {"format": int, "start": int, "problem": PROBLEM},
    "point_reached": {"r": int, "s": [float], "x": XY, "F": float, "winners": [int]},
    "direction_chosen": {"r": int, "slopes": SLOPES, "u": float, "k": int},
    "candidates_computed": {"r": int, "candidates": [CANDIDATE]},
    "optimum_found": {"r": int, "slopes": SLOPES, "u": (float, None), "value": float, **STOP},
}
ANY_EVENT = tuple({"event": name, "seq": int, **fields} for name, fields in EVENTS.items())


def fits(value: Any, shape: Any) -> bool:
    if isinstance(shape, tuple):
        return any(fits(value, choice) for choice in shape)
    if isinstance(shape, dict) and isinstance(value, dict):
        return value.keys() == shape.keys() and all(fits(value[key], shape[key]) for key in shape)
    if isinstance(shape, list) and isinstance(value, list):
        shapes = shape * len(value) if len(shape) == 1 else shape
        return len(value) == len(shapes) and all(map(fits, value, shapes))
    if shape in (int, float) and type(value) in (int, float):
        whole = type(value) is int or (value % 1 == 0 and abs(value) < 1e18)
        return whole if shape is int else abs(value) <= sys.float_info.max  # NaN fails both
    return isinstance(value, str) if shape is str else bool(value == shape)


def json_object(pairs: list[tuple[str, Any]]) -> object:
    return dict(pairs) if len(dict(pairs)) == len(pairs) else {}  # a repeated key fits no shape


def text_of(data: bytes) -> str:
    if data.startswith(b"\x1f\x8b") and len(data) <= MOST_BYTES:  # gzip, perhaps cut off
        packed, data = data, b""
        while packed and len(data) <= MOST_BYTES:
            member = zlib.decompressobj(31)
            data += member.decompress(packed, MOST_BYTES + 1)
            packed = member.unused_data
    if len(data) > MOST_BYTES:
        raise Refusal(f"the log is past the limit of {MOST_BYTES:,} bytes")
    return data.decode(json.detect_encoding(data), "replace")


class Log:
    """Hands out the events in order. `line` is the line now being read."""

    def __init__(self) -> None:
        self.events: list[tuple[int, Any]] = []
        self.line = self.seq = self.torn = 0  # `torn` is a last line that breaks off

    def read(self, data: bytes) -> None:
        whole = re.sub(r"(?i)(?<=[:,[ ])[+-]?(nan|infinity|inf)", "NaN", text_of(data))
        lines = re.split("\r\n|\r|\n", whole)
        for self.line, text in enumerate(lines, 1):
            try:
                if text.strip() and text != "\x1a":  # DOS ends a file with Ctrl-Z
                    self.events.append((self.line, json.loads(text, object_pairs_hook=json_object)))
            except (ValueError, RecursionError):
                if self.line < len(lines) or not (self.events or '{"seq":'.startswith(text[:7])):
                    raise Refusal("this is not a line of JSON") from None
                self.torn = self.line
        self.line, first = self.events[0] if self.events else (0, {})
        junk = len(self.events) >= 100 and not any(fits(e, ANY_EVENT) for _, e in self.events[:100])
        if not (self.events or self.torn) or not isinstance(first, dict) or junk:
            raise Refusal("this is not a log, which has one event a line")
        if type(first.get("format")) is int and first["format"] > 2:
            raise Refusal("the log's format is newer than this checker")

    def take(self, *due: str) -> Any:
        if self.seq == len(self.events):
            self.line = self.torn or self.line + 1
            require(not due and not self.torn, "finished", "the log breaks off")
            return None
        self.line, event = self.events[self.seq]
        require(fits(event, ANY_EVENT), "shape", "this is no event with just the right fields")
        require(event["event"] in due, "order", f"{' or '.join(due) or 'the end'} is due here")
        same("order", "seq", event["seq"], self.seq)
        if self.seq:  # each iteration before the last has three events
            same("order", "r", event["r"], (self.seq - 1) // 3)
        self.seq += 1
        return event


# 4. The walk. Each move is a legal one with u < 0, or else a fault. So F strictly decreases, no
# point repeats, the walk stays in P and its steps are fewer than the intersection points.


def step_1(header: dict[str, Any]) -> tuple[Plane, Decimals, Ranks]:
    problem, left_out = header["problem"], header["problem"]["left_out"]
    require(("norm" in problem) == (header["format"] == 2), "shape", "norm goes with format 2")
    require(header["format"] in (1, 2), "order", "the format should be 1 or 2")
    angles, n = problem.get("orientations", []), len(problem["x"])
    norm = Norm(problem.get("norm", {"angles": angles, "costs": ["1"] * len(angles)}))
    if n * norm.m > MOST_LINES:
        raise Refusal(f"n·m is past the limit of {MOST_LINES:,} lines")
    x, y, w = ([number(text) for text in problem[key]] for key in ("x", "y", "weights"))
    labels = x if problem["labels"] is None else problem["labels"]
    if not 0 < n == len(y) == len(w) == len(labels) or min(w) <= 0:
        raise Refusal("each demand point needs an x, a y, a positive weight and any label")
    numbers = sorted(set(range(1, n + len(left_out) + 1)) - set(left_out))
    if len(numbers) != n or left_out != sorted(left_out):
        raise Refusal("left_out must list numbers of points, in ascending order")
    require(header["start"] in numbers, "start", "there is no such demand point")
    plane = Plane(norm, x, y, w)
    return plane, Decimals(plane, x, y), plane.ranks[numbers.index(header["start"])]


def follow(log: Log) -> str:
    plane, decimals, s = step_1(log.take("problem_stated"))
    m, winners, logged_F, earlier_F = plane.m, list[int](), math.inf, math.inf
    while True:
        event = log.take("point_reached")
        rule = "adjacent" if event["r"] else "start"
        same(rule, "s", event["s"], s)
        same(rule, "winners", event["winners"], winners)
        x = plane.point(s)
        F, scale = plane.F(s, x), decimals.scale(s, x)
        decimals.point("position", event["x"], x, scale)
        decimals.value(event["F"], F)
        earlier_F, logged_F = logged_F, event["F"]
        require(logged_F <= earlier_F, "descent", "the logged F rises")

        # Step 2.
        event = log.take("direction_chosen", "optimum_found")
        J = [k for k in range(2 * m) if plane.holds_Q(s, k)]
        same("directions", "J", [claim["k"] for claim in event["slopes"]], [k + 1 for k in J])
        slopes = {k: plane.slope(s, k) for k in J}
        for claim, k in zip(event["slopes"], J, strict=True):
            decimals.slope(claim["slope"], slopes[k])
        u = min(slopes.values(), default=ZERO)
        require((event["u"] is None) == (not J), "slopes", "u is null just where J is empty")
        decimals.slope(event["u"] or 0, u)
        if event["event"] == "optimum_found":
            break

        # Step 5.
        k = int(event["k"]) - 1
        require(u < ZERO, "stop", "the walk moves on, but no direction descends")
        require(k in J, "directions", f"a_{k + 1} is not in J")
        require(not u < slopes[k], "steepest", f"a_{k + 1} is not a steepest direction")
        claims = log.take("candidates_computed")["candidates"]
        s, candidates = plane.move(x, k)
        true = [(j + 1, plane.sign(k, j), rank) for j, rank, _, _ in candidates]
        same("candidates", "j, sign, rank", [(c["j"], c["sign"], c["rank"]) for c in claims], true)
        for claim, (_, _, t, z) in zip(claims, candidates, strict=True):
            distance = float(t) * plane.norm.lengths[k]
            decimals.point("candidates", claim["z"], z, scale, distance)
            whole = max(decimals.length, 1e-9 * distance)
            near("candidates", "a distance", claim["distance"], distance, whole, scale)
        winners = [j + 1 for j, rank, _, _ in candidates if s[j] == rank]

    # Steps 3 and 4. F is convex, and linear between neighbouring v_k, so 2m slopes settle it.
    decimals.value(event["value"], F)
    require(event["value"] <= earlier_F, "descent", "F* is above an earlier F")
    for k in range(2 * m):
        require(plane.slope(s, k).value() >= 0, "stop", f"the walk stops, but a_{k + 1} descends")
    vertices = plane.optimal_set(s)
    kind = {1: "point", 2: "segment"}.get(len(vertices), "region")
    same("optimal-set", "the kind", event["kind"], kind)
    same("optimal-set", "the vertices' s", [claim["s"] for claim in event["vertices"]], vertices)
    places = [plane.point(vertex) for vertex in vertices]
    for claim, vertex, x in zip(event["vertices"], vertices, places, strict=True):
        decimals.point("optimal-set", claim["x"], x, decimals.scale(vertex, x))
    log.take()  # nothing may follow
    shown = ", ".join(f"({float(a):.15g}, {float(b):.15g})" for a, b in places)
    return f"n = {len(plane.w)}, m = {m}, r = {event['r']}; F* = {F:.13g} at the {kind} {shown}"


class Verdict(NamedTuple):
    status: int
    line: int
    rule: str
    reason: str

    def __str__(self) -> str:
        word = ("verified", f"REJECTED [{self.rule}]", "REFUSED")[self.status]
        return f"{word} line {self.line}: {self.reason}" if self.line else f"{word}: {self.reason}"


def check(data: bytes) -> Verdict:
    log = Log()
    try:
        log.read(data)
        return Verdict(0, 0, "", follow(log))
    except Fault as fault:
        return Verdict(1, log.line, *fault.args)
    except (Refusal, zlib.error) as refusal:
        return Verdict(2, log.line, "", str(refusal))


def main(arguments: list[str]) -> int:
    try:
        if len(arguments) != 1 or arguments[0] in ("-h", "--help"):
            raise OSError("usage: python3 -I -S check.py LOG")
        with open(0 if arguments == ["-"] else arguments[0], "rb") as file:
            verdict = check(file.read(MOST_BYTES + 1))
    except (OSError, MemoryError) as error:
        verdict = Verdict(2, 0, "", str(error) or "there is not enough memory")
    print(str(verdict).encode("ascii", "backslashreplace").decode())
    return verdict.status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
