"""How far rounding may have moved a formula's value, judged by the size of its terms."""

from collections.abc import Callable
from typing import Any

import numpy as np
import sympy as sp

from epirepro.model.formulas.conditions import Condition, Floor, Mod
from epirepro.model.formulas.functions import FUNCTIONS
from epirepro.model.formulas.numeric import Values, evaluate

# As shares of a number. Two numbers from a solve are alike within 1e-9, half from each.
OF_INPUT, OF_ALGEBRA, OF_SOLVE = 1e-14, 1e-12, 0.5e-9


def rounding(formula: sp.Expr, values: Values, share: float) -> Any:
    """The error of `formula` if each name is off by that share of itself."""
    return with_error(formula, values, lambda name: share * np.abs(values[name]))[1]


def with_error(formula: sp.Expr, values: Values, error_of: Callable[[str], Any]) -> tuple[Any, Any]:
    """The value and its error, to first order."""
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
    values = [value for value, _ in parts]
    if formula.is_Add:
        return sum(values), sum(error for _, error in parts)
    if formula.is_Mul:
        value, error = parts[0]
        for factor, off in parts[1:]:
            value, error = value * factor, error * np.abs(factor) + off * np.abs(value)
        return value, error
    function = FUNCTIONS[formula.func].numpy
    value, error = function(*values), 0.0
    if isinstance(formula, Condition | Floor | Mod):  # a jump is no error
        return value, error
    for index, (argument, off) in enumerate(parts):
        error += np.abs(function(*values[:index], argument + off, *values[index + 1 :]) - value)
    return value, error + OF_INPUT * np.abs(value)
