import re
import runpy

import pytest

from aloc_trace import load, read_log, verify
from tests.support import ROOT, SPECS

GALLERY = ROOT / "traces"


def content(path):
    """The page has doubles from the platform's own sines, so their last digits do not count."""
    data = path.read_bytes()
    if path.suffix != ".html":
        return data
    return re.sub(rb"-?\d+\.\d+(e-\d+)?", lambda number: b"%.7f" % (float(number[0]) + 1), data)


def test_the_gallery_is_current(folder):
    """If this fails, run traces/rebuild.py and look at what changed."""
    runpy.run_path(str(GALLERY / "rebuild.py"))["rebuild"](folder)
    built = {path.name: content(path) for path in folder.iterdir()}
    kept = {path.name: content(path) for path in GALLERY.glob("*.*") if path.suffix != ".py"}
    assert set(built) == set(kept)
    # Graphviz's layout depends on the fonts of the machine, and Matplotlib's on its version.
    portable = [name for name in built if not name.endswith(("-path.svg", "-graph.svg", "-n.svg"))]
    assert [name for name in portable if built[name] != kept[name]] == []


@pytest.mark.parametrize("spec", sorted(SPECS.glob("*.toml")), ids=lambda path: path.stem)
def test_each_committed_log_verifies(spec):
    assert verify(read_log(GALLERY / f"{spec.stem}.jsonl"), problem=load(spec), exhaustive=True).ok
