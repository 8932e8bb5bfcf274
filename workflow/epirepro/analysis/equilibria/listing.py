"""Every equilibrium in the feasible region.

They come from algebra where that is quick, and the list is then complete. Otherwise they come from
a numerical search, which may miss some. A family is a continuum of equilibria.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np
import sympy as sp

from epirepro.analysis.equilibria.endemic import is_endemic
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
from epirepro.analysis.steady.states import SteadyStateProblem, alike_runs
from epirepro.analysis.steady.transfers import transfers
from epirepro.base.progress import progress_bar
from epirepro.model.formulas.numeric import Array, Indices, Mask, evaluate
from epirepro.model.model import Batch
from epirepro.model.system import System
from epirepro.model.typeset import plain

# Two values of a conserved total are the same within the error of a solved state: a relative
# one, and one that is a share of the population, for a total of zero.
SAME_TOTAL_RELATIVE = 1e-9
SAME_TOTAL_ABSOLUTE = 1e-12
# Likewise for two results of a search. Near a singular root, Newton's method is much less exact.
SAME_STATE_RELATIVE = 1e-5
SAME_STATE_ABSOLUTE = 1e-9
ON_SOLUTION = 1e-11  # the relative rounding error of a solution's formula
LARGEST_FRACTION_TERM = 10**4  # a fraction with a larger one is shown as a decimal
DECIMAL_DIGITS = 6
PROGRESS_SECONDS = 5  # before a progress bar shows, and between its updates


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
    """The equilibria of one run."""

    points: list[Equilibrium]
    complete: bool  # a numerical search may have missed some
    members: list[Array]  # for each point or family, its states as columns
    counters: tuple[str, ...]  # the states that only count


@dataclass(frozen=True)
class EquilibriumStates:
    """The equilibria of many runs, as arrays whose last axis is the run."""

    states: Array  # equilibria, states, runs; NaN for none
    complete: Mask  # by run; a numerical search may have missed some
    family: Mask  # by equilibrium and run
    counters: Mask  # by state and run; such a state holds its start


@dataclass(frozen=True)
class _SteadySet:
    """An isolated equilibrium, or a family sampled at many members."""

    members: Array  # as columns
    formulas: dict[str, str] = field(default_factory=dict)  # of a family that algebra gave

    @property
    def is_family(self) -> bool:
        return bool(self.members.shape[1] > 1)

    @property
    def ends_and_middle(self) -> list[Array]:
        count = self.members.shape[1]
        return [self.members[:, index] for index in sorted({0, count // 2, count - 1})]


def find_equilibria(run: Batch, disease_free: Array | None = None) -> Equilibria:
    """The equilibria of one run, disease-free ones first. Conserved totals keep their start.

    `disease_free` is the state of the reproduction number, if that has been found already.
    """
    system = run.system
    counting = counters(run)
    steady_sets, complete = _steady_sets(run)
    points = []
    for steady_set in steady_sets:
        state = _representative(run, steady_set, counting, disease_free)[:, None]
        spectrum = eigenvalues(run, state)[0]
        values = (state[:, 0] + 0.0).tolist()  # adding zero turns -0.0 into 0.0
        by_name = dict(zip(system.states, values, strict=True))
        points.append(
            Equilibrium(
                {name: value for name, value in by_name.items() if name not in counting},
                spectrum[np.isfinite(spectrum)].tolist(),
                stabilities(run, state)[0],
                {name: text for name, text in steady_set.formulas.items() if name not in counting},
            )
        )

    def infection_then_states(point: Equilibrium) -> tuple[float, ...]:
        return (sum(point.state[name] for name in system.infected), *point.state.values())

    points.sort(key=infection_then_states)
    members = [steady_set.members for steady_set in steady_sets]
    return Equilibria(points, complete, members, counting)


def equilibrium_states(batch: Batch) -> EquilibriumStates:
    """The equilibria of many runs. A family is its two ends and its middle: never one point.

    One set of formulas serves the runs with generic values. Each special run is solved alone.
    """
    system = batch.system
    count = len(batch)
    groups = alike_runs(batch)
    if len(groups) > 1:
        parts = [equilibrium_states(batch[runs]) for runs in groups]
        return _joined(parts, np.concatenate(groups))

    generic: list[Array] = []
    special = np.ones(count, dtype=bool)
    if count > 1:
        generic, special = SteadyStateProblem(batch, batch.initial).generic()

    counting = np.tile(system.mask(counters(batch))[:, None], count)
    complete = np.ones(count, dtype=bool)
    listed: dict[int, list[tuple[Array, bool]]] = {}  # each state, and whether it is in a family
    special_runs = progress_bar(
        np.flatnonzero(special),
        "Equilibria",
        delay=PROGRESS_SECONDS,
        mininterval=PROGRESS_SECONDS,
        leave=False,
    )
    for run in special_runs:
        alone = batch[[run]]
        steady_sets, complete[run] = _steady_sets(alone)
        counting[:, run] = system.mask(counters(alone))
        listed[run] = [
            (state, steady_set.is_family)
            for steady_set in steady_sets
            for state in steady_set.ends_and_middle
        ]

    slots = max([1, len(generic), *map(len, listed.values())])
    states = np.full((slots, len(system.states), count), np.nan)
    family = np.zeros((slots, count), dtype=bool)
    for slot, state in enumerate(generic):
        states[slot] = np.where(special, np.nan, state)
    for run, entries in listed.items():
        for slot, (state, in_family) in enumerate(entries):
            states[slot, :, run] = state
            family[slot, run] = in_family
    return EquilibriumStates(states, complete, family, counting)


def searched_states(batch: Batch, listed: EquilibriumStates) -> EquilibriumStates:
    """The equilibria by Newton's method, as a check on a list. The result is taken as complete.

    It starts beside each that is listed, and also anywhere, to find any that the list lacks.
    """
    parts = []
    for run in range(len(batch)):
        alone = batch[[run]]
        hints = [state for state in listed.states[..., run] if np.isfinite(state).all()]
        steady_sets = _by_search(SteadyStateProblem(alone, alone.initial), hints)
        states = [state for each in steady_sets for state in each.ends_and_middle]
        family = [each.is_family for each in steady_sets for _ in each.ends_and_middle]
        nothing = np.full(len(batch.initial), np.nan)
        parts.append(
            EquilibriumStates(
                states=np.array(states or [nothing])[..., None],
                complete=np.ones(1, dtype=bool),
                family=np.array(family or [False])[:, None],
                counters=batch.system.mask(counters(alone))[:, None],
            )
        )
    return _joined(parts, np.arange(len(batch)))


@cache
def equilibrium_formulas(system: System) -> list[sp.Matrix] | None:
    """The equilibria for generic parameters, feasible or not, if algebra gives them quickly."""
    start = [start_symbol(state) for state in system.states]
    rates = without_counters(system, system.rates)
    try:
        solutions = solve(steady_equations(system, rates, start), system.symbols, radicals=True)
    except TooHard:
        return None
    return [sp.Matrix([solution.get(x, x) for x in system.symbols]) for solution in solutions]


def _steady_sets(run: Batch) -> tuple[list[_SteadySet], bool]:
    """The equilibria of one run, and whether they are known to be all."""
    problem = SteadyStateProblem(run, run.initial)
    solutions = problem.solutions()
    if solutions is None:
        return _by_search(problem), False
    return _by_algebra(problem, solutions), True


def _representative(
    run: Batch, steady_set: _SteadySet, counting: tuple[str, ...], disease_free: Array | None
) -> Array:
    """The member that stands for a family: as a rule, its middle.

    For a disease-free family it is the state before the outbreak, if that is a member, and
    otherwise the member with the most people at risk.
    """
    system = run.system
    members = steady_set.members
    if steady_set.is_family and not is_endemic(run, members).any():
        if disease_free is None:
            disease_free = invasion(run).state
        before = np.where(system.mask(counting)[:, None], run.initial, disease_free)
        constant = np.ptp(members, axis=1) == 0
        is_member = (
            _keeps_totals(SteadyStateProblem(run, run.initial), before)
            and at_rest(run, before)[0]
            and np.allclose(before[constant], members[constant, :1])
        )
        if is_member:
            return before[:, 0]
        at_risk = system.mask(transfers(system).at_risk)
        if at_risk.any():
            return members[:, members[at_risk].sum(axis=0).argmax()]
    return members[:, members.shape[1] // 2]


def _keeps_totals(problem: SteadyStateProblem, state: Array) -> bool:
    """Whether a state, as a column, has the conserved totals of the problem's start."""
    return np.allclose(
        problem.weights @ state,
        problem.totals,
        rtol=SAME_TOTAL_RELATIVE,
        atol=SAME_TOTAL_ABSOLUTE * problem.batch.population,
    )


