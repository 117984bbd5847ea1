"""The sections of a CVRPLIB file, beside DEMAND_SECTION, that may hold amounts for its nodes."""

import re
from collections.abc import Mapping
from fractions import Fraction

from aloc_trace.errors import InputError, notify, quoted
from aloc_trace.model.rationals import rational, rational_text
from aloc_trace.readers.numerals import rough

# For each section, the line and the words of each row.
Rows = dict[str, list[tuple[int, list[str]]]]

_NO_AMOUNTS = re.compile(r"EDGE_|FIXED_EDGES|DEPOT|TOUR|TIME|VEHICLE|CAPACITY")
_BOTH_WAYS = "PICKUP_AND_DELIVERY_SECTION"


def may_hold_amounts(section: str) -> bool:
    return section.endswith("_SECTION") and not _NO_AMOUNTS.search(section)


def notify_passed_over(sections: Rows, has_demands: bool) -> None:
    """A section of zeros loses nothing, and one that ends in -1 only lists nodes."""
    names = [
        name
        for name, rows in sections.items()
        if rows[-1][1] != ["-1"] or len(rows[0][1]) in (2, 7)
        if any(rough(word) for _, row in rows if row[-1] != "-1" for word in row[1:])
    ]
    if names:
        counted = "+".join(["DEMAND_SECTION", *names] if has_demands else names)
        notify(
            f"the numbers in {' and '.join(names)[:200]} are not weights; "
            f"if they are amounts to carry, give --weight {counted[:200]}"
        )


def summed(
    names: str, sections: Rows, nodes: Mapping[str, int], kind: str
) -> tuple[list[tuple[int, list[str]]], str]:
    """For each of the `nodes`, a line and the sum of its amounts in the sections `names`, which
    `--weight` joins with +; and those names in full. `kind` is the file's TYPE."""
    totals = {node: (line, Fraction(0)) for node, line in nodes.items()}
    chosen = [
        name.strip().upper().removesuffix("_SECTION") + "_SECTION" for name in names.split("+")
    ]
    for name in dict.fromkeys(chosen):
        if name not in sections:
            known = ", ".join([*sections, "none"])[:200]
            raise InputError(f"--weight {quoted(names)} names no section of amounts; give {known}")
        for line, (node, *words) in sections[name]:
            if node == "-1":
                continue
            if (node := node.lstrip("0") or "0") not in totals:
                raise InputError(f"node {quoted(node)} has no coordinates", line=line)
            totals[node] = line, totals[node][1] + _amount(name, words, kind, line)
    return [(line, [rational_text(total)]) for line, total in totals.values()], " + ".join(chosen)


def _amount(section: str, words: list[str], kind: str, line: int) -> Fraction:
    try:
        if section == _BOTH_WAYS and len(words) == 6:
            # The row is: demand, three times, pickup, delivery. Where a pickup is paired with its
            # delivery, the last two are nodes, and the demand is negative at the delivery.
            if "PDP" in kind or "PDTSP" in kind or not any(map(rational, words[4:])):
                return abs(rational(words[0]))
            return rational(words[4]) + rational(words[5])
        if len(words) == 1:
            return rational(words[0])
    except InputError as error:
        raise InputError(f"an amount {error.reason}", line=line) from None
    raise InputError(f"expected one amount for the node, but found {len(words)}", line=line)
