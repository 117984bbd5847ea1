"""How often an audit accuses a right output, or passes a wrong one.

python -m tests.benchmarks.claims [COUNT [JOBS]] prints the table of docs/auditing.md. COUNT outputs
are generated from seeds; those as real programs print them are in tests/data/claims/printed.txt.
"""

import sys
from collections import Counter
from multiprocessing import Pool

from tests.auditor.outputs import programs
from tests.claims import printed

PIECE = 1000
VERDICTS = ["verified", "verified in part", "undecided", "rejected"]
ROWS = ["generated, right", "generated, one number wrong", "printed, right", "printed, one wrong"]


def outcome(program):
    report = program.audit(brief=True)
    return "verified in part" if report.ok and report.unread else report.verdict


def generated(seed):
    counts = Counter()
    for program in programs(seed, PIECE):
        counts[ROWS[0], right := outcome(program)] += 1
        program.spoil()
        counts[ROWS[1], wrong := outcome(program)] += 1
        if right == "rejected" or wrong == "verified":
            print(f"seed {seed}: the right one is {right}, the wrong one {wrong}", file=sys.stderr)
    return counts


def as_printed():
    texts = printed.PRINTED.values()
    counts = Counter((ROWS[2], printed.outcome(text)) for text in texts)
    counts.update((ROWS[3], printed.outcome(w)) for text in texts for w in printed.spoiled(text))
    return counts


def main(count=20_000, jobs=2):
    with Pool(jobs) as pool:
        counts = sum(pool.imap_unordered(generated, range(count // PIECE)), as_printed())
    print(f"| outputs | {' | '.join(VERDICTS)} |\n|---|{'--:|' * len(VERDICTS)}")
    for row in ROWS:
        print(f"| {row} | {' | '.join(f'{counts[row, verdict]:,}' for verdict in VERDICTS)} |")
    accused = sum(counts[row, verdict] for row in ROWS[::2] for verdict in ("rejected", "refused"))
    return int(accused + sum(counts[row, "verified"] for row in ROWS[1::2]) > 0)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
