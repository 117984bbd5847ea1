"""A second opinion for small problems: every intersection point, and F at each by brute force."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import networkx as nx
import numpy as np

from aloc_trace import limits
from aloc_trace.errors import InputError
from aloc_trace.exact.formulas import Real, Trig
from aloc_trace.exact.signs import sign
from aloc_trace.log.events import OptimumFound, PointReached, Ranks
from aloc_trace.model.problem import Problem, checked_problem
from aloc_trace.verifier.geometry.intersections import crossing_pairs, points_along
from aloc_trace.verifier.geometry.landscape import Landscape
from aloc_trace.verifier.report import Fault, shown


def intersection_graph(problem: Problem) -> "nx.Graph[Ranks]":
    """The intersection points, with an edge between each two that are adjacent on a line.

    A node is the point's vector s and has the attributes `x`, `F` and `in_polygon`. An edge has
    `j`, the family of its line.
    """
    landscape = Landscape(checked_problem(problem))
    graph = _adjacency(landscape)
    for s, data in graph.nodes(data=True):
        fixed = data.pop("fixed")
        x, value = landscape.in_plane(fixed), landscape.value(s, fixed)
        data.update(x=x, F=value, in_polygon=landscape.in_polygon(s))
    return graph


def descent_graph(problem: Problem) -> "nx.DiGraph[Ranks]":
    """Every legal move from every demand point, with every way of breaking a tie.

    A node is the point's vector s and has `x`, `F`, `optimal` and `demand` (the numbers i of the
    demand points there). An edge has `k` and `slope`. `graph.graph["longest_walk"]` lists the nodes
    of a longest run.
    """
    landscape = Landscape(checked_problem(problem))
    _refuse_large(landscape)
    demand: dict[Ranks, list[int]] = {}
    for index, s in enumerate(_demand_points(landscape)):
        demand.setdefault(s, []).append(problem.number_of(index))
    graph: nx.DiGraph[Ranks] = nx.DiGraph()
    graph.add_nodes_from(demand)
    waiting = list(demand)
    for s in waiting:
        survey = landscape.survey(s, landscape.feasible(s))
        graph.nodes[s].update(
            x=landscape.position(s),
            F=landscape.value(s),
            optimal=survey.sign >= 0,
            demand=tuple(demand.get(s, ())),
        )
        for k in survey.steepest if survey.sign < 0 else ():
            if (following := landscape.neighbour(s, k)) not in graph:
                waiting.append(following)
            graph.add_edge(s, following, k=k + 1, slope=survey.slopes[k])
    # Only demand points lack a predecessor, so a longest path starts at one.
    graph.graph["longest_walk"] = nx.dag_longest_path(graph)
    return graph


def _refuse_large(landscape: Landscape) -> None:
    if (pairs := crossing_pairs(landscape)) > limits.EXHAUSTIVE_CROSSINGS:
        raise InputError(
            f"this problem has {pairs:,} pairs of crossing lines, "
            f"past the limit of {limits.EXHAUSTIVE_CROSSINGS:,} for an exhaustive graph"
        )


def _demand_points(landscape: Landscape) -> list[Ranks]:
    return list(zip(*(family.ranks().tolist() for family in landscape.families), strict=True))


def _adjacency(landscape: Landscape) -> "nx.Graph[Ranks]":
    _refuse_large(landscape)
    graph: nx.Graph[Ranks] = nx.Graph()
    for j, family in enumerate(landscape.families):
        for rank in range(1, family.lines + 1):
            points = dict(points_along(landscape, j, rank))
            graph.add_nodes_from(
                (s, {"fixed": landscape.fixed_point(j, rank, t)})
                for s, t in points.items()
                if s not in graph
            )
            nx.add_path(graph, points, j=j + 1)
    return graph


class SecondOpinion:
    """It shares the sorted lines with the checker, but neither its moves nor its sums."""

    def __init__(self, landscape: Landscape) -> None:
        self._landscape = landscape
        self._graph = _adjacency(landscape)
        self._demand = _demand_points(landscape)
        self._before: Ranks | None = None

    def faults(self, event: PointReached | OptimumFound) -> Iterator[Fault]:
        if isinstance(event, OptimumFound):
            claimed, true = sorted(vertex.s for vertex in event.vertices), sorted(self._optimal())
            if claimed != true:
                places = shown([self._landscape.position(s) for s in true])
                yield Fault(
                    "graph-optimum", f"brute force finds the vertices {places}", claimed, true
                )
            return
        before, self._before = self._before, event.s
        if not (self._graph.has_edge(before, event.s) if before else event.s in self._graph):
            yield Fault("graph-path", f"no edge of the graph leads to {shown(event.x)}", event.s)

    def _optimal(self) -> list[Ranks]:
        field = self._landscape.problem.orientations.field
        first, *others = self._contenders()
        best = [first]
        for s in others:
            order = sign(field, partial(self._excess, s, best[0]))
            if order <= 0:
                best = [s] if order else [*best, s]
        return best

    def _contenders(self) -> list[Ranks]:
        """The points that doubles cannot rule out. A norm is the largest of its linear pieces."""
        landscape, lattice = self._landscape, self._landscape.lattice
        extent, one = max(lattice.extent, 1), 1 << landscape.bits
        nodes = self._graph.nodes(data="fixed")
        places = np.array([(x / (extent * one), y / (extent * one)) for _, (x, y) in nodes])
        pieces = np.array(
            [
                [2 * k / one for k in g.fixed]
                for g in (landscape.constants.gx, landscape.constants.gy)
            ]
        )
        values = np.zeros(len(places))
        for x, y, weight in zip(*lattice.floats, lattice.weights.tolist(), strict=True):
            lengths = np.abs((places - (x / extent, y / extent)) @ pieces).max(axis=1)
            values += weight / lattice.total_weight * lengths
        # Under ten roundings go into a length, and one more for each term of the sum.
        size = np.abs(pieces).max() * (np.abs(places).sum(axis=1) + 2)
        error = size * (len(lattice.x) + 10) * 2.0**-50
        alive = values - error <= (values + error).min()
        return [s for (s, _), kept in zip(nodes, alive, strict=True) if kept]

    def _excess(self, s: Ranks, other: Ranks, trig: Trig) -> Real:
        return self._value(s, trig) - self._value(other, trig)

    def _value(self, s: Ranks, trig: Trig) -> Real:
        """Σ w_i·d_A(x, y_i), finding each demand point's cone by itself."""
        landscape, lattice = self._landscape, self._landscape.lattice
        norm, flips = landscape.problem.orientations, landscape.constants.flips
        cones: dict[int, Any] = {}
        for index, theirs in enumerate(self._demand):
            left = [flip * (a - b) for flip, a, b in zip(flips, s, theirs, strict=True)]
            left += [-side for side in left] + left[:1]
            cone = next((c for c in range(len(left) - 1) if left[c] >= 0 > left[c + 1]), 0)
            sums = np.array([1, *lattice.point(index)], object) * lattice.weights.item(index)
            cones[cone] = cones.get(cone, 0) + sums
        x, y = landscape.exact_position(s, trig)
        total = 0
        for cone, (weight, xs, ys) in cones.items():
            gx, gy = norm.gradient(trig, cone)
            total += gx * (x * weight - xs) + gy * (y * weight - ys)
        return total
