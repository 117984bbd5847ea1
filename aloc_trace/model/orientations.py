"""A norm as users give it and read it: the set A of orientations, with costs or as a ball.

Each norm has one form, however it was typed. Vectors that are all multiples of 45° become angles,
and a ball whose vertices all have rational lengths becomes orientations with costs.
"""

import math
import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache, cached_property
from typing import Any, TypeAlias, TypeVar

from aloc_trace import limits
from aloc_trace.errors import InputError, counted
from aloc_trace.exact.signs import decimal
from aloc_trace.model.headings import (
    ANGLE_OF,
    STEP_AT,
    Angles,
    Step,
    Vector,
    Vectors,
    by_angle,
    step_along,
    vector_text,
)
from aloc_trace.model.norm import UNIT_COST, Cost, Norm, first_needless
from aloc_trace.model.parsing import (
    CHEBYSHEV,
    NAMED,
    Costs,
    Heading,
    read_costs,
    read_set,
    read_vertices,
    too_many,
    uniform,
)
from aloc_trace.model.rationals import rational_text

DEFAULT = "octilinear"

_AT_COSTS = re.compile(r"\sat costs\s", re.IGNORECASE)


class OrientationSet(Norm):
    """The orientations α_1 < … < α_m in [0, π), each with its cost. `parse` reads `str` back.

    >>> str(OrientationSet.parse("90, 0, 208.9°"))
    '0°, 28.9°, 90°'
    >>> str(OrientationSet.parse("90, 0, atan(1/2)", costs=[2, 1, 1.25]))
    '(1, 0), (2, 1), (0, 1) at costs 1, 1.25, 2'
    """

    def __init__(self, angles: Iterable[Heading] | Norm, costs: Sequence[Fraction] | None = None):
        """`angles` are multiples of π, or vectors."""
        norm = angles if isinstance(angles, Norm) else priced(list(angles), costs)
        super().__init__(norm.headings, norm.kappas)

    @classmethod
    def parse(cls, spec: "Orientations", costs: Costs = None) -> "OrientationSet":
        """Read a SET such as `hexagonal`, `0,pi/7,45` or `(1,0),(2,1)`, or a list of its members.

        `costs` are in the order of the SET, and replace any that it has.
        """
        if isinstance(spec, OrientationSet):
            if costs is None:
                return spec
            spec = spec.spec
        if isinstance(spec, str) and spec in NAMED and costs is None:
            return _named(spec)
        if isinstance(spec, str) and (found := _AT_COSTS.search(spec)):
            if costs is None:
                costs = spec[found.end() :]
            spec = spec[: found.start()]
        headings, vertices = read_set(spec)
        if vertices is None:
            return cls(headings, None if costs is None else read_costs(costs))
        if costs is not None:
            raise InputError("a unit ball takes no costs, since its vertices give them")
        return cls(with_vertices(vertices))

    @classmethod
    def from_ball(cls, vertices: Iterable[object]) -> "OrientationSet":
        """The norm whose unit ball has these vertices and their opposites."""
        return cls(with_vertices(read_vertices(vertices)))

    @property
    def angles(self) -> tuple[Fraction, ...]:
        """α_j / π, where those are rational."""
        if isinstance(self.headings, Angles):
            return self.headings.angles
        try:
            return tuple(ANGLE_OF[step] for step in self.directions or ())
        except KeyError as error:
            raise InputError(
                f"the direction {error} is no rational multiple of π, so this set has no angles; "
                "see its directions"
            ) from None

    @cached_property
    def directions(self) -> tuple[Step, ...] | None:
        """The least integer vector along each orientation, if all have one."""
        steps = tuple(step for step in self.steps if step)
        return steps if len(steps) == self.m else None

    @property
    def costs(self) -> tuple[Fraction, ...] | None:
        """Each κ_j; or None for a `ball`, whose costs are not all rational."""
        if any(kappa.radicand > 1 for kappa in self.kappas):
            return None
        return tuple(kappa.factor for kappa in self.kappas)

    @property
    def ball(self) -> tuple[Vector, ...] | None:
        """v_1, …, v_m, if the norm has no `costs`."""
        if self.costs is not None:
            return None
        vertices = []
        for (p, q), kappa in zip(self.directions or (), self.kappas, strict=True):
            step_cost = kappa.factor * math.isqrt((p * p + q * q) * kappa.radicand)
            vertices.append((p / step_cost, q / step_cost))
        return tuple(vertices)

    @property
    def texts(self) -> tuple[str, ...]:
        """Each orientation's name."""
        return self.headings.texts

    @property
    def spec(self) -> str:
        """The SET alone, without its `costs`."""
        if ball := self.ball:
            if list(ball) == read_vertices(CHEBYSHEV):
                return "chebyshev"
            return "ball: " + ", ".join(map(vector_text, ball))
        if self.headings == Angles(tuple(Fraction(j, self.m) for j in range(self.m))):
            return {m: name for name, m in NAMED.items()}.get(self.m, f"uniform:{self.m}")
        return ", ".join(self.texts)

    def as_json(self) -> dict[str, Any]:
        """The norm as a log of format 2 states it."""
        if ball := self.ball:
            return {"ball": [[rational_text(x), rational_text(y)] for x, y in ball]}
        costs = list(map(rational_text, self.costs or ()))
        if isinstance(self.headings, Angles):
            return {"angles": list(map(str, self.angles)), "costs": costs}
        return {"directions": [[str(p), str(q)] for p, q in self.directions or ()], "costs": costs}

    def __str__(self) -> str:
        if self.is_a_distance or self.costs is None:
            return self.spec
        return f"{self.spec} at costs {', '.join(map(rational_text, self.costs))}"

    def __repr__(self) -> str:
        return f"OrientationSet.parse({str(self)!r})"


