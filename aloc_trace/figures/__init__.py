"""Pictures and tables, made from logs alone.

A log is checked, and the part that holds becomes a `CheckedWalk`. A module of `views` turns walks
into a scene, a table or a graph. `drawing` fits a scene on a sheet, and a module of `formats`
writes the result down.
"""
