"""What saving does to the file that is there already."""

import json
import os
import stat
import subprocess
import threading

import pytest

from tests.support import COMMAND, posix_only

pytestmark = posix_only


@pytest.fixture(autouse=True)
def _places(folder):
    (folder / "a.csv").write_text("lon,lat\n5,50\n")


@pytest.mark.parametrize("mode", [0o600, 0o664, 0o755])
def test_a_file_keeps_its_mode_and_a_link_its_target(cli, folder, mode):
    (folder / "s.json").touch()
    (folder / "s.json").chmod(mode)
    (folder / "link").symlink_to("s.json")
    assert cli("solve", "a.csv", "--geojson", "link").status == 0
    assert stat.S_IMODE((folder / "s.json").stat().st_mode) == mode
    assert ((folder / "link").is_symlink(), "Point" in (folder / "s.json").read_text()) == (
        True,
        True,
    )


def test_a_pipe_is_written_to(cli, folder):
    os.mkfifo(pipe := folder / "pipe")
    got = []
    reader = threading.Thread(target=lambda: got.append(pipe.read_text()), daemon=True)
    reader.start()
    assert cli("solve", "a.csv", "--geojson", "pipe").status == 0
    reader.join(60)
    assert (pipe.is_fifo(), json.loads(got[0])["type"]) == (True, "FeatureCollection")


def test_standard_output_goes_on_after_it(folder):
    (folder / "out").write_text("before\n")
    with open(folder / "out", "a") as out:
        words = [*COMMAND, "solve", "a.csv", "--json", "--geojson", "/dev/stdout"]
        subprocess.run(words, stdout=out, stderr=subprocess.DEVNULL, check=True)
    before, saved, result = (folder / "out").read_text().splitlines()
    assert (before, json.loads(saved)["type"]) == ("before", "FeatureCollection")
    assert json.loads(result)["vertices"] == [[5, 50]]
