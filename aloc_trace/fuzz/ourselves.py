"""The test of this product: the solver against the verifier, and that against the referee."""

import json
from random import Random

from aloc_trace.errors import InputError
from aloc_trace.fuzz.inputs.bounds import Case
from aloc_trace.fuzz.subject import Finding
from aloc_trace.log.codec import decode, encode
from aloc_trace.referee.comparison import disagreement, forged
from aloc_trace.solver.solution import Run, solve
from aloc_trace.verifier.geometry.landscape import Landscape
from aloc_trace.verifier.verification import Verification, verify

# The thorough checks cost some twenty times the others, so after the first examples only a share of
# them get these. A prime falls on each set of orientations in turn.
_ALL_THOROUGH, _ONE_IN = 200, 47


def is_thorough(number: int) -> bool:
    """Whether a campaign's example of this number, from 0, gets every check."""
    return number < _ALL_THOROUGH or (number - _ALL_THOROUGH) % _ONE_IN == 0


def thorough_among(examples: int) -> int:
    return min(examples, _ALL_THOROUGH) + len(range(_ALL_THOROUGH, examples, _ONE_IN))


def check_ourselves(case: Case, thorough: bool) -> tuple[Finding | None, Landscape | None]:
    """The solver's log, as bytes, goes to the verifier.

    A thorough check adds the step bound, the exhaustive graph, `solve`, and the referee's checker
    on that log and on a forgery of it.
    """
    try:
        return _check(case, thorough)
    except (InputError, MemoryError):
        raise
    except Exception as error:
        return Finding(case, "crash", f"{type(error).__name__}: {error}"), None


def _check(case: Case, thorough: bool) -> tuple[Finding | None, Landscape | None]:
    log = list(map(encode, Run.of(*case)))
    verification = Verification(case.problem, exhaustive=thorough)
    for number, line in enumerate(log, 1):
        verification.feed(number, decode(line))
    landscape = verification.landscape
    if not thorough and verification.sound and json.loads(log[-1])["event"] == "optimum_found":
        return None, landscape
    report = verification.report()
    if not (report.ok and landscape):
        first = report.violations[0]
        return Finding(case, first.rule, str(first), first.line, b"".join(log), r=first.r), None
    return _best_start(case, landscape) or _solution(case, log) or _referee(case, log), landscape


def _best_start(case: Case, landscape: Landscape) -> Finding | None:
    best = landscape.demand_point(Run.of(case.problem, "best").index)
    for index in range(case.problem.n):
        if (s := landscape.demand_point(index)) != best and landscape.is_lower(s, than=best):
            reason = f"demand point {index + 1} has a lower F than the best start"
            return Finding(case, "start", reason)
    return None


def _solution(case: Case, log: list[bytes]) -> Finding | None:
    solution, end = solve(*case), json.loads(log[-1])
    traced = [tuple(vertex["x"]) for vertex in end["vertices"]], end["value"], end["r"]
    if (solved := (list(solution.vertices), solution.value, solution.steps)) != traced:
        return Finding(case, "optimal-set", f"solve gives {solved}, but the log has {traced}")
    return None


def _referee(case: Case, log: list[bytes]) -> Finding | None:
    honest = list(map(json.loads, log))
    # The forgery depends on the case alone, so that a saved finding repeats.
    for kind, events in (("an honest", honest), ("a forged", forged(honest, Random(log[0])))):
        if difference := disagreement(events, verify):
            output = "".join(json.dumps(event) + "\n" for event in events).encode()
            return Finding(case, "checkers", f"on {kind} log, {difference}", output=output)
    return None
