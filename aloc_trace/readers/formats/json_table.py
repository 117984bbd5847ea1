"""A table in JSON: a list of rows or of records, or one of them on each line."""

import json
from typing import Any

from aloc_trace.errors import InputError, quoted
from aloc_trace.readers.documents import cell, item_lines, records_grid
from aloc_trace.readers.options import Contents, Options
from aloc_trace.readers.tables.columns import headed, read_columns
from aloc_trace.readers.tables.grid import Grid
from aloc_trace.readers.tables.positions import other_shape, read_position


def items_of(document: Any, text: str) -> list[tuple[int, Any]]:
    """The items of the top list, each with its line."""
    if not isinstance(document, list) or not document:
        raise InputError("there are no points: expected an object with a list of points")
    return list(zip(item_lines(text, None, len(document)), document, strict=True))


def read_json_table(items: list[tuple[int, Any]], options: Options) -> Contents:
    lines = [line for line, _ in items]
    kind = dict if isinstance(items[0][1], dict) else list
    for line, item in items:
        if not isinstance(item, kind) or not item:
            raise InputError(f"expected a point, but found {quoted(item)}", line=line)
    if kind is list:
        rows = [[cell(_flat(value)) for value in item] for _, item in items]
        return read_columns(headed(Grid(rows, lines), options), options)
    for _, record in items:
        for name, value in record.items():
            if isinstance(value, list | dict):
                record[name] = _flat(value)
    return read_columns(records_grid([record for _, record in items], lines), options)


def _flat(value: Any) -> Any:
    """A position within a row, such as [1, 2] or {"lat": 1, "lon": 2}, as a table would have it."""
    if not isinstance(value, list | dict):
        return value
    text = json.dumps(value).replace('"', "" if isinstance(value, list) else '"')
    text = text.replace('["', "[").replace('", "', ", ") if "coordinates" in text else text
    return text if read_position(text) or other_shape(text) else value
