"""The former home of what is now in `tables`."""

from aloc_trace.readers.tables.grid import Grid, key
from aloc_trace.readers.tables.header import with_header
from aloc_trace.readers.tables.splitting import split

__all__ = ["Grid", "key", "split", "with_header"]
