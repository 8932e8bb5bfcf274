"""How a system's equations depend on time: what repeats, and what is still drifting."""

from functools import lru_cache

import numpy as np
import sympy as sp

from epirepro.model.formulas.conditions import Floor, Mod
from epirepro.model.formulas.expressions import TIME
from epirepro.model.formulas.numeric import Array, Mask, evaluate, for_each_run
from epirepro.model.model import Batch
from epirepro.model.system import System

WAVES = (sp.sin, sp.cos)
# Multiples of the present time, at which the rates must be what they are now.
LATER = np.array([1.0, 2.0, 10.0, 1e2, 1e4])[:, None]
DRIFT = 1e-6  # of a rate's size: a smaller change to come moves no limit


def longest_period(batch: Batch) -> Array:
    """That of the seasons and repeated events in each run, or zero if none is known."""
    return _largest(batch, _periods(batch.system))


def last_first_event(batch: Batch) -> Array:
    """The time by which each timed event has happened once."""
    return _largest(batch, [event.at for event in batch.system.events if event.at is not None])


def drifting(batch: Batch, time: Array) -> Mask:
    """By state and run, whether its rate has yet to change, other than periodically."""
    system = batch.system
    # No state is empty and no two are alike, so that no term of a rate drops out.
    places = np.arange(len(system.states))[:, None]
    state = batch.initial + batch.population / (np.pi + places) / len(places)
    times = np.vstack([np.zeros(len(batch)), LATER * time])
    values = batch.values(state) | {TIME.name: times}
    result = np.zeros(state.shape, dtype=bool)
    for row, trend in enumerate(_trends(system)):
        if trend.has(TIME):
            rates = np.broadcast_to(evaluate(trend, values), times.shape)
            start, now, *later = rates
            with np.errstate(invalid="ignore"):
                result[row] = (np.abs(later - now) > DRIFT * np.fmax(abs(start), abs(now))).any(0)
    return result


def _largest(batch: Batch, formulas: list[sp.Expr]) -> Array:
    values = batch.values()
    largest = np.zeros(len(batch))
    for formula in formulas:
        sizes = for_each_run(evaluate(batch.system.written_out(formula), values), len(batch))
        largest = np.maximum(largest, np.where(np.isfinite(sizes), np.abs(sizes), 0.0))
    return largest


@lru_cache(maxsize=256)
def _periods(system: System) -> list[sp.Expr]:
    periods = [event.every for event in system.events if event.every is not None]
    conditions = [system.written_out(e.when) for e in system.events if e.when is not None]
    for part in sp.Tuple(*system.rates, *conditions).atoms(*WAVES, Mod, Floor):
        speed = part.args[0].diff(TIME)
        if isinstance(part, Mod):
            turn = part.args[1]
        else:
            turn = sp.S.One if isinstance(part, Floor) else 2 * sp.pi
        if speed != 0 and not (turn / speed).has(TIME, *system.symbols):
            periods.append(turn / speed)
    return periods


@lru_cache(maxsize=256)
def _trends(system: System) -> list[sp.Expr]:
    """The rates with each season held at one phase, and each staircase smoothed to its slope."""
    trends = []
    for rate in system.rates:
        seasons = {part: part.xreplace({TIME: sp.S.One}) for part in rate.atoms(*WAVES, Mod)}
        held = rate.xreplace(seasons)
        trends.append(held.xreplace({part: part.args[0] for part in held.atoms(Floor)}))
    return trends
