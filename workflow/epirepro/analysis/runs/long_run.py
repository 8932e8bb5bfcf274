"""Where runs end up. A run that is not shown to have settled has no limit."""

from dataclasses import dataclass, replace

import numpy as np
import sympy as sp

from epirepro.analysis.runs.curves import nan_where_undefined
from epirepro.model.formulas.expressions import TIME
from epirepro.model.formulas.numeric import Array, Mask, Values, evaluate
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
# Shares of that time, in no simple ratio, so that a cycle cannot look still at all of them.
# Each stop is about twice as late as the one before.
STOPS = np.exp([-1.5, -0.72, 0.0])[:, None]
EARLY, MIDDLE, LAST = range(len(STOPS))

LIMIT_TOLERANCE = 1e-6  # of the population: the distance within which a run is at its limit
# The most that a settled state changes between the last two stops. If its changes go on shrinking
# by SLOWING or faster, all those to come add up to less than LIMIT_TOLERANCE.
STILL = LIMIT_TOLERANCE / 10
SLOWING = 0.75
MOTIONLESS = STILL / 100  # so small a change may be the solver's error, and need not shrink
STILL_LOGARITHM = 1e-4  # a small state must also be still relative to itself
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

    @property
    def state(self) -> Array:
        """The limit of each state in each run; infinite where it grows without bound."""
        return np.where(self.diverging, np.inf, self.rows[: len(self.diverging), LAST])

    def limit(self, formula: sp.Expr, known: Values) -> Array:
        """The limit of a formula, which may also use the `known` values. NaN if it has none.

        Where a state grows without bound, a ratio such as I/N may still settle.
        """
        values = named(self.batch, self.rows) | {**known, TIME.name: self.times}
        _, before, last = nan_where_undefined(self.times, evaluate(formula, values))
        with np.errstate(invalid="ignore"):
            steady = np.abs(last - before) <= STILL * np.abs(last)
        vanishing = (np.abs(last) < STILL) & (np.abs(last) < VANISHING_RATIO * np.abs(before))
        used = [formula.has(x) for x in self.batch.system.symbols]
        has_unbounded_term = self.diverging[used].any(axis=0) | formula.has(TIME)
        return np.select([~has_unbounded_term | steady, vanishing], [last, 0.0], np.nan)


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
    """Follows each run until the named states have settled, or plainly grow without bound."""
    system = batch.system
    state_count = len(system.states)
    row_count = state_count + len(system.changing)
    wanted = system.mask(states)
    engine = replace(engine, tolerance=min(engine.tolerance, TOLERANCE))

    rows = np.full((row_count, len(STOPS), len(batch)), np.nan)
    times = STOPS * horizon * FIRST_HORIZONS
    diverging = np.zeros(batch.initial.shape, dtype=bool)
    errors: dict[int, str] = {}
    runs = np.arange(len(batch))  # those that are still followed
    for extension in range(MOST_EXTENSIONS + 1):
        visits = engine.visit(batch[runs], times[:, runs], _depths_pieces_and_next_change)
        visited, depths, extras = np.split(visits.rows, [row_count, row_count + state_count])
        pieces, next_change = extras
        visited_states = visited[:state_count]

        vanishing = _vanishing(depths)
        settled = _settled(batch[runs], visited_states, depths, vanishing)
        growing = _growing(batch[runs], visited_states)
        _round_off(visited_states[:, LAST], vanishing)
        # A switch yet to come could change everything, unless it is one of a series already met.
        no_more_switches = np.isinf(next_change[LAST])
        switches_between_stops = (next_change[:-1] <= times[1:, runs]).all(axis=0)
        done = (settled | growing)[wanted].all(axis=0) & (no_more_switches | switches_between_stops)

        rows[..., runs[done]] = visited[..., done]
        diverging[:, runs[done]] = growing[:, done]
        for place, run in enumerate(runs.tolist()):
            if done[place]:
                errors.pop(run, None)
            elif place not in visits.errors:
                errors[run] = f"the run has not settled by t = {times[LAST, run]:.3g}"
            elif extension == 0:  # a later failure leaves the last "not settled" standing
                errors[run] = visits.errors[place]

        affordable = pieces[LAST] <= MOST_EXTENSION_PIECES  # false for the NaN of a failed run
        runs = runs[~done & affordable]
        if not len(runs):
            break
        times[:, runs] *= EXTENSION_FACTOR
        engine = replace(engine, most_steps=MOST_EXTENSION_STEPS)
    times[:, list(errors)] = np.nan
    return LongRun(batch, rows, times, diverging, errors)


def _depths_pieces_and_next_change(driver: Driver) -> Array:
    """What a stop records besides the states.

    A state's depth is the logarithm of its distance from zero or, for a share, from 0 and 1.
    """
    return np.vstack([driver.run_state.depths(), driver.pieces, driver.next_change()])


def _last_change(depths: Array) -> Array:
    with np.errstate(invalid="ignore"):
        return np.asarray(depths[:, LAST] - depths[:, MIDDLE])


def _vanishing(depths: Array) -> Mask:
    """By state and run, whether the state is zero, or is negligible and still falling."""
    negligible = depths[:, LAST] < np.log(STILL)
    falling = _last_change(depths) < VANISHING_LOG_RATIO
    return np.asarray(np.isneginf(depths[:, LAST]) | (negligible & falling))


def _settled(batch: Batch, states: Array, depths: Array, vanishing: Mask) -> Mask:
    """By state and run, whether the state has stopped changing.

    A state deep in a trough looks still, so its logarithm must be still too, or falling.
    """
    is_compartment = batch.system.is_compartment[:, None]
    scale = np.where(is_compartment, batch.population, np.maximum(np.abs(states[:, EARLY]), 1))
    with np.errstate(invalid="ignore"):
        earlier_change = np.abs(states[:, MIDDLE] - states[:, EARLY]) / scale
        later_change = np.abs(states[:, LAST] - states[:, MIDDLE]) / scale
    slowing = (later_change <= STILL) & (later_change <= SLOWING * earlier_change)
    still = slowing | (later_change <= MOTIONLESS)
    still_logarithm = np.abs(_last_change(depths)) < STILL_LOGARITHM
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
