"""The rates in some coordinates, as a Python function of floats, for SciPy to call."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import sympy as sp
from sympy.printing.pycode import PythonCodePrinter

from epirepro.model.formulas.conditions import Choose
from epirepro.model.formulas.expressions import TIME
from epirepro.model.formulas.functions import FUNCTIONS
from epirepro.model.formulas.numeric import Array
from epirepro.solve.prepare.coordinates import Coordinates

_SCALAR = {f.sympy.__name__: f.scalar for f in FUNCTIONS.values() if f.scalar}
# SciPy calls the inner function in every step, and a wrapper around it would cost a fifth more.
_TEMPLATE = """
def bound(coefficients):
    [{coefficients}] = coefficients
    def rates({time}, variables):
        [{variables}] = variables.tolist()
        {shared}
        return [{rates}]
    return rates
"""


def _power(base: float, exponent: float) -> float:
    """A trial step may pass a root's zero. The steps are searched for a run that truly does."""
    return math.pow(base if base > 0 or exponent % 1 == 0 else 0.0, exponent)


class _Printer(PythonCodePrinter):  # type: ignore[misc]
    def _print(self, part: Any, **options: Any) -> str:
        if isinstance(part, Choose):
            return "(({}) if {} else ({}))".format(*map(self._print, part.args))
        if isinstance(part, sp.exp) and part.args[0].is_Symbol:  # a call of ours costs more
            return "(usual_exp({0}) if -300 < {0} < 300 else exp({0}))".format(part.args[0].name)
        if isinstance(part, sp.Function) or (isinstance(part, sp.Pow) and not part.exp.is_Integer):
            return f"{type(part).__name__}({', '.join(map(self._print, part.args))})"
        return str(super()._print(part, **options))


@dataclass(frozen=True)
class Program:
    coefficients: list[sp.Expr]  # the constant parts of the rates, worked out once for each piece
    # From the values of those to a function of the time and the variables.
    bound: Callable[[list[float]], Callable[[float, Array], list[float]]]


@cache
def compiled(coordinates: Coordinates) -> Program:
    moving, names = (TIME, *coordinates.variables), dict[sp.Expr, sp.Symbol]()

    def hoisted(part: sp.Expr) -> sp.Expr:
        if part.is_Integer or part in moving:
            return part
        if not part.has(*moving):
            return names.setdefault(part, sp.Symbol(f"k{len(names)}"))
        if part.is_Add or part.is_Mul:
            constant, rest = part.as_independent(*moving, as_Add=part.is_Add)
            return part.func(hoisted(constant), *map(hoisted, part.func.make_args(rest)))
        return part.func(*map(hoisted, part.args))

    rates = [hoisted(rate) for rate in coordinates.rates]
    shared, branching = [], any(rate.has(Choose) for rate in rates)
    if not branching:  # a branch not taken may have no value
        shared, rates = sp.cse(rates)
    text = _Printer({"fully_qualified_modules": False}).doprint
    # Only our own symbols reach the generated code: the coordinates have replaced the user's names.
    source = _TEMPLATE.format(
        coefficients=", ".join(map(text, names.values())),
        time=text(TIME),
        variables=", ".join(map(text, coordinates.variables)),
        shared="; ".join(f"{text(name)} = {text(part)}" for name, part in shared),
        rates=", ".join(map(text, rates)),
    )
    namespace: dict[str, Any] = _SCALAR | {"Pow": _power, "usual_exp": math.exp}
    exec(source, namespace)
    return Program(list(names), namespace["bound"])
