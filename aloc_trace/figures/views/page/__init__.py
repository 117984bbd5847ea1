"""One self-contained HTML page for stepping through a log. Its script draws the plane's scene."""

import base64
import hashlib
import json
from html import escape
from importlib import resources
from string import Template
from typing import Any

import attrs

from aloc_trace.errors import printable
from aloc_trace.figures.drawing.styles import STYLES
from aloc_trace.figures.options import Options
from aloc_trace.figures.views.plane import plane
from aloc_trace.figures.views.problem_layers import Detail
from aloc_trace.figures.walks import CheckedWalk, states_kept, unit_ball
from aloc_trace.log.state import IterationState
from aloc_trace.notation import Notation, counted

_DETAIL = Detail(points=8_000, lines=240)
_MOST_WALK_POINTS = 20_000


def page(walk: CheckedWalk, options: Options) -> str:
    problem, report, at = walk.problem, walk.report, options.at
    ball = unit_ball(problem)
    states = {state.r: state for state in walk.ends(states_kept(walk.landscape.m))}
    if at is not None:
        states = dict(sorted((states | {at: walk.states[at]}).items()))
    # The script draws the walk itself, as far as the step on show.
    still = attrs.evolve(options, at=None, width=210, hide=(*options.hide, "walk"))
    diagram = plane([walk], still, _DETAIL)
    (scene,) = diagram.panels
    stride = 1 + len(walk.points) // _MOST_WALK_POINTS
    notes = list(scene.notes)
    if len(states) < len(walk.points):
        notes.append(
            f"{len(states):,} of {len(walk.points):,} iterations, those at the two ends, "
            "can be shown; --at R adds another."
        )
    checked = f"{counted(len(report.rules), 'rule')} hold over {counted(report.steps, 'step')}."
    data = {
        "styles": {
            name: attrs.asdict(style)
            for name, style in STYLES.items()
            if not name.startswith("run ")
        },
        "window": scene.frame.window,
        "items": [_drawn(item) for item in scene.items],
        "labels": [_drawn(label) for label in scene.labels],
        "directions": [ball.direction(k) for k in range(len(ball.vertices))],
        "letter": ball.letter,
        "places": attrs.asdict(Notation.of(problem).telling_apart(walk.values)),
        "walk": [
            (r, *walk.points[r], walk.values[r])
            for r in sorted({*range(0, len(walk.points), stride), *states})
        ],
        "states": [_state(walk, state) for state in states.values()],
        "opening": at if at is not None else 0 if report.ok else len(walk.points) - 1,
        "fault": not report.ok,
    }
    script, style = _asset("page.js"), _asset("page.css")
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    findings = [str(violation) for violation in report.violations] or [checked]
    return Template(_asset("page.html")).substitute(
        title=escape(printable(diagram.title)),
        summary=escape(
            f"{counted(problem.n, 'demand point')}, orientations {problem.orientations}"
        ),
        verdict=report.verdict,
        findings="".join(f"<li>{escape(printable(text))}</li>" for text in findings),
        notes=escape(" ".join(notes)) if "note" in options.layers else "",
        # No "<" is left to end the element early.
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
        script=script,
        style=style,
        digest=digest,
    )


def _drawn(thing: attrs.AttrsInstance) -> dict[str, Any]:
    """Without what only the placing of labels on paper needs."""
    return attrs.asdict(thing, recurse=False, filter=attrs.filters.exclude("cover", "rivals"))


def _asset(name: str) -> str:
    return resources.files(__name__).joinpath(name).read_text("utf-8")


def _state(walk: CheckedWalk, state: IterationState) -> dict[str, Any]:
    won, end = walk.winners(state), state.optimum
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
