"""SymPy expressions evaluated on arrays."""

import operator
from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]

_NUMPY: dict[str, Callable[..., Any]] = {
    "exp": np.exp,
    "log": np.log,
    "sin": np.sin,
    "cos": np.cos,
    "tanh": np.tanh,
    "Abs": np.abs,
    "sign": np.sign,
    "Heaviside": np.heaviside,
    "Min": lambda *values: reduce(np.minimum, values),
    "Max": lambda *values: reduce(np.maximum, values),
    "Pow": np.power,
}


def fold(
    expression: sp.Expr, values: Mapping[str, Any], functions: Mapping[str, Callable[..., Any]]
) -> Any:
    """Rebuild `expression` from the values of its names, in any library's arithmetic."""
    if expression.is_Symbol:
        return values[expression.name]
    if expression.is_number:
        return float(expression) if expression.is_extended_real else np.nan
    arguments = [fold(argument, values, functions) for argument in expression.args]
    if expression.is_Add or expression.is_Mul:
        return reduce(operator.add if expression.is_Add else operator.mul, arguments)
    return functions[type(expression).__name__](*arguments)


def evaluate(expression: sp.Expr, values: Mapping[str, Any]) -> Any:
    """The value of `expression`; where it has none, the result is not finite."""
    with np.errstate(all="ignore"):
        return fold(expression, values, _NUMPY)


def evaluate_matrix(matrix: sp.Matrix, values: Mapping[str, Any], count: int) -> Array:
    """A stack of `count` matrices."""
    result = np.zeros((count, *matrix.shape))
    for (row, column), entry in matrix.todok().items():
        result[:, row, column] = evaluate(entry, values)
    return result
