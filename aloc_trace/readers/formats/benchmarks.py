"""The formats in which this field's benchmarks come. Demands are weights.

TSPLIB (with CVRPLIB) and SteinLib have sections of numbered nodes, and share one parser. The files
of Solomon, Cordeau and Bookshelf are tables with fixed columns.
"""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import attrs

from aloc_trace.errors import InputError, notify, quoted
from aloc_trace.model.problem import PointError
from aloc_trace.model.rationals import rational, rational_text
from aloc_trace.readers.numerals import plain_numbers, rough
from aloc_trace.readers.options import LONLAT, Loaded, Options, at_lines, from_columns
from aloc_trace.readers.tables.grid import Grid, Table
from aloc_trace.readers.tables.points import read_table

# A line's number and its words.
_Row: TypeAlias = tuple[int, list[str]]
# For each node's id, its row, which ends with its values.
_Nodes: TypeAlias = dict[str, _Row]

_ANY_LINE = re.IGNORECASE | re.MULTILINE
_TSPLIB = re.compile(
    r"^[ \t]*(?:(?:NODE_COORD|EDGE_WEIGHT|DISPLAY_DATA)_SECTION\b|EDGE_WEIGHT_TYPE[ \t]*:)",
    _ANY_LINE,
)
_STEINLIB = re.compile(
    r"^[ \t]*(?:33D32945\s+STP|SECTION[ \t]+(?:Graph|Coordinates|Terminals)[ \t]*$)", _ANY_LINE
)
_SOLOMON = re.compile(r"^[ \t]*CUST\s*NO\.?\s+XCOORD\.?\s+YCOORD\.?\s+DEMAND\s+READY.*", _ANY_LINE)
_BOOKSHELF = re.compile(r"(?:\s*+#.*+)*+\s*+UC(?:LA|SC)[ \t]+(\w+)[ \t]+[0-9.,]+[ \t]*$", re.M)
_FIXED_CELL = re.compile(r":\s*F?[NSEW]\s+/FIXED")
_PLACED_CELL = re.compile(r"(\S+) ([^\s:]+) ([^\s:]+) ?(?:(?::|/FIXED|DIMS\b).*)?")
_SOLOMON_COLUMNS = ["CUST NO.", "XCOORD.", "YCOORD.", "DEMAND"]
_SOLOMON_COLUMNS += ["READY TIME", "DUE DATE", "SERVICE TIME"]
_CORDEAU_COLUMNS = ["i", "x", "y", "duration", "demand", "frequency"]
_DEMANDS = "DEMAND_SECTION"
_NO_AMOUNTS = re.compile(r"COORD|DISPLAY|EDGE_|FIXED_EDGES|DEPOT|TOUR|TIME|VEHICLE|CAPACITY")


def reader_for(head: str, name: str) -> Callable[[str, Options], Loaded] | None:
    """By the start of a text, and by the file's name."""
    if _TSPLIB.search(head):
        return _read_tsplib
    if _STEINLIB.search(head):
        return _read_steinlib
    if _BOOKSHELF.match(head) or _FIXED_CELL.search(head) or head.startswith("RowBasedPlacement"):
        return _read_bookshelf
    # With a tab between each two names, it is a table like any other.
    header = _SOLOMON.search(head)
    if header and header[0].strip().count("\t") != len(_SOLOMON_COLUMNS) - 1:
        return _read_solomon
    if _is_cordeau(head):
        return _read_cordeau
    return _read_tsplib if name.endswith((".tsp", ".vrp")) else None


def _rows(text: str, first_line: int = 1) -> list[_Row]:
    """The lines that are neither blank nor comments."""
    numbered = enumerate(map(str.split, text.split("\n")), first_line)
    return [(line, words) for line, words in numbered if words and words[0][0] != "#"]


def _unexpected(expected: str, row: _Row, hint: str = "") -> InputError:
    line, words = row
    return InputError(f"expected {expected}, but found {quoted(' '.join(words))}{hint}", line=line)


