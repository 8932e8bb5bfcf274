"""Steps short enough to see every smooth pulse of the forcing, wherever it falls.

A solver judges a step by what it sees within it, and so takes a quiet stretch to go on for ever.
But a pulse is made of a few kinds of function, and each changes only as its argument moves.
"""

from dataclasses import dataclass

import numpy as np
import sympy as sp

from epirepro.model.formulas.conditions import AtMost, Choose, Less, Magnitude, Sigmoid
from epirepro.model.formulas.expressions import TIME
from epirepro.model.formulas.numeric import Array, Mask, Values, evaluate
from epirepro.solve.prepare.intervals import bounds

LARGEST_PROGRESS = 3.0  # in one step
NEGLIGIBLE = 230  # exp(-230) is 1e-100
HALVINGS, CELLS = 56, 64


@dataclass(frozen=True)
class Feature:
    """A function that changes little while `progress` moves by one, or lies outside `live`."""

    progress: sp.Expr
    live: tuple[float, float]
    active: sp.Expr


def feature_of(node: sp.Expr, active: sp.Expr) -> Feature | None:
    argument = node.args[0]
    if isinstance(node, sp.exp):
        return Feature(argument, (-NEGLIGIBLE, NEGLIGIBLE), active)
    if isinstance(node, Sigmoid | sp.tanh):
        return Feature(argument, (-NEGLIGIBLE, 40), active)
    if isinstance(node, sp.sin | sp.cos):
        return Feature(2 * argument, (-np.inf, np.inf), active)
    if isinstance(node, sp.atan):  # it turns where its argument is small, and ever less beyond
        return Feature(sp.log(1 + argument**2), (-np.inf, 50), active)
    if not node.is_Pow:
        return None
    if not node.exp.has(TIME):  # a low power is as smooth as its base
        active = Choose(active, Less(node.exp, 0), Choose(0, AtMost(node.exp, 4), active))
    progress = node.exp * sp.log(Magnitude(argument))
    return None if active == 0 else Feature(progress, (-50, np.inf), active)


def _resolved(features: tuple[Feature, ...], values: Values, left: Array, right: Array) -> Mask:
    """Whether one step may cover each cell. The cells' last axis is the run."""
    resolved = np.ones(right.shape, dtype=bool)
    for feature in features:
        low, high = bounds(feature.progress, {TIME.name: (left, right)}, values)
        with np.errstate(invalid="ignore"):
            calm = high - low <= LARGEST_PROGRESS
        calm |= (high < feature.live[0]) | (low > feature.live[1])
        resolved &= calm | (evaluate(feature.active, values) == 0)
    return resolved


def next_stretch(features: tuple[Feature, ...], values: Values, stop: Array) -> tuple[Array, Array]:
    """The end of the next stretch, and the longest step within it; NaN if none is short enough."""
    now, runs = values[TIME.name], np.arange(len(stop))
    widths = (stop - now) * 0.5 ** np.arange(HALVINGS)[:, None]
    usable = _resolved(features, values, now, now + widths) & (now + widths > now)
    width = np.where(usable.any(axis=0), widths[usable.argmax(axis=0), runs], np.nan) / 2
    edges = np.minimum(now + width * np.arange(CELLS + 1)[:, None], stop)
    count = np.logical_and.accumulate(_resolved(features, values, edges[:-1], edges[1:])).sum(0)
    end = edges[np.maximum(count, 2), runs]
    end = np.where(stop - end < 1e-6 * width, stop, end)
    return np.where(usable[0], stop, end), np.where(usable[0], np.inf, width)


def next_pulse(features: tuple[Feature, ...], values: Values, ahead: float) -> Array:
    """The first time, up to `ahead` times the present, at which the forcing is not a slow drift."""
    edges = values[TIME.name] * np.geomspace(1, ahead, CELLS + 1)[:, None]
    calm = _resolved(features, values, edges[:-1], edges[1:])
    first: Array = np.where(calm, np.inf, edges[:-1]).min(axis=0)
    return first
