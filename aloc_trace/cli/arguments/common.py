"""Kinds of value, and the flag, that many commands share."""

import argparse
import re
from typing import Any


def whole(least: int) -> Any:
    def whole_number(text: str) -> int:
        if not re.fullmatch("[0-9]{1,20}", text) or int(text) < least:
            raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from {least} up")
        return int(text)

    return whole_number


def positive(text: str) -> float:
    if not re.fullmatch(r"[0-9]{0,6}\.?[0-9]{1,6}", text) or not float(text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive number")
    return float(text)


def start(text: str) -> str | int:
    if text not in ("heaviest", "best") and not re.fullmatch("[0-9]{1,20}", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not heaviest, best or a point's number")
    return int(text) if text.isdigit() else text


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
