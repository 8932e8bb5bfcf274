"""Steps short enough to see every smooth pulse of the forcing, wherever it falls.

A solver judges a step by what it sees within it, and so takes a quiet stretch to go on for ever.
But a pulse is made of a few kinds of function, and each changes only as its argument moves.
Interval bounds on those arguments therefore show how long a step may be.
"""

from dataclasses import dataclass

import numpy as np
import sympy as sp

from epirepro.model.formulas.conditions import AtMost, Choose, Less, Magnitude, Sigmoid
from epirepro.model.formulas.expressions import TIME
from epirepro.model.formulas.numeric import Array, Mask, Values, evaluate
from epirepro.solve.prepare.intervals import bounds

# In one step, an exponential may change twentyfold, and a sine pass a quarter of its period.
LARGEST_PHASE_STEP = 3.0
# The phases beyond which a function is flat.
NEGLIGIBLE_EXPONENT = 230  # exp(-230) is 1e-100
SATURATED_SIGMOID = 40  # it equals one in double precision
SATURATED_ARCTANGENT = 50  # it is within 1e-10 of its limit
NEGLIGIBLE_POWER = -50  # it is 2e-22
# A power up to this one is as smooth as its base.
HIGHEST_SMOOTH_POWER = 4
# Halving the time ahead this often takes a step past the 53 bits of a float.
HALVINGS = 56
# The time ahead is judged in this many cells at once.
CELLS = 64
# A stretch that ends within this share of a step from the stop goes on to it, and leaves no sliver.
SLIVER = 1e-6


@dataclass(frozen=True)
class Feature:
    """A function in a rate that can form a pulse.

    It changes little while its `phase` moves by one, and is flat while that lies outside `live`.
    """

    phase: sp.Expr
    live: tuple[float, float]
    active: sp.Expr  # zero while the function lies in a branch that is not taken


def feature_of(node: sp.Expr, active: sp.Expr) -> Feature | None:
    """The feature that the outermost function of `node` makes, if it makes one."""
    argument = node.args[0]
    if isinstance(node, sp.exp):
        return Feature(argument, (-NEGLIGIBLE_EXPONENT, NEGLIGIBLE_EXPONENT), active)
    if isinstance(node, Sigmoid | sp.tanh):
        return Feature(argument, (-NEGLIGIBLE_EXPONENT, SATURATED_SIGMOID), active)
    if isinstance(node, sp.sin | sp.cos):
        return Feature(2 * argument, (-np.inf, np.inf), active)
    if isinstance(node, sp.atan):  # it turns where its argument is small, and ever less beyond
        return Feature(sp.log(1 + argument**2), (-np.inf, SATURATED_ARCTANGENT), active)
    if not node.is_Pow:
        return None
    if not node.exp.has(TIME):  # only a negative power or a high one counts
        if_high = Choose(0, AtMost(node.exp, HIGHEST_SMOOTH_POWER), active)
        active = Choose(active, Less(node.exp, 0), if_high)
    logarithm = node.exp * sp.log(Magnitude(argument))
    return None if active == 0 else Feature(logarithm, (NEGLIGIBLE_POWER, np.inf), active)


def next_stretch(features: tuple[Feature, ...], values: Values, stop: Array) -> tuple[Array, Array]:
    """For each run, the end of the next stretch of time, and the longest step within it.

    Both are NaN if no step is short enough, as at a pole.
    """
    now = values[TIME.name]
    runs = np.arange(len(stop))

    # Halve the time to the stop until one step could cover it, and then once more.
    widths = (stop - now) * 0.5 ** np.arange(HALVINGS)[:, None]
    usable = _resolved(features, values, now, now + widths) & (now + widths > now)
    widest = np.where(usable.any(axis=0), widths[usable.argmax(axis=0), runs], np.nan)
    step = widest / 2

    # The stretch lasts for as long as steps of that length serve. The first two are known to.
    edges = np.minimum(now + step * np.arange(CELLS + 1)[:, None], stop)
    resolved = _resolved(features, values, edges[:-1], edges[1:])
    cells_in_a_row = np.logical_and.accumulate(resolved).sum(axis=0)
    end = edges[np.maximum(cells_in_a_row, 2), runs]
    end = np.where(stop - end < SLIVER * step, stop, end)

    needs_no_limit = usable[0]
    return np.where(needs_no_limit, stop, end), np.where(needs_no_limit, np.inf, step)


def next_pulse(features: tuple[Feature, ...], values: Values, ahead: float) -> Array:
    """The first time, up to `ahead` times the present, at which the forcing is not a slow drift."""
    edges = values[TIME.name] * np.geomspace(1, ahead, CELLS + 1)[:, None]
    slow = _resolved(features, values, edges[:-1], edges[1:])
    first: Array = np.where(slow, np.inf, edges[:-1]).min(axis=0)
    return first


def _resolved(features: tuple[Feature, ...], values: Values, left: Array, right: Array) -> Mask:
    """Whether one step may cover each cell of time. The cells' last axis is the run."""
    resolved = np.ones(right.shape, dtype=bool)
    for feature in features:
        low, high = bounds(feature.phase, {TIME.name: (left, right)}, values)
        live_from, live_to = feature.live
        with np.errstate(invalid="ignore"):
            slow = high - low <= LARGEST_PHASE_STEP
        flat = (high < live_from) | (low > live_to)
        inactive = evaluate(feature.active, values) == 0
        resolved &= slow | flat | inactive
    return resolved