class _Sections(NamedTuple):
    """The `facts`, such as "DIMENSION: 3", with their lines; and the rows of each section. Both go
    by their names in capitals."""

    facts: dict[str, tuple[int, str]]
    rows: dict[str, list[_Row]]

    def fact(self, name: str) -> str:
        return self.facts[name][1] if name in self.facts else ""

    def check_count(self, name: str, counts: Sequence[int], found: str) -> None:
        if name in self.facts and (self.fact(name).lstrip("0") or "0") not in map(str, counts):
            reason = f"{name} is {quoted(self.fact(name))}, but {found}"
            raise InputError(reason, line=self.facts[name][0])


def _parse(text: str, heading: str, fact: str) -> _Sections:
    """The patterns match the start of a line. Each has a group for the name, and `fact` one for
    the value. Outside sections, every line that begins with a word is a fact."""
    patterns = heading, fact, r"(\w+) ?:? ?(.*)"
    is_heading, is_fact, is_any_fact = (re.compile(each, re.IGNORECASE).match for each in patterns)
    parsed, section = _Sections({}, {"": []}), ""
    for row in _rows(text):
        line, words = row
        if not words[0][0].isalpha():
            parsed.rows[section].append(row)
        elif found := is_heading(" ".join(words)):
            name, rest = found[1].upper(), found.string[found.end() :].split()
            if name in parsed.rows and name.endswith("_SECTION"):
                raise InputError(f"{name} is given twice", line=line)
            if section == "EOF" and name != "EOF":
                raise InputError("there is more data after EOF", line=line)
            section = name
            parsed.rows.setdefault(section, [])
            if rest:
                parsed.rows[section].append((line, rest))
        elif found := (is_fact if section else is_any_fact)(" ".join(words)):
            parsed.facts.setdefault(found[1].upper(), (line, found[2]))
        else:
            parsed.rows[section].append(row)
    return parsed


def _by_node(rows: Sequence[_Row], form: str) -> _Nodes:
    """`form` is such as "id x y" or "DD id x y"."""
    expected = form.split()
    at, nodes = expected.index("id"), dict[str, _Row]()
    for row in rows:
        line, words = row
        is_other_kind = at > 0 and words[0].upper() != expected[0]
        if len(words) != len(expected) or is_other_kind or not words[at].isdecimal():
            has_z = form.endswith("x y") and len(words) == len(expected) + 1
            raise _unexpected(f"'{form}'", row, "; the problem is planar" if has_z else "")
        node = words[at].lstrip("0") or "0"
        if nodes.setdefault(node, row) is not row:
            reason = f"node {quoted(node)} was given on line {nodes[node][0]} too"
            raise InputError(reason, line=line)
    return nodes


def _require(nodes: _Nodes, others: _Nodes, what: str, lack: str) -> None:
    for node in nodes:
        if node not in others:
            raise InputError(f"{what} {quoted(node)} has no {lack}", line=nodes[node][0])


def _loaded(
    nodes: _Nodes, weights: _Nodes | None, used: str, options: Options, distance: str = ""
) -> Loaded:
    """A node that has no entry in `weights` weighs nothing. `distance` is TSPLIB's word."""
    lines = weight_lines = [line for line, _ in nodes.values()]
    cells = [[words[axis] for _, words in nodes.values()] for axis in (-2, -1)]
    columns = plain_numbers(cells, lines, " ", options.decimal)
    if on_globe := distance in ("GEO", "GEOM"):
        unit = "degrees and minutes (DDD.MM)" if distance == "GEO" else "degrees"
        notify(f"{distance} coordinates are latitude, then longitude, in {unit}")
        columns.reverse()
    if distance == "GEO":
        columns = [list(map(_degrees, cells, lines)) for cells in columns]
    if weights is not None:
        rows = [weights.get(node) or (nodes[node][0], ["0"]) for node in nodes]
        weight_lines = [line for line, _ in rows]
        columns += plain_numbers([[w[-1] for _, w in rows]], weight_lines, " ", options.decimal)

    def place(error: PointError) -> InputError:
        return at_lines(weight_lines if error.part == "weight" else lines)(error)

    labels = None if _in_order(nodes) else list(nodes)
    return from_columns(columns, labels, place, used, LONLAT if on_globe else None)


