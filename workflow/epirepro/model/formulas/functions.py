"""The one table of functions. The parser, the evaluator, both solvers and SBML read it."""

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np
import sympy as sp

from epirepro.model.formulas import conditions as c

Operation = Callable[..., Any]


@dataclass(frozen=True)
class Function:
    """A smooth function has `scalar` and `heyoka`.

    Any other has `pieces`, which rewrites it with Choose, Floor, Less and AtMost alone. The solvers
    hold those constant between switches, and so never meet it.
    """

    sympy: Operation
    numpy: Operation
    spelling: str = ""  # how a model file calls it, if by a name
    arguments: int | None = 1  # None for two or more
    sbml: str = ""  # libSBML's AST_ constant; without one, SBML gets its `pieces`
    scalar: Operation | None = None
    heyoka: str = ""
    pieces: Operation | None = None


def _exp(value: float) -> float:
    # A trial step may overshoot wildly; the solver needs a number in order to reject it.
    # And LSODA's own arithmetic overflows on rates that are all but the smallest floats.
    return math.exp(value if value < 300 else 300) if not value < -600 else 0.0


def _sigmoid(value: float) -> float:
    small = _exp(-abs(value))
    return (1 if value > 0 else small) / (1 + small)


def _truth(test: Operation) -> Operation:
    """What rests on a missing value is missing too, not false."""
    return lambda *values: np.where(
        reduce(np.logical_or, map(np.isnan, values)), np.nan, test(*values)
    )


def _choose(value: Any, condition: Any, otherwise: Any) -> Any:
    return np.where(np.isnan(condition), np.nan, np.where(condition != 0, value, otherwise))


def _folded(operation: Operation) -> Operation:
    return lambda *values: reduce(operation, values)


def _equal(left: sp.Expr, right: sp.Expr) -> sp.Expr:
    return c.AtMost(left, right) * c.AtMost(right, left)


def _not(value: sp.Expr) -> sp.Expr:
    return c.Choose(0, value, 1)


def _magnitude(value: sp.Expr) -> sp.Expr:
    return c.Choose(-value, c.Less(value, 0), value)


def _smooth(name: str, sbml: str, scalar: Operation) -> Function:
    return Function(getattr(sp, name), getattr(np, name), name, 1, sbml, scalar, name)


_TABLE = [
    _smooth("exp", "FUNCTION_EXP", _exp),
    _smooth("log", "FUNCTION_LN", math.log),
    _smooth("sin", "FUNCTION_SIN", math.sin),
    _smooth("cos", "FUNCTION_COS", math.cos),
    _smooth("tanh", "FUNCTION_TANH", math.tanh),
    Function(sp.asin, np.arcsin, "asin", 1, "FUNCTION_ARCSIN", math.asin, "asin"),
    Function(sp.acos, np.arccos, "acos", 1, "FUNCTION_ARCCOS", math.acos, "acos"),
    Function(sp.atan, np.arctan, "atan", 1, "FUNCTION_ARCTAN", math.atan, "atan"),
    Function(sp.sqrt, np.sqrt, "sqrt"),  # SymPy makes it a power
    Function(sp.Pow, np.power, sbml="FUNCTION_POWER", scalar=math.pow, heyoka="pow"),
    Function(
        c.Sigmoid,
        lambda x: 1 / (1 + np.exp(-x)),
        scalar=_sigmoid,
        heyoka="sigmoid",
    ),
    Function(
        sp.Min,
        _folded(np.minimum),
        "min",
        None,
        "FUNCTION_MIN",
        pieces=_folded(lambda a, b: c.Choose(a, c.Less(a, b), b)),
    ),
    Function(
        sp.Max,
        _folded(np.maximum),
        "max",
        None,
        "FUNCTION_MAX",
        pieces=_folded(lambda a, b: c.Choose(b, c.Less(a, b), a)),
    ),
    Function(c.Magnitude, np.abs, "abs", 1, "FUNCTION_ABS", pieces=_magnitude),
    Function(c.Floor, np.floor, "floor", 1, "FUNCTION_FLOOR"),
    # SBML's own remainder has the sign of the dividend.
    Function(c.Mod, np.mod, "mod", 2, pieces=lambda a, b: a - b * c.Floor(a / b)),
    Function(c.Choose, _choose, "piecewise", None, "FUNCTION_PIECEWISE"),
    Function(c.Less, _truth(operator.lt), sbml="RELATIONAL_LT"),
    Function(c.AtMost, _truth(operator.le), sbml="RELATIONAL_LEQ"),
    Function(c.Equal, _truth(operator.eq), sbml="RELATIONAL_EQ", pieces=_equal),
    Function(c.Both, _truth(np.logical_and), sbml="LOGICAL_AND", pieces=operator.mul),
    Function(
        c.Either, _truth(np.logical_or), sbml="LOGICAL_OR", pieces=lambda a, b: c.Choose(1, a, b)
    ),
    Function(c.Not, _truth(np.logical_not), sbml="LOGICAL_NOT", pieces=_not),
    # SymPy brings these in, when it simplifies or differentiates.
    Function(sp.Abs, np.abs, sbml="FUNCTION_ABS", pieces=_magnitude),
    Function(sp.sign, np.sign, pieces=lambda x: c.Less(0, x) - c.Less(x, 0)),
    Function(sp.Heaviside, np.heaviside, pieces=lambda x, _: c.Less(0, x)),
]
FUNCTIONS: dict[Any, Function] = {function.sympy: function for function in _TABLE}
BY_SPELLING = {function.spelling: function for function in _TABLE if function.spelling}
