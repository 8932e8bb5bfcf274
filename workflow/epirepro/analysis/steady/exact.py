"""A model's steady-state equations in exact arithmetic, and the totals that it conserves.

Whether births balance deaths, or a total is conserved, is a question of exact cancellation. So the
parameters become fractions before any algebra is done.
"""

from collections.abc import Collection, Sequence
from fractions import Fraction
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
import sympy as sp

from epirepro.analysis.steady.elimination import MOST_TERMS, expanded_size
from epirepro.analysis.steady.transfers import absorbing_states, transfers
from epirepro.model.formulas.expressions import substituted, symbol
from epirepro.model.formulas.numeric import Array, evaluate, evaluate_matrix, names_in
from epirepro.model.model import Batch
from epirepro.model.system import System

LARGEST_DENOMINATOR = 10**6  # of a fraction that a person would write, such as 1/(70·365)
FLOAT_DIGITS = 15  # the decimal digits that a float always keeps
FLOAT_ROUNDING = 1e-15  # the relative error that goes with them

Weights = tuple[sp.Rational, ...]  # of each state in a total


class _ExactSystem(NamedTuple):
    rates: tuple[sp.Expr, ...]
    counters: tuple[str, ...]


def rational(value: float) -> sp.Rational:
    """The simple fraction behind a float, so that 0.1 + 0.2 equals 0.3."""
    fraction = Fraction(value).limit_denominator(LARGEST_DENOMINATOR)
    if abs(fraction - value) > FLOAT_ROUNDING * abs(value):
        fraction = Fraction(f"{value:.{FLOAT_DIGITS}g}")
    return sp.Rational(fraction.numerator, fraction.denominator)


def start_symbol(state: str) -> sp.Symbol:
    """The symbol for a state's initial value, such as S(0)."""
    return symbol(f"{state}(0)")


def formula_values(formula: sp.Matrix, batch: Batch) -> Array:
    """The values of a column of formulas of the parameters and the start, by row and run."""
    starts = zip(batch.system.states, batch.initial, strict=True)
    values = batch.values() | {start_symbol(state).name: start for state, start in starts}
    return evaluate_matrix(formula, values, len(batch))[..., 0].T


def exact_rates(batch: Batch) -> tuple[sp.Expr, ...]:
    """The right-hand side with a fraction for all that does not vary, and zero for each counter."""
    return _exact_system(batch.system, _exact_parameters(batch)).rates


def counters(batch: Batch) -> tuple[str, ...]:
    """The states that only count, as deaths and cases do. They need not rest at an equilibrium."""
    return _exact_system(batch.system, _exact_parameters(batch)).counters


def _exact_parameters(batch: Batch) -> tuple[sp.Expr, ...]:
    """Each parameter as a fraction if it does not vary, and else in the fewest symbols."""
    rows = dict(zip(batch.system.parameters, batch.parameters, strict=True))
    values = {}
    for name, row in rows.items():
        formula = batch.formulas.get(name)
        if formula is not None and names_in(formula) <= set(rows) and _is_rational(formula):
            values[symbol(name)] = formula
        elif (row == row[0]).all() and np.isfinite(row[0]):
            values[symbol(name)] = rational(float(row[0]))
        else:
            # Parameters that are equal in every run share the symbol of the first.
            independent = (other for other in rows if other not in batch.formulas)
            equals = (other for other in independent if np.array_equal(row, rows[other]))
            values[symbol(name)] = symbol(next(equals, name))
    return tuple(substituted(value, values) for value in values.values())


def _is_rational(formula: sp.Expr) -> bool:
    """Whether a formula is a rational function with rational coefficients."""
    if formula.is_Symbol or formula.is_Rational:
        return True
    is_whole_power = formula.is_Pow and formula.exp.is_Integer
    is_arithmetic = formula.is_Add or formula.is_Mul or is_whole_power
    return bool(is_arithmetic) and all(map(_is_rational, formula.args))


@lru_cache(maxsize=1000)
def _exact_system(system: System, parameters: tuple[sp.Expr, ...]) -> _ExactSystem:
    values = dict(zip(map(symbol, system.parameters), parameters, strict=True))

    @cache
    def exact(part: sp.Expr) -> sp.Expr:
        """The part with the values put in, and a fraction for any number such as exp(-1/2)."""
        result = part.func(*map(exact, part.args)) if part.args else values.get(part, part)
        if result.is_number and not result.is_Rational:
            number = float(evaluate(result, {}))
            if np.isfinite(number):
                return rational(number)
        return result

    rates = tuple(map(exact, system.rates))
    counting = _counters(system, rates)
    return _ExactSystem(_held_still(system, rates, counting), counting)


