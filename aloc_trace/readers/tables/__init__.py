"""From rows of cells to points. Layout and names decide what a cell means; its value may only
raise a doubt.

`splitting` makes rows of a text, `header` finds the table among them, and `roles` its x, y and
weights. `positions` and `angles` read places that are not plain numbers, and `summaries` finds the
rows that are no points. `points` runs all that, and says what may have been meant instead.
"""
