"""From a scene to a file. Nothing here knows what it draws.

`scene` is what a view describes, and the ink that this becomes; `styles` says how each kind of mark
looks. `layout` fits scenes on a sheet, and `labels` finds room on it for words. `svg`, `latex` and
`pdf_png` write a sheet down.
"""
