"""Steady states by algebra, with everything that does not vary in the batch put in first."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import combinations, product

import numpy as np
import sympy as sp

from epirepro.analysis.steady.elimination import Solution, TooHard, solve
from epirepro.analysis.steady.exact import (
    conserved_totals,
    exact_rates,
    rational,
    without_infection,
)
from epirepro.analysis.steady.stability import at_rest, feasible
from epirepro.model.formulas.derivatives import jacobian
from epirepro.model.formulas.expressions import symbol
from epirepro.model.formulas.numeric import Array, Indices, Mask, evaluate
from epirepro.model.model import Batch

MOST_NONLINEAR = 16  # unknowns, past which elimination would only take long to give up
SINGULAR = 1e-9
LEVELS = {0: 1, 1: 4001, 2: 63}  # along each axis of a grid, by its number of axes


@dataclass(frozen=True)
class SteadyStates:
    """Those that share their conserved totals with `start`; if `healthy`, with nobody infected."""

    batch: Batch
    start: Array
    healthy: bool = False

    @cached_property
    def rates(self) -> tuple[sp.Expr, ...]:
        rates = exact_rates(self.batch)
        return without_infection(self.batch.system, rates) if self.healthy else rates

    @cached_property
    def weights(self) -> Array:
        return np.array(conserved_totals(self.rates), dtype=float).reshape(-1, len(self.start))

    @cached_property
    def totals(self) -> Array:
        totals = self.weights @ self.start
        return np.where(
            np.abs(totals) < 1e-14 * np.abs(self.weights) @ np.abs(self.start), 0, totals
        )

    @cached_property
    def equations(self) -> tuple[sp.Expr, ...]:
        """As many as the states: each total takes the place of a rate that it makes redundant."""
        equations, states = list(self.rates), self.batch.system.symbols
        for number, weights in enumerate(conserved_totals(self.rates)):
            total = self.totals[number]
            fixed = np.ptp(total) <= 1e-14 * abs(total[0])
            value = rational(float(total[0])) if fixed else symbol(f"#{number}")
            pivot = next(place for place, weight in enumerate(weights) if weight)
            equations[pivot] = (
                sp.Add(*(w * x for w, x in zip(weights, states, strict=True))) - value
            )
        return tuple(equations)

    def values(self, state: Array | None = None) -> dict[str, Array]:
        return self.batch.values(state) | {f"#{n}": total for n, total in enumerate(self.totals)}

    def solutions(self) -> list[Solution] | None:
        """None if algebra cannot find them all quickly."""
        system = self.batch.system
        counts = frozenset(x for x in system.symbols if x.name not in system.signed)
        # The redundant rates stay, since a simple one may settle what a total would only hint at.
        return _solved(tuple(dict.fromkeys((*self.rates, *self.equations))), system.symbols, counts)

    def members(self, solution: Solution) -> Array:
        """The feasible states of one run's solution, on a grid over its free states."""
        system, run = self.batch.system, self.batch
        free = [x.name for x in system.symbols if x not in solution]
        if len(free) <= 2:
            levels = np.linspace(0, 1, LEVELS[len(free)])
            grid = np.array(list(product(levels, repeat=len(free))))
        else:
            # Rays from the empty corner, to the full one, along each axis and at random.
            ends = np.vstack([np.eye(len(free)), np.random.default_rng(0).random((20, len(free)))])
            ends = np.vstack([ends, np.ones(len(free))])
            grid = np.vstack([share * ends for share in np.linspace(0, 1, 11)])
        usual = np.where(system.is_compartment, run.population, 1.0)
        # A state holds no more than a total that it is part of.
        sums = (self.weights >= 0).all(axis=1)
        with np.errstate(all="ignore"):
            bounds = np.where(self.weights > 0, self.totals / self.weights, np.inf)[sums]
        most = dict(zip(system.states, bounds.min(axis=0, initial=np.inf), strict=True))
        values = {
            name: column * (most[name] if most[name] < np.inf else usual[system.states.index(name)])
            for name, column in zip(free, grid.T, strict=True)
        }
        rows = (evaluate(solution.get(x, x), values) for x in system.symbols)
        states = np.array([np.broadcast_to(row, len(grid)) for row in rows])
        inside = states[:, feasible(run, states)]
        return inside if inside.size and np.ptp(inside, axis=1).any() else inside[:, :1]

    def generic(self) -> tuple[list[Array], Mask]:
        """For a batch, the state that each formula gives, and the runs for which they may not hold.

        A formula for any values fails at special ones: a zero, two equal rates, or whatever makes
        the equations singular at a solution. Those runs must be solved alone.
        """
        batch, system, solutions = self.batch, self.batch.system, self.solutions()
        if not solutions or any(len(solution) < len(system.states) for solution in solutions):
            return [], np.ones(len(batch), dtype=bool)
        states, special = [], np.array(_coincidences(batch).any(axis=0))
        for solution in solutions:
            rows = (evaluate(solution[x], self.values()) for x in system.symbols)
            state = np.array([row + np.zeros(len(batch)) for row in rows])
            inside = feasible(batch, state)
            special |= ~np.isfinite(state).all(axis=0) | inside & self._singular(state)
            if not self.healthy:
                special |= inside & ~at_rest(batch, state)
            states.append(np.where(inside, state, np.nan))
        return states, special

    def _singular(self, state: Array) -> Mask:
        problem = (self.equations, self.batch.system.states, self.values(state), len(self.batch))
        slopes, sizes = jacobian(*problem), jacobian(*problem, sizes=True)
        counted = self.batch.system.is_compartment
        units = np.where(counted, self.batch.population[:, None], 1.0)[:, None]
        with np.errstate(all="ignore"):
            scaled = slopes * units / (sizes * units).max(axis=2, keepdims=True)
        scaled[~np.isfinite(scaled).all(axis=(1, 2))] = 0.0
        return np.asarray(np.linalg.svd(scaled, compute_uv=False)[:, -1] < SINGULAR)


