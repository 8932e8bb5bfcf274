"""Formulas as a model file has them: exact, and in the field's order, as in `beta*S*I/N`."""

from decimal import Decimal
from typing import Any

import sympy as sp

from epirepro.base.errors import InputError
from epirepro.model.formulas import conditions as c
from epirepro.model.formulas.expressions import TIME
from epirepro.model.formulas.functions import FUNCTIONS
from epirepro.model.formulas.printing import PlainPrinter
from epirepro.model.system import System

_SMALL = 1000  # a fraction with such a numerator reads better than its decimal


def _decimal(number: sp.Expr) -> str:
    """The shortest text that gives the same float."""
    digits, _, power = repr(float(number)).partition("e")
    return digits.removesuffix(".0") + (f"e{int(power)}" if power else "")


def _is_decimal(number: sp.Expr) -> bool:
    return not number.is_Rational or Decimal(_decimal(number)).as_integer_ratio() == (
        number.p,
        number.q,
    )


def _over_and_under(number: sp.Expr) -> tuple[str, str]:
    """A positive number as a quotient, in whichever form is exact and short."""
    if not _is_decimal(number):
        if number.p >= _SMALL and _is_decimal(1 / number):
            return "1", _decimal(1 / number)
        if len(f"{number.p}{number.q}") < len(_decimal(number)):
            return str(number.p), str(number.q)
    return _decimal(number), "1"


class FormulaWriter(PlainPrinter):
    """`doprint` gives text that the model's parser reads back as the same formula."""

    def __init__(self, system: System) -> None:
        super().__init__()
        self.system = system
        self.moving = system.symbols
        order = (*system.parameters, *system.derived, TIME.name, *system.states)
        self.places = {name: place for place, name in enumerate(order)}

    def _print(self, part: Any, **_: Any) -> str:
        if part.is_Symbol:
            return str(part.name)
        if part.is_Number and not part.is_finite:
            raise InputError(f"a model file has no number for '{part}'")
        if part.is_Add:
            return self._sum(part)
        if part.is_Number or part.is_Mul or (part.is_Pow and part.exp.is_negative):
            return self._product(part)
        if part.is_Pow:
            if part.exp == sp.S.Half:
                return f"sqrt({self._print(part.base)})"
            return f"{self._operand(part.base)}^{self._operand(part.exp)}"
        if part == sp.pi and "pi" not in self.places:
            return "pi"
        if part.is_NumberSymbol:
            return "exp(1)" if part == sp.E else _decimal(part)
        return self._call(part)

    def _call(self, part: sp.Expr) -> str:
        if isinstance(part, c.Condition):
            return f"({self.condition(part)})"
        if isinstance(part, c.Choose):
            return f"piecewise({', '.join(self._case(*x) for x in enumerate(part.cases))})"
        function = FUNCTIONS.get(c.Magnitude if isinstance(part, sp.Abs) else part.func)
        if function and function.spelling:
            return f"{function.spelling}({', '.join(map(self._print, part.args))})"
        if function and function.pieces:
            return f"({self._print(function.pieces(*part.args))})"
        raise InputError(f"a model file has no function '{part.func.__name__}'")

    def _operand(self, part: sp.Expr) -> str:
        text = self._print(part)
        whole = part.is_Symbol or part.is_Function or not {"/", "-", "*", "^", " "} & set(text)
        return text if whole else f"({text})"

    def _places(self, part: sp.Expr) -> list[int]:
        """Its last name counts first, so that what has a state follows what has none."""
        return sorted((self.places[s.name] for s in part.free_symbols), reverse=True)

    def _sum(self, total: sp.Expr) -> str:
        def order(term: sp.Expr) -> tuple[bool, list[int]]:
            return term.as_coeff_Mul()[0].is_negative, self._places(term)

        first, *rest = map(self._print, sorted(total.args, key=order))
        return first + "".join(f" - {x[1:]}" if x[0] == "-" else f" + {x}" for x in rest)

    def _product(self, product: sp.Expr) -> str:
        def order(factor: sp.Expr) -> tuple[bool, bool, list[int]]:
            moves = self.system.written_out(factor).has(*self.system.symbols)
            return moves, not factor.is_Symbol, self._places(factor)

        number, rest = product.as_coeff_Mul()
        over, under = ([text] if text != "1" else [] for text in _over_and_under(abs(number)))
        for factor in sorted(sp.Mul.make_args(rest) if rest != 1 else (), key=order):
            divides = factor.is_Pow and factor.exp.is_negative
            shown = factor.base**-factor.exp if divides else factor
            text = self._print(shown)
            bare = shown.is_Pow or shown.is_Function or shown.is_Symbol
            (under if divides else over).append(text if bare else self._operand(shown))
        divisor = f"/({'*'.join(under)})" if len(under) > 1 else "".join(f"/{x}" for x in under)
        sign = "-" if number.is_negative else ""
        return sign + ("*".join(over) or "1") + divisor
