"""A filter that passes many steps at once. It finds no fault: what it cannot pass is judged singly.

A log names each point by s, so no step's check waits for another's. `geometry` is the landscape in
arrays of doubles, with error bounds. `columns` makes arrays of a log's lines, and `runs` holds the
two against each other.
"""
