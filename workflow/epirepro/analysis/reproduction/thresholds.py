"""The values of an input at which the reproduction number is one."""

from collections.abc import Callable, Mapping

import numpy as np

from epirepro.analysis.reproduction.next_generation import OURS, Definition, invasion_by
from epirepro.model.formulas.numeric import Array, Indices
from epirepro.model.model import Model

EVEN_POINTS = 65
# More points, even in the logarithm, go down to this many decades below the larger end.
DECADES = 9
POINTS_PER_DECADE = 4
BESIDE_END = 1e-6  # of the range: a point so near to an end shows a hump in the last cell
THRESHOLD_TOLERANCE = 1e-12  # relative; about as exact as the reproduction number itself
MOST_ITERATIONS = 100  # twice what bisection needs; more are spent only on a jump at zero
FLAT = 1e-10  # a smaller rise of the number is rounding, and no hump
JUMP = 1e-6  # a number this far from one at the end of a search has jumped over it
LARGEST_EXCESS = 1e100  # stands in for infinity, with which no search can work

# The reproduction number less one, at values of the input and in the runs with these indices.
Excess = Callable[[Array, Array], Array]


def threshold(
    model: Model, name: str, low: float, high: float, varied: Mapping[str, Array] | None = None
) -> Array:
    """For each run, the least value of an input in the range that makes the number 1, or NaN."""
    every = crossings(model, name, low, high, varied or {})
    return np.array([min(roots, default=np.nan) for roots in every])


def crossings(
    model: Model,
    name: str,
    low: float,
    high: float,
    varied: Mapping[str, Array],
    definition: Definition = OURS,
) -> list[Array]:
    """For each run, the values of an input in the range that make the number 1, in rising order."""

    def number(values: Array, runs: Indices) -> Array:
        inputs = {key: column[runs] for key, column in varied.items()}
        return invasion_by(model.batch(inputs | {name: values}), definition).numbers

    grid = np.tile(_grid(*sorted((low, high))), (len(model.batch(varied)), 1))
    return crossings_on_grid(number, grid)


def crossings_on_grid(number: Callable[[Array, Indices], Array], grid: Array) -> list[Array]:
    """For each run, where `number`, of an input's values and their runs, is one.

    The grid has a rising row for each run. It brackets the crossings, and the method of
    Chandrupatla (1997), Advances in Engineering Software 28, 145–149, refines each.
    """

    def excess(values: Array, runs: Array) -> Array:
        """SciPy hands the indices of the runs over as floats."""
        numbers = number(values.ravel(), runs.astype(int).ravel())
        return np.minimum(numbers.reshape(values.shape) - 1, LARGEST_EXCESS)

    grid = grid.copy()
    heights = excess(grid, np.broadcast_to(np.arange(len(grid))[:, None], grid.shape))
    _move_to_turning_points(excess, grid, heights)

    roots = np.where(heights == 0, grid, np.nan)
    run, cell = np.nonzero(np.sign(heights[:, :-1]) * np.sign(heights[:, 1:]) < 0)
    if len(run):
        from scipy.optimize.elementwise import find_root  # slow to load

        ends = np.sort([grid[run, cell], grid[run, cell + 1]], axis=0)
        found = find_root(
            excess,
            tuple(ends),
            args=(run.astype(float),),
            tolerances={"xrtol": THRESHOLD_TOLERANCE},
            maxiter=MOST_ITERATIONS,
        )
        roots[run, cell] = np.where(np.abs(found.f_x) < JUMP, found.x, np.nan)
    return [np.unique(row[np.isfinite(row)]) for row in roots]


def _grid(low: float, high: float) -> Array:
    """Even points, and where those are too far apart, points that are even in the logarithm."""
    even, spacing = np.linspace(low, high, EVEN_POINTS, retstep=True)
    largest = max(abs(low), abs(high))
    decades = max(DECADES, np.log10(largest / low)) if low > 0 else DECADES
    sizes = largest * 10 ** -np.arange(0, decades, 1 / POINTS_PER_DECADE)
    sizes = sizes[sizes * (10 ** (1 / POINTS_PER_DECADE) - 1) < spacing]
    margin = BESIDE_END * (high - low)
    more = np.concatenate([sizes, -sizes, [low + margin, high - margin]])
    return np.union1d(even, more[(low < more) & (more < high)])


def _move_to_turning_points(excess: Excess, grid: Array, heights: Array) -> None:
    """Moves each point where the number turns back from one to the turn itself, which may cross."""
    signs = np.sign(heights[:, 1:-1])
    before, here, after = (
        signs * part for part in (heights[:, :-2], heights[:, 1:-1], heights[:, 2:])
    )
    turns = (
        (here < before) & (here <= after) & (np.maximum(before, after) > here + FLAT * (1 + here))
    )
    run, left = np.nonzero(turns)
    if not len(run):
        return
    from scipy.optimize.elementwise import find_minimum  # slow to load

    sign = signs[run, left]
    with np.errstate(invalid="ignore"):  # SciPy divides zero by zero where the number is flat
        found = find_minimum(
            lambda values, runs, side: side * excess(values, runs),
            (grid[run, left], grid[run, left + 1], grid[run, left + 2]),
            args=(run.astype(float), sign),
        )
    crosses = found.f_x < 0
    moved = (run[crosses], left[crosses] + 1)
    grid[moved] = found.x[crosses]
    heights[moved] = (sign * found.f_x)[crosses]
