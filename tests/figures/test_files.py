"""PDF, PNG and the files that Graphviz draws: their size, and that their bytes do not vary."""

import os
import re
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest
from PIL import Image

from aloc_trace import read_log, render
from tests.support import COMMAND, ROOT, posix_only

LOG = ROOT / "traces" / "paper.jsonl"


@pytest.mark.parametrize("view", ["path", "plane", "descent", "graph"])
def test_print_formats_have_the_width_asked_for_and_need_no_program(
    folder, monkeypatch, capfd, view
):
    monkeypatch.setenv("PATH", "")
    figure = render(read_log(LOG), view=view, width=127)
    for kind in ("pdf", "png", "svg"):
        figure.save(f"a.{kind}")
    pdf = (folder / "a.pdf").read_bytes()
    assert [word for word in (b"/Type3", b"/CreationDate") if word in pdf] == []
    with Image.open("a.png") as png:
        widths = [72 * png.width / png.info["dpi"][0]]
    widths.append(float(re.search(rb"/MediaBox \[ 0 0 ([\d.]+)", pdf)[1]))
    widths.append(float(re.search(r'width="([\d.]+)pt"', (folder / "a.svg").read_text("utf-8"))[1]))
    assert widths == pytest.approx([360] * 3, abs=1)
    assert capfd.readouterr().err == ""


def test_threads_write_the_same_bytes_and_leave_standard_error_open(folder, capfd):
    jobs = [("path", "pdf"), ("path", "svg"), ("plane", "pdf"), ("plane", "png")] * 3

    def draw(number):
        view, kind = jobs[number]
        render(read_log(LOG), f"{number}.{kind}", view=view)
        return (folder / f"{number}.{kind}").read_bytes()

    with ThreadPoolExecutor(len(jobs)) as pool:
        assert len(set(pool.map(draw, range(len(jobs))))) == 4
    os.write(2, b"still open")
    assert capfd.readouterr().err == "still open"


@posix_only
def test_standard_error_may_be_closed(folder):
    command = ["sh", "-c", '"$@" 2>&-', "sh", *COMMAND, "render", LOG, "-o", "a.svg"]
    done = subprocess.run(command, stdout=subprocess.PIPE)
    assert (done.returncode, done.stdout) == (0, b"")
    assert "optimal point" in (folder / "a.svg").read_text("utf-8")
