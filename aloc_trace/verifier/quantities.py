"""The quantities of the paper that a program can make claims about.

This one table gives the readers their names, the judge its rules, the report its headings and the
manual its list. `Iteration` has a method for each row, which gives the true value.
"""

from typing import Any, Literal, NamedTuple, TypeAlias

# How a value is compared: exactly, or within the allowance for its kind of decimal.
Measure: TypeAlias = Literal["exact", "point", "candidate", "length", "slope", "value"]
# What a whole number counts. Programs count from 0 as often as from 1.
Counting: TypeAlias = Literal["", "iterations", "points", "directions", "families", "ranks"]


class Quantity(NamedTuple):
    """`heading` is where a report counts it. `wording` names one value; {} stands for its index.

    `names` are what programs call it, in lower case. `vague` names often mean something else.
    """

    heading: str
    wording: str
    rule: str
    measure: Measure
    names: str = ""
    vague: str = ""
    counts: Counting = ""
    indexed_by: Counting = ""


# fmt: off
QUANTITIES = {
    "r": Quantity("r", "the iteration", "order", "exact",
                  "r iter iteration it", "k step i j n t", counts="iterations"),
    "start": Quantity("start", "the start", "start", "exact", "", "start", counts="points"),
    "x": Quantity("x", "x", "position", "point", "x point p pos position xy", "next to"),
    "s": Quantity("s", "s", "position", "exact", "s ranks", counts="ranks"),
    "F": Quantity("F", "F", "value", "value",
                  "f fx fval fvalue value objective obj objval cost", "j z total distance"),
    "J": Quantity("J", "J", "directions", "exact", "j directions feasible", counts="directions"),
    "slopes": Quantity("slopes", "the slope along a_{}", "slopes", "slope",
                       "slopes slope df ∂f f' derivative a", "d g", indexed_by="directions"),
    "u": Quantity("u", "u", "slopes", "slope", "u slope df ∂f"),
    "k": Quantity("k", "k", "steepest", "exact", "k direction dir", "a", counts="directions"),
    "families": Quantity("candidates", "the list of the candidates' j", "candidates", "exact",
                         counts="families"),
    "z": Quantity("candidates", "the candidate z for j = {}", "candidates", "candidate",
                  "z candidate candidates", indexed_by="families"),
    "distance": Quantity("candidates", "the candidate's distance for j = {}", "candidates",
                         "length", "distance distances dist", "d t step length",
                         indexed_by="families"),
    "sign": Quantity("candidates", "the candidate's sign for j = {}", "candidates", "exact",
                     "sign signs", indexed_by="families"),
    "rank": Quantity("candidates", "the candidate's rank for j = {}", "candidates", "exact",
                     "rank", counts="ranks", indexed_by="families"),
    "winners": Quantity("winners", "the set of winners", "adjacent", "exact",
                        "winners winner j jr", counts="families"),
    "kind": Quantity("kind", "the kind of the optimal set", "optimal-set", "exact", "kind"),
    "vertices": Quantity("vertices", "a vertex", "optimal-set", "point", "vertices vertex"),
    "vertex_ranks": Quantity("vertices", "the list of the vertices' s", "optimal-set", "exact",
                             counts="ranks"),
    "optimal_value": Quantity("F*", "F*", "value", "value", "f* fstar fopt"),
}
# fmt: on

HEADINGS = tuple(dict.fromkeys(quantity.heading for quantity in QUANTITIES.values()))


class Claim(NamedTuple):
    """A program says, on `line`, that `quantity` has these `values` in iteration `r`.

    Points give two values each. `indices` has the k or the j of each item, where they are given.
    `radii` says how far each value's digits let it be from the truth, and is empty if not at all;
    nan and inf, which stand for no number, have an infinite one.
    """

    quantity: str
    r: int
    line: int
    values: tuple[Any, ...]
    indices: tuple[int, ...] = ()
    radii: tuple[float, ...] = ()
