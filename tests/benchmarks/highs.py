"""The problem as a linear programme, which is how it is solved without this tool."""

import time

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import csc_array


def solve_dual(points, weights, angles):
    """F*, and the seconds in HiGHS, for the dual: the fastest form that we know.

    It minimises Σ λ_ij (a_j × y_i) subject to Σ λ_ij a_j = 0 and |λ_ij| ≤ w_i c_j.
    """
    halves = np.tan(np.diff(angles, append=angles[0] + np.pi) / 2)
    shares = (halves + np.roll(halves, 1)) / 2
    cos, sin = np.cos(angles), np.sin(angles)
    cost = (np.outer(points[:, 1], cos) - np.outer(points[:, 0], sin)).ravel()
    balance = csc_array(np.tile([cos, sin], len(points)))
    bound = np.outer(weights, shares).ravel()
    settings = {"bounds": np.c_[-bound, bound], "options": {"presolve": False}}
    began = time.process_time()
    result = linprog(cost, A_eq=balance, b_eq=[0, 0], method="highs-ipm", **settings)
    return -result.fun, time.process_time() - began
