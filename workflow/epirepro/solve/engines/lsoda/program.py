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

# Within this size of exponent, our guarded `exp` equals `math.exp`, which is quicker to call.
LARGEST_UNGUARDED_EXPONENT = 300

_SCALAR_FUNCTIONS = {
    function.sympy.__name__: function.scalar for function in FUNCTIONS.values() if function.scalar
}
# SciPy calls the inner function in every step, and a wrapper around it would cost a fifth more.
_TEMPLATE = """
def bind(coefficients):
    [{coefficients}] = coefficients
    def rates({time}, variables):
        [{variables}] = variables.tolist()
        {subexpressions}
        return [{rates}]
    return rates
"""


@dataclass(frozen=True)
class CompiledRates:
    """The right-hand side as generated Python, with its constant parts taken out."""

    coefficients: list[sp.Expr]  # those parts, which are worked out once for each piece
    # From their values to a function of the time and the variables.
    bind: Callable[[list[float]], Callable[[float, Array], list[float]]]


@cache
def compile_rates(coordinates: Coordinates) -> CompiledRates:
    """Generate the code. It holds the symbols of the coordinates, and no name of the user's."""
    moving = (TIME, *coordinates.variables)
    coefficients: dict[sp.Expr, sp.Symbol] = {}

    def hoisted(part: sp.Expr) -> sp.Expr:
        """The part with a coefficient k0, k1, … in place of all that is constant in it."""
        if part.is_Integer or part in moving:
            return part
        if not part.has(*moving):
            return coefficients.setdefault(part, sp.Symbol(f"k{len(coefficients)}"))
        if part.is_Add or part.is_Mul:
            constant, rest = part.as_independent(*moving, as_Add=part.is_Add)
            return part.func(hoisted(constant), *map(hoisted, part.func.make_args(rest)))
        return part.func(*map(hoisted, part.args))

    rates = [hoisted(rate) for rate in coordinates.rates]
    subexpressions = []
    # A common subexpression is always evaluated, and one from a branch not taken may have no value.
    if not any(rate.has(Choose) for rate in rates):
        subexpressions, rates = sp.cse(rates)
    code = _Printer({"fully_qualified_modules": False}).doprint
    source = _TEMPLATE.format(
        coefficients=", ".join(map(code, coefficients.values())),
        time=code(TIME),
        variables=", ".join(map(code, coordinates.variables)),
        subexpressions="; ".join(f"{code(name)} = {code(part)}" for name, part in subexpressions),
        rates=", ".join(map(code, rates)),
    )
    namespace: dict[str, Any] = _SCALAR_FUNCTIONS | {"Pow": _power, "unguarded_exp": math.exp}
    exec(source, namespace)
    return CompiledRates(list(coefficients), namespace["bind"])


def _power(base: float, exponent: float) -> float:
    """A power, in which a negative base counts as zero under a fractional exponent.

    A trial step may pass a root's zero. The steps are searched for a run that truly does.
    """
    return math.pow(base if base > 0 or exponent % 1 == 0 else 0.0, exponent)


class _Printer(PythonCodePrinter):  # type: ignore[misc]
    """Writes each function as a call by its SymPy name, and a choice as a lazy conditional."""

    def _print(self, part: Any, **options: Any) -> str:
        if isinstance(part, Choose):
            value, condition, otherwise = map(self._print, part.args)
            return f"(({value}) if {condition} else ({otherwise}))"
        if isinstance(part, sp.exp) and part.args[0].is_Symbol:
            name = part.args[0].name
            safe = f"-{LARGEST_UNGUARDED_EXPONENT} < {name} < {LARGEST_UNGUARDED_EXPONENT}"
            return f"(unguarded_exp({name}) if {safe} else exp({name}))"
        may_be_root = isinstance(part, sp.Pow) and not part.exp.is_Integer
        if isinstance(part, sp.Function) or may_be_root:
            return f"{type(part).__name__}({', '.join(map(self._print, part.args))})"
        return str(super()._print(part, **options))
