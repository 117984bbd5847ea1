"""Rebuild the gallery from specs/:  python traces/rebuild.py [FOLDER]"""

import sys
from pathlib import Path
from typing import Any

from aloc_trace import audit, load, read_log, render, trace, write_log

HERE = Path(__file__).parent
SPECS = HERE.parent / "specs"
PROBLEMS = ["paper", "segment", "region", "hexagonal", "uneven"]
# Beyond each problem's path and plane. Figures 2 to 4 are counterparts of the paper's.
MORE: dict[str, dict[str, Any]] = {
    "paper-figure-2.svg": {
        "view": "plane",
        "show": "intersections",
        "hide": "polygon,walk,optimum",
    },
    "paper-figure-3.svg": {"view": "plane", "hide": "lines,walk,optimum"},
    "paper-figure-4.svg": {"view": "plane", "hide": "polygon"},
    "paper-iteration.svg": {"view": "plane", "at": 2, "zoom": True},
    "paper-levels.svg": {"view": "plane", "show": "levels", "hide": "lines"},
    "paper-descent.svg": {"view": "descent"},
    "paper-graph.svg": {"view": "graph"},
    "paper-plane.tex": {"view": "plane"},
    "paper-table.tex": {"view": "table", "exact": True},
    "paper-table.md": {"view": "table", "candidates": True},
    "paper-steps.html": {},
    "hexagonal-routes.svg": {"view": "plane", "show": "routes,circle", "hide": "lines,walk"},
}


def rebuild(folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    for name in PROBLEMS:
        write_log(trace(load(SPECS / f"{name}.toml")), folder / f"{name}.jsonl", force=True)
    figures = {f"{n}-{view}.svg": {"view": view} for n in PROBLEMS for view in ("path", "plane")}
    for name, options in (figures | MORE).items():
        render(
            read_log(folder / f"{name.split('-')[0]}.jsonl"), folder / name, force=True, **options
        )
    faulty = audit(load(SPECS / "paper.toml"), [(63, 97), (63, 90), (63, 57), (63, 46), (73, 36)])
    render(faulty, folder / "paper-fault.svg", view="plane", zoom=True)


if __name__ == "__main__":
    rebuild(Path(sys.argv[1]) if len(sys.argv) > 1 else HERE)