@cache
def _named(name: str) -> OrientationSet:
    return OrientationSet(uniform(name))


Orientations: TypeAlias = OrientationSet | str | Iterable[object]


_Key = TypeVar("_Key", Fraction, Step)


def priced(given: list[Heading], costs: Sequence[Fraction] | None) -> Norm:
    """The norm of these orientations, each at its cost."""
    if costs is not None and len(costs) != len(given):
        raise InputError(
            f"there are {len(given)} orientations but {counted(len(costs), 'cost')}; "
            "give one for each, in the same order"
        )
    _check_digits("costs", costs or ())
    kappas = [UNIT_COST] * len(given) if costs is None else list(map(Cost, costs))
    headings = list(map(_simplest, given))
    if direction := next((heading for heading in headings if isinstance(heading, tuple)), None):
        steps = [_step(heading, direction) for heading in headings]
        _check_digits("directions", [Fraction(entry) for step in steps for entry in step])
        norm = _along_steps(_distinct(steps, kappas))
    else:
        angles = [heading for heading in headings if isinstance(heading, Fraction)]
        norm = _along_angles(_distinct(angles, kappas))
    if needless := first_needless(norm):
        raise InputError(
            f"orientation {norm.headings.texts[needless.j]} is so dear, at "
            f"{rational_text(norm.kappas[needless.j].factor)}, that no shortest route needs it; "
            f"it would count at a cost below {decimal(norm.field, needless.detour):.15g}"
        )
    return norm


def _simplest(heading: Heading) -> Fraction | Step:
    """An angle in [0, 1) where the orientation has one, otherwise its step."""
    if isinstance(heading, tuple):
        step = step_along(heading)
        return ANGLE_OF.get(step, step)
    return Fraction(heading) % 1


def _step(heading: Fraction | Step, beside: Step) -> Step:
    if isinstance(heading, tuple):
        return heading
    if heading not in STEP_AT:
        raise InputError(
            f"the angle {Angles((heading,)).texts[0]} cannot be mixed with the direction {beside}: "
            "their ties are decided in different number systems, and only multiples of 45° "
            "belong to both"
        )
    return STEP_AT[heading]


def _distinct(headings: list[_Key], kappas: list[Cost]) -> dict[_Key, Cost]:
    found: dict[_Key, Cost] = {}
    for heading, kappa in zip(headings, kappas, strict=True):
        if found.setdefault(heading, kappa) != kappa:
            name = heading if isinstance(heading, tuple) else Angles((heading,)).texts[0]
            both = " and ".join(rational_text(cost.factor) for cost in (found[heading], kappa))
            raise InputError(f"orientation {name} is given twice, with the costs {both}")
    return found


def _check_count(count: int) -> None:
    if count < 2:
        raise InputError(
            f"at least two distinct orientations are needed, but there are {count} "
            "(angles 180° apart are one orientation)"
        )
    if count > limits.ORIENTATIONS:
        raise too_many(count)


def _check_digits(what: str, numbers: Sequence[Fraction]) -> None:
    for number in numbers:
        if max(abs(number.numerator), number.denominator) > limits.NORM_INTEGER:
            raise InputError(
                f"the {what}, as whole numbers or ratios of them, are past the limit of "
                f"{limits.NORM_INTEGER:.0e}; give them with fewer digits"
            )


def _along_angles(kappas: dict[Fraction, Cost]) -> Norm:
    _check_count(len(kappas))
    angles = tuple(sorted(kappas))
    if math.lcm(*(angle.denominator for angle in angles)) > limits.ANGLE_DENOMINATOR:
        raise InputError(
            "the orientations' common denominator, as multiples of π, is past the limit of "
            f"{limits.ANGLE_DENOMINATOR:.0e}; give the angles with fewer digits"
        )
    return Norm(Angles(angles), tuple(kappas[angle] for angle in angles))


def _along_steps(kappas: dict[Step, Cost]) -> Norm:
    if all(step in ANGLE_OF and kappa.radicand == 1 for step, kappa in kappas.items()):
        return _along_angles({ANGLE_OF[step]: kappa for step, kappa in kappas.items()})
    _check_count(len(kappas))
    steps = tuple(sorted(kappas, key=by_angle))
    return Norm(Vectors(steps), tuple(kappas[step] for step in steps))


def with_vertices(given: list[Vector]) -> Norm:
    """The norm whose unit ball has these vertices and their opposites."""
    _check_digits("vertices", [entry for vertex in given for entry in vertex])
    vertices: dict[Step, Vector] = {}
    for x, y in given:
        other = vertices.setdefault(step_along((x, y)), (x, y))
        if other not in ((x, y), (-x, -y)):
            raise InputError(
                f"the vertices {vector_text(other)} and {vector_text((x, y))} lie on one line "
                "through the centre, but are not opposites; a unit ball is convex and symmetric"
            )
    _check_digits("vertices' directions", [Fraction(entry) for step in vertices for entry in step])
    norm = _along_steps({step: _cost_of(step, vertex) for step, vertex in vertices.items()})
    if needless := first_needless(norm):
        vertex = vertices[sorted(vertices, key=by_angle)[needless.j]]
        raise InputError(
            f"the unit ball is not strictly convex: the vertex {vector_text(vertex)} lies "
            f"{'on an edge of' if needless.on_edge else 'inside'} the hull of the others"
        )
    return norm


def _cost_of(step: Step, vertex: Vector) -> Cost:
    """1 / |`vertex`|, which lies along `step`."""
    square = step[0] ** 2 + step[1] ** 2
    steps = abs(vertex[0] * step[0] + vertex[1] * step[1]) / square
    if (length := math.isqrt(square)) ** 2 == square:
        return Cost(1 / (steps * length))
    return Cost(steps, square).inverse
