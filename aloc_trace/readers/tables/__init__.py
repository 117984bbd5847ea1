"""From rows of cells to points: the header, the columns, and the rows that are no points."""
