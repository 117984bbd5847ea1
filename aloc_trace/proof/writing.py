"""The file for Coq: the statement, the machinery with the certificate, and the theorem.

The statement ends by opening an obligation to prove `claim`, and coqc refuses a file that leaves
one open. Coq reads the claim before anything below it, so no later name or notation can change
what has to be proved.
"""

import re
import textwrap
from collections.abc import Iterable
from fractions import Fraction
from importlib.resources import files

from aloc_trace.errors import counted, printable
from aloc_trace.model.headings import Angles
from aloc_trace.model.orientations import OrientationSet
from aloc_trace.model.problem import Problem
from aloc_trace.model.rationals import rational_text
from aloc_trace.proof.certificate import Certificate, odd_primes, radicands
from aloc_trace.proof.effort import places

_PARTS = ("Distance", "Optimum", "Estimates", "Sums", "Numbers", "Checker", "Reading")
# Coq's parser recurses on a list, and overflows its stack on a long one.
_POINTS_IN_A_LIST = 200
_WIDTH = 100

_OPENING = """\
(* The exact solution of one minisum location problem, with its proof. Written by aloc-trace for
   Coq 8.16. The proof holds if coqc accepts this file.

   Read as far as "The statement ends here". At the end, Coq prints what the proof assumes: four
   axioms of its own library, for the real numbers and classical logic. *)
"""

_CLAIM = """\
Definition claim : Prop :=
  exists d, is_distance ways d /\\
    let F := total_cost d demand in
    (forall p, optimal F p <-> hull vertices p) /\\
    (forall p, optimal F p -> F p = least_cost).
"""

_END_OF_STATEMENT = """\
(* An obligation: coqc refuses the file unless what follows proves this very claim. *)
Program Definition proved : claim := _.

(* The statement ends here. *)

From Coq Require Lra Lia Qreals Machin.
Module Machinery.
"""

_CHECK = """\
Definition way_formulas : list (formula * formula * formula) := ltac:(spell ways).
Definition strength_formulas : list formula := ltac:(spell strengths).
Definition vertex_formulas : list (formula * formula) := ltac:(spell vertices).
Definition least_formula : formula := ltac:(spell least_cost).

Lemma checked :
  check_formulas computing length_unit weight_unit strength_formulas
                 way_formulas demand vertex_formulas least_formula = true.
Proof. vm_cast_no_check (eq_refl true). Qed. (* It is Qed that runs the check. *)

Lemma proof : claim.
Proof. exact (check_formulas_ok _ _ _ _ _ _ _ _ checked). Qed.
"""

_THEOREM = """\
End Machinery.

Theorem answer : claim.
Proof. exact Machinery.proof. Qed.

Next Obligation of proved. exact answer. Qed.
Print Assumptions proved.
"""


def proof_text(certificate: Certificate) -> str:
    statement = [
        _OPENING,
        _source("Statement"),
        _problem(certificate.problem),
        _answer(certificate),
        _CLAIM,
        _END_OF_STATEMENT,
    ]
    return "\n".join([*statement, *map(_source, _PARTS), _hints(certificate), _CHECK, _THEOREM])


def _source(part: str) -> str:
    return files("aloc_trace.proof").joinpath(f"{part}.v").read_text(encoding="utf-8")


def _problem(problem: Problem) -> str:
    lines = ["(** * The problem *)", ""]
    if problem.name:
        lines.append(_comment(f"Name: {problem.name}"))
    lines += [_list("ways : list way", _ways(problem.orientations)), ""]
    about = f"{counted(problem.n, 'demand point')}, as (x, y, weight)."
    if problem.left_out:
        about += f" Left out: {counted(len(problem.left_out), 'point')} of weight zero."
    return "\n".join([*lines, _comment(about), _demand(problem), ""])


def _ways(norm: OrientationSet) -> list[str]:
    if norm.ball:
        return [f"ball_vertex {_argument(x)} {_argument(y)}" for x, y in norm.ball]
    if isinstance(norm.headings, Angles):
        headings = [f"at_angle ({_angle(angle)})" for angle in norm.angles]
    else:
        headings = [f"along {_argument(p)} {_argument(q)}" for p, q in norm.directions or ()]
    costs = map(_argument, norm.costs or ())
    return [f"{heading} {cost}" for heading, cost in zip(headings, costs, strict=True)]


