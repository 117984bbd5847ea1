"""From what was written to a norm, or to the reason why it is none.

Each norm has one form, however it was typed. Vectors that are all multiples of 45° become angles,
and a ball whose vertices all have rational lengths becomes orientations with costs.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import TypeVar

from aloc_trace import limits
from aloc_trace.errors import InputError
from aloc_trace.exact.signs import decimal
from aloc_trace.model.angles import too_many
from aloc_trace.model.convexity import first_needless
from aloc_trace.model.headings import ANGLE_OF, STEP_AT, Angles, Step, Vector
from aloc_trace.model.norm import UNIT_COST, Cost, Norm
from aloc_trace.model.rationals import rational_text
from aloc_trace.model.sets import Heading
from aloc_trace.model.vectors import Vectors, by_angle, step_along, vector_text

_Key = TypeVar("_Key", Fraction, Step)


def priced(given: list[Heading], costs: Sequence[Fraction] | None) -> Norm:
    """The norm of these orientations, each at its cost."""
    if costs is not None and len(costs) != len(given):
        raise InputError(
            f"there are {len(given)} orientations but {len(costs)} cost{'s' * (len(costs) != 1)}; "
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
