"""Exact signs of real numbers built from integers, and either cosines or square roots.

An angle is a whole number of ticks, `half_turn` of which make π. A formula is written once, as a
function of a `Trig`, and is then run on balls (for a sign or a decimal) or on the symbols of its
`Field` (for a test of zero or a closed form).
"""
