"""The disease-free state: the population before the outbreak, left to settle with no infection."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import scipy
import sympy as sp
from sympy.utilities.iterables import connected_components as linked_groups

from epirepro.analysis.reproduction.before_outbreak import before_outbreak
from epirepro.analysis.steady.exact import conserved_totals, exact_rates, without_infection
from epirepro.analysis.steady.search import search_equilibria
from epirepro.analysis.steady.stability import at_rest, feasible
from epirepro.analysis.steady.states import SteadyStates, is_affine
from epirepro.analysis.steady.transfers import transfers
from epirepro.model.formulas.derivatives import jacobian
from epirepro.model.formulas.numeric import Array, Indices, Mask, evaluate, names_in
from epirepro.model.model import Batch, Model
from epirepro.model.system import System

ROUNDING = 1e-13


@dataclass(frozen=True)
class DiseaseFree:
    """Each candidate has the axes (states, runs), and is NaN where it is not one."""

    before: Array
    candidates: list[Array]
    growth: Array  # of the population; NaN if its parts grow at different rates
    alone: Mask  # runs with special values, which must be taken singly


def _values_of(formulas: tuple[sp.Expr, ...], batch: Batch) -> Array:
    values = batch.values()
    return np.array([evaluate(formula, values) + np.zeros(len(batch)) for formula in formulas])


def state_before_outbreak(batch: Batch) -> Array:
    return _values_of(before_outbreak(batch.system, batch.formulas), batch)


def disease_free(batch: Batch) -> DiseaseFree:
    system, no_growth, nobody = batch.system, np.zeros(len(batch)), np.zeros(len(batch), bool)
    if system.disease_free:
        declared = _values_of(tuple(system.disease_free.values()), batch)
        return DiseaseFree(declared, [declared], no_growth, nobody)
    before = state_before_outbreak(batch)
    problem = SteadyStates(batch, before, healthy=True)
    if all(is_affine(rate, system.symbols) for rate in problem.rates):
        state, growth = _linear_end(problem)
        # A rate of zero can turn a state that is set aside into one that matters.
        return DiseaseFree(before, [state], growth, np.isnan(state[0]) & (len(batch) > 1))
    if len(batch) > 1:
        states, special = problem.generic()
        return DiseaseFree(before, states, no_growth, special)
    return DiseaseFree(before, _nonlinear_ends(problem), no_growth, nobody)


def _nonlinear_ends(problem: SteadyStates) -> list[Array]:
    """Of a family, the member that keeps the free states as they were or, failing that, all."""
    if (solutions := problem.solutions()) is None:
        return [state[:, None] for state in search_equilibria(problem)]
    run, found = problem.batch, []
    for solution in solutions:
        rows = (evaluate(solution.get(x, x), run.values(problem.start)) for x in run.system.symbols)
        state = np.array([row + np.zeros(1) for row in rows])
        if feasible(run, state)[0]:
            found.append(state)
        else:
            members = problem.members(solution)
            found += [members[:, [n]] for n in {0, members.shape[1] - 1} if members.size]
    return found


def _linear_end(problem: SteadyStates) -> tuple[Array, Array]:
    """Where x' = Ax + b leads from the start. Each group of linked states is taken by itself."""
    batch, system, state = problem.batch, problem.batch.system, problem.start.copy()
    empty = batch.values(np.zeros(state.shape))
    slopes = jacobian(problem.rates, system.states, empty, len(batch))
    inflows = np.array([evaluate(rate, empty) + np.zeros(len(batch)) for rate in problem.rates])
    sound = np.isfinite(slopes).all(axis=(1, 2)) & np.isfinite(inflows + state).all(axis=0)
    slopes[~sound], inflows[:, ~sound], state[:, ~sound] = 0.0, 0.0, 0.0
    at_risk = system.mask(transfers(system).at_risk)
    counted = system.is_compartment
    populations: list[Indices] = []
    _, groups = scipy.sparse.csgraph.connected_components(slopes.any(axis=0), directed=False)
    growths = []
    for rows in (np.flatnonzero(groups == group) for group in np.unique(groups)):
        matrix, growth = slopes[:, rows][:, :, rows], np.zeros(len(batch))
        if matrix.any() or inflows[rows].any():
            start = state[rows].T
            # With births into another class, it is this class that shrinks and not the population.
            births = np.array(inflows[_same_population(system, int(rows[0]))].any(axis=0))
            population = bool(at_risk[rows].any())
            end, growth = _projected(matrix, inflows[rows].T, start, population, births)
            with np.errstate(all="ignore"):
                size = np.where(growth == 0, 1, (start @ counted[rows]) / (end @ counted[rows]))
            state[rows] = end.T * size
        if at_risk[rows].any():
            growths.append(growth)
            populations.append(rows)
    # Beside a population that lasts, one that shrinks, as vectors with no births do, dies out.
    lasting = np.any([growth >= 0 for growth in growths], axis=0)
    for rows, growth in zip(populations, growths, strict=True):
        dying = lasting & (growth < 0)
        state[np.ix_(rows, dying)], growth[dying] = 0.0, 0.0
    growth = growths[0] if growths else np.zeros(len(batch))
    alike = np.isclose(growths or [growth], growth, rtol=1e-9, atol=0).all(axis=0)
    state[np.abs(state) < ROUNDING * np.abs(state).max(axis=0)] = 0.0
    sound &= feasible(batch, state) & (
        at_rest(batch, state, problem.rates) | ~alike | (growth != 0)
    )
    # A rate of zero may unlink groups that the batch as a whole links.
    unlinked = ((slopes != 0) != slopes.any(axis=0)).any(axis=(1, 2))
    sound &= ~(unlinked & (~alike | (growth != 0)))
    return np.where(sound, state, np.nan), np.where(alike, growth, np.nan)


