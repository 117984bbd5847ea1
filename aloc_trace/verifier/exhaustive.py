"""A second opinion for small problems: every intersection point, and F at each by brute force."""

from collections import deque
from itertools import pairwise, takewhile
from typing import Any

import networkx as nx
import numpy as np

from aloc_trace import limits
from aloc_trace.errors import InputError, quoted
from aloc_trace.exact.formulas import Real, Trig
from aloc_trace.exact.signs import sign
from aloc_trace.log.events import METHODS, Event, MethodName, OptimumFound, PointReached, Ranks
from aloc_trace.model.problem import Problem, checked_problem
from aloc_trace.verifier.geometry import Landscape
from aloc_trace.verifier.intersections import crossing_pairs, points_along
from aloc_trace.verifier.methods import allowed_directions, destinations
from aloc_trace.verifier.quantities import Iteration
from aloc_trace.verifier.report import RULES_BY_METHOD, Fault, shown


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


def descent_graph(problem: Problem, method: MethodName = "paper") -> "nx.DiGraph[Ranks]":
    """Every move that the method allows on a walk from any demand point, however ties are broken.

    A node is the point's vector s and has `x`, `F`, `optimal` and `demand` (the numbers i of the
    demand points there). An edge has `k` and `slope`, the slope along a_k where the move begins.
    `graph.graph["longest_walk"]` lists the nodes of a longest run.
    """
    if method not in METHODS:
        raise InputError(f"method must be one of {', '.join(METHODS)}, not {quoted(method)}")
    landscape = Landscape(checked_problem(problem))
    _refuse_large(landscape, method)
    demand: dict[Ranks, list[int]] = {}
    for index, s in enumerate(_demand_points(landscape)):
        demand.setdefault(s, []).append(problem.number_of(index))
    graph: nx.DiGraph[Ranks] = nx.DiGraph()
    graph.add_nodes_from(demand)
    waiting = deque(demand)
    while waiting:
        here = Iteration(landscape, waiting.popleft())
        graph.nodes[here.ranks].update(
            x=here.position,
            F=here.value,
            optimal=here.survey.sign >= 0,
            demand=tuple(demand.get(here.ranks, ())),
        )
        for k in allowed_directions(here, method):
            for there in destinations(here, k, method):
                if there.ranks not in graph:
                    waiting.append(there.ranks)
                graph.add_edge(here.ranks, there.ranks, k=k + 1, slope=here.survey.slopes[k])
    # Only demand points lack a predecessor, so a longest path starts at one.
    graph.graph["longest_walk"] = nx.dag_longest_path(graph)
    return graph


def _refuse_large(landscape: Landscape, method: MethodName = "paper") -> None:
    limit, what = limits.EXHAUSTIVE_CROSSINGS, "an exhaustive graph"
    if method == "descent":  # each point has a move to most of those on its lines
        limit, what = limit // 10, "the graph of every descent"
    if (pairs := crossing_pairs(landscape)) > limit:
        raise InputError(
            f"this problem has {pairs:,} pairs of crossing lines, "
            f"past the limit of {limit:,} for {what}"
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

    def __init__(self, landscape: Landscape, method: MethodName) -> None:
        self._landscape, self._move_rule = landscape, RULES_BY_METHOD[method].move
        self._graph = _adjacency(landscape)
        self._demand = _demand_points(landscape)
        self._before: Ranks | None = None

    def judge(self, event: Event) -> Fault | None:
        if isinstance(event, PointReached):
            before, self._before = self._before, tuple(event.s)
            if reason := self._against_move(before, self._before):
                return Fault("graph-path", f"{reason} {shown(event.x)}", event.s)
        if isinstance(event, OptimumFound):
            claimed, true = sorted(vertex.s for vertex in event.vertices), sorted(self._optimal())
            if claimed != true:
                places = shown([self._landscape.position(s) for s in true])
                reason = f"brute force finds the vertices {places}"
                return Fault("graph-optimum", reason, claimed, true)
        return None

    def _against_move(self, before: Ranks | None, s: Ranks) -> str | None:
        """Why the walk cannot go on to `s`, as words that the point is to follow."""
        no_edge = "no edge of the graph leads to"
        if before is None:
            return None if s in self._graph else no_edge
        if self._move_rule == "adjacent":
            return None if self._graph.has_edge(before, s) else no_edge
        ray = self._ray(before, s)
        if ray is None:
            return "no line of the graph leads, within P, to"
        if self._move_rule == "ahead":
            return None if self._order(s, before) < 0 else "brute force finds no lower F at"
        falling = takewhile(lambda edge: self._order(edge[1], edge[0]) < 0, pairwise(ray))
        ends = [end for _, end in falling]
        return None if ends[-1:] == [s] else "by brute force, the long step does not end at"

    def _ray(self, origin: Ranks, s: Ranks) -> list[Ranks] | None:
        """The points of P from `origin` on, along the line that leads from it to `s`."""
        landscape = self._landscape
        if origin == s or origin not in self._graph or s not in self._graph:
            return None
        for j in landscape.lines_through(origin):
            line = [point for point, _ in points_along(landscape, j, int(origin[j]))]
            line = list(filter(landscape.in_polygon, line))
            if origin in line and s in line:
                if line.index(s) < line.index(origin):
                    line.reverse()
                return line[line.index(origin) :]
        return None

    def _optimal(self) -> list[Ranks]:
        first, *others = self._contenders()
        best = [first]
        for s in others:
            order = self._order(s, best[0])
            if order < 0:
                best = [s]
            elif order == 0:
                best.append(s)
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

    def _order(self, s: Ranks, other: Ranks) -> int:
        """The sign of F at `s` less F at `other`."""
        field = self._landscape.problem.orientations.field
        return sign(field, lambda trig: self._value(s, trig) - self._value(other, trig))

    def _value(self, s: Ranks, trig: Trig) -> Real:
        """Σ w_i·d_A(x, y_i), finding each demand point's cone by itself."""
        landscape, lattice = self._landscape, self._landscape.lattice
        norm = landscape.problem.orientations
        cones: dict[int, Any] = {}
        for index, theirs in enumerate(self._demand):
            left = [flip * (a - b) for flip, a, b in zip(norm.flips, s, theirs, strict=True)]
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
