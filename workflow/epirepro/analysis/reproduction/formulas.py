"""The reproduction number, its state and its thresholds, as formulas of a model's inputs.

The method is that of `next_generation`, in symbols. A formula is offered only if it gives the
numerical result at the model's own inputs, and also at generic inputs near them.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import combinations, islice
from typing import NamedTuple

import numpy as np
import sympy as sp

from epirepro.analysis.reproduction.next_generation import (
    invasion,
    model_invasion,
    reproduction_numbers,
)
from epirepro.analysis.steady.elimination import TooHard
from epirepro.analysis.steady.exact import rational
from epirepro.analysis.symbolic.crossings import crossings
from epirepro.analysis.symbolic.disease_free import Candidate, candidate_states, start_symbols
from epirepro.analysis.symbolic.nearby import (
    FORMULA_AGREES,
    Substitution,
    always_empty,
    gives_numbers,
    gives_states,
    nearby_inputs,
    values_of,
)
from epirepro.analysis.symbolic.next_generation import next_generation_matrix
from epirepro.analysis.symbolic.radius import spectral_radius
from epirepro.model.formulas.expressions import substituted, symbol
from epirepro.model.formulas.numeric import Array
from epirepro.model.model import Batch, Model

# Past these sizes a formula is slow to find, and too long to read.
MOST_STATES = 24
MOST_INFECTED = 8
MOST_CONDITIONS = 3
MOST_SETS_OF_CONDITIONS = 16  # each costs a derivation


class Conditional(NamedTuple):
    """A formula, and what it needs of the parameters: that one is zero, or equals another."""

    formula: sp.Expr
    conditions: Substitution


class _Checked(NamedTuple):
    """A candidate that gives the disease-free state of some runs, and those runs' numbers."""

    candidate: Candidate
    runs: Batch
    numbers: Array


def reproduction_formula(model: Model) -> sp.Expr | None:
    """The reproduction number for generic inputs, however long; None if algebra gives none."""
    return _number(model, ())


def conditional_formula(model: Model) -> Conditional | None:
    """The reproduction number under the fewest conditions that the model's values meet.

    Hosts and vectors, say, may keep their sizes only because their births equal their deaths.
    """
    for conditions in islice(_sets_of_conditions(model), MOST_SETS_OF_CONDITIONS):
        if (formula := _number(model, conditions)) is not None:
            return Conditional(formula, dict(conditions))
        checked = _state(model, conditions)
        if checked is not None and np.isfinite(checked.numbers).all():
            break  # the state is right, so the matrix is at fault, and no condition would help
    return None


def disease_free_formula(model: Model) -> sp.Matrix | None:
    """The state at which the reproduction number is taken, for generic inputs."""
    checked = _state(model, ())
    return None if checked is None else in_terms_of_inputs(checked.candidate.state, model)


def threshold_formulas(model: Model, name: str) -> list[sp.Expr] | None:
    """Each real value of a parameter that makes the reproduction number one, the least first.

    The branches are those that exist near the model's inputs, negative ones included. Parameters
    that are made from others are written out. The result is None if algebra cannot list them all.
    """
    if model.inputs[name].free_symbols:
        model = replace(model, inputs={**model.inputs, name: rational(model.values[name])})
    if (number := reproduction_formula(model)) is None:
        return None
    starts = start_symbols(model.system)
    made = {
        starts.get(symbol(other), symbol(other)): formula.xreplace(starts)
        for other, formula in model.inputs.items()
        if formula.free_symbols
    }
    number = in_terms_of_inputs(substituted(number, made), model)
    try:
        roots = dict.fromkeys(crossings(number, symbol(name)))
    except TooHard:
        return None
    branches = [root for root in roots if _is_threshold(root, number, model, name)]
    return sorted(branches, key=lambda root: float(values_of(root, model.batch())[0]))


