"""The Iterative Algorithm: sorted lines, the choice of a start, and pure steps. No I/O."""
