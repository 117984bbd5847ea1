"""Past a limit the refusal is clear, within caps on memory and processor time."""

import gzip
import os
import subprocess
import zipfile

import pytest

from aloc_trace import InputError, Problem, limits
from tests.support import COMMAND, PAPER, SPECS, log_of, posix_only, save_log


def bomb(head):
    return gzip.compress(head) + gzip.compress(b"1" * 2**20) * 4000


def header(**fields):
    first = log_of(PAPER)[0]
    return lambda path: save_log(path, [first | {"problem": first["problem"] | fields}])


def workbook(path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(limits.FILE_BYTES + 1))


CASES = {
    "exponent": ("solve", b"x,y\n1e999999999,0\n", "past the limit"),
    "tiny exponent": ("solve", b"points = [[1e-999999999, 0]]", "past the limit"),
    "digits": ("solve", b"x,y\n" + b"7" * 9000 + b",0\n", "limit of 400 characters"),
    "TOML digits": ("solve", b"points = [[" + b"7" * 10**6 + b", 0]]", "past the limit"),
    "denominators": (
        "solve",
        "".join(f"1/{q},0\n" for q in range(2, 9000)).encode(),
        "common denominator",
    ),
    "line": ("solve", b"1," * 10**6, "line 1: the line is past the limit"),
    "JSON nesting": ("solve", b"[" * 10**6, "nesting"),
    "TOML nesting": ("solve", b"points = " + b"[" * 10**6, "nesting"),
    "TOML dotted keys": ("solve", b"points = 1\n" + b"a." * 10**5 + b"b = 1", "nesting"),
    "decompressed size": ("solve", bomb(b"x,y\n"), "past the limit of 268,435,456 bytes"),
    "workbook size": ("solve", workbook, "past the limit of 268,435,456 bytes"),
    "m": ("solve", b"points = [[0, 0]]\norientations = 'uniform:100000000'", "limit of 360"),
    "angle": ("solve", b"points = [[0, 0]]\norientations = '0,pi/1e40'", "common denominator"),
    "log line": ("verify", bomb(b'{"seq":'), "line 1: the line is past the limit"),
    "log nesting": ("verify", b'{"a":' + b"[" * 10**6 + b"\n", "nested too deeply"),
    "log blanks": ("verify", b"\n" * 10**6, "blank lines"),
    "log exponent": ("verify", header(x=["1e999999999"] * 5), "past the limit"),
    "log m": ("verify", header(orientations=["0"] * 10**5), "limit of 360"),
    "path exponent": ("audit", b"63 97\n1e-999999999 0\n", "past the limit"),
    "path nesting": ("audit", b'[{"' + b'a":{"' * 10**5, "nesting"),
}


def capped():
    import resource

    resource.setrlimit(resource.RLIMIT_AS, (2 * 2**30, 2 * 2**30))
    resource.setrlimit(resource.RLIMIT_CPU, (30, 30))


@posix_only
@pytest.mark.parametrize("name", CASES)
def test_a_refusal(folder, name):
    command, content, message = CASES[name]
    content(folder / "file") if callable(content) else (folder / "file").write_bytes(content)
    words = [*COMMAND, command, *[SPECS / "paper.toml"] * (command == "audit"), "file"]
    one_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1"}  # each thread reserves memory
    done = subprocess.run(words, capture_output=True, text=True, preexec_fn=capped, env=one_thread)
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith("aloc-trace: error: file")
    assert message in done.stderr
    assert len(done.stderr) < 400


def test_too_many_points_or_lines():
    with pytest.raises(InputError, match="past the limit of 10,000,000"):
        Problem.from_columns(range(10**7 + 1), range(10**7 + 1))
    with pytest.raises(InputError, match="past the limit of 200,000,000 lines"):
        Problem.from_columns(range(10**6), range(10**6), orientations="uniform:360")
