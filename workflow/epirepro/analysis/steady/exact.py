"""A model's steady-state equations in exact arithmetic, and the totals that it conserves."""

from collections.abc import Collection, Sequence
from fractions import Fraction
from functools import cache, lru_cache

import numpy as np
import sympy as sp

from epirepro.analysis.steady.elimination import MOST_TERMS, expanded_size
from epirepro.analysis.steady.transfers import sinks, transfers
from epirepro.model.formulas.expressions import symbol
from epirepro.model.formulas.numeric import Array, evaluate, evaluate_matrix, names_in
from epirepro.model.model import Batch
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


def formula_values(formula: sp.Matrix, batch: Batch) -> Array:
    """A state given by formulas of the parameters and the start, for each run."""
    starts = zip(batch.system.states, batch.initial, strict=True)
    values = batch.values() | {start_symbol(state).name: start for state, start in starts}
    return evaluate_matrix(formula, values, len(batch))[..., 0].T


def _exact_values(batch: Batch) -> tuple[sp.Expr, ...]:
    """Each parameter as a fraction if it does not vary, and else in the fewest symbols."""
    names, rows = batch.system.parameters, batch.parameters
    values = {}
    for name, row in zip(names, rows, strict=True):
        formula = batch.formulas.get(name)
        if formula is not None and names_in(formula) <= set(names) and _is_arithmetic(formula):
            values[symbol(name)] = formula
        elif (row == row[0]).all() and np.isfinite(row[0]):
            values[symbol(name)] = rational(float(row[0]))
        else:
            twins = (
                n
                for n, other in zip(names, rows, strict=True)
                if n not in batch.formulas and np.array_equal(row, other)
            )
            values[symbol(name)] = symbol(next(twins, name))
    while (deeper := {x: value.xreplace(values) for x, value in values.items()}) != values:
        values = deeper
    return tuple(values.values())


def _is_arithmetic(part: sp.Expr) -> bool:
    simple = part.is_Add or part.is_Mul or (part.is_Pow and part.exp.is_Integer)
    own = bool(simple or part.is_Symbol or part.is_Rational)
    return own and all(map(_is_arithmetic, part.args))


def exact_rates(batch: Batch) -> tuple[sp.Expr, ...]:
    """The right-hand side with all that does not vary put in, and with the counters at rest."""
    return _rates_at(batch.system, _exact_values(batch))[0]


def counters(batch: Batch) -> tuple[str, ...]:
    """The states that only count, as deaths and cases do."""
    return _rates_at(batch.system, _exact_values(batch))[1]


@lru_cache(maxsize=1000)
def _rates_at(
    system: System, values: tuple[sp.Expr, ...]
) -> tuple[tuple[sp.Expr, ...], tuple[str, ...]]:
    exact = dict(zip(map(symbol, system.parameters), values, strict=True))

    @cache
    def substitute(part: sp.Expr) -> sp.Expr:
        found = part.func(*map(substitute, part.args)) if part.args else exact.get(part, part)
        irrational = found.is_number and not found.is_Rational
        value = float(evaluate(found, {})) if irrational else np.nan
        return rational(value) if np.isfinite(value) else found

    rates = tuple(map(substitute, system.rates))
    aside = _counters(system, rates)
    return _at_rest(system, rates, aside), aside


def _at_rest(
    system: System, rates: tuple[sp.Expr, ...], states: Collection[str]
) -> tuple[sp.Expr, ...]:
    return tuple(sp.S.Zero if s in states else r for s, r in zip(system.states, rates, strict=True))


def _counters(system: System, rates: tuple[sp.Expr, ...]) -> tuple[str, ...]:
    """A sink that is part of a conserved population, as R is in SIR, is more than a counter."""
    aside = set(transfers(system).tallies)
    if ends := set(sinks(system, rates := _at_rest(system, rates, aside))) - aside:
        rows = [system.states.index(state) for state in ends]
        weights = conserved_totals(rates)
        aside |= {system.states[row] for row in rows if not any(total[row] for total in weights)}
    return tuple(state for state in system.states if state in aside)


def without_counters(system: System, rates: tuple[sp.Expr, ...]) -> tuple[sp.Expr, ...]:
    return _at_rest(system, rates, _counters(system, rates))


@lru_cache(maxsize=1000)
def without_infection(system: System, rates: tuple[sp.Expr, ...]) -> tuple[sp.Expr, ...]:
    nobody = {symbol(state): sp.S.Zero for state in system.infected}
    return tuple(rate.xreplace(nobody) for rate in _at_rest(system, rates, system.infected))


@lru_cache(maxsize=1000)
def conserved_totals(rates: tuple[sp.Expr, ...]) -> tuple[Weights, ...]:
    """The weights of each sum of states that never changes."""
    terms = [
        (sp.expand_mul(rate) if expanded_size(rate) < MOST_TERMS else rate).as_coefficients_dict()
        for rate in rates
    ]
    kinds = list(dict.fromkeys(term for row in terms for term in row))
    places = {kind: place for place, kind in enumerate(kinds)}
    entries = {(places[kind], n): c for n, row in enumerate(terms) for kind, c in row.items()}
    basis = (
        sp.SparseMatrix(len(kinds), len(rates), entries)
        .to_DM()
        .to_field()
        .nullspace()
        .rref()[0]
        .to_Matrix()
    )
    return tuple(tuple(basis.row(index)) for index in range(basis.rows))


def total_kept(system: System, weights: Sequence[sp.Expr], start: Sequence[sp.Expr]) -> sp.Expr:
    """Zero wherever the weighted total is what it was at the start."""
    return sp.Add(*(w * (x - x0) for w, x, x0 in zip(weights, system.symbols, start, strict=True)))


def steady_equations(
    system: System, rates: tuple[sp.Expr, ...], start: Sequence[sp.Expr]
) -> list[sp.Expr]:
    return [*rates, *(total_kept(system, weights, start) for weights in conserved_totals(rates))]
