"""The rules by name. This list drives the reports, and a test holds docs/rules.md to it."""

from typing import NamedTuple


class Rule(NamedTuple):
    reference: str
    statement: str


LOG_RULES = {
    "shape": Rule("the log format", "Each line is an event with all its fields and no others."),
    "order": Rule("Steps 1 to 5", "Events come in the legal order, and `seq` and `r` count up."),
    "finished": Rule("Steps 3 and 4", "The log runs to the event that gives the optimal set."),
    "start": Rule("Step 1", "The walk starts at a demand point, the one that the log names."),
    "position": Rule("(3.6)", "`s` names an intersection point, and `x` is that point."),
    "polygon": Rule("condition (Q), Theorem 4", "Each point lies in P."),
    "value": Rule("(2.1), (3.1)", "Each F is the weighted sum of A-distances, and not negative."),
    "directions": Rule("condition (Q)", "J is the set that (Q) gives, and k belongs to it."),
    "slopes": Rule("(3.2)", "Each slope is right, and u is the least of them."),
    "steepest": Rule("Step 5", "The direction taken has the slope u."),
    "candidates": Rule("(3.4)", "Each candidate has the right sign, rank, place and distance."),
    "adjacent": Rule("Step 5, (3.5)", "The next point is the nearest candidate."),
    "descent": Rule("Step 5", "F strictly decreases, and no F as it is given rises."),
    "no-repeat": Rule("the proof of convergence", "No point is visited twice."),
    "step-bound": Rule("the proof of convergence", "There are fewer steps than points in I."),
    "stop": Rule("Steps 3 and 4", "The walk stops exactly when no direction descends."),
    "optimal-set": Rule("Step 4", "The optimal set is whole, with nothing added."),
}

OTHER_RULES = {
    "problem": Rule("(3.1)", "With `--problem`, or in an audit: the log is about that problem."),
    "graph-path": Rule("Step 5", "With `--exhaustive`: the walk is a path in the graph on I."),
    "graph-optimum": Rule("Theorem 2", "With `--exhaustive`: brute force finds the same optimum."),
    "referee": Rule("a second checker", "With `--independent`: the referee's checker agrees."),
    "digits": Rule(
        "the matching tolerance",
        "In an audit: each listed point names one point, and no number needs rounding's excuse.",
    ),
    "unread": Rule("--strict", "In an audit with `--strict`: no number is left unread."),
    "answer": Rule(
        "Theorem 2",
        "With `--answer-only`, or in a closing line: the last point is in the optimal set.",
    ),
}

RULES = LOG_RULES | OTHER_RULES
