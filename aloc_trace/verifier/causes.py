# SHIM
# ruff: noqa
# type: ignore
from aloc_trace.verifier.judge import *
