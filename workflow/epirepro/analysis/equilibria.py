"""Every equilibrium in the feasible region."""

from dataclasses import dataclass, field
from functools import cache
from itertools import product

import numpy as np
import sympy as sp

from epirepro.analysis.elimination import Solution, TooHard, solve
from epirepro.analysis.exact import exact_rates, exact_start, start_symbol, steady_equations
from epirepro.analysis.search import search_equilibria
from epirepro.analysis.stability import Stability, classify, eigenvalues, feasible, growth_rate
from epirepro.model.model import Batch
from epirepro.model.numeric import Array, evaluate, evaluate_matrix
from epirepro.model.system import System
from epirepro.model.typeset import plain


@dataclass(frozen=True)
class Equilibrium:
    """A steady state. For a family, `state` is one member and `family` gives them all."""

    state: dict[str, float]
    eigenvalues: list[complex]
    stability: Stability
    family: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Equilibria:
    points: list[Equilibrium]
    complete: bool
    members: list[Array]  # for each point or family, its states as columns


def find_equilibria(run: Batch) -> Equilibria:
    """The equilibria of one run, disease-free ones first. Conserved totals keep their start."""
    system = run.system
    try:
        equations = steady_equations(system, exact_rates(run), exact_start(run))
        found, complete = _feasible_solutions(run, solve(equations, system.symbols)), True
    except TooHard:
        found, complete = [(state[:, None], {}) for state in _searched(run)], False
    points = []
    for members, family in found:
        state = _representative(run, members)
        spectrum = eigenvalues(run, state[:, None])[0]
        named = dict(zip(system.states, (state + 0.0).tolist(), strict=True))
        points.append(Equilibrium(named, spectrum.tolist(), classify(spectrum), family))
    points.sort(key=lambda p: (sum(p.state[s] for s in system.infected), *p.state.values()))
    return Equilibria(points, complete, [members for members, _ in found])


def _representative(run: Batch, members: Array) -> Array:
    """The middle of a family or, if it is free of disease, the member most open to invasion."""
    if members[np.isin(run.system.states, run.system.infected)].any():
        return members[:, members.shape[1] // 2]
    copies = run[np.zeros(members.shape[1], dtype=int)]
    return members[:, growth_rate(eigenvalues(copies, members)).argmax()]


def _searched(run: Batch) -> list[Array]:
    """A search lands all over a family; keep one member for each stability."""
    states = search_equilibria(run, disease_free=True)
    rows = np.isin(run.system.states, run.system.infected)
    states += [s for s in search_equilibria(run, disease_free=False) if s[rows].any()]
    kept: dict[object, Array] = {}
    for index, state in enumerate(states):
        spectrum = eigenvalues(run, state[:, None])[0]
        degenerate = (spectrum == 0).any()
        kept.setdefault((state[rows].any(), classify(spectrum)) if degenerate else index, state)
    return list(kept.values())


def _members(run: Batch, solution: Solution) -> Array:
    """The feasible states of a solution, on a grid over its free states."""
    system = run.system
    free = [x.name for x in system.symbols if x not in solution]
    levels = np.linspace(0, 1, max(2, round(4000 ** (1 / len(free)))) | 1 if free else 1)
    grid = np.array(list(product(levels, repeat=len(free[:7]))))
    values = dict.fromkeys(free, 0.0) | {
        name: column * (run.population[0] if name in system.compartments else 1)
        for name, column in zip(free, grid.T, strict=False)
    }
    states = np.array(
        [np.broadcast_to(evaluate(solution.get(x, x), values), len(grid)) for x in system.symbols]
    )
    return states[:, feasible(run, states)]


def _feasible_solutions(
    run: Batch, solutions: list[Solution]
) -> list[tuple[Array, dict[str, str]]]:
    system = run.system
    kept: list[Solution] = []
    found = []
    for solution in sorted(solutions, key=len):
        members = _members(run, solution)
        if not members.size or any(_lies_on(system, members, other) for other in kept):
            continue
        kept.append(solution)
        formulas = {x.name: plain(solution.get(x, x)) for x in system.symbols}
        found.append((members, formulas if members.shape[1] > 1 else {}))
    return found


def _lies_on(system: System, states: Array, solution: Solution) -> bool:
    values = dict(zip(system.states, states, strict=True))
    return all(
        np.allclose(evaluate(formula, values), values[x.name], rtol=1e-11, atol=0)
        for x, formula in solution.items()
    )


@cache
def equilibrium_formulas(system: System) -> list[sp.Matrix] | None:
    """The equilibria for generic parameters, feasible or not, if algebra gives them quickly."""
    start = list(map(start_symbol, system.states))
    try:
        solutions = solve(steady_equations(system, system.rates, start), system.symbols)
    except TooHard:
        return None
    return [sp.Matrix([solution.get(x, x) for x in system.symbols]) for solution in solutions]


def formula_values(formula: sp.Matrix, batch: Batch) -> Array:
    """A state given by formulas of the parameters and the start, for each run."""
    starts = zip(batch.system.states, batch.initial, strict=True)
    values = batch.values() | {start_symbol(state).name: start for state, start in starts}
    return evaluate_matrix(formula, values, len(batch))[..., 0].T


def equilibrium_states(batch: Batch) -> Array:
    """The equilibria of many runs, with the axes (equilibria, states, runs); NaN for none."""
    system = batch.system
    formulas = equilibrium_formulas(system) if len(batch) > 1 else None
    generic = np.full((1, *batch.initial.shape), np.nan)
    if formulas and not any(formula.has(*system.symbols) for formula in formulas):
        generic = np.array([formula_values(formula, batch) for formula in formulas])
    special = np.flatnonzero(~np.isfinite(generic).all(axis=(0, 1)))
    lists = {run: _outline(find_equilibria(batch[[run]])) for run in special}
    stack = np.full((max([len(generic), *map(len, lists.values())]), *batch.initial.shape), np.nan)
    stack[: len(generic)] = [np.where(feasible(batch, state), state, np.nan) for state in generic]
    for run, states in lists.items():
        stack[:, :, run] = np.nan
        for index, state in enumerate(states):
            stack[index, :, run] = state
    return stack


def _outline(found: Equilibria) -> list[Array]:
    """Each point, and each family as its two ends and its middle: never as a single point."""
    return [
        members[:, index]
        for members in found.members
        for index in sorted({0, members.shape[1] // 2, members.shape[1] - 1})
    ]
