"""A model's steady-state equations in exact arithmetic, and the totals that it conserves."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache

import sympy as sp

from epirepro.analysis.elimination import MOST_TERMS, expanded_size
from epirepro.model.expressions import symbol
from epirepro.model.model import Batch
from epirepro.model.numeric import evaluate
from epirepro.model.system import System

Weights = tuple[sp.Rational, ...]


def rational(value: float) -> sp.Rational:
    """The simple fraction behind a float, so that 0.1 + 0.2 equals 0.3."""
    simple = Fraction(value).limit_denominator(10**6)
    if abs(simple - value) > 1e-15 * abs(value):
        simple = Fraction(f"{value:.15g}")
    return sp.Rational(simple.numerator, simple.denominator)


def start_symbol(state: str) -> sp.Symbol:
    return symbol(f"{state}(0)")


def exact_rates(run: Batch) -> tuple[sp.Expr, ...]:
    """The right-hand side at the parameters of one run."""
    values = dict(zip(run.system.parameters, run.parameters[:, 0].tolist(), strict=True))

    def substitute(part: sp.Expr) -> sp.Expr:
        arithmetic = part.is_Add or part.is_Mul or (part.is_Pow and part.exp.is_Integer)
        if (
            not arithmetic
            and not part.is_Rational
            and all(s.name in values for s in part.free_symbols)
        ):
            return rational(float(evaluate(part, values)))
        return part.func(*map(substitute, part.args)) if part.args else part

    return tuple(map(substitute, run.system.rates))


@cache
def conserved_totals(rates: tuple[sp.Expr, ...]) -> tuple[Weights, ...]:
    """The weights of each sum of states that never changes."""
    terms = [
        (sp.expand_mul(rate) if expanded_size(rate) < MOST_TERMS else rate).as_coefficients_dict()
        for rate in rates
    ]
    kinds = list(dict.fromkeys(term for row in terms for term in row))
    matrix = sp.Matrix([[row.get(kind, 0) for row in terms] for kind in kinds])
    basis = matrix.to_DM().to_field().nullspace().rref()[0].to_Matrix()
    return tuple(tuple(basis.row(index)) for index in range(basis.rows))


def total_kept(system: System, weights: Sequence[sp.Expr], start: Sequence[sp.Expr]) -> sp.Expr:
    """Zero wherever the weighted total is what it was at the start."""
    return sp.Add(*(w * (x - x0) for w, x, x0 in zip(weights, system.symbols, start, strict=True)))


def steady_equations(
    system: System, rates: tuple[sp.Expr, ...], start: Sequence[sp.Expr]
) -> list[sp.Expr]:
    return [*rates, *(total_kept(system, weights, start) for weights in conserved_totals(rates))]


def exact_start(run: Batch) -> list[sp.Rational]:
    return [rational(value) for value in run.initial[:, 0].tolist()]
