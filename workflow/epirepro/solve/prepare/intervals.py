"""Bounds on a smooth formula over ranges of its names, by interval arithmetic.

Sampling can miss a brief pulse between its points; a bound cannot.
"""

from collections.abc import Mapping
from functools import reduce
from typing import Any

import numpy as np
import sympy as sp

from epirepro.model.formulas.conditions import Choose, Magnitude, Sigmoid
from epirepro.model.formulas.functions import FUNCTIONS
from epirepro.model.formulas.numeric import Values, evaluate, names_in

Interval = tuple[Any, Any]
_RISING = (sp.exp, sp.log, sp.tanh, sp.asin, sp.atan, Sigmoid)


def bounds(formula: sp.Expr, ranges: Mapping[str, Interval], values: Values) -> Interval:
    """Names that have no range take their `values`. An unknown bound is infinite."""
    with np.errstate(all="ignore"):
        return _bounds(formula, ranges, values)


def _bounds(formula: sp.Expr, ranges: Mapping[str, Interval], values: Values) -> Interval:
    if names_in(formula).isdisjoint(ranges):
        value = evaluate(formula, values)
        return value, value
    if formula.is_Symbol:
        return ranges[formula.name]
    parts = [_bounds(part, ranges, values) for part in formula.args]
    low, high = _combined(formula.func, parts)
    return np.fmax(low, -np.inf), np.fmin(high, np.inf)


def _combined(function: Any, parts: list[Interval]) -> Interval:
    if function is sp.Add:
        return sum(low for low, _ in parts), sum(high for _, high in parts)
    if function is sp.Mul:
        return reduce(_product, parts)
    if function is sp.Pow:
        return _power(*parts)
    if function is Choose:
        value, (least, most), otherwise = parts
        sure, never = (least > 0) | (most < 0), (least == 0) & (most == 0)
        either = np.minimum(value[0], otherwise[0]), np.maximum(value[1], otherwise[1])
        low, high = (
            np.where(sure, value[end], np.where(never, otherwise[end], either[end]))
            for end in (0, 1)
        )
        return low, high
    low, high = parts[0]
    if function in _RISING:
        return FUNCTIONS[function].numpy(low), FUNCTIONS[function].numpy(high)
    if function is sp.acos:
        return np.arccos(high), np.arccos(low)
    if function is Magnitude:
        return _magnitude(low, high)
    if function in (sp.sin, sp.cos):
        shift = np.pi / 2 if function is sp.sin else 0.0
        return _cosine(low - shift, high - shift)
    return -np.inf, np.inf


def _product(first: Interval, second: Interval) -> Interval:
    # Zero times an unbounded end is zero.
    ends = [np.where((a == 0) | (b == 0), 0.0, a * b) for a in first for b in second]
    return reduce(np.minimum, ends), reduce(np.maximum, ends)


def _magnitude(low: Any, high: Any) -> Interval:
    return np.maximum(np.maximum(low, -high), 0.0), np.maximum(-low, high)


def _power(base: Interval, exponent: Interval) -> Interval:
    """A fractional power of a negative base counts as zero, as it does in the solver."""
    low, high = base
    fixed = exponent[0] == exponent[1]
    even, odd = (fixed & (np.mod(exponent[0], 2) == rest) for rest in (0, 1))
    least, most = _magnitude(low, high)
    floor = np.where(even, least, np.where(odd, low, np.maximum(low, 0.0))) + 0.0
    ceiling = np.where(even, most, np.where(odd, high, np.maximum(high, 0.0)))
    ends = [np.power(b, e) for b in (floor, ceiling) for e in exponent]
    pole = odd & (exponent[0] < 0) & (low < 0) & (high >= 0)
    return (
        np.where(pole, -np.inf, reduce(np.minimum, ends)),
        np.where(pole, np.inf, reduce(np.maximum, ends)),
    )


def _cosine(low: Any, high: Any) -> Interval:
    def passes(angle: float) -> Any:
        return np.floor((high - angle) / (2 * np.pi)) >= np.ceil((low - angle) / (2 * np.pi))

    ends = np.cos(low), np.cos(high)
    return (
        np.where(passes(np.pi), -1.0, np.minimum(*ends)),
        np.where(passes(0.0), 1.0, np.maximum(*ends)),
    )
