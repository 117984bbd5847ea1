"""Derives every number of a log again, from Lemma 1, and never from the solver.

verification    takes a log line by line; start here
methods         which directions, moves and stops are legal
judge           whether a number is right
quantities      what each number should be
tolerances      how far a decimal may be from that
geometry        the lines, F and its slopes
intersections   all the points where lines meet
report          the rules by name, and the result
exhaustive      a second opinion by brute force, and the graphs
bulk/           passes long runs of right steps at once
"""