def _by_search(problem: SteadyStateProblem, hints: Sequence[Array] = ()) -> list[_SteadySet]:
    """The equilibria that a numerical search finds.

    It lands all over a family, where the Jacobian is singular. So the states with an eigenvalue
    of zero are taken as one endemic family and one disease-free family.
    """
    run = problem.batch
    states = search_equilibria(problem, hints)
    absolute = SAME_STATE_ABSOLUTE * run.population
    for state in _search_without_infection(run):
        column = state[:, None]
        known = any(np.allclose(state, other, SAME_STATE_RELATIVE, absolute) for other in states)
        if not known and _keeps_totals(problem, column) and at_rest(run, column)[0]:
            states.append(state)
    groups: dict[int | str, list[Array]] = {}
    for index, state in enumerate(states):
        column = state[:, None]
        singular = (eigenvalues(run, column) == 0).any()
        family = "endemic" if is_endemic(run, column)[0] else "disease-free"
        groups.setdefault(family if singular else index, []).append(state)
    return [_SteadySet(np.array(sorted(group, key=tuple)).T) for group in groups.values()]


def _search_without_infection(run: Batch) -> list[Array]:
    """Candidates for disease-free equilibria, with the infected states held at zero.

    Otherwise Newton's method only creeps towards them, since a rate may have no derivative there.
    """
    if not run.system.infected:
        return []
    counting = run.system.mask(counters(run))[:, None]
    start = np.where(counting, run.initial, state_before_outbreak(run))
    return search_equilibria(SteadyStateProblem(run, start, True))


