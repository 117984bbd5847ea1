"""Searching for a problem that breaks a program.

    generation → programs → harness → campaign → shrinking → findings
    (draw one)   (run it)   (judge)   (repeat)   (simplify)  (save it)

`features` measures and bounds problems, and `workers` spreads a campaign over processes. A `survey`
goes on past faults, and `causes` explains them. With no program, the test is of `ourselves`.
"""
