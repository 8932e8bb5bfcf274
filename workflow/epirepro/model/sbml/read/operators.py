"""MathML's operators, in terms of the one table of functions."""

import math
import operator
from collections.abc import Callable
from functools import reduce
from itertools import pairwise

import sympy as sp

from epirepro.base import limits
from epirepro.base.errors import InputError
from epirepro.model.formulas import conditions as c
from epirepro.model.formulas.functions import BY_SPELLING

Operation = Callable[..., sp.Expr]


def _power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    if base.is_number and exponent.is_number:
        try:
            value = math.pow(base, exponent)
        except (OverflowError, ValueError):
            raise InputError("a power is not a finite real number") from None
        if not exponent.is_Integer or abs(exponent) > limits.DEGREE:  # slow to keep exact
            return sp.Rational(repr(value))
    if exponent.is_number and abs(exponent) > limits.DEGREE:
        raise InputError(f"a power is above the limit of {limits.DEGREE}")
    return base**exponent


def _factorial(value: sp.Expr) -> sp.Expr:
    if not (value.is_Integer and 0 <= value <= 170):
        raise InputError("<factorial> is not supported, but for a whole number up to 170")
    return sp.factorial(value)


def _quotient(dividend: sp.Expr, divisor: sp.Expr) -> sp.Expr:
    """Rounded towards zero."""
    ratio = dividend / divisor
    return c.Choose(-c.Floor(-ratio), c.Less(ratio, 0), c.Floor(ratio))


def _piecewise(*parts: sp.Expr) -> sp.Expr:
    """With no <otherwise> it has no value once every condition fails, and nor has 1/0."""
    cases = list(zip(parts[::2], map(c.as_condition, parts[1::2]), strict=False))
    result = parts[-1] if len(parts) % 2 else 1 / cases[-1][1]
    for value, condition in reversed(cases):
        result = c.Choose(value, condition, result)
    # A condition is itself 1 or 0.
    return result.args[1] if isinstance(result, c.Choose) and result.args[::2] == (1, 0) else result


def _chained(compare: Operation) -> Operation:
    return lambda *sides: reduce(c.Both, [compare(*pair) for pair in pairwise(sides)])


def _joined(join: Operation, empty: int) -> Operation:
    return lambda *parts: reduce(join, map(c.as_condition, parts)) if parts else sp.Integer(empty)


def _sinh(x: sp.Expr) -> sp.Expr:
    return (sp.exp(x) - sp.exp(-x)) / 2


def _cosh(x: sp.Expr) -> sp.Expr:
    return (sp.exp(x) + sp.exp(-x)) / 2


def _arcsinh(x: sp.Expr) -> sp.Expr:
    return sp.log(x + sp.sqrt(x**2 + 1))


def _arccosh(x: sp.Expr) -> sp.Expr:
    return sp.log(x + sp.sqrt(x**2 - 1))


def _arctanh(x: sp.Expr) -> sp.Expr:
    return sp.log((1 + x) / (1 - x)) / 2


# By the name of libSBML's AST_ constant: the table's own functions, and then those that it lacks.
_OF_ONE: dict[str, Operation] = {
    **{f.sbml: f.sympy for f in BY_SPELLING.values() if f.sbml and f.arguments == 1},
    "FUNCTION_CEILING": lambda x: -c.Floor(-x),
    "FUNCTION_FACTORIAL": _factorial,
    "FUNCTION_TAN": lambda x: sp.sin(x) / sp.cos(x),
    "FUNCTION_SEC": lambda x: 1 / sp.cos(x),
    "FUNCTION_CSC": lambda x: 1 / sp.sin(x),
    "FUNCTION_COT": lambda x: sp.cos(x) / sp.sin(x),
    "FUNCTION_SINH": _sinh,
    "FUNCTION_COSH": _cosh,
    "FUNCTION_SECH": lambda x: 1 / _cosh(x),
    "FUNCTION_CSCH": lambda x: 1 / _sinh(x),
    "FUNCTION_COTH": lambda x: 1 / sp.tanh(x),
    "FUNCTION_ARCSEC": lambda x: sp.acos(1 / x),
    "FUNCTION_ARCCSC": lambda x: sp.asin(1 / x),
    "FUNCTION_ARCCOT": lambda x: sp.pi / 2 if x.is_zero else sp.atan(1 / x),
    "FUNCTION_ARCSINH": _arcsinh,
    "FUNCTION_ARCCOSH": _arccosh,
    "FUNCTION_ARCTANH": _arctanh,
    "FUNCTION_ARCSECH": lambda x: _arccosh(1 / x),
    "FUNCTION_ARCCSCH": lambda x: _arcsinh(1 / x),
    "FUNCTION_ARCCOTH": lambda x: _arctanh(1 / x),
    "LOGICAL_NOT": c.Not,
}
_OF_TWO: dict[str, Operation] = {
    "DIVIDE": operator.truediv,
    "POWER": _power,
    "FUNCTION_POWER": _power,
    "FUNCTION_ROOT": lambda degree, x: _power(x, 1 / degree),  # libSBML fills in the default
    "FUNCTION_LOG": lambda base, x: sp.log(x) / sp.log(base),
    "FUNCTION_QUOTIENT": _quotient,
    "FUNCTION_REM": lambda a, b: a - b * _quotient(a, b),
    "RELATIONAL_NEQ": lambda a, b: c.Not(c.Equal(a, b)),
    "LOGICAL_IMPLIES": lambda a, b: c.Either(c.Not(a), c.as_condition(b)),
}
# Each with the fewest and the most arguments that it takes.
OPERATORS: dict[str, tuple[Operation, int, float]] = {
    **{kind: (operation, 1, 1) for kind, operation in _OF_ONE.items()},
    **{kind: (operation, 2, 2) for kind, operation in _OF_TWO.items()},
    "PLUS": (sp.Add, 0, math.inf),
    "TIMES": (sp.Mul, 0, math.inf),
    "MINUS": (lambda a, b=None: -a if b is None else a - b, 1, 2),
    "FUNCTION_MIN": (sp.Min, 1, math.inf),
    "FUNCTION_MAX": (sp.Max, 1, math.inf),
    "FUNCTION_PIECEWISE": (_piecewise, 1, math.inf),
    "RELATIONAL_LT": (_chained(c.Less), 2, math.inf),
    "RELATIONAL_LEQ": (_chained(c.AtMost), 2, math.inf),
    "RELATIONAL_GT": (_chained(lambda a, b: c.Less(b, a)), 2, math.inf),
    "RELATIONAL_GEQ": (_chained(lambda a, b: c.AtMost(b, a)), 2, math.inf),
    "RELATIONAL_EQ": (_chained(c.Equal), 2, math.inf),
    "LOGICAL_AND": (_joined(c.Both, 1), 0, math.inf),
    "LOGICAL_OR": (_joined(c.Either, 0), 0, math.inf),
    "LOGICAL_XOR": (_joined(lambda a, b: c.Not(c.Equal(a, b)), 0), 0, math.inf),
}
