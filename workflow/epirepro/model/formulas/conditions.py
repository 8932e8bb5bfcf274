"""Conditions, and the other functions with a jump or a corner, as SymPy functions.

A condition is the number 1 or 0. SymPy's own Piecewise, floor and Mod rewrite themselves and have
no usable derivatives, so these stay as the user wrote them.
"""

import operator
from collections.abc import Callable
from typing import Any, ClassVar

import sympy as sp


class Nonsmooth(sp.Function):  # type: ignore[misc]
    """Its derivative is the one that holds between its jumps."""

    is_real = True
    spelling: ClassVar[str]

    def _eval_derivative(self, variable: sp.Symbol) -> sp.Expr:
        return sp.S.Zero

    def _sympystr(self, printer: Any) -> str:
        return f"{self.spelling}({', '.join(map(printer._print, self.args))})"


class Condition(Nonsmooth):
    test: ClassVar[Callable[..., Any]]

    @classmethod
    def eval(cls, *arguments: sp.Expr) -> sp.Expr | None:
        if all(argument.is_number and argument.is_real for argument in arguments):
            return sp.Integer(bool(cls.test(*map(float, arguments))))
        return None

    def _sympystr(self, printer: Any) -> str:
        operands = [printer._print(argument) for argument in self.args]
        if len(operands) == 1:
            return f"({self.spelling} {operands[0]})"
        return "(" + f" {self.spelling} ".join(operands) + ")"


class Relation(Condition):
    """A comparison of two values."""


class Less(Relation):
    spelling, test = "<", operator.lt


class AtMost(Relation):
    spelling, test = "<=", operator.le


class Equal(Relation):
    spelling, test = "==", operator.eq


class Both(Condition):
    spelling, test = "and", operator.mul


class Either(Condition):
    spelling, test = "or", operator.add


class Not(Condition):
    spelling, test = "not", operator.not_


def as_condition(value: sp.Expr) -> sp.Expr:
    """Any other number, such as a parameter that turns a policy on, is true unless it is zero."""
    return value if isinstance(value, Condition) else Not(Not(value))


def varies_smoothly(formula: sp.Expr, *moving: sp.Symbol) -> bool:
    """Whether it changes with any of `moving` otherwise than by jumps."""
    jumps = {part: sp.Dummy() for part in formula.atoms(Floor, Condition)}
    return bool(formula.xreplace(jumps).has(*moving))


class Choose(Nonsmooth):
    """The first value if the condition holds, and else the second."""

    @classmethod
    def eval(cls, value: sp.Expr, condition: sp.Expr, otherwise: sp.Expr) -> sp.Expr | None:
        if condition.is_number:
            return otherwise if condition.is_zero else value
        return value if value == otherwise else None

    def _eval_derivative(self, variable: sp.Symbol) -> sp.Expr:
        value, condition, otherwise = self.args
        return Choose(value.diff(variable), condition, otherwise.diff(variable))

    @property
    def cases(self) -> list[sp.Expr]:
        """Value, condition, …, otherwise."""
        *first, last = self.args
        return [*first, *(last.cases if isinstance(last, Choose) else [last])]

    def _sympystr(self, printer: Any) -> str:
        return f"piecewise({', '.join(map(printer._print, self.cases))})"


class Floor(Nonsmooth):
    spelling = "floor"

    @classmethod
    def eval(cls, value: sp.Expr) -> sp.Expr | None:
        return sp.floor(value) if value.is_number else None


class Mod(Nonsmooth):
    """The remainder, which has the sign of the divisor."""

    spelling = "mod"

    @classmethod
    def eval(cls, value: sp.Expr, divisor: sp.Expr) -> sp.Expr | None:
        if divisor.is_zero:
            return sp.nan
        return value % divisor if value.is_number and divisor.is_number else None

    def _eval_derivative(self, variable: sp.Symbol) -> sp.Expr:
        value, divisor = self.args
        return value.diff(variable) - divisor.diff(variable) * Floor(value / divisor)


class Magnitude(Nonsmooth):
    spelling = "abs"

    @classmethod
    def eval(cls, value: sp.Expr) -> sp.Expr | None:
        return abs(value) if value.is_number else None

    def _eval_derivative(self, variable: sp.Symbol) -> sp.Expr:
        return Choose(-1, Less(self.args[0], 0), 1) * self.args[0].diff(variable)


class Sigmoid(sp.Function):  # type: ignore[misc]
    """1/(1 + exp(-x)), which a solver can evaluate where the exponential would overflow."""

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return self * Sigmoid(-self.args[0])
