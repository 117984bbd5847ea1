"""A proof of the optimal set and of F*, in time O(n·m), that does not follow the walk.

Each vertex comes with lines L_ij that are said to cross there. They are hints, and a wrong hint
can only make the proof fail:

1. The vertices are distinct, and go once round counter-clockwise along such lines.
2. No line L_ij cuts their hull, so F is linear on it.
3. Inside the hull, the slope is 0 in the directions that stay in it and positive in the rest of
   the 2m. So all of it is optimal. F bends at each line that bounds it, so nothing else is.
"""

from collections import Counter
from functools import cache
from typing import TypeAlias

from aloc_trace.referee.check import ZERO, Norm, Real, Vector, cross, minus, rational, require
from aloc_trace.referee.sectors import Numbers, Sectors, sectors

# For some families j, the index of a demand point whose line passes through a vertex.
Hint: TypeAlias = dict[int, int]


def proven_optimum(numbers: Numbers, norm: Norm, hints: list[Hint]) -> tuple[list[Vector], Real]:
    """The vertices of the optimal set, and F*. Raises Fault if the hints give any other set."""
    require(bool(hints) and min(map(len, hints)) > 1, "optimal-set", "a vertex is no crossing")
    lines = [
        {j: cross(norm.v[j], numbers.point(index)) for j, index in hint.items()} for hint in hints
    ]
    vertices = []
    for heights in lines:
        j, k = list(heights)[:2]
        vertices.append(norm.crossing(j, heights[j], k, heights[k]))
    edges = _edges(norm, vertices, lines)
    demand = sectors(numbers, norm, vertices, near=next(iter(hints[0].values())))
    for k, slope in enumerate(_slopes(norm, demand.weights)):
        level = len(vertices) > 2 or k in edges
        due = slope.value() == 0 if level else slope.value() > 0
        require(due, "optimal-set", f"its slope along a_{k + 1} is not {'0' if level else '> 0'}")
    return vertices, _value(numbers, norm, demand, vertices[0])


def _edges(norm: Norm, vertices: list[Vector], lines: list[dict[int, Real]]) -> list[int]:
    """The direction k from each vertex to the next."""
    if len(vertices) == 1:
        return []
    m, edges = norm.m, []
    for a, b, heights in zip(vertices, vertices[1:] + vertices[:1], lines, strict=True):
        shared = [
            j
            for j, height in heights.items()
            if not any((cross(norm.v[j], end) - height).value() for end in (a, b))
        ]
        require(len(shared) == 1, "optimal-set", "an edge is empty, or follows no line L_ij")
        j = shared[0]
        edges.append(j if cross(minus(b, a), norm.v[j + 1]) > ZERO else j + m)
    turns = [(b - a) % (2 * m) for a, b in zip(edges, edges[1:] + edges[:1], strict=True)]
    convex = len(edges) == 2 or (sum(turns) == 2 * m and all(0 < turn < m for turn in turns))
    require(convex, "optimal-set", "the vertices do not go once round, counter-clockwise")
    return edges


def total(terms: list[Real]) -> Real:
    """Summed by halves, since a formula that nests deeply would exhaust the stack."""
    if len(terms) < 2:
        return terms[0] if terms else ZERO
    return total(terms[: len(terms) // 2]) + total(terms[len(terms) // 2 :])


def _slopes(norm: Norm, weights: list[int]) -> list[Real]:
    """∂₊F along each v_k by Lemma 1, in the weights' units."""
    m = norm.m
    rays = [c for c in range(2 * m) if weights[2 * c]]

    @cache
    def gradient(entered: tuple[int, ...]) -> Vector:
        cones = Counter(dict(enumerate(weights[1::2])))
        for ray, cone in zip(rays, entered, strict=True):
            cones[cone] += weights[2 * ray]
        net = [(c, rational(cones[c] - cones[c + m])) for c in range(m) if cones[c] != cones[c + m]]
        x, y = (total([weight * norm.g[c][axis] for c, weight in net]) for axis in (0, 1))
        return x, y

    slopes = []
    for k, v in enumerate(norm.v):
        # On leaving along v_k, the demand on a ray enters the cone on that side of the ray.
        gx, gy = gradient(tuple(c if (k - c) % (2 * m) < m else (c - 1) % (2 * m) for c in rays))
        slopes.append(gx * v[0] + gy * v[1] + rational(weights[4 * m]))
    return slopes


def _value(numbers: Numbers, norm: Norm, demand: Sectors, vertex: Vector) -> Real:
    """(3.1), by cones. A ray counts with the cone that it begins."""
    (x, y), terms = minus(vertex, demand.origin), []
    x_scale, y_scale = rational(numbers.x.scale), rational(numbers.y.scale)
    for c in range(2 * norm.m):
        weight, xs, ys = (sum(column[2 * c : 2 * c + 2]) for column in demand[1:])
        if weight:
            w = rational(weight)
            vector = w * x - rational(xs) / x_scale, w * y - rational(ys) / y_scale
            terms.append(norm.distance(c, vector))
    return total(terms) / rational(numbers.w.scale)
