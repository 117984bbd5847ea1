"""The limits on input, in one place. docs/limits.md explains them."""

POINTS = 10_000_000
ORIENTATIONS = 360
# Memory grows with the number of lines L_ij, which is n times m.
LINES = 200_000_000

# A number is below 10**DIGITS, and a column's common denominator is at most that. Products of a
# weight and a length then still fit the doubles of a log.
DIGITS = 100
NUMBER_CHARACTERS = 400
# The common denominator of the angles as multiples of π. It has to be factored.
ANGLE_DENOMINATOR = 10**24
# A numerator or denominator in a cost or a vertex, or an entry of a direction. With the above, F
# still fits a double.
NORM_INTEGER = 10**30
# Terms in one exact test for zero.
SYMBOLIC_TERMS = 200_000

# Of a table that is made from records, each of which may bring new keys.
CELLS = 50_000_000
# Bytes after decompression.
FILE_BYTES = 2**28
TABLE_LINE_CHARACTERS = 100_000
NESTING = 100
# The first line of a log holds the whole problem; a later one holds at most one record for each
# direction or vertex.
HEADER_BYTES = 2**28
EVENT_BYTES = 2**22
BLANK_LINES = 10_000

# Pairs of crossing lines, which bound the intersection points from above.
COUNTED_CROSSINGS = 10_000
EXHAUSTIVE_CROSSINGS = 50_000