def _held_still(
    system: System, rates: tuple[sp.Expr, ...], states: Collection[str]
) -> tuple[sp.Expr, ...]:
    """The rates, with zero for those of `states`."""
    pairs = zip(system.states, rates, strict=True)
    return tuple(sp.S.Zero if state in states else rate for state, rate in pairs)


def _counters(system: System, rates: tuple[sp.Expr, ...]) -> tuple[str, ...]:
    """The tallies, and the absorbing states that are part of no conserved total.

    R in SIR is absorbing too, but it is part of the population, and so more than a counter.
    """
    tallies = transfers(system).tallies
    rates = _held_still(system, rates, tallies)
    counting = set(tallies)
    for state in set(absorbing_states(system, rates)) - tallies:
        row = system.states.index(state)
        if not any(weights[row] for weights in conserved_totals(rates)):
            counting.add(state)
    return tuple(state for state in system.states if state in counting)


def without_counters(system: System, rates: tuple[sp.Expr, ...]) -> tuple[sp.Expr, ...]:
    """The rates, with zero for each counter."""
    return _held_still(system, rates, _counters(system, rates))


@lru_cache(maxsize=1000)
def without_infection(system: System, rates: tuple[sp.Expr, ...]) -> tuple[sp.Expr, ...]:
    """The rates when every infected state is held at zero."""
    nobody = {symbol(state): sp.S.Zero for state in system.infected}
    return tuple(rate.xreplace(nobody) for rate in _held_still(system, rates, system.infected))


@lru_cache(maxsize=1000)
def conserved_totals(rates: tuple[sp.Expr, ...]) -> tuple[Weights, ...]:
    """The weights of each sum of states that never changes, in reduced row echelon form.

    They span the left null space of the stoichiometric matrix, where each distinct term of the
    rates is a process. See Sauro and Ingalls (2004), Biophysical Chemistry 109, 1–15.
    """
    as_written = _left_null_space(rates)
    plainer = _with_single_denominators(rates)
    return as_written if plainer == rates else max(as_written, _left_null_space(plainer), key=len)


def _with_single_denominators(rates: tuple[sp.Expr, ...]) -> tuple[sp.Expr, ...]:
    """The rates in other variables, so that S/N + I/N cancels against 1 where N is S + I.

    A sum in a denominator becomes a variable, in the place of one of its terms.
    """
    powers = sp.Tuple(*rates).atoms(sp.Pow)
    sums = {power.base for power in powers if power.base.is_Add and power.exp.is_negative}
    changes: dict[sp.Expr, sp.Expr] = {}
    for index, total in enumerate(sorted(sums, key=sp.default_sort_key)):
        lone = [x for x in total.args if x.is_Symbol and not (total - x).has(x)]
        is_apart = not total.has(*changes) and not any(x.has(*lone) for x in changes.values())
        if lone and is_apart:
            changes[lone[0]] = symbol(f"#sum {index}") - (total - lone[0])
    multiplied_out = {
        power: sp.expand_multinomial(power.xreplace(changes))
        for power in powers
        if power.base in changes and power.exp == 2
    }
    return tuple(rate.xreplace(changes | multiplied_out) for rate in rates)


def _left_null_space(rates: tuple[sp.Expr, ...]) -> tuple[Weights, ...]:
    processes: dict[sp.Expr, int] = {}  # the index of each
    coefficients = {}
    for state, rate in enumerate(rates):
        expanded = sp.expand_mul(rate) if expanded_size(rate) < MOST_TERMS else rate
        for term, coefficient in expanded.as_coefficients_dict().items():
            process = processes.setdefault(term, len(processes))
            coefficients[process, state] = coefficient
    transposed = sp.SparseMatrix(len(processes), len(rates), coefficients)
    echelon, _pivots = transposed.to_DM().to_field().nullspace().rref()
    basis = echelon.to_Matrix()
    return tuple(tuple(basis.row(index)) for index in range(basis.rows))


def total_kept(system: System, weights: Sequence[sp.Expr], start: Sequence[sp.Expr]) -> sp.Expr:
    """A formula that is zero wherever the weighted total is what it was at the start."""
    terms = zip(weights, system.symbols, start, strict=True)
    return sp.Add(*(weight * (x - at_start) for weight, x, at_start in terms))


def steady_equations(
    system: System, rates: tuple[sp.Expr, ...], start: Sequence[sp.Expr]
) -> list[sp.Expr]:
    """What is zero at an equilibrium that has the conserved totals of `start`."""
    return [*rates, *(total_kept(system, weights, start) for weights in conserved_totals(rates))]