def _in_order(ids: Iterable[str]) -> bool:
    """Then they are the points' own numbers, and no labels."""
    return all(name == str(number) for number, name in enumerate(ids, 1))


def _read_tsplib(text: str, options: Options) -> Loaded:
    options.refuse_columns("a TSPLIB file", but="weight")
    parsed = _parse(text, r"(\w+_SECTION|EOF)\b ?:?", r"(\w+) ?: ?(.*)")
    top = min((line for line, _ in parsed.facts.values()), default=math.inf)
    strays = [row for row in parsed.rows[""] if row[0] > top] + parsed.rows.get("EOF", [])
    for line, words in strays:
        if words[0][0].isdigit():
            raise InputError("this row of numbers is in no section", line=line)
    source = "NODE_COORD_SECTION"
    if not parsed.rows.get(source) and parsed.rows.get("DISPLAY_DATA_SECTION"):
        notify("this file has only display coordinates, which need not match its distances")
        source = "DISPLAY_DATA_SECTION"
    if not (nodes := _by_node(parsed.rows.get(source, []), "id x y")):
        explicit = "EDGE_WEIGHT_SECTION" in parsed.rows
        why = "it gives only a table of distances" if explicit else f"{source} has no rows"
        raise InputError(f"this file has no coordinates: {why}")
    parsed.check_count("DIMENSION", [len(nodes)], f"{source} has {len(nodes)} rows")
    weights, weighed = _tsplib_weights(parsed, nodes, options.weight)
    distance = parsed.fact("EDGE_WEIGHT_TYPE") if source == "NODE_COORD_SECTION" else ""
    used, distance = f"x and y from {source}, {weighed}", distance.upper().removesuffix("_MEEUS")
    return _loaded(nodes, weights, used, options, distance).changed(name=parsed.fact("NAME"))


def _degrees(text: str, line: int) -> str:
    value = _number(text, "a coordinate", line)
    return str(math.trunc(value) + (value - math.trunc(value)) * Fraction(100, 60))


def _number(text: object, what: str, line: int) -> Fraction:
    try:
        return rational(text)
    except InputError as error:
        raise InputError(f"{what} {error.reason}", line=line) from None


def _tsplib_weights(
    parsed: _Sections, nodes: _Nodes, asked: str | None
) -> tuple[_Nodes | None, str]:
    """The weights, and where they are from. `asked` is `--weight`: sections joined with +."""
    kind = parsed.fact("TYPE").upper()
    sections = {
        name: [row for row in rows if row[1][0] != "-1"]
        for name, rows in parsed.rows.items()
        if rows and name.endswith("_SECTION") and not _NO_AMOUNTS.search(name)
    }
    others = [name for name in sections if name != _DEMANDS and _has_amounts(sections[name])]
    if asked is None and others:
        counted = "+".join([_DEMANDS, *others] if _DEMANDS in sections else others)
        notify(
            f"the numbers in {' and '.join(others)[:200]} are not weights; "
            f"if they are amounts to carry, give --weight {counted[:200]}"
        )
    if asked is None and _DEMANDS in parsed.rows:
        demands = _by_node(parsed.rows[_DEMANDS], "id demand")
        _require(nodes, demands, "node", "demand")
        _require(demands, nodes, "node", "coordinates")
        return demands, "weight from DEMAND_SECTION"
    if asked is None and kind == "CVRP":
        reason = "TYPE is CVRP, but there is no DEMAND_SECTION"
        raise InputError(reason, line=parsed.facts["TYPE"][0])
    if asked is None or asked.lower() == "none":
        return None, "every weight 1"
    stems = [name.strip().removesuffix("_SECTION") for name in asked.upper().split("+")]
    names = [f"{stem}_SECTION" for stem in stems]
    totals: dict[str, tuple[int, Fraction]] = {}
    for name in dict.fromkeys(names):
        if name not in sections:
            known = ", ".join([*sections, "none"])[:200]
            raise InputError(f"--weight {quoted(asked)} names no section of amounts; give {known}")
        for line, (node, *words) in sections[name]:
            node = node.lstrip("0") or "0"
            _, before = totals.get(node, (line, 0))
            totals[node] = line, before + _amount(name, words, kind, line)
    weights = {node: (line, [rational_text(total)]) for node, (line, total) in totals.items()}
    _require(weights, nodes, "node", "coordinates")
    return weights, f"weight from {' + '.join(names)}"


