"""Right outputs on the paper's example as real programs print them, and each with one wrong number.

Those named after a library or a language came from it. The prose, and those "in the manner of" a
language, are model-written. Only `Problem`, `audit` and `InputError` are used, so that any release
can be put to them.
"""

import re
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

from aloc_trace import InputError, Problem, audit

PAPER = Problem.from_points([(63, 97), (102, 7), (10, 90), (197, 57), (73, 20)])
VALUES = [393.7645, 380.9655, 347.9655, 343.8234, 340.2203]
_NUMBER = re.compile(
    r"(?<![\d.])(?<!\x1b\[)\d+(?:(?:\.|,(?=\d{2,4}(?![\d.])))\d*)?(?:[eD][-+]\d+)?"
)

_, *_PARTS = re.split(
    r"(?m)^==> (.*) <==\n",
    (Path(__file__).parents[1] / "data" / "claims" / "printed.txt").read_text("utf-8"),
)
PRINTED = dict(zip(_PARTS[::2], _PARTS[1::2], strict=True))


def outcome(text):
    with TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        (path := Path(folder, "output")).write_text(text, "utf-8")
        try:
            report = audit(PAPER, path)
        except InputError:
            return "refused"
    return "verified in part" if report.ok and report.unread else report.verdict


def spoiled(text):
    """With the first digit of one F, or of one coordinate that only the walk has, made 1 more."""
    for match in _NUMBER.finditer(text):
        value = float(match[0].replace(",", ".").replace("D", "e"))
        if value == 36 or any(abs(value - true) < 0.06 for true in VALUES):
            wrong = re.sub("[1-8]", lambda digit: str(int(digit[0]) + 1), match[0], count=1)
            yield text[: match.start()] + wrong + text[match.end() :]
