"""Seeded outputs of imagined programs: right ones in many forms, digits and habits, and the same
with one wrong claim."""

import json
import math
from itertools import islice
from random import Random

import numpy as np

from aloc_trace import Problem, a_distance
from aloc_trace.auditor.auditing import Auditor
from aloc_trace.auditor.options import AuditOptions
from aloc_trace.claims.digits import Numeral
from aloc_trace.fuzz.features import Bounds
from aloc_trace.fuzz.generation import seeded_cases
from aloc_trace.log.state import replay
from tests.support import any_legal_walk

DIGITS = ["", "", ".17g", ".10g", "g", ".4g", ".9f", ".6f", ".6f", ".4f", ".2f", ".0f", ".5e"]
QUANTITIES = ["r", "s", "F", "J", "slopes", "u", "k", "z", "distance", "winners"]
ENDINGS = ["answer", "F*", "kind", "vertices"]
DECIMALS = {"x", "F", "slopes", "u", "z", "distance", "answer", "F*", "vertices"}


def problems(seed):
    """The fuzzer's kinds, and ordinary ones at many scales, some with a far or a heavy point."""
    random = Random(seed)
    kinds = [Bounds(inputs="mild"), Bounds(), Bounds(norms=True)]
    fuzzed = [seeded_cases(f"{seed}", bounds) for bounds in kinds]
    while True:
        yield next(random.choice(fuzzed)).problem
        unit, left = 10.0 ** random.randint(-5, 4), random.choice([0, 0, 0, 10**3, 10**6])
        points = [
            [f"{(left + random.randint(-999, 999)) * unit:.12g}" for _ in "xy"]
            for _ in range(random.randint(3, 9))
        ]
        weights = [random.randint(1, 20) for _ in points]
        if (odd := random.random()) < 0.1:
            points[-1], weights[-1] = [f"{10**9 * unit:g}", "0"], "1e-9"
        elif odd < 0.2:
            weights[-1] = 10**9
        sets = ["rectilinear", "octilinear", "hexagonal", "uniform:5", "0,28.9,90"]
        yield Problem.from_points(points, weights, orientations=random.choice(sets))


