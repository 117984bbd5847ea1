"""What rounding adds to the judge's work: which exact points the listed ones can be.

The legal walks are found exactly, on the verifier's geometry. A tolerance only says which
intersection point a rounded pair of numbers stands for.
"""
