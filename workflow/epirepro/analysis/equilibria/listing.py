"""Every equilibrium in the feasible region."""

from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np
import sympy as sp

from epirepro.analysis.reproduction.disease_free import state_before_outbreak
from epirepro.analysis.reproduction.next_generation import invasion
from epirepro.analysis.steady.elimination import Solution, TooHard, solve
from epirepro.analysis.steady.exact import (
    counters,
    start_symbol,
    steady_equations,
    without_counters,
)
from epirepro.analysis.steady.search import search_equilibria
from epirepro.analysis.steady.stability import Stability, at_rest, eigenvalues, stabilities
from epirepro.analysis.steady.states import SteadyStates, alike_runs
from epirepro.analysis.steady.transfers import transfers
from epirepro.base.progress import progress_bar
from epirepro.model.formulas.numeric import Array, Indices, Mask, evaluate
from epirepro.model.model import Batch
from epirepro.model.system import System
from epirepro.model.typeset import plain

Found = tuple[Array, dict[str, str]]  # the members as columns and, for a family, its formulas


@dataclass(frozen=True)
class Equilibrium:
    """A steady state. For a family, `state` is one member and `family` gives them all.

    `state` leaves out what only counts. There are no eigenvalues where there is no Jacobian.
    """

    state: dict[str, float]
    eigenvalues: list[complex]
    stability: Stability
    family: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Equilibria:
    points: list[Equilibrium]
    complete: bool
    members: list[Array]  # for each point or family, its states as columns
    counters: tuple[str, ...]


@dataclass(frozen=True)
class EquilibriumStates:
    states: Array  # equilibria, states, runs; NaN for none
    complete: Mask  # by run; a numerical search may have missed some
    family: Mask  # by equilibrium and run
    counters: Mask  # by state and run; such a state holds its start


def find_equilibria(run: Batch) -> Equilibria:
    """The equilibria of one run, disease-free ones first. Conserved totals keep their start."""
    system, aside = run.system, counters(run)
    found, complete = _of_one_run(run)
    points = []
    for members, family in found:
        state = _representative(run, members, aside)[:, None]
        spectrum = eigenvalues(run, state)[0]
        named = dict(zip(system.states, (state[:, 0] + 0.0).tolist(), strict=True))
        points.append(
            Equilibrium(
                {name: value for name, value in named.items() if name not in aside},
                spectrum[np.isfinite(spectrum)].tolist(),
                stabilities(run, state)[0],
                {name: text for name, text in family.items() if name not in aside},
            )
        )
    points.sort(key=lambda p: (sum(p.state[s] for s in system.infected), *p.state.values()))
    return Equilibria(points, complete, [members for members, _ in found], aside)


def _of_one_run(run: Batch) -> tuple[list[Found], bool]:
    problem = SteadyStates(run, run.initial)
    if (solutions := problem.solutions()) is None:
        return _searched(problem), False
    return _feasible_solutions(problem, solutions), True


