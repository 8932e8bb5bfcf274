"""Every value of a parameter at which the reproduction number is one, with no range given."""

from collections.abc import Callable

import numpy as np

from epirepro.analysis.reproduction.thresholds import crossings_on_grid
from epirepro.model.formulas.numeric import Array, Indices

FACTORS = np.logspace(-4, 4, 17)  # of the sample's own value
SHARES = np.linspace(0, 1, 17)
BESIDE = np.array([1 - 1e-3, 1 + 1e-3])  # a printed value, so that a crossing there is never missed


def grid_for(own: Array, printed: Array, *, is_share: bool) -> Array:
    """With the axes (points, samples), in rising order."""
    spread = np.outer(SHARES, np.ones_like(own)) if is_share else np.outer(FACTORS, own)
    beside = np.vstack([factor * printed for factor in BESIDE])
    usable = np.isfinite(beside) & (beside * own >= 0) & ~(is_share & (beside > 1))
    return np.sort(np.vstack([spread, np.where(usable, beside, spread[-1])]), axis=0)


def crossings(number: Callable[[Array, Indices], Array], grid: Array) -> Array:
    """With the axes (crossings, samples), the least first, and NaN after a sample's last.

    `number` takes values of the parameter, and the sample that each belongs to.
    """
    by_sample = crossings_on_grid(number, grid.T)
    roots = np.full((max(1, *map(len, by_sample)), len(by_sample)), np.nan)
    for sample, values in enumerate(by_sample):
        roots[: len(values), sample] = values
    return roots
