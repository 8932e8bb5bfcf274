"""A piece on heyoka's batch integrator, a group of lanes at a time.

An integrator's `state`, `pars`, `time`, `last_h` and `tc` are views of its own memory, which
change as it steps. They are looked up once, outside each loop.
"""

import copy
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from epirepro.model.formulas.numeric import Array, Indices, Mask
from epirepro.solve.engines.piece import Piece, PieceResult, StepPolynomials
from epirepro.solve.engines.taylor.program import LANES, TaylorSystem

# Steps of dense output take room, and a run that needs more is stiff.
MOST_KEPT_STEPS = 30_000
# A block of this many steps shows whether a run would need more than that.
STEPS_TO_JUDGE_PACE = 512
# A block counts LSODA's steps, and a Taylor step is worth at least this many.
LSODA_STEPS_PER_TAYLOR_STEP = 2
# A long run is checked for drift this often, so that a spoilt one is given up early.
STEPS_BETWEEN_CHECKS = 2048
# A quick system computes with its plain copies, so it limits their relative error too.
QUICK_DRIFT = 5e-8
# Fewer groups than this do not repay another thread.
GROUPS_PER_THREAD = 32


def finite_runs(rows: Array) -> Mask:
    """For each run, whether all its rows are finite."""
    return np.asarray(np.isfinite(rows).all(axis=0))


def _in_groups(runs: Indices) -> Indices:
    """The runs with the axes (groups, LANES). The last run fills up the last group."""
    padding = runs[-1:].repeat(-len(runs) % LANES)
    return np.append(runs, padding).reshape(-1, LANES)


