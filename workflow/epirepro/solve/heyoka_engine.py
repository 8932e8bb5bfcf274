"""Many runs at once with heyoka's Taylor integrator, a run in each SIMD lane.

Biscani and Izzo, Monthly Notices of the Royal Astronomical Society 504 (2021).
"""

import copy
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

from epirepro.model.model import Batch
from epirepro.model.numeric import Array, Mask, evaluate
from epirepro.solve.coordinates import Chart, longest_steps
from epirepro.solve.heyoka_program import LANES, Program, compiled

# A run that needs more steps is stiff, and goes to SciPy.
MOST_STEPS = 200_000
# Errors add up over the steps, so a run that needs more than a few is done again more tightly.
FEW_STEPS, TIGHT = 256, 1e-12
# How far a state may drift from its witness, at the loose tolerance and at the tight one.
LOOSE_DRIFT, TIGHT_DRIFT = 1e-8, 1e-9

Runs = NDArray[np.intp]


def integrate(chart: Chart, batch: Batch, times: Array, tolerance: float, cores: int) -> Array:
    """The variables, with the axes (variables, times, runs); NaN for a run that it cannot do."""
    solution = np.full((len(chart.variables), *times.shape), np.nan)
    if not (program := compiled(chart, tolerance)):
        return solution
    constants = dict(zip(map(str, chart.constants), chart.constant_values(batch), strict=True))
    coefficients = np.empty((len(program.coefficients), len(batch)))
    for row, formula in zip(coefficients, program.coefficients, strict=True):
        row[:] = evaluate(formula, constants)
    start = chart.encode(batch)
    runs = _neighbours_together(np.vstack([start, batch.parameters]))
    runs = runs[_finite(start)[runs] & _finite(coefficients)[runs]]
    start = np.vstack([start, _witnessed(program, start)]) / program.units
    job = _Job(program, TIGHT_DRIFT, MOST_STEPS, start, coefficients, times, solution)
    if tolerance > TIGHT:
        replace(job, largest_drift=LOOSE_DRIFT, most_steps=FEW_STEPS).solve(runs, None, cores)
        if not len(runs := runs[np.isnan(solution[0, -1, runs])]):
            return solution
        job = replace(job, program=compiled(chart, TIGHT) or program)
    # Nearly all runs need no cap on the step, and are faster without one.
    if len(again := job.solve(runs, None, cores)):
        caps = np.empty(len(batch))
        caps[again] = longest_steps(batch[again])
        job.solve(again[times[-1, again] < caps[again] * MOST_STEPS], caps, cores)
    return solution


def _finite(rows: Array) -> Mask:
    return np.asarray(np.isfinite(rows).all(axis=0))


def _witnessed(program: Program, variables: Array) -> Array:
    with np.errstate(over="ignore"):
        return np.concatenate([np.exp(variables[program.logs]), expit(variables[program.logits])])


def _neighbours_together(inputs: Array) -> Runs:
    """A group takes as many steps as its slowest lane, so runs that are alike should share one."""
    low, high = inputs.min(axis=1), inputs.max(axis=1)
    varied = np.flatnonzero(np.isfinite(high - low) & (high > low))[:4]
    cells = round((inputs.shape[1] / LANES) ** (1 / max(len(varied), 1)))
    keys = np.zeros(inputs.shape[1])
    for row in varied:
        keys = np.floor(keys) * (cells + 1) + cells * (inputs[row] - low[row]) / (high - low)[row]
    return np.argsort(keys)


@dataclass(frozen=True)
class _Job:
    program: Program
    largest_drift: float
    most_steps: int
    start: Array
    coefficients: Array
    times: Array
    solution: Array

    def solve(self, runs: Runs, caps: Array | None, cores: int) -> Runs:
        """Fill in the solution of `runs`. Returns those that leapt over a wave or overflowed."""
        groups = np.append(runs, runs[-1:].repeat(-len(runs) % LANES)).reshape(-1, LANES)
        workers, integrators = min(cores, 1 + len(groups) // 32), self.program.integrators
        integrators += [copy.copy(integrators[0]) for _ in range(workers - len(integrators))]
        shares = [groups[worker::workers] for worker in range(workers)]
        with ThreadPoolExecutor(workers) as threads:  # heyoka releases the GIL
            leapt = threads.map(partial(self._share, caps), integrators, shares)
            return np.unique(np.concatenate(list(leapt)))

    def _share(self, caps: Array | None, integrator: Any, groups: Runs) -> Runs:
        leapt, stopped = self._groups(caps, integrator, groups)
        # A lane that overflows stops its whole group, so its neighbours are run again alone.
        alone = np.repeat(np.unique(stopped)[:, None], LANES, axis=1)
        return np.concatenate([leapt, self._groups(caps, integrator, alone)[0]])

    def _groups(self, caps: Array | None, integrator: Any, groups: Runs) -> tuple[Runs, Runs]:
        starts, coefficients, times = (
            np.ascontiguousarray(values[:, groups].swapaxes(0, 1))
            for values in (self.start, self.coefficients, self.times)
        )
        size, on_grid = len(self.solution), len(self.times) > 1
        paths = np.empty((len(groups), len(self.times) * on_grid, size, LANES))
        last, reached = np.empty(starts.shape), np.empty(groups.shape)
        state, pars, time = integrator.state, integrator.pars, integrator.time
        horizons = self.times[-1]
        shared = float(horizons[0]) if (horizons == horizons[0]).all() else None
        limits = [[]] * len(groups) if caps is None else caps[groups].tolist()
        for row, limit in enumerate(limits):
            integrator.set_time(0.0)
            state[:], pars[:] = starts[row], coefficients[row]
            if on_grid:
                paths[row] = _along_grid(integrator, times[row], self.most_steps, limit)[:, :size]
            else:
                integrator.propagate_until(shared or times[row, -1], self.most_steps, limit)
            last[row], reached[row] = state, time
        last *= self.program.units
        paths *= self.program.units[:size]
        ending = last.swapaxes(0, 1)
        finite, arrived = _finite(ending), reached == times[:, -1]
        with np.errstate(invalid="ignore"):
            drift = np.abs(_witnessed(self.program, ending) - ending[size:]) / (
                1 + np.abs(ending[size:])
            )
        steady = (drift < self.largest_drift).all(axis=0)
        found = (paths if on_grid else last[:, None, :size]).transpose(2, 1, 0, 3)
        done = finite & arrived & steady & ~np.isnan(found[0, -1])
        self.solution[:, :, groups[done]] = found[:, :, done]
        stopped = finite & ~done & ~finite.all(axis=1, keepdims=True)
        return groups[~finite | (arrived & ~steady & ~stopped)], groups[stopped]


def _along_grid(integrator: Any, times: Array, most_steps: int, limit: list[float]) -> Array:
    if times[0].any():  # a grid must begin at the integrator's own time
        integrator.propagate_until(times[0], most_steps, limit)
    if (integrator.time != times[0]).any() or (np.diff(times, axis=0) <= 0).any():
        return np.full((len(times), *integrator.state.shape), np.nan)
    return np.asarray(integrator.propagate_grid(times, most_steps, limit)[-1])
