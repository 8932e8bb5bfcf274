"""The reproduction number as a formula.

The method is that of `next_generation`, in symbols. A formula is offered only if it gives the
number that was found there.
"""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
import sympy as sp

from epirepro.analysis.reproduction.before_outbreak import before_outbreak
from epirepro.analysis.reproduction.next_generation import (
    infected_rates,
    model_invasion,
    new_infections,
)
from epirepro.analysis.steady.elimination import MOST_TERMS, TooHard, expanded_size, solve
from epirepro.analysis.steady.exact import (
    formula_values,
    start_symbol,
    steady_equations,
    without_counters,
    without_infection,
)
from epirepro.model.formulas.conditions import Choose
from epirepro.model.formulas.expressions import substituted, symbol
from epirepro.model.formulas.numeric import evaluate, names_in
from epirepro.model.model import Batch, Model
from epirepro.model.system import System

# Past these sizes a formula is slow to find, and too long to read.
MOST_STATES = 24
MOST_INFECTED = 8
MOST_ENTRIES_OF_V = 24  # that are not zero
MOST_TERMS_TO_FACTOR = 10 * MOST_TERMS
SHORT_FORMULA = 60  # operations; a factored form this short is always preferred

# A formula and the numerical result differ by rounding alone if they agree to this share.
FORMULA_AGREES = 1e-9
EMPTY_STATE = 1e-12  # rounding error in a state that should be zero, relative to the largest


Substitution = dict[sp.Symbol, sp.Expr]


def reproduction_formula(model: Model) -> sp.Expr | None:
    """The reproduction number as a formula, or None where there is no short one."""
    system = model.system
    if len(system.infected) > MOST_INFECTED:
        return None
    state = disease_free_formula(model)
    if state is None:
        return None
    F, V = _symbolic_f_and_v(system)
    if any(matrix.has(sp.nan, sp.zoo, sp.Heaviside) for matrix in (F, V)):
        return None
    if len(V.todok()) > MOST_ENTRIES_OF_V or V.det(method="berkowitz").expand() == 0:
        return None

    # A state that no new infection enters has a row of zeros, and adds only a zero eigenvalue.
    entered = [row for row in range(F.rows) if any(F.row(row))]
    if not entered:
        return sp.S.Zero
    matrix = (F * V.LUsolve(sp.eye(V.rows))).extract(entered, entered)
    at_state = dict(zip(system.symbols, state, strict=True))
    matrix = matrix.applyfunc(lambda entry: _tidy(_tidy(entry).xreplace(at_state)))
    radius = _spectral_radius(matrix)
    if radius is None:
        return None

    run = model.batch()
    number = model_invasion(model).numbers
    if not np.allclose(_value(radius, run), number, rtol=FORMULA_AGREES, atol=0):
        return None
    return _with_positive_factors(radius, run)


def _symbolic_f_and_v(system: System) -> tuple[sp.Matrix, sp.Matrix]:
    """F and V with nobody infected. The other states are left as symbols."""
    infected = [symbol(name) for name in system.infected]
    F = sp.Matrix(new_infections(system)).jacobian(infected)
    V = F - sp.Matrix(infected_rates(system)).jacobian(infected)
    nobody = dict.fromkeys(infected, sp.S.Zero)
    return F.xreplace(nobody), V.xreplace(nobody)


def _spectral_radius(matrix: sp.Matrix) -> sp.Expr | None:
    """The spectral radius of a non-negative matrix that is triangular, of rank one, or 2 × 2."""
    if matrix.is_upper or matrix.is_lower:
        eigenvalues = list(dict.fromkeys(entry for entry in matrix.diagonal() if entry != 0))
        if len(eigenvalues) > 1:
            return sp.Max(*eigenvalues, evaluate=False)
        return eigenvalues[0] if eigenvalues else sp.S.Zero
    if _has_rank_one(matrix):
        return _tidy(matrix.trace())
    if matrix.rows == 2:
        a, b, c, d = matrix
        discriminant = ((a - d) / 2) ** 2 + b * c
        return (a + d) / 2 + sp.Pow(discriminant, sp.S.Half, evaluate=False)
    return None


def _has_rank_one(matrix: sp.Matrix) -> bool:
    """Whether the first entry is not zero, and every 2 × 2 minor that holds it is."""
    minors = (
        matrix[0, 0] * matrix[row, column] - matrix[0, column] * matrix[row, 0]
        for row in range(1, matrix.rows)
        for column in range(1, matrix.rows)
    )
    return bool(matrix[0, 0] != 0) and all(_tidy(minor) == 0 for minor in minors)


@lru_cache(maxsize=1000)
def _tidy(expression: sp.Expr) -> sp.Expr:
    """The expression factored, unless that is slow or makes a long one longer."""
    if sum(map(expanded_size, expression.as_numer_denom())) >= MOST_TERMS_TO_FACTOR:
        return expression
    factored = sp.factor(expression)
    if sp.count_ops(factored) < SHORT_FORMULA:
        return factored
    # Multiplied out, the sum over many stages of illness fills a page.
    return min(factored, expression, key=sp.count_ops)


def _value(formula: sp.Expr, run: Batch) -> float:
    return float(formula_values(sp.Matrix([formula]), run).item())


