"""Files as people save them, and data frames, as problems.

`formats` turns each kind of input into a problem, most of them by way of `tables`. `loading` gives
it the norm asked for, and `globe` places it on the earth.
"""