@dataclass
class Job:
    """The integration of one piece with one compiled system.

    It fills in `result` for each run that succeeds. The elapsed time of any other stays NaN.
    """

    system: TaylorSystem
    piece: Piece
    start: Array  # the variables and their copies, in heyoka's units
    longest_step: Array
    largest_drift: float
    result: PieceResult
    peaks: list[tuple[int, float, Array]] = field(default_factory=list)  # run, time and rows

    def __post_init__(self) -> None:
        self.duration = self.piece.duration
        self.size = len(self.piece.variables)  # without the copies
        self.coefficients = self.piece.evaluate(self.system.coefficients)
        self.last_good_time = np.zeros(len(self.piece))  # for a run that fails

    def unsolved(self, runs: Indices) -> Indices:
        """Those of the runs that have no result yet."""
        return runs[np.isnan(self.result.elapsed[runs])]

    def _consistent(self, rows: Array) -> Mask:
        """Whether the variables are finite, and agree with the copies that follow them."""
        copies = rows[self.size :]
        with np.errstate(invalid="ignore"):
            drift = np.abs(self.system.plain_values(rows) - copies) / (1 + np.abs(copies))
        consistent = finite_runs(rows) & (drift < self.largest_drift).all(axis=0)
        if self.system.quick:
            log_rows = self.system.log_rows
            with np.errstate(all="ignore"):
                relative_drift = np.abs(np.log(copies[: len(log_rows)]) - rows[log_rows])
            consistent &= (relative_drift < QUICK_DRIFT).all(axis=0)
        return np.asarray(consistent)

    def solve_to_the_end(self, runs: Indices, most_steps: int, cores: int) -> None:
        """Find the end of each run, and any peaks, with no dense output."""
        groups = _in_groups(runs)
        threads = min(cores, 1 + len(groups) // GROUPS_PER_THREAD)
        integrators = self.system.integrators
        while len(integrators) < threads:
            integrators.append(copy.copy(integrators[0]))

        def solve_share(thread: int) -> None:
            interrupted = self._propagate(integrators[thread], groups[thread::threads], most_steps)
            # A lane that overflows stops its whole group, so its neighbours are run again alone.
            if len(interrupted):
                alone = np.repeat(np.unique(interrupted)[:, None], LANES, axis=1)
                self._propagate(integrators[thread], alone, most_steps)

        if threads == 1:
            solve_share(0)
        else:
            with ThreadPoolExecutor(threads) as pool:  # heyoka releases the GIL
                list(pool.map(solve_share, range(threads)))

    def _propagate(self, integrator: Any, groups: Indices, most_steps: int) -> Indices:
        """Take each group to its end. Returns the runs that a neighbour's overflow interrupted."""
        # The loop is an ensemble's hot path, so all that it needs is laid out by group beforehand.
        rows = np.ascontiguousarray(self.start[:, groups].swapaxes(0, 1))
        coefficients = np.ascontiguousarray(self.coefficients[:, groups].swapaxes(0, 1))
        durations = self.duration[groups]
        one_duration = np.ptp(self.duration) == 0
        ends = [float(self.duration[0])] * len(groups) if one_duration else durations.tolist()
        limited = np.isfinite(self.longest_step).any()
        step_limits = self.longest_step[groups].tolist() if limited else [[]] * len(groups)
        first_steps = min(most_steps, STEPS_BETWEEN_CHECKS)
        further_steps = most_steps - first_steps
        state = integrator.state
        parameters = integrator.pars
        time = integrator.time
        set_time = integrator.set_time
        propagate_until = integrator.propagate_until
        peaks_passed = self.system.peaks_passed

        reached = np.empty(groups.shape)
        peaks = []
        peaks_passed.clear()
        for group, group_rows in enumerate(rows):
            set_time(0.0)
            state[...] = group_rows
            parameters[...] = coefficients[group]
            propagate_until(ends[group], first_steps, step_limits[group])
            if further_steps and (time != durations[group]).any():
                self._propagate_further(
                    integrator, durations[group], further_steps, step_limits[group]
                )
            group_rows[...] = state  # the end takes the place of the start
            reached[group] = time
            if peaks_passed:
                peaks += [(group, *peak) for peak in peaks_passed]
                peaks_passed.clear()

        final = (rows * self.system.units).swapaxes(0, 1)  # rows, groups, lanes
        solved = self._consistent(final) & (reached == durations)
        self.result.variables[:, groups[solved]] = final[: self.size, solved]
        self.result.elapsed[groups[solved]] = durations[solved]
        self.peaks += [
            (groups[group, lane], peak_time, peak_rows)
            for group, lane, peak_time, peak_rows in peaks
            if solved[group, lane]
        ]
        finite = finite_runs(final)
        group_overflowed = ~finite.all(axis=1, keepdims=True)
        interrupted: Indices = groups[finite & ~solved & group_overflowed]
        return interrupted

    def _propagate_further(
        self, integrator: Any, ends: Array, most_steps: int, step_limits: list[float]
    ) -> None:
        """Go on with one group, and leave behind any lane that drifts: it may crawl for ever."""
        time = integrator.time
        state = integrator.state
        wanted = np.ones(LANES, dtype=bool)
        for steps_left in range(most_steps, 0, -STEPS_BETWEEN_CHECKS):
            wanted &= self._consistent(state * self.system.units)
            if not np.isfinite(state).all() or (time == ends)[wanted].all():
                return
            steps = min(STEPS_BETWEEN_CHECKS, steps_left)
            integrator.propagate_until(np.where(wanted, ends, time).tolist(), steps, step_limits)

    def keep_peaks(self) -> None:
        """Put the peaks in the result, as steps of no length."""
        if not self.peaks:
            return
        runs, times, rows = map(np.array, zip(*self.peaks, strict=True))
        order = np.lexsort((times, runs))
        constant_terms = (rows.T * self.system.units)[None, : self.size, order]
        lengths = np.zeros(len(runs))
        self.result.steps = StepPolynomials(runs[order], times[order], lengths, constant_terms)

    def solve_by_steps(self, runs: Indices, blocks: Indices) -> None:
        """Take a block of steps in each run, and keep their Taylor series as dense output."""
        kept: dict[int, tuple[Array, Array, Array]] = {}
        for group in _in_groups(runs):
            most_steps = int(blocks[group].max()) // LSODA_STEPS_PER_TAYLOR_STEP
            kept |= self._step_group(group, most_steps)
        if kept:
            order = sorted(kept)
            starts, lengths, series = zip(*(kept[run] for run in order), strict=True)
            self.result.steps = StepPolynomials(
                run=np.repeat(order, [len(run_starts) for run_starts in starts]),
                start=np.concatenate(starts),
                length=np.concatenate(lengths),
                coefficients=np.concatenate(series).T,
            )

    def _step_group(self, group: Indices, most_steps: int) -> dict[int, tuple[Array, Array, Array]]:
        """Step one group. Returns the starts, lengths and series of each run's good steps."""
        integrator = self.system.integrators[0]
        last_series = integrator.tc[: self.size]
        time = integrator.time
        last_length = integrator.last_h
        state = integrator.state
        taken: list[tuple[Array, Array, Array, Array]] = []

        def record_and_go_on(_: Any) -> bool:
            taken.append((last_series.copy(), time.copy(), last_length.copy(), state.copy()))
            return True

        integrator.set_time(0.0)
        state[...] = self.start[:, group]
        integrator.pars[...] = self.coefficients[:, group]
        integrator.propagate_until(
            self.duration[group].tolist(),
            most_steps,
            self.longest_step[group].tolist(),
            callback=record_and_go_on,
            write_tc=True,
        )
        # A lane that a neighbour's failure has stopped goes on in the next piece.
        if not taken:
            self.result.elapsed[group[finite_runs(state)]] = 0.0
            return {}

        # The first axis of each of these is the step, and the last is the lane.
        series, ends, lengths, rows = map(np.array, zip(*taken, strict=True))
        rows *= self.system.units
        good_so_far = np.logical_and.accumulate(self._consistent(rows.swapaxes(0, 1)))
        elapsed = ends[-1]
        succeeded = good_so_far[-1] & finite_runs(state)
        if len(taken) >= STEPS_TO_JUDGE_PACE:
            least_elapsed = self.duration[group] * STEPS_TO_JUDGE_PACE / MOST_KEPT_STEPS
            succeeded &= elapsed > least_elapsed
        self.result.variables[:, group[succeeded]] = rows[-1][: self.size, succeeded]
        self.result.elapsed[group[succeeded]] = elapsed[succeeded]
        self.last_good_time[group] = np.where(good_so_far, ends, 0.0).max(axis=0)

        self._rescale(series, lengths)
        starts = np.vstack([np.zeros(LANES), ends[:-1]])
        # A lane that has reached its end takes steps of no length while the others go on.
        counts = (good_so_far & (lengths > 0)).sum(axis=0).tolist()
        return {
            run: (starts[:count, lane], lengths[:count, lane], series[:count, ..., lane])
            for lane, (run, count) in enumerate(zip(group.tolist(), counts, strict=True))
        }

    def _rescale(self, series: Array, lengths: Array) -> None:
        """From series in the time, in heyoka's units, to series in the share of each step.

        It works in place. The axes are (steps, variables, powers, lanes).
        """
        factors = np.ones((len(lengths), *series.shape[2:]))
        factors[:, 1:] = lengths[:, None]
        with np.errstate(all="ignore"):
            powers_of_length = factors.cumprod(axis=1)
            series *= powers_of_length[:, None]
            for row in self.system.log_rows + self.system.logit_rows:
                series[:, row] *= self.system.units[row]
