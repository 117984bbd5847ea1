"""What only `solve` uses: the end of the paper's walk, with no events and little sorting.

Each path hands whatever is in doubt to the plain steps, and is tested against them.
"""
