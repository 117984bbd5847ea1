"""The geometry of a problem from Lemma 1: sorted lines, F and its slopes, and the set I."""
