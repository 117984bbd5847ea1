"""What is shown: `plane`, `descent`, `graphs` (the path, and every legal move), `tables`, `page`.

The plane is made of layers, from `problem_layers` and `walk_layers`, in a window that `framing`
chooses. A new layer is a function in one of the first two, a name in `options.py`, and a line in
`plane.Panel`.
"""
