"""How often an audit accuses a right output, or passes a wrong one.

python -m tests.benchmarks.claims [COUNT [JOBS]] prints the table of docs/auditing.md.
"""

import sys
from collections import Counter
from multiprocessing import Pool

from tests.auditor.outputs import programs

PIECE = 1000
COLUMNS = ["verified", "verified, with a name unread", "undecided", "rejected"]


def outcome(program):
    report = program.audit(brief=True)
    return COLUMNS[1] if report.ok and report.unread else report.verdict


def piece(seed):
    counts = Counter()
    for program in programs(seed, PIECE):
        counts["right", right := outcome(program)] += 1
        program.spoil()
        counts["wrong", wrong := outcome(program)] += 1
        if right == "rejected" or wrong == "verified":
            print(f"seed {seed}: the right one is {right}, the wrong one {wrong}", file=sys.stderr)
    return counts


def main(count=100_000, jobs=2):
    with Pool(jobs) as pool:
        counts = sum(pool.imap_unordered(piece, range(count // PIECE)), Counter())
    print(f"| outputs | {' | '.join(COLUMNS)} |\n|---|{'--:|' * len(COLUMNS)}")
    for kind, title in (("right", "right"), ("wrong", "with one wrong claim")):
        cells = [f"{counts[kind, verdict]:,}" for verdict in COLUMNS]
        cells[2] += f" ({counts[kind, 'undecided'] / count:.1%})"
        print(f"| {count:,} {title} | {' | '.join(cells)} |")
    return int(counts["right", "rejected"] + counts["wrong", "verified"] > 0)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
