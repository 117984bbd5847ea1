"""Another program's output as claims. Layout and names say what each number is: no geometry is
known here. docs/output.md describes what is read.

    text, tables, records, templates    each form as lines of fields, called what `names` says
    fields, bare                        halves of points joined, and rows with no names named
    listings, walks                     which points are the walk, and what the others are
    iterations                          which iteration each other number is about
    output                              each name's claims, with the intervals of their `digits`
    reading                             all of these in turn
"""
