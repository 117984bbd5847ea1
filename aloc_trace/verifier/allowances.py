# SHIM
# ruff: noqa
# type: ignore
from aloc_trace.verifier.tolerances import *

Allowances = Tolerances
