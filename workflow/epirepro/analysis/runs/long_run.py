"""Where runs end up. A run that is not shown to have settled has no limit."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
import sympy as sp

from epirepro.analysis.runs.clock import drifting, last_first_event, longest_period
from epirepro.analysis.runs.curves import nan_where_undefined
from epirepro.analysis.runs.envelopes import Envelopes, envelopes
from epirepro.analysis.runs.resolution import resolution
from epirepro.analysis.runs.unbounded import lasts
from epirepro.model.formulas.expressions import TIME
from epirepro.model.formulas.numeric import Array, Mask, Values, evaluate, for_each_run, names_in
from epirepro.model.model import Batch
from epirepro.model.system import System
from epirepro.solve.ensemble import TOLERANCE, Engine, named
from epirepro.solve.stepping.driver import Driver

# A run is first followed to this many horizons. Until it settles, each extension multiplies that.
FIRST_HORIZONS = 10
EXTENSION_FACTOR = 10
MOST_EXTENSIONS = 6
# A run that takes more steps than this in an extension, or more smooth pieces, goes no further.
MOST_EXTENSION_STEPS = 100_000
MOST_EXTENSION_PIECES = 100
MOST_PERIODIC_PIECES = 500  # where each period takes one or more
# Shares of that time, in no simple ratio, so that a cycle cannot look still at all of them.
# Each stop is about twice as late as the one before.
STOPS = np.exp([-1.5, -0.72, 0.0])[:, None]
EARLY, MIDDLE, LAST = range(len(STOPS))
PHASE = np.exp(-1)  # under seasons or pulses each stop is at this share of a period, between events

LIMIT_TOLERANCE = 1e-6  # of the population: the distance within which a run is at its limit
# The most that a settled state changes between the last two stops. If its changes go on shrinking
# by SLOWING or faster, all those to come add up to less than LIMIT_TOLERANCE.
STILL = LIMIT_TOLERANCE / 10
SLOWING = 0.75
MOTIONLESS = STILL / 100  # so small a change may be the solver's error, and need not shrink
STILL_LOGARITHM = 1e-4  # a small state must also be still relative to itself
MOTIONLESS_LOGARITHM = 1e-8  # a larger change in an infected state's logarithm must be slowing
# A vanishing state falls at least as a power of t. If the power shrinks by more than this share,
# the state may be coming to rest just above zero.
FLATTENING = 1e-3
CYCLE = 10 * STILL_LOGARITHM  # a state that swings by this share of itself is on a cycle
# Between stops, 1/t falls to a half and t doubles. These limits take in both with a margin.
VANISHING_RATIO = 0.7
VANISHING_LOG_RATIO = -0.3
GROWING_RATIO = 1.5
UNBOUNDED_SIZE = 10  # populations, which a growing state must pass to count as unbounded
NEARER_TO_ONE = 1e3  # a share this much nearer to one than to zero vanishes into one


@dataclass(frozen=True)
class LongRun:
    """The runs at the `STOPS` of their last extension. A state that vanishes ends at exactly 0."""

    batch: Batch
    rows: Array  # the states, then the parameters that events change; by stop and run
    times: Array  # by stop and run; NaN for a run with an error
    diverging: Mask  # by state and run
    errors: dict[int, str]  # why a run has no limit
    cycling: Mask  # by state and run: it repeats with the seasons or pulses, and has no limit
    swings: Array  # as in `Envelopes`; NaN unless the rates change with t or by events

    @property
    def state(self) -> Array:
        """The limit of each state in each run; infinite where it grows without bound."""
        state = np.where(self.diverging, np.inf, self.rows[: len(self.diverging), LAST])
        return np.where(self.cycling.any(axis=0), np.nan, state)

    @property
    def remaining(self) -> Array:
        """By row and run, the most that is left to change, if it goes on slowing by `SLOWING`."""
        change = np.abs(self.rows[:, LAST] - self.rows[:, MIDDLE]) * SLOWING / (1 - SLOWING)
        change[: len(self.diverging)][self.diverging] = 0.0
        return np.where(self.rows[:, LAST] == 0, 0.0, change)

    def limit(self, formula: sp.Expr, known: Values) -> Array:
        """The limit of a formula, which may also use the `known` values. NaN if it has none.

        Where a state grows without bound or cycles, a ratio such as I/N may still settle.
        """
        values = named(self.batch, self.rows) | {**known, TIME.name: self.times}
        _, before, last = nan_where_undefined(self.times, evaluate(formula, values))
        with np.errstate(invalid="ignore"):
            steady = np.abs(last - before) <= STILL * np.abs(last)
        vanishing = (np.abs(last) < STILL) & (np.abs(last) < VANISHING_RATIO * np.abs(before))
        used = [formula.has(x) for x in self.batch.system.symbols]
        has_unbounded_term = self.diverging[used].any(axis=0) | formula.has(TIME)
        limit = np.select([~has_unbounded_term | steady, vanishing], [last, 0.0], np.nan)
        if not self.batch.system.forced:
            return limit
        on_the_clock = bool(names_in(formula) & {TIME.name, *self.batch.system.changing})
        may_swing = self.cycling[used].any(axis=0) | on_the_clock
        return np.where(may_swing & self._leaves(limit, formula, known), np.nan, limit)

    def _leaves(self, limit: Array, formula: sp.Expr, known: Values) -> Mask:
        """Whether the formula swings away from the value between the stops."""
        times = self.swings[-1]
        values = named(self.batch, self.swings[:-1]) | {**known, TIME.name: times}
        gaps = np.abs(np.broadcast_to(evaluate(formula, values), times.shape) - limit)
        allowed = np.where(limit == 0, STILL, LIMIT_TOLERANCE * np.abs(limit))
        return np.asarray(~(gaps <= allowed).all(axis=0))


def states_behind(system: System, formula: sp.Expr) -> frozenset[str]:
    """The states that the formula holds, all that can affect those, and all that events read."""
    rates = dict(zip(system.symbols, system.rates, strict=True))
    of_events = [
        expression
        for event in system.events
        for expression in (event.when, *event.changes.values())
        if expression is not None
    ]
    behind = {x for x in system.symbols if formula.has(x)}
    while True:
        causes = [*(rates[x] for x in behind), *of_events]
        used = set().union(*(system.written_out(cause).free_symbols for cause in causes))
        used_states = used & set(system.symbols)
        if used_states <= behind:
            return frozenset(x.name for x in behind)
        behind |= used_states


def long_run(engine: Engine, batch: Batch, horizon: Array, states: frozenset[str]) -> LongRun:
    """Follows each run until the named states have settled, or plainly grow without bound.

    Under seasons or pulses the stops are whole periods apart, as in a stroboscopic map, and the
    envelopes between them tell a state that is at rest from one that repeats.
    """
    system = batch.system
    state_count = len(system.states)
    row_count = state_count + len(system.changing)
    wanted = system.mask(states)
    engine = replace(engine, tolerance=min(engine.tolerance, TOLERANCE))

    rows = np.full((row_count, len(STOPS), len(batch)), np.nan)
    period = longest_period(batch)
    # A series of events would hide a single one that is yet to come.
    span = np.where(period > 0, np.max([horizon, period, last_first_event(batch)], axis=0), horizon)
    times = _in_phase(STOPS * span * FIRST_HORIZONS, period)
    cycling = np.zeros(batch.initial.shape, dtype=bool)
    swings = Envelopes.unknown(batch).swings
    diverging = np.zeros(batch.initial.shape, dtype=bool)
    errors: dict[int, str] = {}
    runs = np.arange(len(batch))  # those that are still followed
    for extension in range(MOST_EXTENSIONS + 1):
        visits = engine.visit(batch[runs], times[:, runs], _depths_pieces_and_next_change)
        visited, depths, extras = np.split(visits.rows, [row_count, row_count + state_count])
        pieces, next_change = extras
        visited_states = visited[:state_count]

        vanishing = _vanishing(depths, times[:, runs])
        vanishing &= ~_fed(batch[runs], visited, vanishing, times[LAST, runs])
        settled = _settled(batch[runs], visited_states, depths, vanishing)
        growing = _growing(batch[runs], visited_states)
        growing &= lasts(
            batch[runs], visited[:, LAST], depths[:, LAST], growing, vanishing, times[LAST, runs]
        )
        _round_off(visited_states[:, LAST], vanishing)
        # A switch yet to come could change everything, unless it is one of a series already met.
        no_more_switches = np.isinf(next_change[LAST])
        switches_between_stops = (next_change[:-1] <= times[1:, runs]).all(axis=0)
        done = (settled | growing)[wanted].all(axis=0) & (no_more_switches | switches_between_stops)
        if system.forced:
            done &= ~drifting(batch[runs], times[LAST, runs])[wanted].any(axis=0)
        if system.forced and done.any():
            ended = runs[done]
            ends = visited_states[:, LAST][:, done]
            vanished = vanishing[:, done] & wanted[:, None]
            # A tally of its own, since these runs have just been counted.
            found = envelopes(replace(engine, tally=Counter()), batch[ended], times[:, ended])
            cycling[:, ended] = _cycling(batch[ended], found) & ~(vanishing | growing)[:, done]
            swings[..., ended] = found.swings
            swings[:state_count, :, ended] = np.where(
                vanished[:, None], ends[:, None], found.swings[:state_count]
            )
            done[done] = (_closing_in(batch[ended], found, ends) | ~vanished).all(axis=0)

        rows[..., runs[done]] = visited[..., done]
        diverging[:, runs[done]] = growing[:, done]
        for place, run in enumerate(runs.tolist()):
            if done[place]:
                errors.pop(run, None)
            elif place not in visits.errors:
                errors[run] = f"the run has not settled by t = {times[LAST, run]:.3g}"
            elif extension == 0:  # a later failure leaves the last "not settled" standing
                errors[run] = visits.errors[place]

        most_pieces = np.where(period[runs] > 0, MOST_PERIODIC_PIECES, MOST_EXTENSION_PIECES)
        affordable = pieces[LAST] <= most_pieces  # false for the NaN of a failed run
        runs = runs[~done & affordable]
        if not len(runs):
            break
        times[:, runs] = _in_phase(times[:, runs] * EXTENSION_FACTOR, period[runs])
        engine = replace(engine, most_steps=MOST_EXTENSION_STEPS)
    times[:, list(errors)] = np.nan
    return LongRun(batch, rows, times, diverging, errors, cycling & wanted[:, None], swings)


def _in_phase(times: Array, period: Array) -> Array:
    """Each time moved to the `PHASE` of its period, in the runs that have one."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(period > 0, (np.floor(times / period) + PHASE) * period, times)


