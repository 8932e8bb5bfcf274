"""SymPy's printers, taught to write conditions as a person would: `30 <= t < 60`, `I > 0.05`."""

from collections.abc import Iterable, Mapping
from typing import Any, ClassVar

import sympy as sp
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

from epirepro.model.formulas import conditions as c
from epirepro.model.formulas.expressions import TIME

_MIRRORED = {"<": ">", "<=": ">=", "==": "==", "!=": "!="}


def with_decimals(formula: sp.Expr) -> sp.Expr:
    """4/5 as 0.8. A fraction with no short decimal stays, and so does a power."""
    if formula.is_Rational:
        return sp.Float(formula) if formula.q > 1 and 10**9 % formula.q == 0 else formula
    parts = [with_decimals(part) for part in formula.args]
    if formula.is_Pow:
        parts[1] = formula.exp
    return formula if tuple(parts) == formula.args else formula.func(*parts, evaluate=False)


class _Conditions:
    signs: ClassVar[Mapping[str, str]] = {}
    brackets: ClassVar[str] = "({})"
    moving: Iterable[sp.Symbol] = ()  # these go on the left of a comparison
    _print: Any

    def condition(self, test: sp.Expr) -> str:
        """Without the brackets that make it a number."""
        if not isinstance(test, c.Condition):
            return str(self._print(test))
        if isinstance(test, c.Relation):
            return self._compared(test.spelling, *test.args)
        if isinstance(test, c.Not):
            return self._denied(test.args[0])
        first, second = test.args
        ordered = all(isinstance(part, c.Less | c.AtMost) for part in test.args)
        if isinstance(test, c.Both) and ordered and first.args[1] == second.args[0]:
            low, middle, high = map(self._print, (*first.args, second.args[1]))
            return " ".join(
                [low, self._sign(first.spelling), middle, self._sign(second.spelling), high]
            )
        parts = [
            self.brackets.format(self.condition(part))
            if isinstance(part, c.Either) and isinstance(test, c.Both)
            else self.condition(part)
            for part in test.args
        ]
        return f" {self._sign(test.spelling)} ".join(parts)

    def _sign(self, spelling: str) -> str:
        return self.signs.get(spelling, spelling)

    def _compared(self, sign: str, left: sp.Expr, right: sp.Expr) -> str:
        def rank(side: sp.Expr) -> tuple[bool, bool]:
            return side.has(TIME, *self.moving), not side.is_number

        if rank(left) < rank(right):
            sign, left, right = _MIRRORED[sign], right, left
        return f"{self._print(left)} {self._sign(sign)} {self._print(right)}"

    def _denied(self, test: sp.Expr) -> str:
        if isinstance(test, c.Equal):
            return self._compared("!=", *test.args)
        if isinstance(test, c.Not) and not isinstance(test.args[0], c.Condition):
            return self._compared("!=", test.args[0], sp.S.Zero)
        return f"{self._sign('not')} {self.brackets.format(self.condition(test))}"


class PlainPrinter(_Conditions, StrPrinter):  # type: ignore[misc]
    def _print(self, part: Any, **options: Any) -> str:
        if isinstance(part, c.Nonsmooth):
            part = with_decimals(part)
        if isinstance(part, c.Condition):
            return f"({self.condition(part)})"
        if isinstance(part, c.Choose):
            return f"piecewise({', '.join(self._case(*x) for x in enumerate(part.cases))})"
        return str(StrPrinter._print(self, part, **options))

    def _case(self, index: int, part: sp.Expr) -> str:
        return self.condition(part) if index % 2 else self._print(part)


class MathPrinter(_Conditions, LatexPrinter):  # type: ignore[misc]
    brackets = r"\left({}\right)"
    signs: ClassVar[Mapping[str, str]] = {
        "<=": r"\leq",
        ">=": r"\geq",
        "==": "=",
        "!=": r"\neq",
        **{word: rf"\;\text{{{word}}}\;" for word in ("and", "or", "not")},
    }

    def _print(self, part: Any, **options: Any) -> str:
        if not isinstance(part, c.Nonsmooth):
            return str(LatexPrinter._print(self, part, **options))
        text = self._nonsmooth(with_decimals(part))
        return rf"\left({text}\right)^{{{options['exp']}}}" if options.get("exp") else text

    def _nonsmooth(self, part: c.Nonsmooth) -> str:
        if isinstance(part, c.Condition):
            return rf"\left[{self.condition(part)}\right]"
        if isinstance(part, c.Choose):
            tests = [*map(self.condition, part.cases[1::2]), r"\text{otherwise}"]
            rows = zip(map(self._print, part.cases[::2]), tests, strict=True)
            return r"\begin{cases}" + r" \\ ".join(map(" & ".join, rows)) + r"\end{cases}"
        inside = ", ".join(map(self._print, part.args))
        if isinstance(part, c.Magnitude):
            return rf"\left|{inside}\right|"
        if isinstance(part, c.Floor):
            return rf"\left\lfloor {inside} \right\rfloor"
        return rf"\mathrm{{{part.spelling}}}\left({inside}\right)"
