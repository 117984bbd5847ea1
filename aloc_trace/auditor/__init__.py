"""Judging another program's list of rounded points.

The legal walks are found exactly, on the verifier's landscape. A tolerance only says which
intersection point a rounded pair of numbers stands for.
"""
