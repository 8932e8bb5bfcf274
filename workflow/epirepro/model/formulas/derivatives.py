"""Numerical derivatives by the chain rule: exact, and in a large model quicker than SymPy's."""

from collections.abc import Sequence
from functools import cache, reduce
from operator import mul
from typing import Any

import numpy as np
import sympy as sp

from epirepro.model.formulas.numeric import Array, Values, evaluate, names_in

Gradient = dict[str, Any]


@cache
def _partials(function: Any, count: int) -> tuple[list[str], list[sp.Expr]]:
    arguments = sp.symbols(f"x:{count}", real=True)
    if function is sp.Pow:  # SymPy's own form divides by the base
        base, exponent = arguments
        partials = [exponent * base ** (exponent - 1), base**exponent * sp.log(base)]
    else:
        partials = [function(*arguments).diff(x) for x in arguments]
    return [x.name for x in arguments], partials


def _times(factor: Any, slope: Any) -> Any:
    """Zero where either is, although the other is infinite: sqrt(x)*y is flat in x at y = 0."""
    product = factor * slope
    return (
        np.where((factor == 0) | (slope == 0), 0.0, product) if np.isnan(product).any() else product
    )


class _Differentiator:
    def __init__(self, names: Sequence[str], values: Values) -> None:
        self.names, self.values = frozenset(names), values
        self.known: dict[sp.Expr, Gradient] = {}

    def __call__(self, formula: sp.Expr) -> Gradient:
        if self.names.isdisjoint(names_in(formula)):
            return {}
        if formula.is_Symbol:
            return {formula.name: 1.0}
        if formula not in self.known:
            gradient: Gradient = {}
            for factor, inner in self.terms(formula):
                for name, slope in inner.items():
                    gradient[name] = gradient.get(name, 0.0) + _times(factor, slope)
            self.known[formula] = gradient
        return self.known[formula]

    def terms(self, formula: sp.Expr) -> list[tuple[Any, Gradient]]:
        inner = [(place, g) for place, part in enumerate(formula.args) if (g := self(part))]
        if formula.is_Add:
            return [(1.0, gradient) for _, gradient in inner]
        parts = [evaluate(part, self.values) for part in formula.args]
        if formula.is_Mul:
            return [(reduce(mul, parts[:n] + parts[n + 1 :]), gradient) for n, gradient in inner]
        names, partials = _partials(formula.func, len(parts))
        at = dict(zip(names, parts, strict=True))
        return [(evaluate(partials[place], at), gradient) for place, gradient in inner]


def jacobian(
    formulas: Sequence[sp.Expr],
    names: Sequence[str],
    values: Values,
    count: int,
    *,
    sizes: bool = False,
) -> Array:
    """With the axes (runs, formulas, names). With `sizes`, no term cancels another."""
    gradient, columns = _Differentiator(names, values), {n: i for i, n in enumerate(names)}
    result = np.zeros((count, len(formulas), len(names)))
    with np.errstate(all="ignore"):
        for row, formula in enumerate(formulas):
            for term in sp.Add.make_args(formula):
                for name, slope in gradient(term).items():
                    result[:, row, columns[name]] += np.abs(slope) if sizes else slope
    return result