def in_terms_of_inputs(formula: sp.Matrix, model: Model) -> sp.Matrix:
    """The formula with each start that is declared as zero or as a formula put in.

    With S declared to start at N - I, the total S(0) + I(0) reads N.
    """
    starts = start_symbols(model.system)
    declared = {
        start: model.inputs[x.name].xreplace(starts)
        for x, start in starts.items()
        if model.inputs[x.name].free_symbols or model.inputs[x.name].is_zero
    }
    return substituted(formula, declared)


_Conditions = tuple[tuple[sp.Symbol, sp.Expr], ...]  # a substitution that can be a cache's key


@lru_cache(maxsize=64)
def _state(model: Model, conditions: _Conditions) -> _Checked | None:
    if len(model.states) > MOST_STATES or np.isnan(model_invasion(model).state).any():
        return None
    runs = model.batch(nearby_inputs(model, dict(conditions)))
    numerical = invasion(runs)
    if np.isnan(numerical.state).any():
        return None
    for candidate in candidate_states(model, dict(conditions), always_empty(numerical.state)):
        if gives_states(candidate.state, runs, numerical.state):
            return _Checked(candidate, runs, numerical.numbers)
    return None


@lru_cache(maxsize=64)
def _number(model: Model, conditions: _Conditions) -> sp.Expr | None:
    if len(model.system.infected) > MOST_INFECTED:
        return None
    checked = _state(model, conditions)
    if checked is None or not np.isfinite(checked.numbers).all():
        return None
    state = in_terms_of_inputs(checked.candidate.state, model)
    for dilution in dict.fromkeys([sp.S.Zero, *checked.candidate.growths]):
        matrix = next_generation_matrix(model.system, state, dilution, dict(conditions))
        radius = None if matrix is None else spectral_radius(matrix)
        if radius is not None and gives_numbers(radius, checked.runs, checked.numbers):
            return _with_positive_factors(radius, model.batch())
    return None


def _sets_of_conditions(model: Model) -> Iterator[_Conditions]:
    """Sets of the coincidences among the parameters that act with nobody infected, small first."""
    system = model.system
    nobody = {symbol(name): sp.S.Zero for name in system.infected}
    acting = {x.name for rate in system.rates for x in rate.xreplace(nobody).free_symbols}
    behind = model.inputs_behind(acting - set(system.states))
    free = [p for p in system.parameters if p in behind and not model.inputs[p].free_symbols]
    values = model.values
    coincidences = [(symbol(name), sp.S.Zero) for name in free if values[name] == 0]
    coincidences += [
        (symbol(second), symbol(first))
        for first, second in combinations(free, 2)
        if values[first] == values[second] != 0
    ]
    for count in range(min(len(coincidences), MOST_CONDITIONS) + 1):
        for conditions in combinations(coincidences, count):
            ties = dict(conditions)
            if len(ties) == count and ties.keys().isdisjoint(ties.values()):
                yield conditions


def _is_threshold(root: sp.Expr, number: sp.Expr, model: Model, name: str) -> bool:
    """Whether the root makes the formula one, and the numerical measure too where that exists."""
    inputs = nearby_inputs(model, {})
    values = values_of(root, model.batch(inputs))
    if not np.isfinite(values).all():
        return False
    runs = model.batch(inputs | {name: values})
    if not gives_numbers(number, runs, np.ones(len(runs))):
        return False
    numbers = reproduction_numbers(runs)
    measured = np.isfinite(numbers) & (values >= 0)
    return bool(np.allclose(numbers[measured], 1, rtol=FORMULA_AGREES, atol=0))


def _with_positive_factors(formula: sp.Expr, run: Batch) -> sp.Expr:
    """The formula with its negative sums turned round: b(1 - p), where SymPy gives -b(p - 1)."""
    factors = sp.Mul.make_args(formula)
    turned = {}
    for factor in factors:
        base, exponent = factor.as_base_exp()
        if base.is_Add and exponent in (1, -1) and values_of(factor, run)[0] < 0:
            turned[factor] = (-base) ** exponent
    if not turned:
        return formula
    return sp.Mul((-1) ** len(turned), *(turned.get(factor, factor) for factor in factors))
