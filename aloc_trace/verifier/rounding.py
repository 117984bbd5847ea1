# SHIM
# ruff: noqa
# type: ignore
from aloc_trace.verifier.tolerances import *

Stray, strays_along, stretch = RoundingBound, bounds_along, largest_gradient
