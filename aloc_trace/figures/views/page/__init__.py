"""One self-contained HTML page for stepping through logs. Its script draws the plane's scene."""

import base64
import hashlib
import json
from collections.abc import Sequence
from html import escape
from importlib import resources
from string import Template
from typing import Any

import attrs

from aloc_trace.errors import counted, printable
from aloc_trace.figures.drawing.styles import ONE_RUN, STYLES
from aloc_trace.figures.options import Options
from aloc_trace.figures.views.plane import plane, same_points, unit_of
from aloc_trace.figures.views.problem_layers import Detail
from aloc_trace.figures.walks import (
    CheckedWalk,
    for_print,
    remarks,
    rules_checked,
    states_kept,
    unit_ball,
    verdict,
)
from aloc_trace.log.state import IterationState
from aloc_trace.notation import Notation

# Several runs share these.
_MOST_DEMAND_POINTS = 8_000
_MOST_WALK_POINTS = 20_000


def page(walks: Sequence[CheckedWalk], options: Options) -> str:
    """It steps through one run at a time. The others are drawn beside it, each in its series."""
    runs: list[dict[str, Any]] = []
    for walk in walks:
        ground = [same_points(other.problem, walk.problem) for other in walks].index(True)
        look = {"series": walk.series.line, "ground": ground}
        runs.append(_run(walk, options, len(walks)) | look)
    data = {"styles": {name: attrs.asdict(style) for name, style in STYLES.items()}, "runs": runs}
    html, style, script = (
        resources.files(__name__).joinpath(f"page.{kind}").read_text("utf-8")
        for kind in ("html", "css", "js")
    )
    # For where scripts do not run.
    parts = ((run["name"], run["verdict"], " ".join(run["findings"])) for run in runs)
    verdicts = (": ".join(filter(None, said)) for said in parts)
    return Template(html).substitute(
        title=escape(runs[0]["title"]),
        summary=escape(runs[0]["summary"]),
        verdicts="".join(f"<li>{escape(text)}</li>" for text in verdicts),
        # No "<" is left to end the element early.
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
        script=script,
        style=style,
        digest=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def _run(walk: CheckedWalk, options: Options, shared_by: int) -> dict[str, Any]:
    problem, report, at = walk.problem, walk.report, options.at
    ball = unit_ball(problem.orientations)
    kept = {at, *(state.r for state in walk.ends(states_kept(walk.landscape.m) // shared_by or 1))}
    states = {r: state for r, state in walk.states.items() if r in kept}
    # The script draws a walk itself, as far as the step on show.
    hidden = (*options.hide, "walk") if walk.points else options.hide
    still = attrs.evolve(options, at=None, width=210, hide=hidden)
    alone = attrs.evolve(walk, name="", series=ONE_RUN)
    diagram = plane([alone], still, Detail(points=_MOST_DEMAND_POINTS // shared_by, lines=240))
    (scene,) = diagram.panels
    stride = 1 + len(walk.points) * shared_by // _MOST_WALK_POINTS
    notes = scene.notes
    if len(states) < len(walk.points):
        notes.append(
            f"{len(states):,} of {len(walk.points):,} iterations, those at the two ends, "
            "can be shown; --at R adds another."
        )
    summary = f"{counted(problem.n, 'demand point')}, orientations {problem.orientations}"
    if walk.method != "paper":
        summary += f", method {walk.method}"
    if unit := unit_of(problem, options):
        summary += f"; x and y in {unit}"
    opening = 0 if report.ok else walk.steps
    return {
        "name": printable(walk.name),
        "title": printable(diagram.title),
        "summary": printable(summary),
        "method": "" if walk.answer else walk.method,
        "verdict": verdict(report),
        "findings": list(map(printable, _findings(alone))),
        "notes": " ".join(notes) if "note" in options.layers else "",
        "window": scene.frame.window,
        "items": [_drawn(item) for item in scene.items],
        "labels": [_drawn(label) for label in scene.labels],
        "directions": ball.directions,
        "letter": ball.letter,
        "places": attrs.asdict(Notation.of(problem).telling_apart(walk.values)),
        "walk": [
            (r, *walk.points[r], walk.values[r])
            for r in sorted({*range(0, len(walk.points), stride), *states})
        ],
        "states": [_state(walk, state) for state in states.values()],
        "opening": opening if at is None else at,
        "fault": not report.ok,
    }


def _findings(walk: CheckedWalk) -> list[str]:
    report = walk.report
    if not report.ok:
        return [for_print(str(violation)) for violation in report.violations]
    found = remarks([walk]) if walk.answer else [rules_checked(report)]
    return found + [f"Not read: {part}." for part in report.unread[:3]]


def _state(walk: CheckedWalk, state: IterationState) -> dict[str, Any]:
    won, end = walk.winners(state), state.optimum
    long_move = None
    if crossed := walk.lines_crossed(state):
        long_move = {"to": walk.points[state.r + 1], "across": counted(crossed, "line")}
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
        "longMove": long_move,
        "end": end and {"kind": end.kind, "vertices": [vertex.x for vertex in end.vertices]},
    }


def _drawn(thing: attrs.AttrsInstance) -> dict[str, Any]:
    """Without what only the placing of labels on paper needs."""
    return attrs.asdict(thing, recurse=False, filter=attrs.filters.exclude("cover", "rivals"))
