"""The Jacobian by finite differences in many digits, as a check on the exact derivatives."""

import numpy as np
import sympy as sp

from epirepro.model.formulas.expressions import symbol
from epirepro.model.formulas.numeric import Array
from epirepro.model.model import Batch

# A forward difference errs by about its step, and loses as many digits as the step has zeros.
# Forward, because a rate such as I^1.5 has no value below zero.
STEP = sp.Rational(1, 10**40)
DIGITS = 90


def difference_jacobians(batch: Batch, state: Array) -> Array:
    """With the axes (runs, states, states). It is slow, and meant for a run or two."""
    return np.array([_jacobian(batch[[run]], state[:, [run]]) for run in range(len(batch))])


def _jacobian(run: Batch, state: Array) -> Array:
    system = run.system
    size = len(system.states)
    if not np.isfinite(state).all():
        return np.full((size, size), np.nan)
    point = {
        symbol(name): sp.Float(float(np.ravel(value)[0]), DIGITS)
        for name, value in run.values(state).items()
    }
    jacobian = np.zeros((size, size))
    for row, rate in enumerate(system.rates):
        unmoved = rate.xreplace(point)
        for column, x in enumerate(system.symbols):
            if rate.has(x):
                moved = rate.xreplace(point | {x: point[x] + STEP})
                slope = sp.N((moved - unmoved) / STEP, DIGITS)
                jacobian[row, column] = float(slope) if slope.is_real else np.nan
    return jacobian
