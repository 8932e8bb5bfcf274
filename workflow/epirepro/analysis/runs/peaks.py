"""A peak is a turning point. A curve that is rising at the horizon is followed until it turns."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import sympy as sp

from epirepro.analysis.runs.curves import Runs, TimeCourse
from epirepro.model.formulas.expressions import TIME
from epirepro.model.formulas.numeric import Array, Indices, Mask

# Of the curve's largest size: a smaller fall may be the solver's error, and is no turn.
LEAST_FALL = 1e-7
# Of the curve's range: no plot shows which of two peaks is higher if they differ by less.
EQUAL_HEIGHT = 1e-4
# A rising curve is followed this many times further, so many times: to a thousand horizons.
EXTENSION_FACTOR = 4
MOST_EXTENSIONS = 5
# It is followed no further once it has this many points in its outline, or is about to overflow.
MOST_POINTS = 10_000
LARGEST_VALUE = 1e30

State = dict[str, Any]  # each name's value, in each run


@dataclass(frozen=True)
class Peaks:
    """Where a curve peaks in each run. If it never turns, that is its highest in the window."""

    state: State
    late: Mask  # it peaks after the horizon
    endless: Mask  # it never turns
    highest_seen: Array  # as far as the curve was followed
    in_window: State  # for a late peak, the highest turn before the horizon, or NaN; else `state`
    other_equal: State  # another of several equal peaks, or else `state`
    repeated: Mask  # there are several equal peaks


def peaks(runs: Runs, formula: sp.Expr) -> Peaks:
    curve = runs.curve(formula)
    state = _copied(curve.state_at_peak)
    count = len(runs.until)
    rising = np.zeros(count, dtype=bool)
    earlier_turns: dict[int, int] = {}
    other_equals: dict[int, int] = {}
    for run, (first, heights) in enumerate(curve.heights()):
        if not np.isfinite(heights).all():
            continue
        fallen = _fallen(heights)
        top = int(heights.argmax())
        rising[run] = state[TIME.name][run] > 0 and not (fallen > top).any()
        if rising[run]:
            if len(fallen) and (turn := int(heights[: fallen[-1]].argmax())):
                earlier_turns[run] = first + turn
        elif (other := _other_equal_peak(heights)) is not None:
            other_equals[run] = first + other

    late, highest_seen = _follow(runs, formula, np.flatnonzero(rising), state)
    in_window = {name: np.where(late, np.nan, values) for name, values in state.items()}
    _put(in_window, curve, {run: point for run, point in earlier_turns.items() if late[run]})
    other_equal = _copied(state)
    _put(other_equal, curve, other_equals)
    repeated = np.isin(np.arange(count), list(other_equals))
    return Peaks(state, late, rising & ~late, highest_seen, in_window, other_equal, repeated)


def _follow(runs: Runs, formula: sp.Expr, rising: Indices, state: State) -> tuple[Mask, Array]:
    """Which runs turn after the horizon, and how high the others get.

    The `state` of each that turns moves to its turn.
    """
    # A tally of its own, since a failure past the horizon is no failure of the scenario.
    engine = replace(runs.engine, tally=Counter(), causes=[])
    late = np.zeros(len(runs.until), dtype=bool)
    reached = runs.curve(formula).peak()
    for extension in range(1, MOST_EXTENSIONS + 1):
        if not len(rising):
            break
        until = runs.until[rising] * EXTENSION_FACTOR**extension
        curve = Runs(engine, runs.batch[rising], until).curve(formula)
        turns = {}
        going_on = []
        for run, (first, heights) in zip(rising, curve.heights(), strict=True):
            if not np.isfinite(heights).all():
                continue
            if (turn := _first_turn_above(heights, reached[run])) is not None:
                turns[int(run)] = first + turn
                continue
            levelled_off = heights.max() - reached[run] <= LEAST_FALL * abs(reached[run])
            if not levelled_off and len(heights) < MOST_POINTS and heights.max() < LARGEST_VALUE:
                going_on.append(run)
            reached[run] = heights.max()
        _put(state, curve, turns)
        late[list(turns)] = True
        rising = np.array(going_on, dtype=np.intp)
    return late, reached


def _fallen(heights: Array) -> Indices:
    """The points that lie plainly below an earlier one."""
    falls = np.maximum.accumulate(heights) - heights
    return np.flatnonzero(falls > LEAST_FALL * np.maximum.accumulate(np.abs(heights)))


def _first_turn_above(heights: Array, level: float) -> int | None:
    arrival = int((heights >= level - LEAST_FALL * abs(level)).argmax())
    fallen = _fallen(heights)
    fallen = fallen[fallen > arrival]
    return int(heights[: fallen[0]].argmax()) if len(fallen) else None


def _other_equal_peak(heights: Array) -> int | None:
    """The last peak as high as the top or, if that is the top, the first. None if it is alone."""
    spread = np.ptp(heights)
    if EQUAL_HEIGHT * spread <= LEAST_FALL * np.abs(heights).max():
        return None
    at_top = heights >= heights.max() - EQUAL_HEIGHT * spread
    leavings = np.flatnonzero(at_top[:-1] & ~at_top[1:])
    if len(leavings) < 2:
        return None
    after = int(leavings[-2]) + 1
    if heights.argmax() >= after:
        return int(heights[: leavings[0] + 1].argmax())
    return after + int(heights[after : leavings[-1] + 1].argmax())


def _copied(state: State) -> State:
    return {name: np.array(values) for name, values in state.items()}


def _put(state: State, curve: TimeCourse, points: dict[int, int]) -> None:
    """Moves the state of some runs, each to a point of the curve's outline."""
    if points:
        found = curve.state_at(np.array(list(points.values())))
        for name, values in state.items():
            values[list(points)] = found[name]