def _has_amounts(rows: list[_Row]) -> bool:
    """A section of zeros loses nothing, and a row that ends in -1 only lists nodes."""
    return any(rough(word) for _, words in rows if words[-1] != "-1" for word in words[1:])


def _amount(section: str, words: list[str], kind: str, line: int) -> Fraction:
    if section == "PICKUP_AND_DELIVERY_SECTION" and len(words) == 6:
        # The row is: demand, three times, pickup, delivery. Where a pickup is paired with its
        # delivery, the last two are nodes, and the demand is negative at the delivery.
        demand, *_, pickup, delivery = (_number(word, "an amount", line) for word in words)
        paired = "PDP" in kind or "PDTSP" in kind
        return abs(demand) if paired or not (pickup or delivery) else pickup + delivery
    if len(words) != 1:
        raise InputError(f"expected one amount for the node, but found {len(words)}", line=line)
    return _number(words[0], "an amount", line)


def _read_steinlib(text: str, options: Options) -> Loaded:
    """The terminals are the demand points, or else all nodes are."""
    options.refuse_columns("a SteinLib file", but="weight")
    asked = (options.weight or "").lower()
    if asked not in ("", "none", "prize"):
        raise InputError(f"--weight is none or prize for SteinLib, not {quoted(options.weight)}")
    heading = r"(?:SECTION |(?=END$|EOF$))(.+)"
    parsed = _parse(re.sub("#.*", "", text), heading, r"(Name|Nodes|Terminals) (.*)")
    if not (nodes := _by_node(parsed.rows.get("COORDINATES", []), "DD id x y")):
        raise InputError("this file has no coordinates: it gives only a graph")

    def listed(form: str) -> _Nodes:
        rows = parsed.rows.get("TERMINALS", [])
        return _by_node([row for row in rows if row[1][0].upper() == form.split()[0]], form)

    prizes = listed("TP id prize")
    plain = listed("T id") | prizes
    terminals = listed("ROOT id") | listed("ROOTP id") | plain
    parsed.check_count("TERMINALS", [len(plain), len(terminals)], f"there are {len(plain)}")
    if not plain or asked == "none":
        parsed.check_count("NODES", [len(nodes)], f"there are {len(nodes)} rows of coordinates")
        terminals = nodes
    _require(terminals, nodes, "terminal", "coordinates")
    weights, weighed = None, "every weight 1"
    if asked == "prize":
        if not prizes:
            raise InputError("--weight prize needs rows 'TP id prize', and there are none")
        weights, weighed = prizes, "weight from the prizes"
    elif len(terminals) < len(nodes):
        weights = {node: (line, ["1"]) for node, (line, _) in terminals.items()}
        weighed = "weight 1 for each terminal (--weight none takes all nodes)"
    if prizes and not asked:
        notify("the prizes in SECTION Terminals are not weights; --weight prize makes them so")
    loaded = _loaded(nodes, weights, f"x and y from SECTION Coordinates, {weighed}", options)
    return loaded.changed(name=parsed.fact("NAME").strip('"'))


