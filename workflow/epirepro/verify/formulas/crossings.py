"""Every value of a parameter at which the reproduction number is one, with no range given."""

from collections.abc import Callable

import numpy as np

from epirepro.analysis.reproduction.thresholds import THRESHOLD_TOLERANCE
from epirepro.model.formulas.numeric import Array, Indices

FACTORS = np.logspace(-4, 4, 17)  # of the sample's own value
SHARES = np.linspace(0, 1, 17)
BESIDE = np.array([1 - 1e-3, 1 + 1e-3])  # a printed value, so that a crossing there is never missed
IS_ONE = 1e-7  # where the number is further from one than this, it jumps and does not cross


def grid_for(own: Array, printed: Array, *, is_share: bool) -> Array:
    """With the axes (points, samples), in rising order."""
    spread = np.outer(SHARES, np.ones_like(own)) if is_share else np.outer(FACTORS, own)
    beside = np.vstack([factor * printed for factor in BESIDE])
    usable = np.isfinite(beside) & (beside * own >= 0) & ~(is_share & (beside > 1))
    return np.sort(np.vstack([spread, np.where(usable, beside, spread[-1])]), axis=0)


def crossings(number: Callable[[Array, Indices], Array], grid: Array) -> Array:
    """With the axes (crossings, samples), the least first, and NaN after a sample's last.

    `number` takes values of the parameter, and the sample that each belongs to. The method of
    Chandrupatla (1997), Advances in Engineering Software 28, 145–149, refines each bracket.
    """
    from scipy.optimize.elementwise import find_root  # slow to load

    def excess(values: Array, samples: Array) -> Array:
        return number(values.ravel(), samples.astype(int).ravel()).reshape(values.shape) - 1

    count = grid.shape[1]
    on_grid = excess(grid, np.broadcast_to(np.arange(count), grid.shape))
    known = ~np.isnan(on_grid)
    crosses = known[:-1] & known[1:] & ((on_grid[:-1] > 0) != (on_grid[1:] > 0))
    cells, samples = np.nonzero(crosses)
    roots = np.full(crosses.shape, np.nan)
    if len(cells):
        bracket = (grid[cells, samples], grid[cells + 1, samples])
        tolerances = {"xrtol": THRESHOLD_TOLERANCE}
        found = find_root(excess, bracket, args=(samples.astype(float),), tolerances=tolerances)
        roots[cells, samples] = np.where(np.abs(found.f_x) < IS_ONE, found.x, np.nan)
    most = max(1, np.isfinite(roots).sum(axis=0).max())
    return np.sort(roots, axis=0)[:most]
