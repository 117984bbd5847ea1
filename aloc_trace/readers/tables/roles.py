"""Which column has which role, as far as that is settled."""

import difflib
from collections.abc import Collection

from aloc_trace.errors import InputError, quoted
from aloc_trace.readers.options import Options
from aloc_trace.readers.tables import names
from aloc_trace.readers.tables.grid import Grid, key


class Roles:
    """`chosen` maps x, y, weight and label to a column, or to None where the user wants none.
    `parts` says which half of a position the user chose for x or y, from 0."""

    def __init__(self, grid: Grid, options: Options) -> None:
        self.grid = grid
        self.keys = [key(name) for name in grid.header] or [""] * grid.width
        self.chosen: dict[str, int | None] = {}
        self.parts: dict[str, int] = {}
        for role in ("x", "y", "weight", "label"):
            if (name := getattr(options, role)) is not None:
                self.chosen[role] = self._asked_for(role, name)
        weight = self.chosen.get("weight")
        if weight is not None and weight in (self.chosen.get("x"), self.chosen.get("y")):
            raise chosen_twice()

    @property
    def missing_axes(self) -> list[str]:
        return [role for role in ("x", "y") if role not in self.chosen]

    @property
    def free(self) -> list[int]:
        return [at for at in range(self.grid.width) if at not in self.chosen.values()]

    @property
    def spare(self) -> list[int]:
        """The free columns of numbers, but for row numbers."""
        return [at for at in self.free if self.grid.is_numeric(at) and not self.is_id(at)]

    def is_id(self, at: int) -> bool:
        unnamed = bool(self.grid.header) and not self.keys[at]
        return self.keys[at] in names.IDS or (unnamed and self.grid.counts_up(at))

    def by_name(self, role: str, spellings: Collection[str], but: Collection[int] = ()) -> None:
        found = [at for at in self.free if self.keys[at] in spellings and at not in but]
        if role not in self.chosen and found:
            if len(found) > 1 and role != "label":
                titles = " or ".join(f"{self.grid.title(at)} (column {at + 1})" for at in found)
                raise InputError(f"{titles} could be the {role}; choose with --{role}")
            self.chosen[role] = found[0]

    def _asked_for(self, role: str, name: str) -> int | None:
        header = [cell.strip() for cell in self.grid.header]
        found = [at for at, cell in enumerate(header) if cell == name]
        if not found and role in ("x", "y") and name.endswith((":1", ":2")):
            self.parts[role] = int(name[-1]) - 1
            return self._asked_for(role, name[:-2])
        found = found or [at for at, cell in enumerate(self.keys) if cell == key(name) != ""]
        if len(found) == 1:
            return found[0]
        if name.isdecimal() and len(name) < 9 and 1 <= int(name) <= self.grid.width:
            return int(name) - 1
        if name.lower() == "none" and role in ("weight", "label") and not found:
            return None
        close = difflib.get_close_matches(name, header, 1)
        hint = f"did you mean {quoted(close[0])}?" if close and not found else self.grid.listing()
        raise InputError(
            f"--{role} {quoted(name)} names {'several' if found else 'no'} columns; {hint}"
        )


def chosen_twice() -> InputError:
    return InputError("one column is chosen for two of --x, --y and --weight")
