"""Files as people save them, and data frames, as problems.

`formats` turns each kind of input into `Contents`, most of them by way of `tables`. `loading` makes
the problem of those, with the norm asked for, and `globe` places it on the earth.
"""
