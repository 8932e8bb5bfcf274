"""Take runs forward, piece by piece. Both engines go through here, with one run or with many."""

import numpy as np
import sympy as sp

from epirepro.base import limits
from epirepro.model.formulas.numeric import Array, Indices
from epirepro.model.model import Batch
from epirepro.solve.engines.piece import Integrator, Piece, StepPolynomials
from epirepro.solve.prepare.constant_rows import ORIGIN_ROW, POPULATION_ROW
from epirepro.solve.prepare.coordinates import Coordinates, Kind, identity_coordinates
from epirepro.solve.prepare.forcing import next_pulse, next_stretch
from epirepro.solve.prepare.smooth import SmoothSystem
from epirepro.solve.stepping.dense_output import DenseOutput
from epirepro.solve.stepping.event_detection import (
    may_turn_negative,
    negative_count,
    negative_runs,
    until_first_switch,
)
from epirepro.solve.stepping.run_state import RunState
from epirepro.solve.stepping.schedule import Schedule

# An integrator returns its steps in blocks. Those past a switch are wasted, so the block after one
# is short, and each further block is twice as long.
SHORTEST_BLOCK = 64
LONGEST_BLOCK = 1024
# A run chatters if its states switch it more often than this, within this share of its time.
MOST_SWITCHES_IN_AN_INSTANT = 20
INSTANT = 1e-6
# The clock is searched for a coming change up to this multiple of the time so far.
LOOK_AHEAD = 1e4


