"""What happens between two pieces: events apply, modes change, and the next stop is planned."""

from typing import Any

import numpy as np
import sympy as sp

from epirepro.base import limits
from epirepro.model.formulas.expressions import TIME
from epirepro.model.formulas.numeric import Array, Indices, Mask, evaluate
from epirepro.model.system import Event
from epirepro.solve.prepare.coordinates import Kind
from epirepro.solve.prepare.switches import SAME_MOMENT
from epirepro.solve.stepping.run_state import Progress

Mark = tuple[int, float, str]  # a run, a time and a label


class Schedule:
    def __init__(self, progress: Progress, *, marking: bool) -> None:
        self.progress, self.smooth, self.source = progress, progress.smooth, progress.smooth.source
        self.events, self.marking, count = self.source.events, marking, len(progress.time)
        self.marks: list[Mark] = []
        self.next_stop = np.full(count, np.inf)
        self.last_fired = np.full((len(self.events), count), -np.inf)
        # A condition that is true at the start has not turned true.
        self.held = np.zeros((len(self.events), count), dtype=bool)
        # The new values of the events that work them out as soon as they are due.
        self.prepared = {
            number: np.zeros((len(event.changes), count))
            for number, event in enumerate(self.events)
            if event.values_from_trigger
        }
        everyone = np.arange(count)
        for number, event in enumerate(self.events):
            values = progress.values(everyone)
            if event.when is not None:
                self.held[number] = (self._value(event.when, values) == 1) & (not event.at_start)
            elif event.every is None:
                early = everyone[self._value(event.at, values) < 0]
                progress.fail(early, f"the time of event {number + 1} lies before the start")

    def _value(self, formula: sp.Expr, values: dict[str, Any]) -> Array:
        found = evaluate(self.source.written_out(formula), values)
        return np.asarray(found + np.zeros_like(values[TIME.name]))

    def settle(self, runs: Indices, until: Array) -> None:
        """Apply what is due now, one event at a time, since each can set off others."""
        progress, pending = self.progress, np.zeros((len(self.events), len(runs)), dtype=bool)
        for _ in range(limits.EVENTS_AT_ONCE + len(self.events)):
            self._set_modes(runs, until[runs])
            values = progress.values(runs)
            for number, condition in enumerate(self.smooth.conditions):
                if condition is None:
                    due = self._due(number, runs, values)
                else:
                    holds = self._value(condition, values) == 1
                    due = holds & ~self.held[number, runs]
                    self.held[number, runs] = holds
                    if self.events[number].recheck:
                        pending[number] &= holds
                pending[number] |= due
                if number in self.prepared and due.any():
                    self.prepared[number][:, runs[due]] = self._new_values(number, runs[due])
            busy = pending.any(axis=0) & ~progress.failed[runs]
            runs, pending = runs[busy], pending[:, busy]
            if not len(runs):
                return
            first = pending.argmax(axis=0)
            pending[first, np.arange(len(runs))] = False
            for number in np.unique(first).tolist():
                self._apply(number, self.events[number], runs[first == number])
        progress.fail(
            runs,
            f"at t = {{t}} the events set one another off without end (the limit is "
            f"{limits.EVENTS_AT_ONCE} at one moment)",
        )

    def _set_modes(self, runs: Indices, until: Array) -> None:
        progress, stop = self.progress, np.full(len(runs), np.inf)
        values, own = progress.values(runs), progress.index(runs)
        undefined = np.zeros(len(runs), dtype=bool)
        for row, switch in enumerate(self.smooth.switches, len(self.source.parameters)):
            mode, change = switch.plan(values, until)
            if self.marking and switch.name in self.smooth.marked:
                self._mark(runs[(mode != values[switch.name]) & (values[TIME.name] > 0)], "")
            values[switch.name] = progress.constants[row, own] = mode
            stop, undefined = np.minimum(stop, change), undefined | np.isnan(mode)
        progress.fail(
            runs[np.isnan(stop)], "after t = {t} we cannot find where a condition changes"
        )
        if undefined.any():  # harmless in a branch that is not taken
            for formula in (
                *self.source.rates,
                *(c for c in self.smooth.conditions if c is not None),
            ):
                lost = undefined & np.isnan(self._value(formula, values))
                progress.fail(runs[lost], "a condition has no real value at t = {t}")
        self.next_stop[own] = stop

    def _due(self, number: int, runs: Indices, values: dict[str, Any]) -> Mask:
        """Whether a timed event is due now. Its next time goes into the plan."""
        event, now = self.events[number], values[TIME.name]
        first = self._value(event.at, values)
        slack = SAME_MOMENT * (now + np.abs(first))
        begun = first <= now + slack
        latest, coming, sound = first, np.where(begun, np.inf, first), np.isfinite(first)
        if event.every is not None:
            every = self._value(event.every, values)
            with np.errstate(all="ignore"):
                repeats = np.floor((now + slack - first) / every)
                latest = first + repeats * every
                coming = np.where(begun, first + (repeats + 1) * every, first)
            sound &= every > 0
        cause = f"event {number + 1} needs a finite time, and 'every' must be positive"
        self.progress.fail(runs[~sound], cause)
        self.next_stop[runs] = np.minimum(self.next_stop[runs], coming)
        due: Mask = begun & (latest >= now - slack) & (self.last_fired[number, runs] < now - slack)
        self.last_fired[number, runs[due]] = now[due]
        return due

    def _new_values(self, number: int, runs: Indices) -> Array:
        values = self.progress.values(runs)
        return np.array([self._value(f, values) for f in self.events[number].changes.values()])

    def _apply(self, number: int, event: Event, runs: Indices) -> None:
        progress, source = self.progress, self.source
        states, early = progress.states[:, runs], self.prepared.get(number)
        new = self._new_values(number, runs) if early is None else early[:, runs]
        changes = dict(zip(event.changes, new, strict=True))
        for name, value in changes.items():
            what = f"at t = {{t}}, event {number + 1} sets {name}"
            progress.fail(runs[~np.isfinite(value)], f"{what} to no finite number")
            if name in source.parameters:
                progress.constants[source.parameters.index(name), runs] = value
                continue
            row = source.states.index(name)
            if name not in source.unbounded:
                negative = value < -1e-10 * progress.constants[-1, runs]
                progress.fail(runs[negative], f"{what} to a negative count")
                value = np.maximum(value, 0.0)
            # Such a state lives on in its logarithm, which the event's arithmetic cannot see.
            lost = (progress.kinds[row, runs] == Kind.LOG) & (states[row] + value < 1e-300)
            if event.changes[name].has(source.symbols[row]):
                progress.fail(runs[lost], f"{what}, which has sunk too low to compute with")
            progress.states[row, runs[lost]] = np.nan  # so that a new zero counts as a change
            states[row] = value
        if set(changes) & set(source.states):
            progress.set_states(runs, states)
        if self.marking:
            self._mark(runs, event.label)

    def _mark(self, runs: Indices, label: str) -> None:
        self.marks += [(run, float(self.progress.time[run]), label) for run in runs.tolist()]
