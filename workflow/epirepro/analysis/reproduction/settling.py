"""Where a population settles if, without infection, its equations are not linear.

A run of the infection-free system decides, and the equilibria from algebra only sharpen its end.
No run is needed where one equilibrium attracts and the rest only lack someone who is there.
"""

import warnings
from dataclasses import dataclass

import numpy as np
import scipy
import sympy as sp

from epirepro.analysis.steady.stability import at_rest, feasible, growth_rate, spectra
from epirepro.analysis.steady.states import SUM_ROUNDING, SteadyStateProblem
from epirepro.model.formulas.derivatives import jacobian
from epirepro.model.formulas.numeric import Array, Indices, Mask, evaluate_rows, names_in
from epirepro.model.model import Batch

# A rate of growth this small, beside the largest entry of the Jacobian, may be zero.
NEUTRAL = 1e-11
# The shares by which states are shifted, to see what else they would set in motion.
SHIFTS = (0.01, 0.1)

# Distances, relative to the size of each state at the start or at the equilibrium.
CAPTURED = 1e-5  # so near to an attractor, a run stays in its basin
SAME_STATE = 1e-7  # a run's error, at the end
EMPTY = 1e-10  # what is left at the end of a state that dies out, if only as 1/t

RUN_RTOL = 1e-9
RUN_ATOL = 1e-30  # so small that a species in a deep trough can still come back
END_OF_TIME = 1e14  # in units of the fastest process at the start
UNBOUNDED = 1e30  # times its start: a population so large grows for ever
# Some fifty turns of a cycle in all. After each stage, the runs that have ended are set aside.
STAGES = 30
STEPS_PER_STAGE = 250


@dataclass(frozen=True)
class _Runs:
    """Runs of the infection-free system. States have the axes (..., states, runs)."""

    batch: Batch
    rates: tuple[sp.Expr, ...]
    start: Array
    candidates: Array
    attracting: Mask  # by candidate and run

    def __getitem__(self, runs: Indices) -> "_Runs":
        start = self.start[:, runs]
        candidates = self.candidates[..., runs]
        attracting = self.attracting[:, runs]
        return _Runs(self.batch[runs], self.rates, start, candidates, attracting)

    @property
    def sizes(self) -> Array:
        """The scale of each state: its start or, if it starts empty, that of its kind."""
        return np.where(self.start != 0, np.abs(self.start), _units(self.batch))

    def near(self, state: Array, distance: float) -> Mask:
        """By candidate and run, whether the state is within that distance of it."""
        sizes = np.where(self.candidates != 0, np.abs(self.candidates), self.sizes)
        return np.asarray((np.abs(state - self.candidates) <= distance * sizes).all(axis=1))

    def first(self, chosen: Mask) -> Array:
        """The first chosen candidate of each run, or NaN."""
        state = np.take_along_axis(self.candidates, chosen.argmax(axis=0)[None, None], axis=0)[0]
        return np.where(chosen.any(axis=0), state, np.nan)


def settled_state(problem: SteadyStateProblem, equilibria: list[Array], skipped: Mask) -> Array:
    """Where each run ends from `problem.start`. NaN if it cycles, grows for ever or is skipped."""
    batch = problem.batch
    start = problem.start
    moving = _ever_moving(problem)
    candidates = np.array(equilibria or [np.full(start.shape, np.nan)])
    # A species that is absent stays absent, and a share that starts at 0 or 1 stays there.
    within_reach = (moving | np.isclose(candidates, start, rtol=SAME_STATE, atol=0)).all(axis=1)
    within_reach &= np.isfinite(candidates).all(axis=1)
    growths = np.array([_relative_growth(problem, state, moving) for state in candidates])
    attracting = within_reach & (growths < -NEUTRAL)
    runs = _Runs(batch, problem.rates, start, candidates, attracting)

    # A repeller with everyone present may have a cycle around it, or divide two basins.
    lacks_someone = (moving & (candidates == 0)).any(axis=1)
    no_rival = attracting | ~within_reach | (lacks_someone & ~(np.abs(growths) <= NEUTRAL))
    plain = (attracting.sum(axis=0) == 1) & no_rival.all(axis=0)
    state = runs.first(attracting & plain)
    still = ~moving.any(axis=0)
    state[:, still] = start[:, still]

    followed = np.flatnonzero(~(plain | still | skipped) & np.isfinite(start).all(axis=0))
    if len(followed):
        state[:, followed] = _distinct_ends(runs[followed])
        # The solver's long last steps can hold a run at a state that it would really leave.
        state[:, _relative_growth(problem, state, moving) > NEUTRAL] = np.nan
    return np.where(skipped, np.nan, state)


def _units(batch: Batch) -> Array:
    return np.where(batch.system.is_compartment[:, None], batch.population, 1.0)


