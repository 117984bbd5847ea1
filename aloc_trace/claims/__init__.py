"""Another program's output as claims. docs/output.md gives the grammar. No geometry is known here.

`text`, `tables` and `events` find named fields; `iterations` sorts lines into iterations; `output`
gathers each name's claims, with the intervals that `digits` gives them.
"""