class Driver:
    """The outer loop of an event-driven integration, for a batch of runs.

    A run is a sequence of smooth pieces. For each, the driver chooses the stop and the coordinates,
    has the integrator solve it, cuts it short where a state crosses a switch, and lets the schedule
    apply any events. A run that cannot go on fails alone, with its cause in `run_state`.

    With `keep`, the dense output gathers in `kept`, and the schedule marks the events. With
    `peaks_of` too, `kept` may hold only the ends of each run and the peaks of those states.
    """

    def __init__(
        self,
        smooth: SmoothSystem,
        batch: Batch,
        integrator: Integrator,
        horizon: Array,
        *,
        keep: bool,
        peaks_of: tuple[str, ...] | None = None,
    ) -> None:
        count = len(batch)
        self.smooth = smooth
        self.integrator = integrator
        self.horizon = horizon
        self.keep = keep
        self.peaks_of = peaks_of
        self.run_state = RunState(smooth, batch)
        self._check_inputs(batch)
        self.schedule = Schedule(self.run_state, marking=keep)
        self.kept: list[DenseOutput] = []

        self.pieces = np.zeros(count, dtype=np.intp)
        self._steps = np.zeros(count, dtype=np.intp)
        self._block = np.full(count, SHORTEST_BLOCK if smooth.state_switches else LONGEST_BLOCK)
        self._pace_checked_at = np.zeros(count)
        self._instant_began_at = np.zeros(count)
        self._switches_in_instant = np.zeros(count, dtype=np.intp)

        self._apply_schedule(np.arange(count))
        self._keep_present_states()

    def advance_to(self, until: Array) -> None:
        """Take each run to its time in `until`, and past any event there."""
        run_state = self.run_state
        while len(runs := np.flatnonzero(~run_state.failed & (run_state.time < until))):
            stop, longest_step = self._plan_pieces(runs, until)
            run_state.constants[ORIGIN_ROW] = run_state.time
            for coordinates, alike in run_state.by_coordinates(run_state.alive(runs)):
                self._solve_piece(coordinates, alike, stop, longest_step)
            self._check_effort(runs)
            self._check_pace(runs)
            self._apply_schedule(runs)
        self._keep_present_states()

    def next_change(self) -> Array:
        """When the clock will next change each run's equations, if within LOOK_AHEAD."""
        run_state = self.run_state
        runs = np.arange(len(self.horizon))
        if self.smooth.switches:
            self.schedule.apply_due(run_state.alive(runs), LOOK_AHEAD * run_state.time)
        pulse = next_pulse(self.smooth.features, run_state.values(runs), LOOK_AHEAD)
        return np.asarray(np.minimum(self.schedule.next_stop, pulse))

    def _apply_schedule(self, runs: Indices) -> None:
        if self.smooth.switches or self.smooth.conditions:
            self.schedule.apply_due(self.run_state.alive(runs), self.horizon)

    def _keep_present_states(self) -> None:
        """Keep the states as steps of no length, so that a run's start and end are exact."""
        if not self.keep:
            return
        run_state = self.run_state
        count = len(self.horizon)
        unused_totals = np.zeros((len(run_state.chains), count))
        present = DenseOutput(
            coordinate_systems=(identity_coordinates(run_state.system),),
            coordinate_index=np.zeros(count, dtype=np.intp),
            run=np.arange(count),
            start=run_state.time.copy(),
            length=np.zeros(count),
            coefficients=np.vstack([run_state.states, unused_totals])[None],
            constants=run_state.constants.copy(),
        )
        self.kept.append(present)

    def _plan_pieces(self, runs: Indices, until: Array) -> tuple[Array, Array]:
        """Where the next piece stops, and its longest step. Both have an entry for every run."""
        stop = np.minimum(until, self.schedule.next_stop)
        longest_step = np.full(len(until), np.inf)
        if self.smooth.features:
            values = self.run_state.values(runs)
            stop[runs], longest_step[runs] = next_stretch(self.smooth.features, values, stop[runs])
            self.run_state.fail(
                runs[np.isnan(stop[runs])],
                "at t = {t} a rate has a pole, or changes too abruptly for any step to follow",
            )
        return stop, longest_step

    def _solve_piece(
        self, coordinates: Coordinates, runs: Indices, stop: Array, longest_step: Array
    ) -> None:
        """Solve one piece of runs that share their coordinates.

        The piece numbers them from zero. Such a number is a `member`, and `runs[member]` its run.
        """
        run_state = self.run_state
        columns = run_state.columns(runs)
        constants = run_state.constants[:, columns]
        origin = run_state.time[columns].copy()
        signs_in_doubt = may_turn_negative(self.smooth, coordinates, constants)
        needs_dense_output = bool(self.keep or signs_in_doubt or self.smooth.state_switches)
        piece = Piece(
            coordinates=coordinates,
            variables=run_state.variables[:, columns],
            constants=constants,
            duration=stop[columns] - origin,
            longest_step=longest_step[columns],
            block=self._block[columns] if needs_dense_output else None,
            peaks_of=None if signs_in_doubt else self._peak_rows(coordinates),
        )
        result = self.integrator.advance(piece)
        # In floating point, origin + (stop - origin) need not be the stop.
        time = np.where(result.elapsed == piece.duration, stop[columns], origin + result.elapsed)

        switched = np.zeros(len(runs), dtype=bool)
        if result.steps is not None and len(result.steps.run):
            steps = _on_the_runs_clock(result.steps, piece, origin)
            if self.smooth.state_switches:
                steps, members = until_first_switch(steps, self.smooth.state_switches)
                switched[members] = True
                last = np.searchsorted(steps.run, members, "right") - 1
                result.variables[:, members] = steps.variables(last, np.ones(len(last)))
                time[members] = np.minimum(steps.start[last] + steps.length[last], time[members])
            self._take_in(steps, runs, signs_in_doubt)

        states = coordinates.decode(result.variables, constants[POPULATION_ROW])
        run_state.time[columns] = time
        run_state.variables[:, columns] = result.variables
        run_state.states[:, columns] = states
        for member, cause in result.errors.items():
            if not switched[member]:  # a failure past a switch is not part of the run
                run_state.fail(runs[[member]], cause, retry=member not in result.out_of_steps)
        self._check_states(runs, states, constants[POPULATION_ROW])
        if needs_dense_output:
            doubled = np.minimum(2 * self._block[runs], LONGEST_BLOCK)
            self._block[runs] = np.where(switched, SHORTEST_BLOCK, doubled)
            self._check_chattering(runs[switched])

    def _take_in(self, steps: DenseOutput, runs: Indices, signs_in_doubt: list[sp.Expr]) -> None:
        """Search a piece's steps for negative values, count them, and keep them if asked to."""
        negative = negative_runs(steps, signs_in_doubt, self.integrator.tolerance)
        for member, cause in negative.items():
            self.run_state.fail(runs[[member]], cause)
        self._steps[runs] += np.bincount(steps.run, minlength=len(runs))
        if self.keep:
            steps.run[:] = runs[steps.run]
            self.kept.append(steps)

    def _peak_rows(self, coordinates: Coordinates) -> tuple[int, ...] | None:
        """The variables that peak where the wanted states do, or None if every step is needed."""
        if self.peaks_of is None or self.smooth.source.forced or self.smooth.switches:
            return None
        rows = tuple(map(coordinates.system.states.index, self.peaks_of))
        if any(coordinates.kinds[row] is Kind.CHAIN for row in rows):
            return None  # a share of a total does not peak where the state does
        return tuple(row for row in rows if coordinates.rates[row] != 0)

    def _check_inputs(self, batch: Batch) -> None:
        run_state = self.run_state
        finite = np.isfinite(batch.parameters).all(axis=0) & np.isfinite(batch.initial).all(axis=0)
        negative = run_state.negative_counts(batch.initial, batch.population, tolerance=0)
        run_state.fail(
            np.flatnonzero(~finite | negative.any(axis=0)),
            "an input is not finite, or a count starts below zero",
        )
        reachable = self.horizon >= 0  # false for NaN too
        run_state.fail(np.flatnonzero(~reachable), "the time asked for lies before the start")

    def _check_states(self, runs: Indices, states: Array, population: Array) -> None:
        """Fail a run whose piece has ended in a state that is not finite, or a negative count."""
        run_state = self.run_state
        negative = run_state.negative_counts(states, population, self.integrator.tolerance)
        if not negative.any() and np.isfinite(states).all():
            return
        for row, name in enumerate(run_state.system.states):
            not_finite = runs[~np.isfinite(states[row])]
            run_state.fail(not_finite, f"{name} is not finite by t = {{t}}", retry=True)
            for run in runs[negative[row]]:
                cause = negative_count(name, run_state.time[run])
                run_state.fail(np.array([run]), cause, retry=True)

    def _check_chattering(self, switched: Indices) -> None:
        """Fail a run that chatters, as in a sliding mode. The runs given have just switched."""
        time = self.run_state.time
        since = time[switched] - self._instant_began_at[switched]
        in_new_instant = switched[since > INSTANT * time[switched]]
        self._instant_began_at[in_new_instant] = time[in_new_instant]
        self._switches_in_instant[in_new_instant] = 0
        self._switches_in_instant[switched] += 1
        self.run_state.fail(
            switched[self._switches_in_instant[switched] > MOST_SWITCHES_IN_AN_INSTANT],
            "at t = {t} a condition switches back and forth without end (the limit is "
            f"{MOST_SWITCHES_IN_AN_INSTANT} times in an instant). Switch on at one level and off "
            "at another, with two events, or let the rate fall smoothly, as min(k, 100*S) does",
        )

    def _check_effort(self, runs: Indices) -> None:
        """Count the piece, and leave a run that costs this integrator too much to the next."""
        columns = self.run_state.columns(runs)
        self.pieces[columns] += 1
        too_many_pieces = self.pieces[columns] > self.integrator.most_pieces
        too_many_steps = self._steps[columns] > self.integrator.most_steps
        self.run_state.fail(
            runs[too_many_pieces | too_many_steps],
            "the solver gave up at t = {t}, after too many steps; look for a state that explodes",
            retry=True,
        )

    def _check_pace(self, runs: Indices) -> None:
        """Fail a run whose latest pieces are so short that it would pass the limit on pieces."""
        if self.pieces[runs].max() < limits.PIECES_IN_A_ROW:
            return
        time = self.run_state.time
        due = runs[self.pieces[runs] % limits.PIECES_IN_A_ROW == 0]
        least_progress = self.horizon[due] * limits.PIECES_IN_A_ROW / limits.PIECES
        self.run_state.fail(
            due[time[due] - self._pace_checked_at[due] < least_progress],
            "by t = {t} events, switches or pulses come at a pace above the limit of "
            f"{limits.PIECES:,} in a run; space them out, or shorten the run",
        )
        self._pace_checked_at[due] = time[due]


def _on_the_runs_clock(steps: StepPolynomials, piece: Piece, origin: Array) -> DenseOutput:
    """An integrator's steps, whose clock began at `origin`, as dense output in the runs' time."""
    return DenseOutput(
        coordinate_systems=(piece.coordinates,),
        coordinate_index=np.zeros_like(steps.run),
        run=steps.run,
        start=origin[steps.run] + steps.start,
        length=steps.length,
        coefficients=steps.coefficients,
        constants=piece.constants[:, steps.run],
    )
