"""The reproduction number as a formula, and the thresholds at which it is one.

A formula is offered only if it gives the number that `next_generation` found.
"""

from collections.abc import Iterator, Mapping
from functools import lru_cache

import numpy as np
import sympy as sp

from epirepro.analysis.reproduction.before_outbreak import before_outbreak
from epirepro.analysis.reproduction.next_generation import (
    Invasion,
    invasion,
    model_invasion,
    new_infections,
    why_undefined,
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
from epirepro.model.formulas.expressions import symbol
from epirepro.model.formulas.numeric import Array, evaluate, names_in
from epirepro.model.model import Batch, Model
from epirepro.model.system import System

__all__ = ["Invasion", "invasion", "why_undefined"]
MOST_INFECTED, MOST_STATES = 8, 24  # for a formula


def reproduction_numbers(batch: Batch) -> Array:
    return invasion(batch).numbers


def _special_cases(model: Model) -> Iterator[dict[sp.Symbol, sp.Expr]]:
    """No parameter special; then their own formulas; then also their zeros and equalities."""
    yield {}
    names, values = model.system.parameters, model.values
    own = {
        symbol(n): model.inputs[n]
        for n in names
        if (used := names_in(model.inputs[n])) and used <= {*names}
    }
    for _ in own:
        own = {x: formula.xreplace(own) for x, formula in own.items()}
    yield own
    free = [name for name in names if symbol(name) not in own]
    zeros = {symbol(name): sp.S.Zero for name in free if values[name] == 0}
    yield {x: formula.xreplace(zeros) for x, formula in own.items()} | zeros
    same = {
        symbol(n): symbol(next(o for o in free if values[o] == values[n])) for n in free
    } | zeros
    yield {x: formula.xreplace(same) for x, formula in own.items()} | same


@lru_cache(maxsize=200)
def _disease_free_formulas(
    system: System, rates: tuple[sp.Expr, ...], before: tuple[sp.Expr, ...]
) -> list[sp.Matrix]:
    # The algebra takes each size before the outbreak as one symbol.
    sizes = {sp.Dummy(): formula for formula in before}
    start = [sp.S.Zero if formula == 0 else size for size, formula in sizes.items()]
    healthy = without_infection(system, without_counters(system, rates))
    try:
        solutions = solve(steady_equations(system, healthy, start), system.symbols)
    except TooHard:
        return []
    kept = dict(zip(system.symbols, start, strict=True))
    states = (sp.Matrix([s.get(x, x) for x in system.symbols]) for s in solutions)
    return [state.xreplace(kept).xreplace(sizes) for state in states]


def disease_free_formula(model: Model) -> sp.Matrix | None:
    """The state that the reproduction number is taken at, as formulas."""
    system, run = model.system, model.batch()
    if len(system.states) > MOST_STATES or np.isnan(state := model_invasion(model).state).any():
        return None
    starts = {x: start_symbol(x.name) for x in system.symbols}
    declared = system.disease_free and tuple(system.disease_free.values())
    values = run.values()

    def taken(value: sp.Expr, condition: sp.Expr, otherwise: sp.Expr) -> sp.Expr:
        return value if np.all(evaluate(condition, values)) else otherwise

    before = declared or before_outbreak(system, run.formulas)
    before = tuple(formula.replace(Choose, taken).xreplace(starts) for formula in before)

    def candidates() -> Iterator[sp.Matrix]:
        for special in () if declared else _special_cases(model):
            rates = tuple(rate.xreplace(special) for rate in system.rates)
            yield from _disease_free_formulas(system, rates, before)
        if (
            declared
            or not model_invasion(model).resting[0]
            or not any(without_infection(system, system.rates))
        ):
            yield sp.Matrix(before)

    for formula in candidates():
        if np.allclose(formula_values(formula, run), state, 1e-9, 1e-12 * np.abs(state).max()):
            return in_terms_of_inputs(formula, model)
    return None


def in_terms_of_inputs(formula: sp.Matrix, model: Model) -> sp.Matrix:
    """With S declared to start at N - I, the total S(0) + I(0) reads N."""
    starts = {x: start_symbol(x.name) for x in model.system.symbols}
    declared = {
        start: model.inputs[x.name].xreplace(starts)
        for x, start in starts.items()
        if model.inputs[x.name].free_symbols or model.inputs[x.name].is_zero
    }
    for _ in declared:
        formula = formula.xreplace(declared)
    return formula


def reproduction_formula(model: Model) -> sp.Expr | None:
    """The reproduction number as a formula, or None where there is no short one."""
    system = model.system
    if len(system.infected) > MOST_INFECTED or (state := disease_free_formula(model)) is None:
        return None
    infected = list(map(symbol, system.infected))
    rates = sp.Matrix([system.rates[system.symbols.index(x)] for x in infected])
    new = sp.Matrix(new_infections(system)).jacobian(infected)
    healthy = dict.fromkeys(infected, sp.S.Zero)
    new, moves = new.xreplace(healthy), (new - rates.jacobian(infected)).xreplace(healthy)
    if any(matrix.has(sp.nan, sp.zoo, sp.Heaviside) for matrix in (new, moves)):
        return None
    if len(moves.todok()) > 24 or moves.det(method="berkowitz").expand() == 0:
        return None
    rows = [row for row in range(new.rows) if any(new.row(row))]
    if not rows:
        return sp.S.Zero
    generation = (new * moves.LUsolve(sp.eye(moves.rows))).extract(rows, rows)
    place = dict(zip(system.symbols, state, strict=True))
    generation = generation.applyfunc(lambda entry: _tidy(_tidy(entry).xreplace(place)))
    if (radius := _spectral_radius(generation)) is None:
        return None
    run = model.batch()
    if not np.allclose(
        formula_values(sp.Matrix([radius]), run), model_invasion(model).numbers, 1e-9, 0
    ):
        return None
    return _with_positive_factors(radius, run)


def _with_positive_factors(formula: sp.Expr, run: Batch) -> sp.Expr:
    """SymPy factors to -b(p - 1) where a reader expects b(1 - p)."""
    factors = sp.Mul.make_args(formula)
    sums = (f for f in factors if f.as_base_exp()[0].is_Add and f.as_base_exp()[1] in (1, -1))
    flipped = {
        f: (-f.as_base_exp()[0]) ** f.as_base_exp()[1]
        for f in sums
        if formula_values(sp.Matrix([f]), run).item() < 0
    }
    if not flipped:
        return formula
    return sp.Mul((-1) ** len(flipped), *(flipped.get(f, f) for f in factors))


@lru_cache(maxsize=1000)
def _tidy(expression: sp.Expr) -> sp.Expr:
    small = sum(map(expanded_size, expression.as_numer_denom())) < 10 * MOST_TERMS
    factored = sp.factor(expression) if small else expression
    # Multiplied out, the sum over many stages of illness fills a page.
    return factored if sp.count_ops(factored) < 60 else min(factored, expression, key=sp.count_ops)


def _spectral_radius(matrix: sp.Matrix) -> sp.Expr | None:
    """For the shapes of a non-negative matrix that have a closed form."""
    if matrix.is_upper or matrix.is_lower:
        entries = list(dict.fromkeys(entry for entry in matrix.diagonal() if entry != 0))
        return sp.Max(*entries, evaluate=False) if len(entries) > 1 else sum(entries, sp.S.Zero)
    minors = (
        matrix[0, 0] * matrix[row, column] - matrix[0, column] * matrix[row, 0]
        for row in range(1, matrix.rows)
        for column in range(1, matrix.rows)
    )
    if matrix[0, 0] != 0 and all(_tidy(minor) == 0 for minor in minors):
        return _tidy(matrix.trace())
    if matrix.rows == 2:
        a, b, c, d = matrix
        return (a + d) / 2 + sp.Pow(((a - d) / 2) ** 2 + b * c, sp.S.Half, evaluate=False)
    return None


def threshold(
    model: Model, name: str, low: float, high: float, varied: Mapping[str, Array] | None = None
) -> Array:
    """For each run, the least value of an input in the range that makes the number 1, or NaN."""
    others = varied or {}

    def excess(values: Array, runs: Array) -> Array:
        inputs = {key: column[runs.astype(int).ravel()] for key, column in others.items()}
        numbers = reproduction_numbers(model.batch(inputs | {name: values.ravel()}))
        return numbers.reshape(values.shape) - 1

    grid, runs = np.linspace(low, high, 65), np.arange(float(len(model.batch(others))))
    signs = np.sign(excess(*np.meshgrid(grid, runs)))
    crossing = signs[:, :-1] * signs[:, 1:] <= 0
    first, found = crossing.argmax(axis=1), crossing.any(axis=1)
    roots = np.full(len(runs), np.nan)
    if found.any():
        from scipy.optimize.elementwise import find_root  # slow to load

        bracket = (grid[first[found]], grid[first[found] + 1])
        roots[found] = find_root(
            excess, bracket, args=(runs[found],), tolerances={"xrtol": 1e-12}
        ).x
    return roots
