"""A report in JUnit's XML, which CI servers show."""

import os
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple
from xml.etree import ElementTree

from aloc_trace.errors import InputError, printable, reading
from aloc_trace.fuzz.findings import can_save_in
from aloc_trace.streams import save


class Check(NamedTuple):
    """One test case. Its `outcome` is "failure", "error" or "skipped", or empty if it passed."""

    name: str
    seconds: float
    outcome: str = ""
    kind: str = ""
    message: str = ""
    details: Sequence[str] = ()


def check_report_name(path: str) -> None:
    """Before the work is done. A report replaces only XML, never a problem or a program."""
    if os.path.isdir(path) or not can_save_in(os.path.dirname(os.path.abspath(path))):
        raise InputError("the report could not be saved here; give another --junit", path)
    if os.path.exists(path):
        with reading(path):
            if not os.path.isfile(path):
                raise InputError("--junit needs an ordinary file")
            with open(path, "rb") as file:
                head = file.read(1000)
        if head and not path.lower().endswith(".xml") and b"<testsuite" not in head:
            raise InputError("this file is no report, so --junit does not replace it", path)


def save_junit(path: str, checks: Sequence[Check], properties: dict[str, object]) -> None:
    outcomes = Counter(check.outcome for check in checks)
    totals = {
        "tests": len(checks),
        "failures": outcomes["failure"],
        "errors": outcomes["error"],
        "time": f"{sum(check.seconds for check in checks):.3f}",
    }
    root = ElementTree.Element("testsuites", {key: str(value) for key, value in totals.items()})
    suite = _add(root, "testsuite", name="aloc-trace fuzz", skipped=outcomes["skipped"], **totals)
    listed = _add(suite, "properties")
    for name, value in properties.items():
        _add(listed, "property", name=name, value=value)
    for check in checks:
        seconds = f"{check.seconds:.3f}"
        case = _add(suite, "testcase", classname="aloc-trace.fuzz", name=check.name, time=seconds)
        if check.outcome == "skipped":
            body = _add(case, "skipped", message=check.message)
        elif check.outcome:
            body = _add(case, check.outcome, message=check.message, type=check.kind)
        else:
            body = _add(case, "system-out")
        body.text = "\n".join(map(printable, check.details))
    ElementTree.indent(root)
    with reading(path):
        os.makedirs(os.path.dirname(path) or os.curdir, exist_ok=True)
    save(path, ElementTree.tostring(root, "utf-8", xml_declaration=True) + b"\n")


def _add(parent: ElementTree.Element, tag: str, **attributes: object) -> ElementTree.Element:
    """XML cannot hold control characters, even escaped, so they are spelled out."""
    return ElementTree.SubElement(
        parent, tag, {k: printable(str(v)) for k, v in attributes.items()}
    )
