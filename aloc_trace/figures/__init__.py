"""Pictures and tables, made from logs alone.

    log -> CheckedWalk -> a view -> a scene, a graph or a table -> a file

`rendering` takes a call from end to end, by the table of views in `options`. `walks` verifies each
log and keeps the part that holds. `views` decide what is shown, and `drawing` puts it on paper.
"""