def _ever_moving(problem: SteadyStateProblem) -> Mask:
    """By state and run, whether it changes at the start, or would once the others have."""
    batch = problem.batch
    start = problem.start
    shifts = np.random.default_rng(0).uniform(*SHIFTS, (len(start), 1))
    shifted = np.where(start != 0, start * (1 - shifts), shifts * _units(batch))
    moving = np.zeros(start.shape, dtype=bool)
    while True:
        values = batch.values(np.where(moving, shifted, start))
        terms = [evaluate_rows(sp.Add.make_args(r), values, len(batch)) for r in problem.rates]
        with np.errstate(invalid="ignore"):
            balanced = [
                np.abs(t.sum(axis=0)) <= SUM_ROUNDING * np.abs(t).sum(axis=0) for t in terms
            ]
        more = ~np.array(balanced) & ~moving
        if not more.any():
            return moving
        moving |= more


def _relative_growth(problem: SteadyStateProblem, state: Array, moving: Mask) -> Array:
    """How fast a disturbance of the moving states grows, with totals kept. The fastest is one."""
    batch = problem.batch
    matrices = jacobian(problem.rates, batch.system.states, batch.values(state), len(batch))
    free = moving.T[:, None] & moving.T[..., None]
    # In these units the entries are rates, whatever the states count.
    sizes = np.where(np.abs(state) > 0, np.abs(state), _units(batch)).T
    with np.errstate(all="ignore"):
        fastest = np.abs(np.where(free, matrices * sizes[:, None] / sizes[..., None], 0.0))
        fastest = fastest.max(axis=(1, 2), keepdims=True)
        matrices = matrices / np.where(fastest > 0, fastest, 1.0)
    # The directions that are ruled out are made to decay, which moves no other eigenvalue.
    matrices -= problem.weights.T @ problem.weights
    return growth_rate(spectra(np.where(free, matrices, -np.eye(len(state)))))


def _distinct_ends(runs: _Runs) -> Array:
    """The ends of the runs. Those that differ only in the rates of the disease are solved once."""
    batch = runs.batch
    used = frozenset().union(*map(names_in, runs.rates))
    rows = [name in used for name in batch.system.parameters]
    inputs = np.vstack([batch.parameters[rows], runs.start])
    _, distinct, copies = np.unique(inputs, axis=1, return_index=True, return_inverse=True)
    return _ends(runs[distinct])[:, copies.ravel()]


def _ends(runs: _Runs) -> Array:
    """The equilibrium that each run reaches, or NaN."""
    batch = runs.batch
    state = runs.start.copy()
    ends = np.full(state.shape, np.nan)
    with np.errstate(all="ignore"):
        speeds = evaluate_rows(runs.rates, batch.values(state), len(batch)) / runs.sizes
    slopes = jacobian(runs.rates, batch.system.states, batch.values(state), len(batch))
    fastest = np.maximum(np.abs(speeds), np.abs(np.diagonal(slopes, 0, 1, 2).T)).max(axis=0)

    active = np.flatnonzero(np.isfinite(fastest) & (fastest > 0))
    time = 0.0
    for _ in range(STAGES):
        if not len(active):
            break
        current = runs[active]
        time, reached = _stage(current, state[:, active], time, fastest[active])
        state[:, active] = reached
        captured = current.attracting & current.near(reached, CAPTURED)
        ends[:, active] = current.first(captured)
        bounded = (np.abs(reached) < UNBOUNDED * current.sizes).all(axis=0)
        active = active[bounded & ~captured.any(axis=0)]
        if time >= END_OF_TIME and len(active):
            ends[:, active] = _sharpened(runs[active], state[:, active])
            break
    return ends


def _stage(runs: _Runs, state: Array, time: float, fastest: Array) -> tuple[float, Array]:
    """Some steps of LSODA on all runs as one banded system, each in its own unit of time."""
    batch = runs.batch
    sizes = runs.sizes

    def unpacked(scaled: Array) -> Array:
        return np.asarray(scaled.reshape(len(batch), -1).T * sizes)

    def rates(_: float, scaled: Array) -> Array:
        change = evaluate_rows(runs.rates, batch.values(unpacked(scaled)), len(batch))
        return np.ravel((change / (sizes * fastest)).T)

    band = len(state) - 1
    settings = {"rtol": RUN_RTOL, "atol": RUN_ATOL, "lband": band, "uband": band}
    with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
        scaled = (state / sizes).T.ravel()
        solver = scipy.integrate.LSODA(rates, time, scaled, END_OF_TIME, **settings)
        for _ in range(STEPS_PER_STAGE):
            solver.step()
            if solver.status != "running" or not np.abs(solver.y).max() < UNBOUNDED:
                break
        return float(solver.t), unpacked(solver.y)


def _sharpened(runs: _Runs, end: Array) -> Array:
    """The candidate at each end or else, as on a family of equilibria, the end itself."""
    exact = runs.first(runs.near(end, SAME_STATE))
    end = np.where(np.abs(end) < EMPTY * runs.sizes, 0.0, end)
    rests = feasible(runs.batch, end) & at_rest(runs.batch, end, runs.rates)
    return np.where(np.isnan(exact) & rests, end, exact)
