"""Take runs forward, piece by piece. Both engines go through here, with one run or with many."""

import numpy as np
import sympy as sp

from epirepro.base import limits
from epirepro.model.formulas.numeric import Array, Indices, Mask
from epirepro.model.model import Batch
from epirepro.solve.engines.piece import Integrator, Piece
from epirepro.solve.prepare.coordinates import Coordinates, Kind, plain_coordinates
from epirepro.solve.prepare.forcing import next_pulse, next_stretch
from epirepro.solve.prepare.smooth import Smooth
from epirepro.solve.stepping.dense_output import Steps
from epirepro.solve.stepping.event_detection import (
    negative_count,
    negatives,
    unproven,
    until_tripped,
)
from epirepro.solve.stepping.run_state import Progress
from epirepro.solve.stepping.schedule import Schedule

# Steps past a trip are wasted, so a block starts short after one, and doubles.
SHORTEST_BLOCK, LONGEST_BLOCK = 64, 1024
CHATTER, CHATTER_SPAN = 20, 1e-6  # this many trips in a row, within this share of the time
LOOK_AHEAD = 1e4  # times the run so far


class Driver:
    """With `keep`, it keeps every step, and marks the events.

    With `peaks_of` too, it may keep no more than the ends of a run and the peaks of those states.
    """

    def __init__(
        self,
        smooth: Smooth,
        batch: Batch,
        integrator: Integrator,
        horizon: Array,
        *,
        keep: bool,
        peaks_of: tuple[str, ...] | None = None,
    ) -> None:
        self.smooth, self.integrator, self.horizon, self.keep = smooth, integrator, horizon, keep
        self.peaks_of = peaks_of
        self.progress = progress = Progress(smooth, batch)
        everyone = np.arange(len(batch))
        sound = np.isfinite(batch.parameters).all(axis=0) & np.isfinite(batch.initial).all(axis=0)
        sound &= ~progress.negative(batch.initial, batch.population, 0).any(axis=0)
        progress.fail(everyone[~sound], "an input is not finite, or a count starts below zero")
        progress.fail(everyone[~(horizon >= 0)], "the time asked for lies before the start")
        self.schedule = Schedule(progress, marking=keep)
        self.kept: list[Steps] = []
        self.pieces, self.steps, self.trips = np.zeros((3, len(batch)), dtype=np.intp)
        self.block = np.full(len(batch), SHORTEST_BLOCK if smooth.triggers else LONGEST_BLOCK)
        self.paced_at, self.tripped_at = np.zeros((2, len(batch)))
        self._settle(everyone)
        self._keep_states()

    def advance_to(self, until: Array) -> None:
        progress = self.progress
        while len(runs := np.flatnonzero(~progress.failed & (progress.time < until))):
            stop, longest = np.minimum(until, self.schedule.next_stop), np.full(len(until), np.inf)
            if self.smooth.features:
                stretch = next_stretch(self.smooth.features, progress.values(runs), stop[runs])
                stop[runs], longest[runs] = stretch
                progress.fail(
                    runs[np.isnan(stop[runs])],
                    "at t = {t} a rate has a pole, or changes too abruptly for any step to follow",
                )
            progress.constants[-2] = progress.time
            for coordinates, alike in progress.by_coordinates(runs[~progress.failed[runs]]):
                self._piece(coordinates, alike, stop, longest)
            self._check_pace(runs)
            self._settle(runs)
        self._keep_states()

    def next_change(self) -> Array:
        """When the clock will next change each run's equations, if within LOOK_AHEAD."""
        progress, runs = self.progress, np.arange(len(self.horizon))
        if self.smooth.switches:
            self.schedule.settle(runs[~progress.failed], LOOK_AHEAD * progress.time)
        pulse = next_pulse(self.smooth.features, progress.values(runs), LOOK_AHEAD)
        return np.asarray(np.minimum(self.schedule.next_stop, pulse))

    def _settle(self, runs: Indices) -> None:
        if self.smooth.switches or self.smooth.conditions:
            self.schedule.settle(runs[~self.progress.failed[runs]], self.horizon)

    def _keep_states(self) -> None:
        """As steps of no length, so that the start and the end are exact."""
        if self.keep:
            progress, count = self.progress, len(self.horizon)
            states = np.vstack([progress.states, np.zeros((len(progress.chains), count))])
            coordinates, nothing = plain_coordinates(progress.system), np.zeros(count)
            arrays = (progress.time.copy(), nothing, states[None], progress.constants.copy())
            self.kept.append(
                Steps((coordinates,), nothing.astype(np.intp), np.arange(count), *arrays)
            )

    def _piece(self, coordinates: Coordinates, runs: Indices, stop: Array, longest: Array) -> None:
        progress, own = self.progress, self.progress.index(runs)
        constants, origin = progress.constants[:, own], progress.time[own].copy()
        doubtful, duration = unproven(self.smooth, coordinates, constants), stop[own] - origin
        block = self.block[own] if self.keep or doubtful or self.smooth.triggers else None
        peaks = None if doubtful else self._peak_rows(coordinates)
        piece = Piece(
            coordinates, progress.variables[:, own], constants, duration, longest[own], block, peaks
        )
        done = self.integrator.advance(piece)
        time = np.where(done.elapsed == duration, stop[own], origin + done.elapsed)
        tripped = np.zeros(len(runs), dtype=bool)
        if done.steps and len(done.steps[0]):
            lane, start, length, coefficients = done.steps
            arrays = (origin[lane] + start, length, coefficients, constants[:, lane])
            steps = self._examined(
                Steps((coordinates,), np.zeros_like(lane), lane, *arrays), runs, doubtful, tripped
            )
            last = np.searchsorted(steps.run, np.flatnonzero(tripped), "right") - 1
            done.variables[:, tripped] = steps.variables(last, np.ones(len(last)))
            time[tripped] = np.minimum(steps.start[last] + steps.length[last], time[tripped])
            self.steps[own] += np.bincount(steps.run, minlength=len(runs))
            if self.keep:
                steps.run[:] = runs[steps.run]
                self.kept.append(steps)
        states = coordinates.decode(done.variables, constants[-1])
        progress.time[own], progress.variables[:, own] = time, done.variables
        progress.states[:, own] = states
        for run, cause in done.errors.items():
            if not tripped[run]:
                progress.fail(runs[[run]], cause, retry=run not in done.too_long)
        self._check_states(runs, states, constants[-1])
        if block is not None:
            self._check_chatter(runs, tripped)

    def _peak_rows(self, coordinates: Coordinates) -> tuple[int, ...] | None:
        """The variables that peak where the wanted states do, or None if every step is needed."""
        if self.peaks_of is None or self.smooth.source.forced or self.smooth.switches:
            return None
        rows = tuple(map(coordinates.system.states.index, self.peaks_of))
        if any(coordinates.kinds[row] is Kind.CHAIN for row in rows):
            return None
        return tuple(row for row in rows if coordinates.rates[row] != 0)

    def _examined(
        self, steps: Steps, runs: Indices, doubtful: list[sp.Expr], tripped: Mask
    ) -> Steps:
        """The steps as far as the first trip, which is noted in `tripped`."""
        if self.smooth.triggers:
            steps, lanes = until_tripped(steps, self.smooth.triggers)
            tripped[lanes] = True
        for lane, cause in negatives(steps, doubtful, self.integrator.tolerance).items():
            self.progress.fail(runs[[lane]], cause)
        return steps

    def _check_states(self, runs: Indices, states: Array, population: Array) -> None:
        progress = self.progress
        negative = progress.negative(states, population, self.integrator.tolerance)
        if negative.any() or not np.isfinite(states).all():
            for state, values, below in zip(progress.system.states, states, negative, strict=True):
                cause = f"{state} is not finite by t = {{t}}"
                progress.fail(runs[~np.isfinite(values)], cause, retry=True)
                for run in runs[below]:
                    cause = negative_count(state, progress.time[run])
                    progress.fail(np.array([run]), cause, retry=True)

    def _check_chatter(self, runs: Indices, tripped: Mask) -> None:
        doubled = np.minimum(2 * self.block[runs], LONGEST_BLOCK)
        self.block[runs] = np.where(tripped, SHORTEST_BLOCK, doubled)
        runs, time = runs[tripped], self.progress.time
        apart = runs[time[runs] - self.tripped_at[runs] > CHATTER_SPAN * time[runs]]
        self.trips[apart], self.tripped_at[apart] = 0, time[apart]
        self.trips[runs] += 1
        self.progress.fail(
            runs[self.trips[runs] > CHATTER],
            f"at t = {{t}} a condition switches back and forth without end (the limit is {CHATTER} "
            "times in an instant). Switch on at one level and off at another, with two events, or "
            "let the rate fall smoothly, as min(k, 100*S) does",
        )

    def _check_pace(self, runs: Indices) -> None:
        progress, integrator, own = self.progress, self.integrator, self.progress.index(runs)
        self.pieces[own] += 1
        spent = (self.pieces[own] > integrator.most_pieces) | (
            self.steps[own] > integrator.most_steps
        )
        cause = (
            "the solver gave up at t = {t}, after too many steps; look for a state that explodes"
        )
        progress.fail(runs[spent], cause, retry=True)
        if self.pieces[runs].max() >= limits.PIECES_IN_A_ROW:
            runs = runs[self.pieces[runs] % limits.PIECES_IN_A_ROW == 0]
            least = self.horizon[runs] * limits.PIECES_IN_A_ROW / limits.PIECES
            progress.fail(
                runs[progress.time[runs] - self.paced_at[runs] < least],
                f"by t = {{t}} events, switches or pulses come at a pace above the limit of "
                f"{limits.PIECES:,} in a run; space them out, or shorten the run",
            )
            self.paced_at[runs] = progress.time[runs]
