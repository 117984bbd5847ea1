"""Pictures and tables, made from a log alone.

A log becomes a `Story`. A view turns that into a `Scene` in the problem's own coordinates, `layout`
fits the scene on a `Sheet`, and each format only writes the sheet down. The Graphviz views and the
tables read the story directly.
"""
