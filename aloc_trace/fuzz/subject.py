"""What is tested, and what a test of it can find."""

import os

import attrs

from aloc_trace.fuzz.inputs.bounds import Case


@attrs.frozen(kw_only=True)
class Subject:
    """A program, and how strictly it is judged. With no command and no target it is this product.

    Each field but `folder`, where the program runs, is the flag of that name.
    """

    command: str | None = None
    target: str | None = None
    persistent: bool = False
    answer_only: bool = False
    tolerance: str | None = None
    gap: str | None = None
    columns: str | None = None
    strict: bool = False
    timeout: float = 5.0
    folder: str = attrs.field(factory=os.getcwd)

    @property
    def is_foreign(self) -> bool:
        return self.command is not None or self.target is not None


@attrs.frozen
class Finding:
    """`rule` is one of the verifier's, or crash, timeout or output; `r` is the iteration at fault.

    An `undecided` one is no fault, but output that could not be judged. `choices` made the case, if
    the generator did. One that `repeats` was not seen to pass when it was run again by itself.
    Output that is `handed` came from a function as numbers.
    """

    case: Case
    rule: str
    message: str
    line: int | None = None
    output: bytes = b""
    errors: bytes = b""
    r: int | None = None
    handed: bool = False
    undecided: bool = False
    choices: bytes = b""
    repeats: bool = True