def _coincidences(batch: Batch) -> Mask:
    """A row for each zero and each equality that only some of the runs have."""
    varying = [row for row in batch.parameters if np.ptp(row)]
    found = [row == 0 for row in varying] + [a == b for a, b in combinations(varying, 2)]
    return np.reshape([row for row in found if row.any() and not row.all()], (-1, len(batch))) > 0


def alike_runs(batch: Batch) -> list[Indices]:
    """The runs, grouped by their zeros and equal rates. Each group can share its algebra."""
    if not len(found := _coincidences(batch)):
        return [np.arange(len(batch))]
    groups = np.unique(found, axis=1, return_inverse=True)[1].ravel()
    return [np.flatnonzero(groups == group) for group in np.unique(groups)]


@lru_cache(maxsize=500)
def _solved(
    equations: tuple[sp.Expr, ...], unknowns: tuple[sp.Symbol, ...], counts: frozenset[sp.Symbol]
) -> list[Solution] | None:
    zeros: Solution = {}
    while not any(equation.has(sp.nan, sp.zoo) for equation in equations):
        if not (more := {x: sp.S.Zero for e in equations for x in _must_vanish(e, counts)}):
            break
        zeros |= more
        equations = tuple(equation.xreplace(more) for equation in equations)
    else:  # as I/N does in an empty population, which is no equilibrium
        return [] if len(zeros) == len(unknowns) else None
    rest = [x for x in unknowns if x not in zeros]
    if len(rest) > MOST_NONLINEAR and not all(is_affine(e, rest) for e in equations):
        return None
    if not rest:
        return [zeros] if all(equation == 0 for equation in equations) else None
    try:
        return [zeros | solution for solution in solve(equations, rest)]
    except TooHard:
        return None


def _must_vanish(equation: sp.Expr, counts: frozenset[sp.Symbol]) -> list[sp.Symbol]:
    """Terms of one sign add up to zero only if each is zero, as in a sink's γI."""
    terms = equation.as_coefficients_dict()
    if len({coefficient > 0 for coefficient in terms.values()}) > 1:
        return []
    if not all(term == 1 or counts.issuperset(sp.Mul.make_args(term)) for term in terms):
        return []
    return [term for term in terms if term.is_Symbol]


def is_affine(formula: sp.Expr, unknowns: list[sp.Symbol] | tuple[sp.Symbol, ...]) -> bool:
    moving = [part for part in formula.args if part.has(*unknowns)]
    if moving and not (formula.is_Add or (formula.is_Mul and len(moving) == 1)):
        return False
    return all(is_affine(part, unknowns) for part in moving)
