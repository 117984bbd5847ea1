"""Trace, verify, draw and fuzz Kon and Kushimoto's Iterative Algorithm, exactly.

The public interface is the names below and `aloc_trace.strategies`; docs/python.md describes them.
Each is imported on first use, so a program that only verifies never loads the solver.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from aloc_trace import display

if TYPE_CHECKING:
    from aloc_trace.auditor.auditing import audit as audit
    from aloc_trace.errors import InputError as InputError
    from aloc_trace.errors import Notice as Notice
    from aloc_trace.figures.rendering import render as render
    from aloc_trace.log.files import read_log as read_log
    from aloc_trace.log.files import write_log as write_log
    from aloc_trace.log.state import IterationState as IterationState
    from aloc_trace.log.state import apply as apply
    from aloc_trace.log.state import replay as replay
    from aloc_trace.model.metric import a_circle as a_circle
    from aloc_trace.model.metric import a_distance as a_distance
    from aloc_trace.model.metric import a_route as a_route
    from aloc_trace.model.orientations import OrientationSet as OrientationSet
    from aloc_trace.model.polygon import enclosing_polygon as enclosing_polygon
    from aloc_trace.model.problem import Problem as Problem
    from aloc_trace.readers.loading import load as load
    from aloc_trace.solver.arrangement import Arrangement as Arrangement
    from aloc_trace.solver.solution import solve as solve
    from aloc_trace.solver.solution import trace as trace
    from aloc_trace.solver.steps import begin as begin
    from aloc_trace.solver.steps import step as step
    from aloc_trace.verifier.exhaustive import descent_graph as descent_graph
    from aloc_trace.verifier.exhaustive import intersection_graph as intersection_graph
    from aloc_trace.verifier.verification import verify as verify

__version__ = "0.1.0"

display.paint_with(lambda: import_module("aloc_trace.figures.notebook"))

_HOMES = {
    "Arrangement": "solver.arrangement",
    "InputError": "errors",
    "IterationState": "log.state",
    "Notice": "errors",
    "OrientationSet": "model.orientations",
    "Problem": "model.problem",
    "a_circle": "model.metric",
    "a_distance": "model.metric",
    "a_route": "model.metric",
    "apply": "log.state",
    "audit": "auditor.auditing",
    "begin": "solver.steps",
    "descent_graph": "verifier.exhaustive",
    "enclosing_polygon": "model.polygon",
    "intersection_graph": "verifier.exhaustive",
    "load": "readers.loading",
    "read_log": "log.files",
    "render": "figures.rendering",
    "replay": "log.state",
    "solve": "solver.solution",
    "step": "solver.steps",
    "trace": "solver.solution",
    "verify": "verifier.verification",
    "write_log": "log.files",
}

if not TYPE_CHECKING:
    __all__ = list(_HOMES)

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return [*_HOMES, "__version__"]