def _read_fixed(rows: list[_Row], names: list[str], label: str | None, options: Options) -> Loaded:
    """Each row begins with the columns of these `names`."""
    if not rows:
        raise InputError("there are no points: none is listed")
    grid = Grid([words[: len(names)] for _, words in rows], [line for line, _ in rows], " ")
    options = attrs.evolve(options, label=options.label or label, summaries="keep")
    return read_table(Table.of_rows(names, grid), options)


def _read_solomon(text: str, options: Options) -> Loaded:
    """Vehicle routing with time windows, as Solomon, and Gehring and Homberger, give it."""
    above, below = _SOLOMON.split(text, 1)
    # Some copies end with a customer 999 that has no numbers.
    rows = [row for row in _rows(below, above.count("\n") + 1) if row[1] not in (["EOF"], ["999"])]
    for row in rows:
        if len(row[1]) != len(_SOLOMON_COLUMNS):
            raise _unexpected(f"a customer's {len(_SOLOMON_COLUMNS)} numbers", row)
    title = above.lstrip().partition("\n")[0].strip()
    is_name = len(title.split()) == 1 and title.upper() not in ("VEHICLE", "CUSTOMER")
    loaded = _read_fixed(rows, _SOLOMON_COLUMNS, _SOLOMON_COLUMNS[0], options)
    return loaded.changed(name=title if is_name else "")


def _is_cordeau(head: str) -> bool:
    """The first line is `type m n t`, and t lines of two limits follow. Then each of the n
    customers, and each depot, has `i x y duration demand frequency a` and a list."""
    if not re.match(r"\s*[0-7](?:[ \t]+[0-9]{1,8}){3}[ \t]*\n", head):
        return False
    (_, first), *rows = _rows(head)
    widths = [len(words) for _, words in rows[: int(first[3]) + 1]]
    return len(widths) > 1 and set(widths[:-1]) == {2} and widths[-1] > len(_CORDEAU_COLUMNS)


def _read_cordeau(text: str, options: Options) -> Loaded:
    """Periodic and multi-depot vehicle routing."""
    (top, (kind, _, customers, periods)), *rows = _rows(text)
    rows = rows[int(periods) :]
    for row in rows:
        if len(row[1]) <= len(_CORDEAU_COLUMNS):
            raise _unexpected(f"'{' '.join(_CORDEAU_COLUMNS)} …'", row)
    is_multi_depot = kind in ("2", "6")
    size = int(customers) + (int(periods) if is_multi_depot else 1)
    if len(rows) != size:
        raise InputError(
            f"this is Cordeau's format, and its first line asks for {size} "
            f"rows of customers and depots, but there are {len(rows)}",
            line=top,
        )
    if options.weight is None and any(words[5] not in ("0", "1") for _, words in rows):
        notify("each demand counts once, though some customers have a frequency of several visits")
    label = None if _in_order(words[0] for _, words in rows) else "i"
    return _read_fixed(rows, _CORDEAU_COLUMNS, label, options)


def _read_bookshelf(text: str, options: Options) -> Loaded:
    """A placement (.pl): `name x y`, then perhaps `: orientation` and `/FIXED`."""
    header = _BOOKSHELF.match(text)
    kind = "aux" if text.startswith("RowBasedPlacement") else header and header[1].lower()
    if kind not in ("pl", None):
        raise InputError(f"this is a Bookshelf {quoted(kind)} file; the positions are in the .pl")
    rows = []
    for line, words in _rows(re.sub(r"[ \t]#.*", "", text))[1 if header else 0 :]:
        if not (found := _PLACED_CELL.fullmatch(" ".join(words))):
            raise _unexpected("'name x y : orientation'", (line, words))
        rows.append((line, list(found.groups())))
    return _read_fixed(rows, ["name", "x (left)", "y (bottom)"], None, options)
