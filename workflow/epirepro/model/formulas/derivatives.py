"""Numerical derivatives by the chain rule: exact, and in a large model quicker than SymPy's."""

from collections.abc import Sequence
from functools import cache, reduce
from operator import mul
from typing import Any

import numpy as np
import sympy as sp

from epirepro.model.formulas.numeric import Array, Values, evaluate, names_in

Gradient = dict[str, Any]  # the partial derivative by each name on which a formula depends


@cache
def _partials(function: Any, count: int) -> tuple[list[str], list[sp.Expr]]:
    """Names for a function's `count` arguments, and its partial derivative by each."""
    arguments = sp.symbols(f"x:{count}", real=True)
    if function is sp.Pow:  # SymPy's own form divides by the base
        base, exponent = arguments
        partials = [exponent * base ** (exponent - 1), base**exponent * sp.log(base)]
    else:
        partials = [function(*arguments).diff(x) for x in arguments]
    return [x.name for x in arguments], partials


def _times(factor: Any, derivative: Any) -> Any:
    """Zero where either is, although the other is infinite: sqrt(x)*y is flat in x at y = 0."""
    product = factor * derivative
    if not np.isnan(product).any():
        return product
    return np.where((factor == 0) | (derivative == 0), 0.0, product)


class _Differentiator:
    """Forward-mode differentiation by `names` at `values`. A shared part is worked out once."""

    def __init__(self, names: Sequence[str], values: Values) -> None:
        self.names = frozenset(names)
        self.values = values
        self.known: dict[sp.Expr, Gradient] = {}

    def __call__(self, formula: sp.Expr) -> Gradient:
        if self.names.isdisjoint(names_in(formula)):
            return {}
        if formula.is_Symbol:
            return {formula.name: 1.0}
        if formula not in self.known:
            gradient: Gradient = {}
            for factor, inner in self.terms(formula):
                for name, derivative in inner.items():
                    gradient[name] = gradient.get(name, 0.0) + _times(factor, derivative)
            self.known[formula] = gradient
        return self.known[formula]

    def terms(self, formula: sp.Expr) -> list[tuple[Any, Gradient]]:
        """For each argument that varies: the formula's derivative by it, and its own gradient."""
        gradients = enumerate(map(self, formula.args))
        inner = [(place, gradient) for place, gradient in gradients if gradient]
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
    """The Jacobian matrix in each of `count` runs, with the axes (runs, formulas, names).

    With `sizes`, an entry adds up the absolute derivatives of a formula's terms, so none cancel.
    """
    gradient = _Differentiator(names, values)
    columns = {n: i for i, n in enumerate(names)}
    result = np.zeros((count, len(formulas), len(names)))
    with np.errstate(all="ignore"):
        for row, formula in enumerate(formulas):
            for term in sp.Add.make_args(formula):
                for name, derivative in gradient(term).items():
                    result[:, row, columns[name]] += np.abs(derivative) if sizes else derivative
    return result
