"""The problem as its file and flags wrote it, before the model made numbers of it."""

import pickle
from typing import Any, NamedTuple

# Reading every row twice would double the time of a large run.
ROWS_KEPT = 256


class Written(NamedTuple):
    """`rows` holds x, y and the weight by place (from 0), for all `size` rows or an even sample."""

    size: int
    rows: dict[int, tuple[object, object, object]]
    orientations: object
    costs: object

    @classmethod
    def of(cls, x: Any, y: Any, weights: Any, orientations: object, costs: object) -> "Written":
        size = len(x)
        places = {step * (size - 1) // (ROWS_KEPT - 1) for step in range(ROWS_KEPT)}
        rows = {at: (x[at], y[at], 1 if weights is None else weights[at]) for at in sorted(places)}
        # Copies: the cells themselves lie all over the table's memory, and would keep it in use.
        return cls(size, pickle.loads(pickle.dumps(rows)), orientations, costs)
