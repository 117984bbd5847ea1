# SHIM
# ruff: noqa
# type: ignore
from aloc_trace.verifier.report import *
