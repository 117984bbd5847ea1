"""The graph of intersection points, and the graph of every legal descent."""

import json
from itertools import pairwise, product

import networkx as nx
import pytest
from hypothesis import given

from aloc_trace import InputError, descent_graph, intersection_graph, replay, trace, verify
from aloc_trace.strategies import problems
from aloc_trace.verifier.geometry import Landscape
from tests.brute import Brute
from tests.support import PAPER, log_of, save_log, uniform_problem


def test_the_papers_example_has_125_points_with_55_in_p():
    graph = intersection_graph(PAPER)
    assert (len(graph), sum(inside for _, inside in graph.nodes(data="in_polygon"))) == (125, 55)
    assert nx.is_path(graph, [state.s for state in replay(trace(PAPER))])


@given(problems(max_points=4))
def test_the_nodes_are_the_brute_force_points(problem):
    brute, graph = Brute(problem), intersection_graph(problem)
    assert set(graph) == set(brute.intersections)
    assert verify(trace(problem)).intersections.count == len(graph)
    for s in list(graph)[::5]:
        assert graph.nodes[s]["F"] == pytest.approx(float(brute.value(brute.intersections[s])))


@given(problems(max_points=3, orientations="hexagonal") | problems(max_points=2))
def test_just_the_vectors_of_real_points_exist(problem):
    landscape = Landscape(problem)
    halves = [[rank / 2 for rank in range(1, 2 * f.lines + 2)] for f in landscape.families]
    assert set(filter(landscape.exists, product(*halves))) == set(intersection_graph(problem))


@given(problems())
def test_the_descent_graph_holds_every_run_and_a_longest(problem):
    graph = descent_graph(problem)
    longest = graph.graph["longest_walk"]
    assert graph.nodes[longest[0]]["demand"]
    assert graph.nodes[longest[-1]]["optimal"]
    assert all(graph.out_degree(s) == 0 for s, optimal in graph.nodes(data="optimal") if optimal)
    for start in range(problem.n):
        states = list(replay(trace(problem, start + 1)))
        assert all(graph.edges[a.s, b.s]["k"] == a.k for a, b in pairwise(states))
        assert len(states) <= len(longest)


@pytest.mark.parametrize(
    "call", [intersection_graph, descent_graph, lambda p: verify(trace(p), exhaustive=True)]
)
def test_large_problems_are_refused(call):
    with pytest.raises(InputError, match="past the limit of 50,000"):
        call(uniform_problem(100))


def test_a_log_too_large_for_brute_force_still_gets_its_verdict(cli):
    save_log("a.jsonl", log_of(uniform_problem(100)))
    status, out, err = cli("verify", "a.jsonl", "--exhaustive", "--json")
    result = json.loads(out)
    assert (status, result["ok"], result["verdict"]) == (2, False, "verified")
    assert "graph-path" not in result["rules"]
    assert "--exhaustive was left out" in err
