"""Many minima at once, each within its own bracket."""

from collections.abc import Callable

import numpy as np

from epirepro.model.formulas.numeric import Array, Indices, Mask

# From places, and the numbers of the brackets that they lie in, to values.
Objective = Callable[[Array, Indices], Array]

# Newton's method settles a smooth minimum in about half as many iterations.
NEWTON_ITERATIONS = 8
# Central differences err least at a spacing near the cube root of the machine epsilon.
DIFFERENCE_SPACING = 2e-5
# Newton's method doubles its digits, so after a step this short no other is needed.
LAST_NEWTON_STEP = 1e-6
# Values that differ by this share of their size, which is a few floats, count as equal.
VALUE_ROUNDOFF = 1e-15
# How closely the bracketing search locates a minimum, such as a corner.
BRACKET_TOLERANCE = 1e-9


def minima(function: Objective, left: Array, middle: Array, right: Array) -> tuple[Array, Array]:
    """The place and the value of each minimum. The function is lower at `middle` than at the ends.

    This is Newton's method on central differences, kept within the bracket. It needs a few
    evaluations where SciPy's bracketing search (Chandrupatla's method) needs dozens. So the search
    gets only the minima that Newton's method does not settle, such as corners.
    """
    places = middle.copy()
    pending = np.arange(len(middle))
    for _ in range(NEWTON_ITERATIONS):
        places[pending], converged = _newton_step(
            function, pending, left[pending], places[pending], right[pending]
        )
        pending = pending[~converged]
        if not len(pending):
            break
    else:
        from scipy.optimize.elementwise import find_minimum  # slow to load

        places[pending] = find_minimum(
            lambda place, bracket: function(place, bracket.astype(int)),
            (left[pending], middle[pending], right[pending]),
            args=(pending,),
            tolerances={"xatol": BRACKET_TOLERANCE},
        ).x
    return places, function(places, np.arange(len(places)))


def _newton_step(
    function: Objective, brackets: Indices, left: Array, here: Array, right: Array
) -> tuple[Array, Mask]:
    """The next place in each bracket, and whether it is the minimum.

    Where Newton's step would climb or leave the bracket, it goes halfway to the downhill end.
    """
    spacing = np.minimum(DIFFERENCE_SPACING, np.minimum(here - left, right - here))
    stencil = np.concatenate([here - spacing, here, here + spacing])
    before, centre, after = function(stencil, np.tile(brackets, 3)).reshape(3, -1)
    with np.errstate(all="ignore"):
        second_difference = before - 2 * centre + after
        step = spacing * (before - after) / (2 * second_difference)
        stationary = np.abs(before - after) <= VALUE_ROUNDOFF * np.abs(centre)
        no_maximum = second_difference >= -2 * VALUE_ROUNDOFF * np.abs(centre)
    arrived = stationary & no_maximum
    newton = here + step
    usable = (second_difference > 0) & (left < newton) & (newton < right)
    halfway_downhill = (here + np.where(before < after, left, right)) / 2
    converged = arrived | (usable & (np.abs(step) < LAST_NEWTON_STEP))
    return np.select([arrived, usable], [here, newton], halfway_downhill), converged
