"""Many minima at once, each within its own bracket."""

from collections.abc import Callable

import numpy as np

from epirepro.model.formulas.numeric import Array, Indices

# From places, and the numbers of the brackets that they lie in, to values.
Function = Callable[[Array, Indices], Array]
NEWTON_STEPS = 8
SPACING = 2e-5  # of the differences that stand for derivatives
# Newton's method doubles its digits, so after a step this short the place is exact.
LAST_STEP = 1e-6
ROUNDING = 1e-15


def minima(function: Function, left: Array, middle: Array, right: Array) -> tuple[Array, Array]:
    """The place and the value of each. The function is lower at `middle` than at either end.

    Newton's method needs a few evaluations where SciPy's bracketing search needs dozens, so the
    search gets only those that Newton's method does not settle, such as corners.
    """
    places, pending = middle.copy(), np.arange(len(middle))
    for _ in range(NEWTON_STEPS):
        here, low, high = places[pending], left[pending], right[pending]
        spacing = np.minimum(SPACING, np.minimum(here - low, high - here))
        stencil = np.concatenate([here - spacing, here, here + spacing])
        before, centre, after = function(stencil, np.tile(pending, 3)).reshape(3, -1)
        with np.errstate(all="ignore"):
            curvature = before - 2 * centre + after
            step = spacing * (before - after) / (2 * curvature)
            level = np.abs(before - after) <= ROUNDING * np.abs(centre)
            level &= curvature >= -2 * ROUNDING * np.abs(centre)
        usable = (curvature > 0) & (low < here + step) & (here + step < high)
        halfway_downhill = (here + np.where(before < after, low, high)) / 2
        places[pending] = np.select([level, usable], [here, here + step], halfway_downhill)
        pending = pending[~(level | usable & (np.abs(step) < LAST_STEP))]
        if not len(pending):
            break
    else:
        from scipy.optimize.elementwise import find_minimum  # slow to load

        places[pending] = find_minimum(
            lambda place, number: function(place, number.astype(int)),
            (left[pending], middle[pending], right[pending]),
            args=(pending,),
            tolerances={"xatol": 1e-9},
        ).x
    return places, function(places, np.arange(len(places)))