class Program:
    """Its `rows` hold what it has computed, and `end` what it says after the walk."""

    def __init__(self, problem, random):
        self.problem, self.random = problem, random
        events = any_legal_walk(problem, random.randrange(problem.n), random.choice)
        self.start, self.states = events[0].start, list(replay(events))
        self.form, self.digits = random.choice(list(FORMS)), random.choice(DIGITS)
        self.closing_digits = random.choice([self.digits, random.choice(DIGITS)])
        self.single = random.random() < 0.15 and self._suits_float32()
        self.base, self.first = random.choice([1, 1, 0]), random.choice([0, 0, 1])
        self.last_k = random.random() < 0.2
        share = random.choice([0.3, 0.7, 1])
        self.shown = {name for name in QUANTITIES + ENDINGS if random.random() < share} | {"x"}
        self.rows = [self._row(state) for state in self.states]
        self.end = self._end(self.states[-1].optimum)
        if self.single:
            self._in_float32()

    def _row(self, state):
        shift = self.base - 1
        k = state.k
        if k is None and self.last_k and state.slopes:
            k = min(state.slopes, key=lambda slope: slope.slope).k
        row = {
            "r": state.r + self.first,
            "x": list(state.x),
            "s": [rank + shift for rank in state.s],
            "F": state.F,
            "J": [slope.k + shift for slope in state.slopes],
            "slopes": {slope.k + shift: slope.slope for slope in state.slopes},
            "u": state.u,
            "k": k and k + shift,
            "z": {c.j + shift: list(c.z) for c in state.candidates},
            "distance": {c.j + shift: c.distance for c in state.candidates},
            "winners": [j + shift for j in state.winners],
        }
        shown = self.shown & FORMS[self.form][1]
        return {n: v for n, v in row.items() if n in shown and v is not None and v not in ([], {})}

    def _end(self, optimum):
        end = {
            "answer": list(self.states[-1].x),
            "F*": optimum.value,
            "kind": optimum.kind,
            "vertices": [list(vertex.x) for vertex in optimum.vertices],
        }
        shown = self.shown - {"answer"} if self.form == "events" else self.shown
        return {name: value for name, value in end.items() if name in shown}

    def _suits_float32(self):
        """Its decisions are taken to be right, which float32 cannot be on any problem."""
        sizes = [abs(v) for point in self.problem.points for v in point]
        return self.problem.orientations.narrowest_gap > 0.1 and max(sizes) < 10**8

    def _in_float32(self):
        """Each point is the last plus a step, F a sum over the points, and the rest is rounded."""
        single, allowed = np.float32, self.problem.orientations
        x = np.array(self.states[0].x, single)
        for row, state in zip(self.rows, self.states, strict=True):
            row["x"] = x.tolist()
            if "F" in row:
                ends = np.array(self.problem.points, float).astype(single).tolist()
                lengths = [a_distance(row["x"], end, orientations=allowed) for end in ends]
                weights = np.array(self.problem.weights, float).astype(single)
                row["F"] = float(sum(weights * np.array(lengths, single)))
            for name in {"slopes", "u", "z", "distance"} & set(row):
                row[name] = mapped(lambda value: float(single(value)), row[name])
            if state.k:
                angle = single(allowed.radians[state.k - 1])
                step = single(min(candidate.distance for candidate in state.candidates))
                x = x + step * np.array([np.cos(angle), np.sin(angle)])
        if "answer" in self.end:
            self.end["answer"] = row["x"][:]

    def spoil(self):
        """Change one value by more than its digits or any allowance, and return its name."""
        random = self.random
        home = random.choice([*self.rows, *[self.end] * bool(self.end)])
        name = random.choice([name for name in home if name != "r"])
        holder, key = home, name
        while isinstance(holder[key], list | dict):
            holder = holder[key]
            key = random.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
        old, before = holder[key], list(holder)
        if name == "kind":
            holder[key] = random.choice(sorted({"point", "segment", "region"} - {old}))
        elif name in DECIMALS:
            error = random.choice([-1, 1]) * self._error(name, old, home is self.end)
            # Without its trailing zeros, a wrong number may be the right one in fewer digits.
            while (
                abs(error)
                < 1.5 * 10.0 ** Numeral.of(self.number(old + error, home is self.end)).place
            ):
                error *= 1.37
            holder[key] = old + error
        elif name == "k":
            holder[key] = self._wrong_k(old, home)
        else:  # one number that is off by 1 would be right if it counted from 0, or from 1
            holder[key] = old + random.choice([0.5, -0.5, 2] if name == "s" else [2, 3])
            if name in ("J", "winners") and any(
                sorted(holder) == [v + by for v in before] for by in (-1, 1)
            ):
                holder[key] += 2
        return name

    def _error(self, name, value, closing):
        problem, digits = self.problem, self.closing_digits if closing else self.digits
        xs, ys = np.array(problem.points, float).T
        extent, size = max(np.ptp(xs), np.ptp(ys)) or 1, max(abs(xs).max(), abs(ys).max())
        weight = float(sum(problem.weights))
        if name in ("slopes", "u"):
            scale, least = weight, 0
        elif name in ("F", "F*"):  # it may be that of the point as it is printed
            scale = value or weight
            steepest = a_distance((0, 0), (1, 1), orientations=problem.orientations)
            steepest += a_distance((0, 0), (1, -1), orientations=problem.orientations)
            least = 2 * weight * steepest * (unit(self.digits, size + extent) + 1e-11 * size)
        elif name == "answer":  # any optimal point is an answer
            corners = [vertex.x for vertex in self.states[-1].optimum.vertices]
            scale, least = extent, 2 * max(math.dist(a, b) for a in corners for b in corners)
        else:
            scale, least = extent, 0
        if name not in ("slopes", "u", "F", "F*"):
            least += 1e-11 * size + 1e-8 * abs(value - xs.min()) * (abs(value) > size)
        error = max(least, scale * 10 ** self.random.uniform(-5, 0))
        return max(error, 3 * unit(digits, 1.01 * (abs(value) + error)))

    def _wrong_k(self, k, row):
        """Not one that another habit would make right."""
        state, m = self.states[-1], self.problem.orientations.m
        right = [slope.k + self.base - 1 for slope in state.slopes if slope.slope == state.u]
        right = {k, *right} if row is self.rows[-1] else {k}
        if sum("k" in other for other in self.rows) < 3:
            right |= {k + by for k in right for by in (-1, 1)} | {0, 1, 2}
        r = self.rows.index(row)
        wrong = set(range(self.base, 2 * m + self.base)) - right - {r, r + 1}
        return self.random.choice(sorted(wrong) or [2 * m + 2])

    def number(self, value, closing=False):
        return format(value, self.closing_digits if closing else self.digits)

    def show(self, name, value, closing=False):
        if name not in DECIMALS:
            return str(value)
        if isinstance(value, list):
            return "({})".format(", ".join(self.show(name, item, closing) for item in value))
        return self.number(value, closing)

    def text(self):
        return FORMS[self.form][0](self)

    def audit(self, brief=False, **settings):
        auditor = Auditor.of(self.problem, AuditOptions(**settings), brief=brief, decimal=self.mark)
        return auditor.judge(auditor.read(self.text().encode()))

    @property
    def mark(self):
        return "," if self.form == "semicolons" else None


