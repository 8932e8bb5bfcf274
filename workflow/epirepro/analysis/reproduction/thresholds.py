"""The value of an input at which the reproduction number is one."""

from collections.abc import Mapping

import numpy as np

from epirepro.analysis.reproduction.next_generation import reproduction_numbers
from epirepro.model.formulas.numeric import Array
from epirepro.model.model import Model

THRESHOLD_GRID = 65  # points; two crossings within one of the 64 cells go unseen
THRESHOLD_TOLERANCE = 1e-12  # relative; about as exact as the reproduction number itself


def threshold(
    model: Model, name: str, low: float, high: float, varied: Mapping[str, Array] | None = None
) -> Array:
    """For each run, the least value of an input in the range that makes the number 1, or NaN.

    A grid brackets the first crossing, and the method of Chandrupatla (1997), Advances in
    Engineering Software 28, 145–149, refines it.
    """
    varied = varied or {}

    def excess(values: Array, runs: Array) -> Array:
        """The reproduction number less one. SciPy hands the indices of the runs over as floats."""
        inputs = {key: column[runs.astype(int).ravel()] for key, column in varied.items()}
        numbers = reproduction_numbers(model.batch(inputs | {name: values.ravel()}))
        return numbers.reshape(values.shape) - 1

    grid = np.linspace(low, high, THRESHOLD_GRID)
    runs = np.arange(len(model.batch(varied)), dtype=float)
    signs = np.sign(excess(*np.meshgrid(grid, runs)))
    crosses = signs[:, :-1] * signs[:, 1:] <= 0
    bracketed = crosses.any(axis=1)
    roots = np.full(len(runs), np.nan)
    if bracketed.any():
        from scipy.optimize.elementwise import find_root  # slow to load

        first_cell = crosses.argmax(axis=1)[bracketed]
        bracket = (grid[first_cell], grid[first_cell + 1])
        tolerances = {"xrtol": THRESHOLD_TOLERANCE}
        result = find_root(excess, bracket, args=(runs[bracketed],), tolerances=tolerances)
        roots[bracketed] = result.x
    return roots
