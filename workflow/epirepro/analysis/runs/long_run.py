"""Where runs end up. A run that is not shown to have settled has no limit."""

from dataclasses import dataclass, replace

import numpy as np
import sympy as sp

from epirepro.analysis.runs.curves import undefined_with
from epirepro.model.formulas.expressions import TIME
from epirepro.model.formulas.numeric import Array, Mask, Values, evaluate
from epirepro.model.model import Batch
from epirepro.model.system import System
from epirepro.solve.ensemble import TOLERANCE, Engine, named
from epirepro.solve.stepping.driver import Driver

# A run is followed this many horizons on, and then ten times as far, again and again.
FIRST, EXTENSIONS = 10, 6
# Shares of that time, in no simple ratio, so that a cycle cannot look still at all of them.
STOPS = np.exp([-1.5, -0.72, 0.0])[:, None]
CONVERGED = 1e-6  # of the population
STILL = CONVERGED / 10
EXTRA_STEPS, EXTRA_PIECES = 100_000, 100  # a run that takes more is extended no further


@dataclass(frozen=True)
class LongRun:
    """`rows` is as in `Visits`. A state that vanishes ends at exactly zero."""

    batch: Batch
    rows: Array
    times: Array
    diverging: Mask  # by state and run
    errors: dict[int, str]

    @property
    def state(self) -> Array:
        return np.where(self.diverging, np.inf, self.rows[: len(self.diverging), -1])

    def limit(self, formula: sp.Expr, known: Values) -> Array:
        """Where a state grows without bound, a ratio such as I/N may still settle."""
        values = named(self.batch, self.rows) | {**known, TIME.name: self.times}
        _, before, last = undefined_with(self.times, evaluate(formula, values))
        used = [formula.has(x) for x in self.batch.system.symbols]
        with np.errstate(invalid="ignore"):
            steady = np.abs(last - before) <= STILL * np.abs(last)
        vanishing = (np.abs(last) < STILL) & (np.abs(last) < 0.7 * np.abs(before))
        moving = self.diverging[used].any(axis=0) | formula.has(TIME)
        return np.select([~moving | steady, vanishing], [last, 0.0], np.nan)


def states_behind(system: System, formula: sp.Expr) -> frozenset[str]:
    """The states that the formula holds, and all that can affect those."""
    found = {x for x in system.symbols if formula.has(x)}
    while True:
        causes = [rate for x, rate in zip(system.symbols, system.rates, strict=True) if x in found]
        for event in system.events:
            causes += [f for f in (event.when, *event.changes.values()) if f is not None]
        used = set().union(*(system.written_out(cause).free_symbols for cause in causes))
        if not (more := (used & set(system.symbols)) - found):
            return frozenset(x.name for x in found)
        found |= more


def _depths_pieces_and_next_change(driver: Driver) -> Array:
    return np.vstack([driver.progress.depths(), driver.pieces, driver.next_change()])


def long_run(engine: Engine, batch: Batch, horizon: Array, states: frozenset[str]) -> LongRun:
    """Follow each run until the named states have settled."""
    system, size = batch.system, len(batch.initial)
    kept, wanted = size + len(system.changing), system.mask(states)
    rows, times = np.full((kept, len(STOPS), len(batch)), np.nan), STOPS * horizon * FIRST
    diverging, errors = np.zeros(batch.initial.shape, dtype=bool), {}
    engine, runs = (
        replace(engine, tolerance=min(engine.tolerance, TOLERANCE)),
        np.arange(len(batch)),
    )
    for extension in range(EXTENSIONS + 1):
        visits = engine.visit(batch[runs], times[:, runs], _depths_pieces_and_next_change)
        found, depths, (pieces, changes) = np.split(visits.rows, [kept, kept + size])
        settled, growing = _settled(batch[runs], found[:size], depths)
        # A switch yet to come could change everything, unless it is one of a series already met.
        foreseen = np.isinf(changes[-1]) | (changes[:-1] <= times[1:, runs]).all(axis=0)
        done = (settled | growing)[wanted].all(axis=0) & foreseen
        rows[..., runs[done]], diverging[:, runs[done]] = found[..., done], growing[:, done]
        for run in np.flatnonzero(~done).tolist():
            if run not in visits.errors:
                errors[int(runs[run])] = (
                    f"the run has not settled by t = {times[-1, runs[run]]:.3g}"
                )
            elif not extension:
                errors[int(runs[run])] = visits.errors[run]
        for run in runs[done].tolist():
            errors.pop(run, None)
        done |= ~(pieces[-1] <= EXTRA_PIECES)  # also where the run failed
        if not len(runs := runs[~done]):
            break
        times[:, runs] *= 10
        engine = replace(engine, most_steps=EXTRA_STEPS)
    times[:, list(errors)] = np.nan
    return LongRun(batch, rows, times, diverging, errors)


def _settled(batch: Batch, states: Array, depths: Array) -> tuple[Mask, Mask]:
    """Which states have settled, and which grow without bound. Vanishing ones are rounded off.

    A state deep in a trough looks still, so its logarithm must be still too, or falling.
    """
    counted = batch.system.is_compartment[:, None]
    scale = np.where(counted, batch.population, np.maximum(np.abs(states[:, 0]), 1))
    with np.errstate(invalid="ignore"):
        earlier, later = np.abs(np.diff(states, axis=1)).swapaxes(0, 1) / scale
        rise = depths[:, 2] - depths[:, 1]
    still = (later <= STILL / 100) | ((later <= STILL) & (later <= 0.75 * earlier))
    vanishing = np.isneginf(depths[:, 2]) | ((rise < -0.3) & (depths[:, 2] < np.log(STILL)))
    # A share may vanish into 1 as well as into 0.
    ends = np.where(np.abs(states[:, 2] - 1) < np.abs(states[:, 2]) / 1e3, 1.0, 0.0)
    sizes = np.abs(states)
    growing = (sizes[:, 2] > 1.5 * sizes[:, 1]) & (sizes[:, 1] > 1.5 * sizes[:, 0])
    growing &= sizes[:, 2] > 10 * np.where(counted, batch.population, 1)
    np.copyto(states[:, 2], ends, where=vanishing)
    return still & (vanishing | (np.abs(rise) < 1e-4)), growing