def unit(digits, size):
    """Of the last place printed."""
    if digits.endswith("f"):
        return 10.0 ** -int(digits[1:-1])
    count = int(digits[1:-1] or 6) + digits.endswith("e") if digits else 16
    return 10.0 ** (math.floor(math.log10(size or 1)) + 1 - count)


def mapped(change, value):
    if isinstance(value, dict):
        return {key: mapped(change, item) for key, item in value.items()}
    return [mapped(change, item) for item in value] if isinstance(value, list) else change(value)


def closing_lines(program):
    end, lines = program.end, []
    if "answer" in end:
        word = program.random.choice(["optimal:", "x* =", "Converged at", "Solution:"])
        lines.append(f"{word} {program.show('answer', end['answer'], True)}")
    if "F*" in end:
        word = program.random.choice(["F* =", "Optimal value:", "final cost ="])
        lines.append(f"{word} {program.number(end['F*'], True)}")
    if "kind" in end:
        lines.append(program.random.choice(["optimal set: ", "kind = "]) + end["kind"])
    if "vertices" in end:
        lines.append("vertices: " + " ".join(program.show("x", v, True) for v in end["vertices"]))
    return lines


def table(separator, blank="", edge=""):
    def printed(program):
        rows, m = [], program.problem.orientations.m
        for row in program.rows:
            cells = {name: program.show(name, row[name]) for name in row if name not in "xs"}
            cells |= dict(zip("xy", map(program.number, row["x"]), strict=True))
            cells |= {f"s{j}": str(rank) for j, rank in enumerate(row.get("s", ()), 1)}
            rows.append(cells)
        order = ["r", "x", "y", *(f"s{j + 1}" for j in range(m)), "F", "k", "u"]
        names = [name for name in order if any(name in row for row in rows)]
        grid = [names] + [[row.get(name, blank) for name in names] for row in rows]
        lines = [edge + separator.join(cells) + edge for cells in grid]
        if program.mark:
            lines = [line.replace(".", ",") for line in lines]
        return "\n".join(lines + ([] if program.mark else closing_lines(program)))

    return printed


