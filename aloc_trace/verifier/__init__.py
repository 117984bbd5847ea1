"""Derives every number of a log again, from Lemma 1, and never from the solver.

`geometry` holds the sorted lines, F and its slopes; the modules beside it hold the rules.
"""
