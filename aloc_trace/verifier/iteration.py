# SHIM
# ruff: noqa
# type: ignore
from aloc_trace.verifier.quantities import Iteration as Frozen


class Iteration(Frozen):
    __setattr__ = object.__setattr__
