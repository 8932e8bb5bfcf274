"""What happens between two pieces: events apply, modes change, and the next stop is planned."""

from typing import NamedTuple

import numpy as np
import sympy as sp

from epirepro.base import limits
from epirepro.model.formulas.expressions import TIME
from epirepro.model.formulas.numeric import Array, Indices, Mask, Values, evaluate, for_each_run
from epirepro.solve.prepare.coordinates import Kind
from epirepro.solve.prepare.switches import SAME_MOMENT
from epirepro.solve.stepping.dense_output import COUNT_ERROR
from epirepro.solve.stepping.run_state import RunState

# Below this a float is about to lose digits to underflow, though its logarithm does not.
UNDERFLOW = 1e-300


class Mark(NamedTuple):
    """A moment at which an event fired, or a condition in a rate switched."""

    run: int
    time: float
    label: str  # the event's, if it has one


class Schedule:
    """The discrete side of a batch of runs: their events, and the modes of their switches.

    An event fires at its times, or when its condition turns true. Events that are due together fire
    one at a time, in the order of the model file. With `marking`, each is noted in `marks`.
    """

    def __init__(self, run_state: RunState, *, marking: bool) -> None:
        count = len(run_state.time)
        self.run_state = run_state
        self.smooth = run_state.smooth
        self.source = run_state.smooth.source
        self.events = self.source.events
        self.marking = marking
        self.marks: list[Mark] = []
        self.next_stop = np.full(count, np.inf)  # when the clock next brings an event or a switch
        self._last_fired = np.full((len(self.events), count), -np.inf)
        self._condition_held = np.zeros((len(self.events), count), dtype=bool)
        # The new values of the events that work them out as soon as they are due.
        self._values_at_trigger = {
            number: np.zeros((len(event.changes), count))
            for number, event in enumerate(self.events)
            if event.values_from_trigger
        }
        self._read_the_start()

    def apply_due(self, runs: Indices, until: Array) -> None:
        """Apply all that is due now, and plan the next stop as far ahead as `until`.

        An event can set off others, so each round fires one event in each run, and looks again.
        """
        pending = np.zeros((len(self.events), len(runs)), dtype=bool)
        for _ in range(limits.EVENTS_AT_ONCE + len(self.events)):
            self._set_modes(runs, until[runs])
            self._update_pending(runs, pending)
            busy = pending.any(axis=0) & ~self.run_state.failed[runs]
            runs = runs[busy]
            pending = pending[:, busy]
            if not len(runs):
                return
            first = pending.argmax(axis=0)
            pending[first, np.arange(len(runs))] = False
            for number in np.unique(first).tolist():
                self._fire(number, runs[first == number])
        self.run_state.fail(
            runs,
            "at t = {t} the events set one another off without end (the limit is "
            f"{limits.EVENTS_AT_ONCE} at one moment)",
        )

    def _value(self, formula: sp.Expr, values: Values) -> Array:
        value = evaluate(self.source.written_out(formula), values)
        return for_each_run(value, len(values[TIME.name]))

    def _read_the_start(self) -> None:
        """Note the conditions that hold already, and refuse an event that is already past."""
        runs = np.arange(len(self.next_stop))
        values = self.run_state.values(runs)
        for number, event in enumerate(self.events):
            if event.when is not None:
                if not event.at_start:  # a condition that is true at the start has not turned true
                    self._condition_held[number] = self._value(event.when, values) == 1
            elif event.every is None:
                early = runs[self._value(event.at, values) < 0]
                self.run_state.fail(early, f"the time of event {number + 1} lies before the start")

    def _set_modes(self, runs: Indices, until: Array) -> None:
        """Give each switch its mode, and stop next where the clock first changes one."""
        run_state = self.run_state
        values = run_state.values(runs)
        columns = run_state.columns(runs)
        stop = np.full(len(runs), np.inf)
        undefined = np.zeros(len(runs), dtype=bool)
        first_mode_row = len(self.source.parameters)
        for row, switch in enumerate(self.smooth.switches, first_mode_row):
            mode, next_change = switch.plan(values, until)
            if self.marking and switch.name in self.smooth.marked:
                switched = (mode != values[switch.name]) & (values[TIME.name] > 0)
                self._mark(runs[switched], label="")
            run_state.constants[row, columns] = mode
            values[switch.name] = mode  # a later switch may depend on it
            stop = np.minimum(stop, next_change)
            undefined |= np.isnan(mode)
        run_state.fail(
            runs[np.isnan(stop)], "after t = {t} we cannot find where a condition changes"
        )
        if undefined.any():  # that is harmless in a branch that is not taken
            conditions = [each for each in self.smooth.conditions if each is not None]
            for formula in (*self.source.rates, *conditions):
                harmed = undefined & np.isnan(self._value(formula, values))
                run_state.fail(runs[harmed], "a condition has no real value at t = {t}")
        self.next_stop[columns] = stop

    def _update_pending(self, runs: Indices, pending: Mask) -> None:
        """Add the events that are newly due to `pending`, which has the axes (events, runs)."""
        values = self.run_state.values(runs)
        for number, condition in enumerate(self.smooth.conditions):
            if condition is None:
                due = self._due_by_the_clock(number, runs, values)
            else:
                holds = self._value(condition, values) == 1
                due = holds & ~self._condition_held[number, runs]
                self._condition_held[number, runs] = holds
                if self.events[number].recheck:  # an earlier event may have called it off
                    pending[number] &= holds
            pending[number] |= due
            if number in self._values_at_trigger and due.any():
                self._values_at_trigger[number][:, runs[due]] = self._new_values(number, runs[due])

    def _due_by_the_clock(self, number: int, runs: Indices, values: Values) -> Mask:
        """Whether a timed event is due now. Its next time goes into `next_stop`."""
        event = self.events[number]
        now = values[TIME.name]
        first = self._value(event.at, values)
        slack = SAME_MOMENT * (now + np.abs(first))
        begun = first <= now + slack
        valid = np.isfinite(first)
        if event.every is None:
            latest = first
            coming = np.where(begun, np.inf, first)
        else:
            every = self._value(event.every, values)
            valid &= every > 0
            with np.errstate(all="ignore"):
                repeats = np.floor((now + slack - first) / every)
                latest = first + repeats * every
                coming = np.where(begun, first + (repeats + 1) * every, first)
        cause = f"event {number + 1} needs a finite time, and 'every' must be positive"
        self.run_state.fail(runs[~valid], cause)
        self.next_stop[runs] = np.minimum(self.next_stop[runs], coming)
        falls_now = begun & (latest >= now - slack)
        not_yet_fired = self._last_fired[number, runs] < now - slack
        due: Mask = falls_now & not_yet_fired
        self._last_fired[number, runs[due]] = now[due]
        return due

    def _new_values(self, number: int, runs: Indices) -> Array:
        """A row for each of the event's changes, worked out from the present."""
        values = self.run_state.values(runs)
        formulas = self.events[number].changes.values()
        return np.array([self._value(formula, values) for formula in formulas])

    def _fire(self, number: int, runs: Indices) -> None:
        """Make all the changes of one event at once."""
        run_state = self.run_state
        source = self.source
        event = self.events[number]
        if number in self._values_at_trigger:
            new_values = self._values_at_trigger[number][:, runs]
        else:
            new_values = self._new_values(number, runs)
        states = run_state.states[:, runs]
        for (name, formula), value in zip(event.changes.items(), new_values, strict=True):
            sets = f"at t = {{t}}, event {number + 1} sets {name}"
            run_state.fail(runs[~np.isfinite(value)], f"{sets} to no finite number")
            if name in source.parameters:
                run_state.constants[source.parameters.index(name), runs] = value
                continue
            row = source.states.index(name)
            if name not in source.unbounded:
                negative = value < -COUNT_ERROR * run_state.population[runs]
                run_state.fail(runs[negative], f"{sets} to a negative count")
                value = np.maximum(value, 0.0)
            # Such a state lives on in its logarithm, which the event's arithmetic cannot see.
            in_logarithm = run_state.kinds[row, runs] == Kind.LOG
            underflowed = runs[in_logarithm & (states[row] + value < UNDERFLOW)]
            if formula.has(source.symbols[row]):
                run_state.fail(underflowed, f"{sets}, which has sunk too low to compute with")
            run_state.states[row, underflowed] = np.nan  # so that a new zero counts as a change
            states[row] = value
        if any(name in source.states for name in event.changes):
            run_state.set_states(runs, states)
        if self.marking:
            self._mark(runs, event.label)

    def _mark(self, runs: Indices, label: str) -> None:
        self.marks += [Mark(run, float(self.run_state.time[run]), label) for run in runs.tolist()]
