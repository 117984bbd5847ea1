"""An audit: which exact walk an output can be, and whether its claims hold on it.

The legal walks are found exactly, on the verifier's geometry. A tolerance only says which
intersection point a rounded pair of numbers stands for.

    options, auditing           what is asked, and the audit from end to end
    matching, following, bulk   the legal walks that fit the listed points
    meanings, claims            what each name stands for, and whether its values hold
    walk, answer                the verdict on a whole walk, or on its last point alone
    beside                      the input, where the output repeats it
    diagnosis, report           why no walk fits, and what is returned
"""
