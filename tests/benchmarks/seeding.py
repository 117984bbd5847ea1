"""One-token slips in the source, and running code in a forked process that has one of them.

Nothing is written to disk: the child imports the package afresh, with one module's text replaced.
So the parent must never import `aloc_trace`.
"""

import io
import os
import pickle
import resource
import signal
import sys
import tokenize
from importlib.machinery import SourceFileLoader
from pathlib import Path
from typing import NamedTuple

PACKAGE = Path(__file__).parent.parent.parent / "aloc_trace"
# Tokens that may be mistaken for each other, and tokens that may become another or be left out.
_BOTH_WAYS = (
    "+ -, * //, / *, < <=, > >=, < >, == !=, << >>, += -=, and or, min max, any all, True False, "
    "cos sin, x y, dx dy, j k, low high, first second, gcd lcm, top bottom, left right, here there"
)
_SWAPS = {"%": ["//"], "&": ["|"], "**": ["*"], "not": [""], "abs": [""]}
for _one, _other in map(str.split, _BOTH_WAYS.split(",")):
    _SWAPS.setdefault(_one, []).append(_other)
    _SWAPS.setdefault(_other, []).append(_one)


class Slip(NamedTuple):
    path: Path
    line: int
    column: int
    old: str
    new: str

    def source(self):
        lines = self.path.read_text("utf-8").split("\n")
        text = lines[self.line - 1]
        lines[self.line - 1] = text[: self.column] + self.new + text[self.column + len(self.old) :]
        return "\n".join(lines)

    def __str__(self):
        text = self.source().split("\n")[self.line - 1].strip()
        place = f"{self.path.relative_to(PACKAGE)}:{self.line}:{self.column + 1}"
        return f"{place}: {self.old} became {self.new or 'nothing'}: {text}"


def slips_in(path):
    """Every change of one operator, whole number or paired name."""
    for token in tokenize.generate_tokens(io.StringIO(path.read_text("utf-8")).readline):
        text, news = token.string, []
        if token.type == tokenize.NUMBER and text.isdecimal():
            news = [str(int(text) + 1), str(int(text) - 1)]
        elif token.type in (tokenize.OP, tokenize.NAME):
            news = _SWAPS.get(text, [])
        for new in news:
            yield Slip(path, *token.start, text, new)


def compiles(slip):
    try:
        compile(slip.source(), str(slip.path), "exec")
    except SyntaxError:
        return False
    return True


def forked(slip, work, seconds):
    """What `work()` returns under `slip`, or None if it dies or runs out of processor time."""
    assert "aloc_trace" not in sys.modules
    reading, writing = os.pipe()
    if (child := os.fork()) == 0:
        try:
            resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))
            resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))
            signal.alarm(20 * seconds)
            for stream in (1, 2):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
            if slip:
                _plant(slip)
            with os.fdopen(writing, "wb") as pipe:
                pickle.dump(work(), pipe)
        finally:
            os._exit(0)
    os.close(writing)
    with os.fdopen(reading, "rb") as pipe:
        data = pipe.read()
    os.waitpid(child, 0)
    return pickle.loads(data) if data else None


def _plant(slip):
    usual = SourceFileLoader.get_code

    def get_code(loader, name):
        if Path(loader.path).resolve() == slip.path.resolve():
            return compile(slip.source(), loader.path, "exec")
        return usual(loader, name)

    SourceFileLoader.get_code = get_code


def lines_run(work):
    """The places (file, line) in the package that `work()` executes."""
    seen, prefix = set(), str(PACKAGE)

    def note(frame, *_):
        if frame.f_code.co_filename.startswith(prefix):
            seen.add((frame.f_code.co_filename, frame.f_lineno))
            return note
        return None

    sys.settrace(note)
    work()
    sys.settrace(None)
    return seen
