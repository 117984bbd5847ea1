"""SteinLib's STP files. The terminals are the demand points, or else all nodes are."""

import re

from aloc_trace.errors import InputError, notify, quoted
from aloc_trace.model.problem import PointError
from aloc_trace.readers.numerals import plain_numbers
from aloc_trace.readers.options import Contents, Options

_LOOKS_LIKE = re.compile(
    r"^[ \t]*(?:33D32945\s+STP|SECTION[ \t]+(?:Graph|Coordinates|Terminals)[ \t]*$)",
    re.IGNORECASE | re.MULTILINE,
)
# The keywords of rows, and what follows a node's id in each.
_VALUES = {"dd": ["x", "y"], "t": [], "tp": ["prize"], "root": [], "rootp": []}
# For each node's id, its line and its values.
_Rows = dict[str, tuple[int, list[str]]]


def is_steinlib(head: str) -> bool:
    return bool(_LOOKS_LIKE.search(head))


def read_steinlib(text: str, options: Options) -> Contents:
    options.refuse_columns("a SteinLib file", but="weight")
    weight = (options.weight or "").lower()
    if weight not in ("", "none", "prize"):
        raise InputError(f"--weight is none or prize for SteinLib, not {quoted(options.weight)}")
    facts, rows = _parse(text)
    nodes, prizes = rows["dd"], rows["tp"]
    if not nodes:
        raise InputError("this file has no coordinates: it gives only a graph")
    listed = rows["t"] | prizes
    _check_count(facts, "terminals", len(listed), len(listed | rows["root"] | rows["rootp"]))
    terminals = rows["root"] | rows["rootp"] | listed if listed and weight != "none" else {}
    if not terminals:
        _check_count(facts, "nodes", len(nodes))
    for node, (line, _) in terminals.items():
        if node not in nodes:
            raise InputError(f"terminal {quoted(node)} has no coordinates", line=line)
    lines = [line for line, _ in nodes.values()]
    cells = [[values[axis] for _, values in nodes.values()] for axis in (0, 1)]
    weighed = "every weight 1"
    if weight == "prize":
        if not prizes:
            raise InputError("--weight prize needs rows 'TP id prize', and there are none")
        cells.append([prizes[node][1][0] if node in prizes else "0" for node in nodes])
        weighed = "weight from the prizes"
    elif terminals and len(terminals) < len(nodes):
        notify(
            f"the {len(terminals)} terminals are the demand points; --weight none takes all nodes"
        )
        cells.append([str(int(node in terminals)) for node in nodes])
        weighed = "weight 1 for each terminal"
    if prizes and not weight:
        notify("the prizes in SECTION Terminals are not weights; --weight prize makes them so")
    x, y, *weights = plain_numbers(cells, lines, " ", options.decimal)

    def place(error: PointError) -> InputError:
        source = prizes if error.part == "weight" else nodes
        return InputError(error.cause, line=source[list(nodes)[error.index]][0])

    in_order = all(node == str(number) for number, node in enumerate(nodes, 1))
    return Contents(
        x=x,
        y=y,
        weights=weights[0] if weights else None,
        labels=None if in_order else list(nodes),
        name=facts.get("name", (0, ""))[1].strip('"'),
        used=f"x and y from SECTION Coordinates, {weighed}",
        place=place,
    )


def _parse(text: str) -> tuple[dict[str, tuple[int, str]], dict[str, _Rows]]:
    """Lines such as `Nodes 3`, and the rows, both by their keywords in lower case."""
    facts: dict[str, tuple[int, str]] = {}
    rows: dict[str, _Rows] = {keyword: {} for keyword in _VALUES}
    section = ""
    for number, line in enumerate(text.split("\n"), 1):
        if not (words := line.partition("#")[0].split()):
            continue
        keyword = words[0].lower()
        if keyword in ("section", "end"):
            section = "".join(words[1:]).lower()
        elif keyword in ("name", "nodes", "terminals"):
            facts.setdefault(keyword, (number, " ".join(words[1:])))
        elif section == "coordinates" and keyword not in ("dd", "eof"):
            hint = "; the problem is planar" if keyword.startswith("ddd") else ""
            reason = f"expected 'DD id x y', but found {quoted(line.strip())}{hint}"
            raise InputError(reason, line=number)
        elif section in ("coordinates", "terminals") and keyword in _VALUES:
            _add_row(rows[keyword], words, number)
    return facts, rows


def _add_row(rows: _Rows, words: list[str], line: int) -> None:
    form = [words[0].upper(), "id", *_VALUES[words[0].lower()]]
    if len(words) != len(form) or not words[1].isdecimal():
        raise InputError(
            f"expected '{' '.join(form)}', but found {quoted(' '.join(words))}", line=line
        )
    node = words[1].lstrip("0") or "0"
    if node in rows:
        raise InputError(f"node {quoted(node)} was given on line {rows[node][0]} too", line=line)
    rows[node] = line, words[2:]


def _check_count(facts: dict[str, tuple[int, str]], name: str, *counts: int) -> None:
    if name in facts and (facts[name][1].lstrip("0") or "0") not in map(str, counts):
        line, stated = facts[name]
        rows = "rows of coordinates" if name == "nodes" else "terminals"
        reason = f"{name.title()} is {quoted(stated)}, but there are {counts[0]} {rows}"
        raise InputError(reason, line=line)
