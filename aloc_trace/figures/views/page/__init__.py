"""One self-contained HTML page for stepping through a log. Its script draws the plane's scene."""

import base64
import hashlib
import json
from collections.abc import Collection
from html import escape
from importlib import resources
from string import Template
from typing import Any

import attrs

from aloc_trace.errors import printable
from aloc_trace.figures.drawing.scene import STYLES
from aloc_trace.figures.views.plane import plane
from aloc_trace.figures.views.problem_layers import Detail, direction
from aloc_trace.figures.walks import CheckedWalk
from aloc_trace.log.state import IterationState
from aloc_trace.notation import Notation, counted

_DETAIL = Detail(points=8_000, lines=240)
_MOST_WALK_POINTS = 20_000


def page(story: CheckedWalk, layers: Collection[str], at: int | None) -> str:
    problem, report = story.problem, story.report
    # The script draws the walk itself, as far as the step on show.
    scene = plane(story, 600, set(layers) - {"walk"}, detail=_DETAIL)
    stride = 1 + len(story.points) // _MOST_WALK_POINTS
    notes = list(scene.notes[not report.ok :])
    if len(story.states) < len(story.points):
        notes.append(
            f"{len(story.states):,} of {len(story.points):,} iterations, those at the two ends, "
            "can be shown; --at R adds another."
        )
    checked = f"{counted(len(report.rules), 'rule')} hold over {counted(report.steps, 'step')}."
    data = {
        "styles": {name: attrs.asdict(style) for name, style in STYLES.items()},
        "window": scene.window,
        "items": [attrs.asdict(item, recurse=False) for item in scene.items],
        "labels": [attrs.asdict(label, recurse=False) for label in scene.labels],
        "directions": [direction(problem, k) for k in range(2 * problem.orientations.m)],
        "places": attrs.asdict(Notation.of(problem).telling_apart(story.values)),
        "walk": [
            (r, *story.points[r], story.values[r])
            for r in sorted({*range(0, len(story.points), stride), *story.states})
        ],
        "states": [_state(story, state) for state in story.states.values()],
        "opening": at if at is not None else 0 if report.ok else len(story.points) - 1,
        "fault": not report.ok,
    }
    script, style = _asset("page.js"), _asset("page.css")
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    findings = [str(violation) for violation in report.violations] or [checked]
    return Template(_asset("page.html")).substitute(
        title=escape(printable(scene.title)),
        summary=escape(
            f"{counted(problem.n, 'demand point')}, orientations {problem.orientations}"
        ),
        verdict=report.verdict,
        findings="".join(f"<li>{escape(printable(text))}</li>" for text in findings),
        notes=escape(" ".join(notes)),
        # No "<" is left to end the element early.
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
        script=script,
        style=style,
        digest=digest,
    )


def _asset(name: str) -> str:
    return resources.files(__name__).joinpath(name).read_text("utf-8")


def _state(story: CheckedWalk, state: IterationState) -> dict[str, Any]:
    won, end = story.winners(state), state.optimum
    return {
        "r": state.r,
        "x": state.x,
        "s": state.s,
        "F": state.F,
        "k": state.k,
        "u": state.u,
        "slopes": [(slope.k, slope.slope) for slope in state.slopes],
        "candidates": [
            (c.j, c.sign, c.rank, c.z, c.distance, c.j in won) for c in state.candidates
        ],
        "end": end and {"kind": end.kind, "vertices": [vertex.x for vertex in end.vertices]},
    }
