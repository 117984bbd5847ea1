"""What a run of examples adds up to. Tallies add in the order of their examples."""

from collections import Counter

import attrs

from aloc_trace.fuzz.inputs.bounds import Case
from aloc_trace.fuzz.inputs.census import Census
from aloc_trace.fuzz.judge import Trial
from aloc_trace.fuzz.subject import Finding
from aloc_trace.fuzz.survey.records import Records


@attrs.define
class Tally:
    """`finding` is the first fault, and `doubt` the first output that could not be judged.

    `unread` counts what was printed but not checked, by name. `records` are a survey's, and
    `longest` is a hunt's best walk with its steps.
    """

    examples: int = 0
    unjudged: int = 0
    reached: Counter[str] = attrs.field(factory=Counter)
    unread: Counter[str] = attrs.field(factory=Counter)
    finding: Finding | None = None
    doubt: Finding | None = None
    records: Records = attrs.field(factory=Records)
    longest: tuple[int, Case] | None = None

    def count(self, trial: Trial) -> Census | None:
        """There is no census where this product itself failed."""
        self.examples += 1
        self.unread.update(dict.fromkeys(trial.unread, 1))
        if trial.finding and trial.finding.undecided:
            self.unjudged += 1
            self.doubt = self.doubt or trial.finding
        else:
            self.finding = self.finding or trial.finding
        if not trial.landscape:
            return None
        census = Census(trial.landscape, trial.case.start)
        self.reached.update(census.reached())
        return census

    def add(self, other: "Tally") -> None:
        self.examples += other.examples
        self.unjudged += other.unjudged
        self.reached += other.reached
        self.unread += other.unread
        self.finding = self.finding or other.finding
        self.doubt = self.doubt or other.doubt
        self.records.add(other.records)
        if other.longest and (not self.longest or other.longest[0] > self.longest[0]):
            self.longest = other.longest
