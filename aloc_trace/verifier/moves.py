# SHIM
# ruff: noqa
# type: ignore
from aloc_trace.verifier import methods
from aloc_trace.verifier.methods import all_slopes, judge_descent, judge_length, judge_polygon
from aloc_trace.verifier.quantities import Iteration


def _at(landscape, s, survey):
    here = Iteration(landscape, s)
    vars(here)["survey"] = survey
    return here


def judge_direction(landscape, s, survey, k):
    return methods.judge_direction(_at(landscape, s, survey), k, "paper")


def judge_stop(landscape, s, survey):
    return methods.judge_stop(_at(landscape, s, survey))