def _with_positive_factors(formula: sp.Expr, run: Batch) -> sp.Expr:
    """The formula with its negative sums turned round: b(1 - p), where SymPy gives -b(p - 1)."""
    factors = sp.Mul.make_args(formula)
    turned = {}
    for factor in factors:
        base, exponent = factor.as_base_exp()
        if base.is_Add and exponent in (1, -1) and _value(factor, run) < 0:
            turned[factor] = (-base) ** exponent
    if not turned:
        return formula
    return sp.Mul((-1) ** len(turned), *(turned.get(factor, factor) for factor in factors))


def disease_free_formula(model: Model) -> sp.Matrix | None:
    """The state at which the reproduction number is taken, as formulas of the inputs."""
    if len(model.states) > MOST_STATES:
        return None
    state = model_invasion(model).state
    if np.isnan(state).any():
        return None
    run = model.batch()
    rounding = EMPTY_STATE * np.abs(state).max()
    for formula in _candidate_states(model):
        if np.allclose(formula_values(formula, run), state, rtol=FORMULA_AGREES, atol=rounding):
            return in_terms_of_inputs(formula, model)
    return None


def _candidate_states(model: Model) -> Iterator[sp.Matrix]:
    """Formulas that may give the disease-free state, the most general first."""
    system = model.system
    if system.disease_free:
        yield sp.Matrix(_at_start(tuple(system.disease_free.values()), model))
        return
    before = _at_start(before_outbreak(system, model.batch().formulas), model)
    for special in _special_cases(model):
        rates = tuple(rate.xreplace(special) for rate in system.rates)
        yield from _disease_free_equilibria(system, rates, before)
    never_rests = not model_invasion(model).resting[0]
    never_moves = not any(without_infection(system, system.rates))
    if never_rests or never_moves:
        yield sp.Matrix(before)


def _at_start(formulas: tuple[sp.Expr, ...], model: Model) -> tuple[sp.Expr, ...]:
    """The formulas with S(0) for S, and each choice made as the model's values make it."""
    values = model.batch().values()
    starts = _start_symbols(model.system)

    def branch_taken(value: sp.Expr, condition: sp.Expr, otherwise: sp.Expr) -> sp.Expr:
        return value if np.all(evaluate(condition, values)) else otherwise

    return tuple(formula.replace(Choose, branch_taken).xreplace(starts) for formula in formulas)


def _start_symbols(system: System) -> Substitution:
    return {x: start_symbol(x.name) for x in system.symbols}


def _special_cases(model: Model) -> Iterator[Substitution]:
    """Ever more special assumptions on the parameters, all of which the model's values meet.

    A formula for generic parameters can miss the state: with births equal to deaths the population
    keeps its size, whereas with any other rates its only equilibrium is empty.
    """
    yield {}

    # The parameters that are declared in terms of others, as in b = mu.
    parameters = model.system.parameters
    declared = {
        symbol(name): model.inputs[name]
        for name in parameters
        if (used := names_in(model.inputs[name])) and used <= set(parameters)
    }
    declared = {x: substituted(formula, declared) for x, formula in declared.items()}
    yield declared

    def with_declared(special: Substitution) -> Substitution:
        return {x: formula.xreplace(special) for x, formula in declared.items()} | special

    # Also those that are zero.
    free = {name: model.values[name] for name in parameters if symbol(name) not in declared}
    zeros = {symbol(name): sp.S.Zero for name, value in free.items() if value == 0}
    yield with_declared(zeros)

    # Also those that happen to be equal. The first of them stands for all.
    equals = {
        symbol(name): symbol(next(other for other in free if free[other] == value))
        for name, value in free.items()
    }
    yield with_declared(equals | zeros)


@lru_cache(maxsize=200)
def _disease_free_equilibria(
    system: System, rates: tuple[sp.Expr, ...], before: tuple[sp.Expr, ...]
) -> list[sp.Matrix]:
    """The equilibria with no infection that have the conserved totals of the state `before`.

    A state that the equations leave free stays as it was. The list is empty if algebra gives up.
    """
    # The algebra takes each size before the outbreak as one symbol.
    sizes = {sp.Dummy(): formula for formula in before}
    start = [sp.S.Zero if formula == 0 else size for size, formula in sizes.items()]
    healthy = without_infection(system, without_counters(system, rates))
    try:
        solutions = solve(steady_equations(system, healthy, start), system.symbols)
    except TooHard:
        return []
    unchanged = dict(zip(system.symbols, start, strict=True))
    states = (sp.Matrix([solution.get(x, x) for x in system.symbols]) for solution in solutions)
    return [state.xreplace(unchanged).xreplace(sizes) for state in states]


def in_terms_of_inputs(formula: sp.Matrix, model: Model) -> sp.Matrix:
    """The formula with each start that is declared as zero or as a formula put in.

    With S declared to start at N - I, the total S(0) + I(0) reads N.
    """
    starts = _start_symbols(model.system)
    declared = {
        start: model.inputs[x.name].xreplace(starts)
        for x, start in starts.items()
        if model.inputs[x.name].free_symbols or model.inputs[x.name].is_zero
    }
    return substituted(formula, declared)
