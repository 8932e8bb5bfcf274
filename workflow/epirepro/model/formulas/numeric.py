"""SymPy expressions evaluated on arrays."""

import operator
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache, reduce
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from epirepro.model.formulas.functions import FUNCTIONS

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]
Values = Mapping[str, Any]


@lru_cache(maxsize=50_000)
def _evaluator(expression: sp.Expr) -> Callable[[Values], Any]:
    """Walking SymPy's tree takes longer than the arithmetic, so each tree is walked once."""
    if expression.is_Symbol:
        return operator.itemgetter(expression.name)
    if expression.is_number:
        number = np.float64(expression if expression.is_extended_real else np.nan)
        return lambda _: number
    parts = [_evaluator(argument) for argument in expression.args]
    if expression.is_Add or expression.is_Mul:
        join = operator.add if expression.is_Add else operator.mul
        return lambda values: reduce(join, [part(values) for part in parts])
    function = FUNCTIONS[expression.func].numpy
    return lambda values: function(*[part(values) for part in parts])


@lru_cache(maxsize=50_000)
def names_in(expression: sp.Expr) -> frozenset[str]:
    if expression.is_Symbol:
        return frozenset([expression.name])
    return frozenset().union(*map(names_in, expression.args))


def evaluate(expression: sp.Expr, values: Values) -> Any:
    """The value of `expression`; where it has none, the result is not finite."""
    with np.errstate(all="ignore"):
        return _evaluator(expression)(values)


def for_each_run(value: Any, count: int) -> Array:
    """A new array with `value` for each of `count` runs. A constant formula gives one number."""
    return np.asarray(value + np.zeros(count))


def evaluate_rows(expressions: Iterable[sp.Expr], values: Values, count: int) -> Array:
    """A row for each expression, and a column for each of `count` runs."""
    return np.array([for_each_run(evaluate(row, values), count) for row in expressions])


def evaluate_matrix(matrix: sp.Matrix, values: Mapping[str, Any], count: int) -> Array:
    """A stack of `count` matrices."""
    result = np.zeros((count, *matrix.shape))
    for (row, column), entry in matrix.todok().items():
        result[:, row, column] = evaluate(entry, values)
    return result
