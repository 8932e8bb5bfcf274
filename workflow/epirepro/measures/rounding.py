"""How far rounding may have moved a formula's value, judged by the size of its terms."""

from collections.abc import Callable
from typing import Any

import numpy as np
import sympy as sp

from epirepro.measures.measurement import Measurement, Why
from epirepro.model.formulas.conditions import Condition, Floor, Mod
from epirepro.model.formulas.functions import FUNCTIONS
from epirepro.model.formulas.numeric import Array, Values, evaluate

# Relative errors, by where a number comes from.
OF_INPUT = 1e-14  # some tens of operations in double precision
OF_ALGEBRA = 1e-12  # a root or an eigenvalue, whose conditioning costs a few more digits
OF_SOLVE = 0.5e-9  # the global error of a run, so that two such numbers are alike within 1e-9


def solved(values: Array, why: Why) -> Measurement:
    """Numbers that come from a run, with a run's error."""
    return Measurement.of(values, why, OF_SOLVE * np.abs(values))


def rounding(formula: sp.Expr, values: Values, share: float) -> Any:
    """The error of `formula` if each name is off by that share of itself."""
    return with_error(formula, values, lambda name: share * np.abs(values[name]))[1]


def with_error(formula: sp.Expr, values: Values, error_of: Callable[[str], Any]) -> tuple[Any, Any]:
    """The value and its error, by first-order propagation through the formula's tree."""
    known: dict[sp.Expr, tuple[Any, Any]] = {}

    def walk(part: sp.Expr) -> tuple[Any, Any]:
        if part.is_Symbol:
            return values[part.name], error_of(part.name)
        if part.is_number:
            return evaluate(part, values), 0.0
        if part not in known:
            known[part] = _combined(part, [walk(argument) for argument in part.args])
        return known[part]

    with np.errstate(all="ignore"):
        value, error = walk(formula)
    return value, np.where(np.isfinite(error), error, 0.0)


def _combined(formula: sp.Expr, parts: list[tuple[Any, Any]]) -> tuple[Any, Any]:
    """The value and error of one operation, from those of its arguments."""
    values = [value for value, _ in parts]
    if formula.is_Add:
        return sum(values), sum(error for _, error in parts)
    if formula.is_Mul:
        value, error = parts[0]
        for factor, factor_error in parts[1:]:
            error = error * np.abs(factor) + factor_error * np.abs(value)
            value = value * factor
        return value, error
    function = FUNCTIONS[formula.func].numpy
    value = function(*values)
    error = 0.0
    if isinstance(formula, Condition | Floor | Mod):  # a jump is no error
        return value, error
    for index, (argument, argument_error) in enumerate(parts):
        nudged = [*values[:index], argument + argument_error, *values[index + 1 :]]
        error += np.abs(function(*nudged) - value)
    return value, error + OF_INPUT * np.abs(value)
