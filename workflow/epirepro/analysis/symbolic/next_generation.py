"""The next-generation matrix F V⁻¹, in symbols."""

import sympy as sp

from epirepro.analysis.reproduction.next_generation import infected_rates, new_infections
from epirepro.analysis.symbolic.nearby import Substitution
from epirepro.analysis.symbolic.tidying import for_positive_symbols, tidy
from epirepro.model.formulas.expressions import symbol
from epirepro.model.system import System

MOST_ENTRIES_OF_V = 24  # that are not zero; past this the inverse is slow, and too long to read
UNDEFINED = (sp.nan, sp.zoo, sp.oo, sp.Heaviside)


def next_generation_matrix(
    system: System, state: sp.Matrix, dilution: sp.Expr, conditions: Substitution
) -> sp.Matrix | None:
    """F V⁻¹ at `state`, among the states that new infections enter; None if algebra gives none.

    `dilution` is the rate at which the population's growth thins out the infected share.
    """
    infected = [symbol(name) for name in system.infected]

    def linearised(rates: list[sp.Expr]) -> sp.Matrix:
        slopes = [
            [_slope(rate.xreplace(conditions), x, infected) for x in infected] for rate in rates
        ]
        return sp.Matrix(slopes)

    F = linearised(list(new_infections(system)))
    V = F - linearised(infected_rates(system)) + dilution * sp.eye(len(infected))
    spreading = _leading_to_infection(F, V)
    F = F.extract(spreading, spreading)
    V = V.extract(spreading, spreading).applyfunc(tidy)
    if F.has(*UNDEFINED) or V.has(*UNDEFINED) or len(V.todok()) > MOST_ENTRIES_OF_V:
        return None

    # A state that no new infection enters has a row of zeros, and adds only a zero eigenvalue.
    entered = [row for row in range(F.rows) if any(F.row(row))]
    if not entered:
        return sp.zeros(1)
    try:
        times = V.LUsolve(sp.eye(V.rows).extract(range(V.rows), entered))
    except sp.matrices.exceptions.NonInvertibleMatrixError:
        return None
    matrix = F.extract(entered, range(F.cols)) * times
    at_state = dict(zip(system.symbols, state, strict=True))
    matrix = matrix.applyfunc(lambda entry: tidy(tidy(entry).xreplace(at_state)))
    return None if matrix.has(*UNDEFINED) else matrix


def _slope(rate: sp.Expr, x: sp.Symbol, infected: list[sp.Symbol]) -> sp.Expr:
    """The derivative of a rate by `x`, with nobody infected."""
    nobody = dict.fromkeys(infected, sp.S.Zero)
    slope = _without_powers_of_zero(rate.diff(x).xreplace(nobody))
    if not slope.has(*UNDEFINED):
        return slope
    # The derivative of x^k is written k·x^k/x, which is 0/0. The difference quotient may not be.
    alone = _without_powers_of_zero(rate.xreplace(nobody | {x: x}))
    quotient = sp.Add(*(sp.factor_terms(term) / x for term in sp.Add.make_args(alone)))
    return _without_powers_of_zero(quotient.xreplace(nobody))


def _without_powers_of_zero(formula: sp.Expr) -> sp.Expr:
    """0^k is zero if positive parameters make k positive. 0^(k - 1) has no one value."""

    def value(power: sp.Expr) -> sp.Expr:
        return sp.S.Zero if for_positive_symbols(power.exp).is_positive else sp.nan

    return formula.replace(lambda part: part.is_Pow and part.base == 0, value)


def _leading_to_infection(F: sp.Matrix, V: sp.Matrix) -> list[int]:
    """The infected states that are infectious, or lead to one that is."""
    spreading = {column for _, column in F.todok()}
    for _ in range(V.rows):  # no path is longer
        spreading |= {column for row, column in V.todok() if row in spreading}
    return sorted(spreading)
