"""A piece on heyoka's batch integrator, a group of lanes at a time."""

import copy
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy.special import expit

from epirepro.model.formulas.numeric import Array, Indices, Mask
from epirepro.solve.engines.piece import Advance, Piece
from epirepro.solve.engines.taylor.program import LANES, Program

MOST_KEPT_STEPS = 30_000  # they take room, and a run that needs more is stiff
STEPS_BETWEEN_CHECKS = 2048
QUICK_DRIFT = 5e-8  # of the state itself


def finite_runs(rows: Array) -> Mask:
    return np.asarray(np.isfinite(rows).all(axis=0))


def plain_values(program: Program, variables: Array) -> Array:
    with np.errstate(over="ignore"):
        return np.concatenate([np.exp(variables[program.logs]), expit(variables[program.logits])])


def _grouped(runs: Indices) -> Indices:
    return np.append(runs, runs[-1:].repeat(-len(runs) % LANES)).reshape(-1, LANES)


@dataclass
class Job:
    """It fills in `done` for each run that succeeds."""

    program: Program
    largest_drift: float
    start: Array
    piece: Piece
    longest: Array
    done: Advance
    peaks: list[tuple[int, float, Array]] = field(default_factory=list)  # run, time and variables

    def __post_init__(self) -> None:
        self.duration = self.piece.duration
        self.coefficients = self.piece.evaluated(self.program.coefficients)
        self.reached = np.zeros(len(self.duration))  # by the good steps of a run that failed

    def steady(self, ending: Array) -> Mask:
        """Whether the variables are finite, and agree with the copies that follow them."""
        copies = ending[len(self.done.variables) :]
        with np.errstate(invalid="ignore"):
            drift = np.abs(plain_values(self.program, ending) - copies) / (1 + np.abs(copies))
        steady = finite_runs(ending) & (drift < self.largest_drift).all(axis=0)
        if self.program.quick:
            logs = self.program.logs
            with np.errstate(all="ignore"):
                lost = np.abs(np.log(copies[: len(logs)]) - ending[logs])
            steady &= (lost < QUICK_DRIFT).all(axis=0)
        return np.asarray(steady)

    def to_the_end(self, runs: Indices, most_steps: int, cores: int) -> None:
        groups = _grouped(runs)
        workers, integrators = min(cores, 1 + len(groups) // 32), self.program.integrators
        integrators += [copy.copy(integrators[0]) for _ in range(workers - len(integrators))]

        def share(worker: int) -> None:
            stopped = self._ends(integrators[worker], groups[worker::workers], most_steps)
            # A lane that overflows stops its whole group, so its neighbours are run again alone.
            if len(stopped):
                alone = np.repeat(np.unique(stopped)[:, None], LANES, axis=1)
                self._ends(integrators[worker], alone, most_steps)

        if workers == 1:
            return share(0)
        with ThreadPoolExecutor(workers) as threads:  # heyoka releases the GIL
            list(threads.map(share, range(workers)))
        return None

    def _ends(self, integrator: Any, groups: Indices, most_steps: int) -> Indices:
        starts, coefficients = (
            np.ascontiguousarray(values[:, groups].swapaxes(0, 1))
            for values in (self.start, self.coefficients)
        )
        durations, reached = self.duration[groups], np.empty(groups.shape)
        shared, capped = np.ptp(self.duration) == 0, np.isfinite(self.longest).any()
        ends = [float(self.duration[0])] * len(groups) if shared else durations.tolist()
        limits = self.longest[groups].tolist() if capped else [[]] * len(groups)
        state, pars, time = integrator.state, integrator.pars, integrator.time
        reset, propagate = integrator.set_time, integrator.propagate_until
        first_steps = min(most_steps, STEPS_BETWEEN_CHECKS)
        passed, peaks = self.program.peaks, []
        passed.clear()
        for row, lanes in enumerate(starts):
            reset(0.0)
            state[...], pars[...] = lanes, coefficients[row]
            propagate(ends[row], first_steps, limits[row])
            if most_steps > first_steps and (time != durations[row]).any():
                self._go_on(integrator, durations[row], most_steps - first_steps, limits[row])
            lanes[...], reached[row] = state, time
            if passed:
                peaks += [(row, *peak) for peak in passed]
                passed.clear()
        ending = (starts * self.program.units).swapaxes(0, 1)
        finite, good = finite_runs(ending), self.steady(ending) & (reached == durations)
        self.done.variables[:, groups[good]] = ending[: len(self.done.variables), good]
        self.done.elapsed[groups[good]] = durations[good]
        self.peaks += [(groups[row, lane], t, u) for row, lane, t, u in peaks if good[row, lane]]
        stopped: Indices = groups[finite & ~good & ~finite.all(axis=1, keepdims=True)]
        return stopped

    def keep_peaks(self) -> None:
        """As steps of no length."""
        if self.peaks:
            runs, times, variables = map(np.array, zip(*self.peaks, strict=True))
            order, size = np.lexsort((times, runs)), len(self.done.variables)
            variables = (variables.T * self.program.units)[None, :size, order]
            self.done.steps = runs[order], times[order], np.zeros(len(runs)), variables

    def _go_on(self, integrator: Any, ends: Array, most_steps: int, limits: list[float]) -> None:
        """Lanes that have drifted are left behind, since they may crawl on for every step left."""
        time, state, wanted = integrator.time, integrator.state, np.ones(LANES, dtype=bool)
        for left in range(most_steps, 0, -STEPS_BETWEEN_CHECKS):
            wanted &= self.steady(state * self.program.units)
            if not np.isfinite(state).all() or (time == ends)[wanted].all():
                return
            steps = min(STEPS_BETWEEN_CHECKS, left)
            integrator.propagate_until(np.where(wanted, ends, time).tolist(), steps, limits)

    def by_steps(self, runs: Indices, blocks: Indices) -> None:
        integrator, size = self.program.integrators[0], len(self.done.variables)
        series, time, length, state = (
            integrator.tc,
            integrator.time,
            integrator.last_h,
            integrator.state,
        )
        taken: list[tuple[Array, Array, Array, Array]] = []

        def keep(_: Any) -> bool:
            taken.append((series[:size].copy(), time.copy(), length.copy(), state.copy()))
            return True

        kept: dict[int, tuple[Array, Array, Array]] = {}  # each run's starts, lengths and series
        for group in _grouped(runs):
            integrator.set_time(0.0)
            state[...], integrator.pars[...] = self.start[:, group], self.coefficients[:, group]
            taken.clear()
            ends, limits = self.duration[group].tolist(), self.longest[group].tolist()
            # A Taylor step is worth several of LSODA's.
            most = int(blocks[group].max()) // 2
            integrator.propagate_until(ends, most, limits, callback=keep, write_tc=True)
            if not taken:  # one lane failed at once, and stopped the others
                self.done.elapsed[group[finite_runs(state)]] = 0.0
                continue
            powers, times, lengths, states = map(np.array, zip(*taken, strict=True))
            states *= self.program.units
            good = np.logical_and.accumulate(self.steady(states.swapaxes(0, 1)))
            # Lanes that a neighbour stopped go on in the next piece.
            sound = good[-1] & finite_runs(state)
            sound &= (len(taken) < 512) | (times[-1] > self.duration[group] * 512 / MOST_KEPT_STEPS)
            self.done.variables[:, group[sound]] = states[-1][:size, sound]
            self.done.elapsed[group[sound]] = times[-1, sound]
            self.reached[group] = np.where(good, times, 0.0).max(axis=0)
            self._rescale(powers, lengths)
            starts = np.vstack([np.zeros(LANES), times[:-1]])
            counts = (good & (lengths > 0)).sum(axis=0).tolist()
            for lane, (run, count) in enumerate(zip(group.tolist(), counts, strict=True)):
                own = np.s_[:count, ..., lane]
                kept[run] = starts[own], lengths[own], powers[own]
        if kept:
            order = sorted(kept)
            starts, spans, powers = map(np.concatenate, zip(*map(kept.get, order), strict=True))
            lanes = np.repeat(order, [len(kept[run][0]) for run in order])
            self.done.steps = lanes, starts, spans, powers.T

    def _rescale(self, powers: Array, lengths: Array) -> None:
        """From series in the time, in heyoka's units, to series in the share of each step.

        The axes are (steps, variables, powers, lanes).
        """
        scales = np.ones((len(lengths), *powers.shape[2:]))
        scales[:, 1:] = lengths[:, None]
        with np.errstate(all="ignore"):
            powers *= scales.cumprod(axis=1)[:, None]
            for row in self.program.logs + self.program.logits:
                powers[:, row] *= self.program.units[row]