def _cycling(batch: Batch, found: Envelopes) -> Mask:
    """By state and run, whether the state swings between the last two stops."""
    least, most = found.extremes[-1]
    size = np.maximum(np.abs(least), np.abs(most))
    allowed = np.minimum(CYCLE * size, LIMIT_TOLERANCE * _scale(batch, size))
    return np.asarray(~(most - least <= allowed + resolution(batch)))


def _closing_in(batch: Batch, found: Envelopes, ends: Array) -> Mask:
    """By state and run, whether the whole envelope is very near the end, and shrinking."""
    earlier, later = np.abs(found.extremes - ends).max(axis=1)
    shrinking = later <= VANISHING_RATIO * earlier + resolution(batch)
    return np.asarray(shrinking & (later <= STILL * batch.population))


def _scale(batch: Batch, sizes: Array) -> Array:
    """By state and run, what a change is measured against."""
    return np.maximum(np.where(batch.system.is_compartment[:, None], batch.population, 1), sizes)


def _depths_pieces_and_next_change(driver: Driver) -> Array:
    """What a stop records besides the states.

    A state's depth is the logarithm of its distance from zero or, for a share, from 0 and 1.
    """
    return np.vstack([driver.run_state.depths(), driver.pieces, driver.next_change()])


def _last_change(depths: Array) -> Array:
    with np.errstate(invalid="ignore"):
        return np.asarray(depths[:, LAST] - depths[:, MIDDLE])


