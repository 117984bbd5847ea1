"""Another program's output as claims. Layout and names say what each number is: no geometry is
known here. docs/output.md describes what is read.

    text, tables, records, templates    each form as lines of fields, called what `names` says
    fields                              halves of points joined, items of lists numbered
    walks                               which points are the walk, and what the others are
    output                              each name's claims, with the intervals of their `digits`
    reading                             all of these in turn
"""
