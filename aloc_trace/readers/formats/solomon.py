"""Solomon's instances of vehicle routing with time windows, and Gehring and Homberger's."""

import re

import attrs

from aloc_trace.errors import InputError, quoted
from aloc_trace.readers.options import Contents, Options
from aloc_trace.readers.tables.columns import read_columns
from aloc_trace.readers.tables.grid import Grid

_COLUMNS = ["CUST NO.", "XCOORD.", "YCOORD.", "DEMAND", "READY TIME", "DUE DATE", "SERVICE TIME"]
_HEADER = re.compile(
    r"^[ \t]*CUST[ \t]*NO\.?[ \t]+XCOORD\.?[ \t]+YCOORD\.?[ \t]+DEMAND[ \t]+READY.*",
    re.IGNORECASE | re.MULTILINE,
)


def is_solomon(head: str) -> bool:
    """With a tab between each two names, it is a table like any other."""
    header = _HEADER.search(head)
    return header is not None and header[0].strip().count("\t") != len(_COLUMNS) - 1


def read_solomon(text: str, options: Options) -> Contents:
    header = _HEADER.search(text)
    assert header
    top = text.count("\n", 0, header.end()) + 1
    rows, lines = [], []
    for number, line in enumerate(text[header.end() :].split("\n"), top):
        row = line.split()
        # Some copies end with a customer 999 that has no numbers.
        if not row or row[0].startswith("#") or row in (["EOF"], ["999"]):
            continue
        if len(row) != len(_COLUMNS):
            reason = (
                f"expected a customer's {len(_COLUMNS)} numbers, but found {quoted(line.strip())}"
            )
            raise InputError(reason, line=number)
        rows.append(row)
        lines.append(number)
    if not rows:
        raise InputError("there are no points: no customer is listed", line=top)
    options = attrs.evolve(options, label=options.label or _COLUMNS[0], summaries="keep")
    contents = read_columns(Grid(rows, lines, " ", _COLUMNS), options)
    title = text.lstrip().partition("\n")[0].strip()
    named = len(title.split()) == 1 and title.upper() not in ("VEHICLE", "CUSTOMER")
    return attrs.evolve(contents, name=title if named else "")