@cache
def _same_population(system: System, row: int) -> Mask:
    """The compartments that are not of another host, as the mosquitoes are."""
    moves = transfers(system)
    links = [(flow.source, flow.target) for flow in moves.flows if flow.source and flow.target]
    hosts = (g for g in linked_groups((list(system.states), links)) if moves.at_risk & set(g))
    others = [state for group in hosts if system.states[row] not in group for state in group]
    return system.mask(set(system.compartments) - set(others))


def _projected(
    matrix: Array, inflow: Array, start: Array, population: bool, births: Mask
) -> tuple[Array, Array]:
    """The end of each run, and its rate of growth. A growing population ends in a direction."""
    size, scale = matrix.shape[1], np.abs(matrix).max(axis=(1, 2))[:, None, None]
    scale, identity = np.where(scale > 0, scale, 1.0), np.eye(size)
    filled = (start != 0) | (inflow != 0)
    for _ in range(size - 1):
        filled |= ((matrix != 0) & filled[:, None]).any(axis=2)
    # A state that stays empty has no say in the growth.
    matrix = np.where(filled[:, None] & filled[..., None], matrix, -2 * size * scale * identity)
    growth = np.linalg.eigvals(matrix).real.max(axis=1) * (population & filled.any(axis=1))
    rounding = 100 * ROUNDING * scale[:, 0, 0]
    growth = np.where(
        (growth > rounding) | (growth < -rounding) & ~(births | inflow.any(axis=1)), growth, 0.0
    )
    matrix = matrix - growth[:, None, None] * identity
    rate = (matrix @ start[..., None])[..., 0] + inflow * (growth == 0)[:, None]
    left, strengths, _ = np.linalg.svd(matrix)
    conserved = left * (strengths < ROUNDING * size * scale[:, 0])[:, None]
    matrix = matrix + scale * conserved @ conserved.swapaxes(1, 2)
    solvable = np.linalg.slogdet(matrix).sign != 0
    end = np.full(start.shape, np.nan)
    end[solvable] = (
        start[solvable] - np.linalg.solve(matrix[solvable], rate[solvable, :, None])[..., 0]
    )
    return end * filled, growth


def starts_behind(model: Model) -> set[str]:
    """The inputs that set the disease-free state or a conserved total, apart from the rates'.

    With S starting at 1 - I, the total does not rest on I.
    """
    system, run = model.system, model.batch()
    rates, before = exact_rates(run), before_outbreak(system, run.formulas)
    totals = [sp.Matrix(weights).dot(system.symbols) for weights in conserved_totals(rates)]
    totals = [total for total in totals if str(total) not in transfers(system).tallies]
    if system.disease_free:
        totals += system.disease_free.values()
    elif not system.forced and (disease_free(run).growth == 0).all():
        healthy = conserved_totals(without_infection(system, rates))
        totals += [sp.Matrix(weights).dot(before) for weights in healthy]
    else:
        totals += before
    following = {x: run.formulas[x.name] for x in system.symbols if x.name in run.formulas}
    found = sp.Matrix(totals)
    for _ in following:
        found = found.xreplace(following)
    return {name for total in found for name in names_in(sp.expand_mul(total))}