def _angle(half_turns: Fraction) -> str:
    degrees = rational_text(half_turns * 180)
    if "/" not in degrees:
        return f"degrees {degrees}"
    top, bottom = half_turns.numerator, half_turns.denominator
    return f"PI/{bottom}" if top == 1 else f"{top}*PI/{bottom}"


def _demand(problem: Problem) -> str:
    if problem.n <= _POINTS_IN_A_LIST:
        return _points("demand", problem, range(problem.n))
    starts = range(0, problem.n, _POINTS_IN_A_LIST)
    names = [f"demand_{part + 1}" for part in range(len(starts))]
    parts = [
        _points(name, problem, range(problem.n)[start : start + _POINTS_IN_A_LIST])
        for name, start in zip(names, starts, strict=True)
    ]
    joined = _wrapped(f"concat [{'; '.join(names)}].")
    return "\n".join([*parts, "Definition demand : list (Q * Q * Q) :=", joined])


def _points(name: str, problem: Problem, indices: range) -> str:
    lines = [f"Definition {name} : list (Q * Q * Q) := ["]
    for index in indices:
        numbers = ", ".join(rational_text(c[index]) for c in (problem.x, problem.y, problem.w))
        line = f"  ({numbers})" if index == indices[-1] else f"  ({numbers});"
        if problem.labels and problem.labels[index]:
            line += " " + _comment(f"label: {problem.labels[index]}")
        lines.append(line)
    return "\n".join([*lines, "]%Q."])


def _answer(certificate: Certificate) -> str:
    solution = certificate.solution
    near = ", ".join(f"({x:.12g}, {y:.12g})" for x, y in solution.vertices)
    vertices = [f"({_real(x)}, {_real(y)})" for x, y in certificate.vertices]
    summary = f"In decimals: the {solution.kind} {near}, at the cost {solution.value:.12g}."
    lines = [
        "(** * The claim *)",
        "",
        textwrap.fill(_comment(summary), _WIDTH, subsequent_indent="   "),
        _list("vertices : list point", vertices),
        _definition("least_cost : R", _real(solution.exact)),
    ]
    return "\n".join([*lines, ""])


def _hints(certificate: Certificate) -> str:
    norm, lattice = certificate.problem.orientations, certificate.problem.lattice
    if isinstance(norm.headings, Angles):
        system = f"with_cosines {norm.field.half_turn // 2} {_integers(odd_primes(norm))}"
    else:
        system = f"with_roots {_integers([] if norm.ball else radicands(norm))}"
    lines = [
        "(** * The certificate *)",
        "",
        _list("strengths : list R", list(map(_real, certificate.strengths))),
        _definition("length_unit : positive", str(lattice.scale)),
        _definition("weight_unit : positive", str(lattice.weight_scale)),
        _definition("computing : arithmetic", f"{system} {places(certificate.problem)}"),
    ]
    return "\n".join([*lines, ""])


def _comment(text: str) -> str:
    """Coq would end a comment at *), nest one at (*, and read on to the end of a "string"."""
    harmless = re.sub(r"(?<=\()(?=\*)|(?<=\*)(?=\))", " ", printable(text)).replace('"', "''")
    return f"(* {harmless} *)"


def _real(closed: str) -> str:
    return closed.replace("pi", "PI")


def _argument(number: Fraction | int) -> str:
    text = rational_text(Fraction(number))
    return f"({text})" if "-" in text or "/" in text else text


def _integers(numbers: Iterable[int]) -> str:
    return f"[{'; '.join(map(str, numbers))}]%Z"


def _definition(head: str, body: str) -> str:
    line = f"Definition {head} := {body}."
    return line if len(line) <= _WIDTH else f"Definition {head} :=\n{_wrapped(body + '.')}"


def _list(head: str, items: list[str]) -> str:
    line = f"Definition {head} := [{'; '.join(items)}]."
    if len(line) <= _WIDTH:
        return line
    return f"Definition {head} := [\n" + ";\n".join(map(_wrapped, items)) + "\n]."


def _wrapped(text: str) -> str:
    return textwrap.fill(
        text, _WIDTH, initial_indent="  ", subsequent_indent="    ", break_long_words=False
    )
