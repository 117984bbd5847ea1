"""A norm as users give it and read it: the set A of orientations, with costs or as a ball."""

import math
import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache, cached_property
from typing import Any, TypeAlias

from aloc_trace.errors import InputError
from aloc_trace.model.angles import NAMED, uniform
from aloc_trace.model.building import priced, with_vertices
from aloc_trace.model.headings import ANGLE_OF, Angles, Step, Vector
from aloc_trace.model.norm import Norm
from aloc_trace.model.rationals import rational_text
from aloc_trace.model.sets import CHEBYSHEV, Costs, Heading, read_costs, read_set, read_vertices
from aloc_trace.model.vectors import vector_text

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
            spec, costs = spec[: found.start()], spec[found.end() :] if costs is None else costs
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
