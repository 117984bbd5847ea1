"""Reading a text or bytes as a file, through `load`."""

import tempfile
import warnings
from fractions import Fraction
from pathlib import Path

import pytest

from aloc_trace import InputError, load


def read(content, name="a.csv", **options):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, name)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        try:
            return load(path, **options)
        except InputError as error:
            raise InputError(error.reason, line=error.line) from None


def noticed(work, *arguments, **options):
    """The result, and its notices as one text."""
    with warnings.catch_warnings(record=True) as notices:
        warnings.simplefilter("always")
        result = work(*arguments, **options)
    return result, "\n".join(str(notice.message) for notice in notices)


def outcome(content, name="a.csv", **options):
    return noticed(read, content, name, **options)


def refusal(content, name="a.csv", **options):
    with pytest.raises(InputError) as caught:
        outcome(content, name, **options)
    return str(caught.value)


def exact(*points):
    return tuple((Fraction(x), Fraction(y)) for x, y in points)
