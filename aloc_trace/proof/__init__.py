"""A proof for Coq of one problem's whole optimal set and least cost.

Nothing here is trusted. `certificate.py` finds the answer in closed form, `effort.py` says how
long Coq will need, and `writing.py` joins the problem and the `.v` files into one file:

    Statement.v   the definitions, which are all of these files that a referee reads
    Distance.v    the distance is a sum of creases, one along each orientation
    Optimum.v     slopes at the vertices settle the whole optimal set
    Estimates.v   intervals for sums, roots, pi and cosines
    Sums.v        exact sums of cosines or of square roots
    Numbers.v     real numbers whose signs Coq can compute
    Checker.v     the check of one problem, and the proof that it is sound
    Reading.v     from the numbers of the statement to those of the check
"""
