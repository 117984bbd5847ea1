"""Derives every number of a log again, from Lemma 1, and never from the solver.

The core is `families` (the sorted lines), `landscape` (F and its slopes) and `checker` (the rules).
"""
