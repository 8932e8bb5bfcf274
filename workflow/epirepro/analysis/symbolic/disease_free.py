"""Formulas that may give a model's disease-free state. The numerical state chooses among them."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import sympy as sp
from sympy.utilities.iterables import connected_components

from epirepro.analysis.reproduction.before_outbreak import before_outbreak
from epirepro.analysis.steady.elimination import TooHard, solve
from epirepro.analysis.steady.exact import (
    start_symbol,
    steady_equations,
    without_counters,
    without_infection,
)
from epirepro.analysis.symbolic.nearby import Substitution
from epirepro.analysis.symbolic.tidying import StandIns, is_beyond_arithmetic, tidy
from epirepro.model.formulas.conditions import Choose
from epirepro.model.formulas.expressions import substituted, symbol
from epirepro.model.formulas.numeric import evaluate, names_in
from epirepro.model.model import Model
from epirepro.model.system import System


class Candidate(NamedTuple):
    """A state in terms of the parameters and the start, and the rates at which its parts grow."""

    state: sp.Matrix
    growths: tuple[sp.Expr, ...] = ()


def candidate_states(
    model: Model, conditions: Substitution, empty: Sequence[bool]
) -> Iterator[Candidate]:
    """The candidates, the most general first. `empty` tells which states are known to be zero."""
    system = model.system
    if system.disease_free:
        declared_state = _at_start(tuple(system.disease_free.values()), model)
        yield Candidate(sp.Matrix(declared_state).xreplace(conditions))
        return
    before = _at_start(before_outbreak(system, model.batch().formulas), model)
    zeros = {x: sp.S.Zero for x, is_empty in zip(system.symbols, empty, strict=True) if is_empty}

    def healthy(relations: Substitution) -> tuple[sp.Expr, ...]:
        rates = tuple(rate.xreplace(relations).xreplace(conditions) for rate in system.rates)
        return without_infection(system, without_counters(system, rates))

    # With b declared as mu the population keeps its size; with any other b it has no equilibrium.
    for rates in dict.fromkeys([healthy({}), healthy(_declared_relations(model))]):
        yield from _equilibria(system, rates, before, zeros)
    yield from _steady_shares(system, healthy({}), before, zeros)
    yield Candidate(sp.Matrix(before))


def start_symbols(system: System) -> Substitution:
    """S(0) for S, and so for each state."""
    return {x: start_symbol(x.name) for x in system.symbols}


def _at_start(formulas: tuple[sp.Expr, ...], model: Model) -> tuple[sp.Expr, ...]:
    """The formulas with S(0) for S, and each choice made as the model's values make it."""
    values = model.batch().values()
    starts = start_symbols(model.system)

    def branch_taken(value: sp.Expr, condition: sp.Expr, otherwise: sp.Expr) -> sp.Expr:
        return value if np.all(evaluate(condition, values)) else otherwise

    return tuple(formula.replace(Choose, branch_taken).xreplace(starts) for formula in formulas)


def _declared_relations(model: Model) -> Substitution:
    """The parameters that are declared in terms of others, as in b = mu."""
    parameters = model.system.parameters
    declared = {
        symbol(name): model.inputs[name]
        for name in parameters
        if (used := names_in(model.inputs[name])) and used <= set(parameters)
    }
    return {x: substituted(formula, declared) for x, formula in declared.items()}


def _equilibria(
    system: System, rates: tuple[sp.Expr, ...], before: tuple[sp.Expr, ...], zeros: Substitution
) -> Iterator[Candidate]:
    """The equilibria that have the conserved totals of the state `before`."""
    sizes, start = _as_symbols(before)
    equations = steady_equations(system, rates, start)
    for state in _solutions(system, equations, start, zeros):
        yield Candidate(state.xreplace(sizes))


def _steady_shares(
    system: System, rates: tuple[sp.Expr, ...], before: tuple[sp.Expr, ...], zeros: Substitution
) -> Iterator[Candidate]:
    """The states in which each population has its first size, and its classes grow at one rate."""
    sizes, start = _as_symbols(before)
    rate_of = dict(zip(system.symbols, rates, strict=True))
    start_of = dict(zip(system.symbols, start, strict=True))
    moving = [x for x in system.symbols if rate_of[x] != 0]
    links = [(x, y) for x in moving for y in moving if rate_of[x].has(y)]

    equations = []
    growths = []
    for members in connected_components((moving, links)):
        size = sp.Add(*members).xreplace(zeros)
        if size == 0:
            continue
        change = sp.Add(*(rate_of[x] for x in members)).xreplace(zeros)
        if change.xreplace(dict.fromkeys(members, sp.S.Zero)) not in (0, sp.nan):
            equations += [rate_of[x] for x in members]  # a steady inflow brings it to rest
            continue
        growth = tidy(change / size)
        growths.append(growth)
        equations += [rate_of[x] - growth * x for x in members]
        equations.append(size - sp.Add(*(start_of[x] for x in members)))
    if not any(growths):
        return
    for state in _solutions(system, equations, start, zeros):
        at_state = dict(zip(system.symbols, state.xreplace(sizes), strict=True))
        rates_of_growth = tuple(tidy(growth.xreplace(at_state)) for growth in growths)
        yield Candidate(state.xreplace(sizes), rates_of_growth)


def _as_symbols(before: tuple[sp.Expr, ...]) -> tuple[Substitution, list[sp.Expr]]:
    """One symbol for each size before the outbreak, and that state in those symbols."""
    sizes = {symbol(f"#size{row}"): formula for row, formula in enumerate(before)}
    return sizes, [sp.S.Zero if formula == 0 else size for size, formula in sizes.items()]


def _solutions(
    system: System,
    equations: list[sp.Expr],
    start: list[sp.Expr],
    zeros: Substitution,
) -> list[sp.Matrix]:
    """The states that solve the equations. One that they leave free stays as it was."""
    unknowns = [x for x in system.symbols if x not in zeros]
    constants = StandIns(lambda part: is_beyond_arithmetic(part) and not part.has(*unknowns))
    equations = [constants.hide(equation.xreplace(zeros)) for equation in equations]
    try:
        solutions = solve(equations, unknowns, radicals=True) if unknowns else [{}]
    except TooHard:
        return []
    unchanged = dict(zip(system.symbols, start, strict=True)) | zeros
    states = (sp.Matrix(system.symbols).xreplace(solution) for solution in solutions)
    return [state.xreplace(unchanged).applyfunc(constants.restore) for state in states]