def _vanishing(depths: Array, times: Array) -> Mask:
    """By state and run, whether the state is zero, or is negligible and falling as fast as ever."""
    negligible = depths[:, LAST] < np.log(STILL)
    falling = _last_change(depths) < VANISHING_LOG_RATIO
    with np.errstate(invalid="ignore"):
        powers = np.diff(depths, axis=1) / np.diff(np.log(times), axis=0)
    flattening = powers[:, -1] > (1 - FLATTENING) * powers[:, 0]
    return np.asarray(np.isneginf(depths[:, LAST]) | (negligible & falling & ~flattening))


def _fed(batch: Batch, rows: Array, vanishing: Mask, time: Array) -> Mask:
    """By state and run, whether an infected state would still gain cases if it had vanished."""
    system = batch.system
    ends = rows[:, LAST].copy()
    _round_off(ends[: len(vanishing)], vanishing)
    values = named(batch, ends) | {TIME.name: time}
    fed = np.zeros_like(vanishing)
    for row in np.flatnonzero(system.is_infected & vanishing.any(axis=1)):
        gain = for_each_run(evaluate(system.rates[row], values), len(batch))
        fed[row] = (gain > 0) & (ends[row] == 0)
    return fed


def _settled(batch: Batch, states: Array, depths: Array, vanishing: Mask) -> Mask:
    """By state and run, whether the state has stopped changing.

    A state deep in a trough looks still, so its logarithm must be still too, or falling.
    """
    scale = _scale(batch, np.abs(states[:, EARLY]))
    with np.errstate(invalid="ignore"):
        earlier_change = np.abs(states[:, MIDDLE] - states[:, EARLY]) / scale
        later_change = np.abs(states[:, LAST] - states[:, MIDDLE]) / scale
    slowing = (later_change <= STILL) & (later_change <= SLOWING * earlier_change)
    still = slowing | (later_change <= MOTIONLESS)
    with np.errstate(invalid="ignore"):
        earlier_shift, later_shift = np.abs(np.diff(depths, axis=1)).swapaxes(0, 1)
    # Near the threshold a few cases change very slowly, but steadily.
    creeping = later_shift > np.maximum(SLOWING * earlier_shift, MOTIONLESS_LOGARITHM)
    creeping &= batch.system.is_infected[:, None]
    still_logarithm = (later_shift < STILL_LOGARITHM) & ~creeping
    return np.asarray(still & (vanishing | still_logarithm))


def _growing(batch: Batch, states: Array) -> Mask:
    """By state and run, whether the state grows without bound."""
    early, middle, last = np.abs(states).swapaxes(0, 1)
    scale = np.where(batch.system.is_compartment[:, None], batch.population, 1)
    keeps_growing = (middle > GROWING_RATIO * early) & (last > GROWING_RATIO * middle)
    return np.asarray(keeps_growing & (last > UNBOUNDED_SIZE * scale))


def _round_off(states: Array, vanishing: Mask) -> None:
    """Sets each vanishing state to its limit, which for a share may be 1 as well as 0."""
    near_one = np.abs(states - 1) < np.abs(states) / NEARER_TO_ONE
    np.copyto(states, np.where(near_one, 1.0, 0.0), where=vanishing)
