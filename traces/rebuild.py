"""Rebuild the gallery from specs/:  python traces/rebuild.py [FOLDER]"""

import runpy
import sys
from pathlib import Path
from typing import Any

from aloc_trace import Problem, audit, load, read_log, render, trace, write_log

HERE = Path(__file__).parent
SPECS = HERE.parent / "specs"
PROBLEMS = ["paper", "segment", "region", "hexagonal", "uneven", "knight", "diagonals"]
ONLY_THE_CIRCLE = {"zoom": True, "hide": "lines,polygon,points,walk,optimum,axes", "width": 60}
# Beyond each problem's path and plane. Figures 1 to 4 are counterparts of the paper's.
MORE: dict[str, dict[str, Any]] = {
    "paper-figure-1.svg": {"radius": 1, **ONLY_THE_CIRCLE},
    "paper-figure-2.svg": {"show": "intersections,region", "hide": "polygon,walk,optimum"},
    "paper-figure-3.svg": {"hide": "lines,walk,optimum"},
    "paper-figure-4.svg": {"hide": "polygon"},
    "paper-iteration.svg": {"at": 2, "zoom": True},
    "paper-levels.svg": {"show": "levels", "hide": "lines"},
    "paper-descent.svg": {"view": "descent"},
    "paper-graph.svg": {"view": "graph"},
    "paper-plane.tex": {},
    "paper-table.tex": {"view": "table", "exact": True},
    "paper-table.md": {"view": "table", "candidates": True},
    "paper-steps.html": {},
    "hexagonal-routes.svg": {"show": "routes,circle", "hide": "lines,walk,directions"},
    "knight-routes.svg": {"show": "routes", "hide": "lines,walk"},
    "diagonals-ball.svg": {"radius": 1, **ONLY_THE_CIRCLE},
}


def rebuild(folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    for name in PROBLEMS:
        write_log(trace(load(SPECS / f"{name}.toml")), folder / f"{name}.jsonl", force=True)
    figures = {f"{n}-{view}.svg": {"view": view} for n in PROBLEMS for view in ("path", "plane")}
    for name, options in (figures | MORE).items():
        log = read_log(folder / f"{name.split('-')[0]}.jsonl")
        render(log, folder / name, force=True, **{"view": "plane", **options})

    paper = load(SPECS / "paper.toml")
    faulty = audit(paper, [(63, 97), (63, 90), (63, 57), (63, 46), (73, 36)])
    render(faulty, folder / "paper-fault.svg", view="plane", zoom=True)
    starts = [list(trace(paper, start)) for start in (1, 3, 4)]
    render(starts, folder / "paper-starts.svg")
    render(starts, folder / "paper-starts-descent.svg", view="descent", log=True)
    sets = ("rectilinear", "hexagonal", "octilinear")
    runs = [list(trace(Problem.from_points(paper.points, orientations=name))) for name in sets]
    render(runs, folder / "paper-sets.svg")
    render(runs, folder / "paper-sets.md", force=True)
    compare_methods(paper, folder)


def compare_methods(paper: Problem, folder: Path) -> None:
    experiment = runpy.run_path(str(HERE / "steps_against_n.py"))
    experiment["main"](folder)
    methods = experiment["METHODS"]
    runs = {name: list(trace(paper, method=method)) for name, method in methods.items()}
    for name, events in runs.items():
        if name != "paper":
            write_log(events, folder / f"paper-{name}.jsonl", force=True)
            render(events, folder / f"paper-{name}.svg", view="plane")
    render(runs, folder / "paper-methods.svg", zoom=True)
    render(runs, folder / "paper-methods-descent.svg", view="descent")
    render(runs, folder / "paper-methods.md", force=True)
    render(runs["long-step"], folder / "paper-long-step-path.svg")


if __name__ == "__main__":
    rebuild(Path(sys.argv[1]) if len(sys.argv) > 1 else HERE)