def one_line_each(program):
    sign, gap = program.random.choice([("=", " "), (" = ", ", "), (": ", "; "), ("=", "\t")])
    counter = program.random.choice(["r", "iter", "k" if "k" not in program.shown else "it"])
    lines = []
    for row in program.rows:
        parts = []
        for name, value in row.items():
            shown = program.show(name, value) if not isinstance(value, dict) else ""
            if name == "slopes":
                shown = ", ".join(f"{k}: {program.number(v)}" for k, v in value.items())
                shown = f"{{{shown}}}"
            elif name == "z":
                shown = "[{}]".format(", ".join(program.show("z", z) for z in value.values()))
            parts.append(f"{counter if name == 'r' else name}{sign}{shown}")
        lines.append(gap.join(parts))
    return "\n".join(lines + closing_lines(program))


def blocks(program):
    slope = program.random.choice(["dF(a_{})", "slope[{}]", "∂₊F(x; a_{})"])
    apart, lines = program.random.random() < 0.5, []
    for row in program.rows:
        lines += [f"Iteration {row['r']}"] if "r" in row else []
        if apart:
            lines += [f"x{axis}: {program.number(v)}" for axis, v in enumerate(row["x"], 1)]
        else:
            lines.append(f"x = {program.show('x', row['x'])}")
        lines += [
            f"  {n} = {program.show(n, row[n])}" for n in ("F", "s", "winners", "J") if n in row
        ]
        for k, value in row.get("slopes", {}).items():
            lines.append(f"  {slope.format(k)} = {program.number(value)}")
        lines += [f"  {name} = {program.show(name, row[name])}" for name in "uk" if name in row]
        for j, z in row.get("z", {}).items():
            lines.append(f"  z_{j} = {program.show('z', z)}")
            if "distance" in row:
                lines[-1] += f", distance {program.number(row['distance'][j])}"
        if "z" not in row:
            lines += [
                f"  j={j} distance={program.number(d)}" for j, d in row.get("distance", {}).items()
            ]
    return "\n".join(lines + closing_lines(program))


def events(program):
    def rounded(value, closing=False):
        return mapped(lambda number: f"<{program.number(number, closing)}>", value)

    records = []
    for row in program.rows:
        row = {name: rounded(value) if name in DECIMALS else value for name, value in row.items()}
        point, choice, ahead = (
            {"event": event} | {name: row[name] for name in ("r", *names) if name in row}
            for event, names in (
                ("point_reached", ("s", "x", "F", "winners")),
                ("direction_chosen", ("u", "k")),
                ("candidates_computed", ()),
            )
        )
        if "slopes" in row:
            choice["slopes"] = [{"k": k, "slope": slope} for k, slope in row["slopes"].items()]
        families = row.get("z") or row.get("distance") or ()
        listed = [
            {"j": j} | {n: row[n][j] for n in ("z", "distance") if n in row} for j in families
        ]
        records += [point | {"phase": "walk"}, choice] + [ahead | {"candidates": listed}] * bool(
            listed
        )
    last, end = records[-1], program.end
    last["event"] = "optimum_found"
    last |= {"kind": end["kind"]} if "kind" in end else {}
    last |= {"value": rounded(end["F*"], True)} if "F*" in end else {}
    if "vertices" in end:
        last["vertices"] = [{"x": rounded(vertex, True)} for vertex in end["vertices"]]
    return "\n".join(map(json.dumps, records)).replace('"<', "").replace('>"', "")


IN_TABLES = {"r", "x", "s", "F", "k", "u"}
FORMS = {
    "CSV": (table(","), IN_TABLES),
    "spaces": (table("  ", "-"), IN_TABLES),
    "Markdown": (table(" | ", edge="|"), IN_TABLES),
    "semicolons": (table(";"), IN_TABLES),
    "lines": (one_line_each, {"x", *QUANTITIES} - {"distance"}),
    "blocks": (blocks, {"x", *QUANTITIES}),
    "events": (events, {"x", *QUANTITIES} - {"J"}),
}


def programs(seed, count):
    """Four for each problem."""
    random = Random(seed)
    for problem in islice(problems(seed), -(-count // 4)):
        for _ in range(4):
            program = Program(problem, random)
            if program.mark:
                program.end = {}
            yield program