def _by_algebra(problem: SteadyStateProblem, solutions: list[Solution]) -> list[_SteadySet]:
    """The feasible part of each solution, unless it lies within a wider one."""
    system = problem.batch.system
    kept: list[Solution] = []
    steady_sets = []
    for solution in sorted(solutions, key=len):  # the fewer states it fixes, the wider it is
        members = problem.members(solution)
        if not members.size or any(_lies_on(system, members, wider) for wider in kept):
            continue
        kept.append(solution)
        formulas = {}
        if members.shape[1] > 1:
            formulas = {x.name: plain(_with_decimals(solution.get(x, x))) for x in system.symbols}
        steady_sets.append(_SteadySet(members, formulas))
    return steady_sets


def _with_decimals(formula: sp.Expr) -> sp.Expr:
    """The formula with each fraction of many digits as a decimal, which is easier to read."""
    fractions = (number for number in formula.atoms(sp.Rational) if not number.is_Integer)
    long = (x for x in fractions if max(abs(x.p), x.q) > LARGEST_FRACTION_TERM)
    return formula.xreplace({x: sp.Float(x, DECIMAL_DIGITS) for x in long})


def _lies_on(system: System, states: Array, solution: Solution) -> bool:
    """Whether all these states, as columns, satisfy the solution's formulas."""
    values = dict(zip(system.states, states, strict=True))
    return all(
        np.allclose(evaluate(formula, values), values[x.name], rtol=ON_SOLUTION, atol=0)
        for x, formula in solution.items()
    )


def _joined(parts: list[EquilibriumStates], runs: Indices) -> EquilibriumStates:
    """The parts as one, in the order of the runs. `runs` numbers their columns, end to end."""
    slots = max(len(part.states) for part in parts)
    order = np.argsort(runs)

    def padded(array: Any, filler: float) -> Any:
        missing = np.full((slots - len(array), *array.shape[1:]), filler, dtype=array.dtype)
        return np.concatenate([array, missing])

    def in_order(arrays: list[Any]) -> Any:
        return np.concatenate(arrays, axis=-1)[..., order]

    return EquilibriumStates(
        states=in_order([padded(part.states, np.nan) for part in parts]),
        complete=in_order([part.complete for part in parts]),
        family=in_order([padded(part.family, False) for part in parts]),
        counters=in_order([part.counters for part in parts]),
    )
