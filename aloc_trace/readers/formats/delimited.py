"""CSV and its kin: text with a row on each line."""

from aloc_trace.errors import InputError, quoted
from aloc_trace.readers.options import Contents, Options
from aloc_trace.readers.tables.columns import headed, read_columns
from aloc_trace.readers.tables.grid import Grid
from aloc_trace.readers.tables.lookalikes import note_swallowed_rows
from aloc_trace.readers.tables.splitting import split, split_regular


def read_delimited(text: str, options: Options) -> Contents:
    def read(text: str) -> Grid:
        grid = split(text, options.delimiter, of_places=True)
        if options.delimiter and grid.rows and all(len(row) < 2 for row in grid.rows):
            raise InputError(f"no line is split by --delimiter {quoted(options.delimiter)}")
        if '"' in text:
            note_swallowed_rows(grid)
        return headed(grid, options)

    return read_columns(split_regular(text, read) or read(text), options)
