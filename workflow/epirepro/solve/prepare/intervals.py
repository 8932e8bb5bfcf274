"""Bounds on a smooth formula over ranges of its names, by interval arithmetic.

This is the natural interval extension of Moore, Interval Analysis (1966), on arrays. Sampling can
miss a brief pulse between its points; a bound cannot. A name that occurs twice makes the bounds
wider than the true range. The ends are not rounded outwards, so they hold to rounding error.
"""

from collections.abc import Mapping
from functools import reduce
from typing import Any

import numpy as np
import sympy as sp

from epirepro.base.numbers import without_negative_zero
from epirepro.model.formulas.conditions import Choose, Magnitude, Sigmoid
from epirepro.model.formulas.functions import FUNCTIONS
from epirepro.model.formulas.numeric import Values, evaluate, names_in

Interval = tuple[Any, Any]  # the low end and the high one, each a number or an array
_INCREASING = (sp.exp, sp.log, sp.tanh, sp.asin, sp.atan, Sigmoid)


def bounds(formula: sp.Expr, ranges: Mapping[str, Interval], values: Values) -> Interval:
    """An interval that holds every value of the formula. An unknown bound is infinite.

    Names that have no range take their `values`.
    """
    with np.errstate(all="ignore"):
        return _bounds(formula, ranges, values)


def _bounds(formula: sp.Expr, ranges: Mapping[str, Interval], values: Values) -> Interval:
    if names_in(formula).isdisjoint(ranges):
        value = evaluate(formula, values)
        return value, value
    if formula.is_Symbol:
        return ranges[formula.name]
    arguments = [_bounds(part, ranges, values) for part in formula.args]
    low, high = _image(formula.func, arguments)
    return np.fmax(low, -np.inf), np.fmin(high, np.inf)  # an end that is NaN becomes infinite


def _image(function: Any, arguments: list[Interval]) -> Interval:
    """Bounds on one function, from those on its arguments."""
    if function is sp.Add:
        return sum(low for low, _ in arguments), sum(high for _, high in arguments)
    if function is sp.Mul:
        return reduce(_product, arguments)
    if function is sp.Pow:
        return _power(*arguments)
    if function is Choose:
        return _choice(*arguments)
    low, high = arguments[0]
    if function in _INCREASING:
        return FUNCTIONS[function].numpy(low), FUNCTIONS[function].numpy(high)
    if function is sp.acos:
        return np.arccos(high), np.arccos(low)
    if function is Magnitude:
        return _magnitude(low, high)
    if function is sp.cos:
        return _cosine(low, high)
    if function is sp.sin:
        return _cosine(low - np.pi / 2, high - np.pi / 2)
    return -np.inf, np.inf


def _choice(value: Interval, condition: Interval, otherwise: Interval) -> Interval:
    """The bounds of one branch where the condition is decided, and elsewhere the hull of both."""
    condition_low, condition_high = condition
    always = (condition_low > 0) | (condition_high < 0)
    never = (condition_low == 0) & (condition_high == 0)
    hull = np.minimum(value[0], otherwise[0]), np.maximum(value[1], otherwise[1])
    low, high = (
        np.where(always, if_true, np.where(never, if_false, if_undecided))
        for if_true, if_false, if_undecided in zip(value, otherwise, hull, strict=True)
    )
    return low, high


def _product(first: Interval, second: Interval) -> Interval:
    # Zero times an unbounded end is zero.
    corners = [np.where((a == 0) | (b == 0), 0.0, a * b) for a in first for b in second]
    return reduce(np.minimum, corners), reduce(np.maximum, corners)


def _magnitude(low: Any, high: Any) -> Interval:
    return np.maximum(np.maximum(low, -high), 0.0), np.maximum(-low, high)


def _power(base: Interval, exponent: Interval) -> Interval:
    """Bounds on a power. As in the solver, the root of a negative base is zero."""
    low, high = base
    exponent_low, exponent_high = exponent
    constant = exponent_low == exponent_high
    even = constant & (np.mod(exponent_low, 2) == 0)
    odd = constant & (np.mod(exponent_low, 2) == 1)

    # The power is monotone between these two bases, unless it has a pole there.
    least_size, most_size = _magnitude(low, high)
    least = np.where(even, least_size, np.where(odd, low, np.maximum(low, 0.0)))
    least = without_negative_zero(least)  # 1/-0.0 would have the wrong sign
    most = np.where(even, most_size, np.where(odd, high, np.maximum(high, 0.0)))
    corners = [np.power(end, power) for end in (least, most) for power in exponent]
    pole = odd & (exponent_low < 0) & (low < 0) & (high >= 0)
    return (
        np.where(pole, -np.inf, reduce(np.minimum, corners)),
        np.where(pole, np.inf, reduce(np.maximum, corners)),
    )


def _cosine(low: Any, high: Any) -> Interval:
    def contains(angle: float) -> Any:
        """Whether the interval holds the angle, give or take whole turns."""
        return np.floor((high - angle) / (2 * np.pi)) >= np.ceil((low - angle) / (2 * np.pi))

    at_ends = np.cos(low), np.cos(high)
    return (
        np.where(contains(np.pi), -1.0, np.minimum(*at_ends)),
        np.where(contains(0.0), 1.0, np.maximum(*at_ends)),
    )