def _representative(run: Batch, members: Array, aside: tuple[str, ...]) -> Array:
    """The middle of a family or, if it is free of disease, what is nearest to the time before."""
    system = run.system
    if members.shape[1] > 1 and not members[system.is_infected].any():
        problem, state = SteadyStates(run, run.initial), invasion(run).state
        state = np.where(system.mask(aside)[:, None], run.initial, state)
        same_totals = np.allclose(
            problem.weights @ state, problem.totals, 1e-9, 1e-12 * run.population
        )
        fixed = np.ptp(members, axis=1) == 0
        if same_totals and at_rest(run, state)[0] and np.allclose(state[fixed], members[fixed, :1]):
            return state[:, 0]
        at_risk = system.mask(transfers(system).at_risk)
        if at_risk.any():
            return members[:, members[at_risk].sum(axis=0).argmax()]
    return members[:, members.shape[1] // 2]


def _searched(problem: SteadyStates) -> list[Found]:
    """A search lands all over a family, where the Jacobian is singular."""
    run, system = problem.batch, problem.batch.system
    infected = system.is_infected
    states = search_equilibria(problem)
    # Newton's method only creeps towards a state with no infection, where there may be no slope.
    aside = system.mask(counters(run))[:, None]
    healthy = SteadyStates(run, np.where(aside, run.initial, state_before_outbreak(run)), True)
    disease_free = search_equilibria(healthy) if infected.any() else []
    for state in disease_free:
        totals = problem.weights @ state[:, None]
        kept = np.allclose(totals, problem.totals, 1e-9, 1e-12 * run.population)
        known = any(np.allclose(state, other, 1e-5, 1e-9 * run.population) for other in states)
        if kept and not known and at_rest(run, state[:, None])[0]:
            states.append(state)
    groups: dict[object, list[Array]] = {}
    for index, state in enumerate(states):
        degenerate = (eigenvalues(run, state[:, None]) == 0).any()
        family = "endemic" if state[infected].any() else "disease-free"
        groups.setdefault(family if degenerate else index, []).append(state)
    return [(np.array(sorted(group, key=tuple)).T, {}) for group in groups.values()]


def _feasible_solutions(problem: SteadyStates, solutions: list[Solution]) -> list[Found]:
    system = problem.batch.system
    kept: list[Solution] = []
    found = []
    for solution in sorted(solutions, key=len):
        members = problem.members(solution)
        if not members.size or any(_lies_on(system, members, other) for other in kept):
            continue
        kept.append(solution)
        formulas = {x.name: plain(_short(solution.get(x, x))) for x in system.symbols}
        found.append((members, formulas if members.shape[1] > 1 else {}))
    return found


def _short(formula: sp.Expr) -> sp.Expr:
    """A fraction of many digits is better read as a decimal."""
    long = (x for x in formula.atoms(sp.Rational) if x.q > 1 and max(x.q, abs(x.p)) > 10**4)
    return formula.xreplace({x: sp.Float(x, 6) for x in long})


def _lies_on(system: System, states: Array, solution: Solution) -> bool:
    values = dict(zip(system.states, states, strict=True))
    return all(
        np.allclose(evaluate(formula, values), values[x.name], rtol=1e-11, atol=0)
        for x, formula in solution.items()
    )


@cache
def equilibrium_formulas(system: System) -> list[sp.Matrix] | None:
    """The equilibria for generic parameters, feasible or not, if algebra gives them quickly."""
    start, rates = list(map(start_symbol, system.states)), without_counters(system, system.rates)
    try:
        solutions = solve(steady_equations(system, rates, start), system.symbols)
    except TooHard:
        return None
    return [sp.Matrix([solution.get(x, x) for x in system.symbols]) for solution in solutions]


def _joined(parts: list[EquilibriumStates], runs: Indices) -> EquilibriumStates:
    most, order = max(len(part.states) for part in parts), np.argsort(runs)

    def padded(array: Any, filler: float) -> Any:
        missing = np.full((most - len(array), *array.shape[1:]), filler, dtype=array.dtype)
        return np.concatenate([array, missing])

    columns = (
        (padded(p.states, np.nan), p.complete, padded(p.family, False), p.counters) for p in parts
    )
    return EquilibriumStates(
        *(np.concatenate(x, -1)[..., order] for x in zip(*columns, strict=True))
    )


def equilibrium_states(batch: Batch) -> EquilibriumStates:
    """The equilibria of many runs. A family is its two ends and its middle: never one point."""
    system, count = batch.system, len(batch)
    if len(groups := alike_runs(batch)) > 1:
        return _joined([equilibrium_states(batch[runs]) for runs in groups], np.concatenate(groups))
    generic, special = list[Array](), np.ones(count, dtype=bool)
    if count > 1:
        generic, special = SteadyStates(batch, batch.initial).generic()
    aside = np.tile(system.mask(counters(batch))[:, None], count)
    complete, outlines = np.ones(count, dtype=bool), {}
    for run in progress_bar(
        np.flatnonzero(special), "Equilibria", delay=5, mininterval=5, leave=False
    ):
        found, complete[run] = _of_one_run(one := batch[[run]])
        aside[:, run] = system.mask(counters(one))
        outlines[run] = [
            (members[:, index], members.shape[1] > 1)
            for members, _ in found
            for index in sorted({0, members.shape[1] // 2, members.shape[1] - 1})
        ]
    states = np.full((max([1, len(generic), *map(len, outlines.values())]), *aside.shape), np.nan)
    family = np.zeros((len(states), count), dtype=bool)
    for index, state in enumerate(generic):
        states[index] = np.where(special, np.nan, state)
    for run, outline in outlines.items():
        for index, (state, in_family) in enumerate(outline):
            states[index, :, run], family[index, run] = state, in_family
    return EquilibriumStates(states, complete, family, aside)
