"""One run of a model over time."""

import math
import warnings
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import pandas as pd
import sympy as sp

from epirepro.base import limits
from epirepro.base.errors import InputError, SolveError, unknown
from epirepro.model.formulas.expressions import TIME
from epirepro.model.formulas.numeric import Array, evaluate
from epirepro.model.model import Model
from epirepro.solve.engines.lsoda.engine import PLAIN_INFECTED_TOLERANCE
from epirepro.solve.ensemble import TOLERANCE, Engine
from epirepro.solve.solution import Solution

DEFAULT_INTERVALS = 500  # between the rows of a table
ROWS_AT_ONCE = 100_000  # bounds the memory of a long table
MOST_DRAWN_STEPS = 20_000  # more than a plot can show
# A time this much smaller is clear of rounding error, and too close for a plot or table to show.
JUST_BEFORE = 1 - 1e-12


def simulate(
    model: Model, until: float, step: float | None = None, *, show: Sequence[str] = ()
) -> pd.DataFrame:
    """The states from time 0 to `until`, as the columns `t` and one for each state.

    `step` spaces the rows, by default 500 steps; it has no bearing on any value. `show` names
    derived quantities or parameters to add as columns. A row at an event's time is after it.
    Raises SolveError if there is no finite, non-negative solution.
    """
    times = row_times(until, step)
    require_showable(model, show)
    return tabulate(solve_run(model, until), model, times, show)


def row_times(until: float, step: float | None) -> Array:
    """The times of a table's rows: the multiples of `step`, and then `until`."""
    require_positive("until", until)
    if step is None:
        return np.linspace(0, until, DEFAULT_INTERVALS + 1)
    require_positive("step", step)
    if until / step > limits.OUTPUT_ROWS:
        raise InputError(
            f"a step of {step:g} up to {until:g} gives more rows than the limit of "
            f"{limits.OUTPUT_ROWS:,}; take a larger step"
        )
    rows_before_the_end = math.ceil(until / step * JUST_BEFORE)
    return np.append(step * np.arange(rows_before_the_end), until)


def require_positive(name: str, value: float) -> None:
    if not 0 < value < math.inf:
        raise InputError(f"{name} must be a positive number, not {value:g}")


def require_showable(model: Model, names: Iterable[str]) -> None:
    for name in names:
        if name not in model.system.names:
            raise InputError(unknown("derived quantity or parameter", name, model.system.names))


def solve_run(
    model: Model, until: float, tolerance: float = TOLERANCE, watched: tuple[sp.Expr, ...] = ()
) -> Solution:
    """The dense output of one run, by LSODA. Raises SolveError if the run fails."""
    solution = Engine("scipy", tolerance).solution(model.batch(), np.array([until], float), watched)
    if solution.errors:
        raise SolveError(f"{model.name}: {solution.errors[0]}")
    if not model.system.events:  # an event may empty a state on purpose
        for message in _lost_states(solution, model, tolerance):
            warnings.warn(message, RuntimeWarning, stacklevel=2)
    return solution


def _lost_states(solution: Solution, model: Model, tolerance: float) -> Iterator[str]:
    """A warning for each plain infected state that ends too low for relative error control."""
    steps = solution.steps
    depth = PLAIN_INFECTED_TOLERANCE / tolerance
    rows = (row for coordinates in steps.coordinate_systems for row in coordinates.plain_infected)
    for row in dict.fromkeys(rows):
        state = model.states[row]
        values = steps.at_starts([state])[state]
        if values[-1] < depth < values.max():
            yield f"{state} sinks below {depth:g}, where the solver loses track of it"


def tabulate(solution: Solution, model: Model, times: Array, show: Iterable[str]) -> pd.DataFrame:
    """One run at `times`: `t`, the states, and the quantities in `show`."""
    formulas = {name: model.system.names[name] for name in (TIME.name, *model.states, *show)}
    parts = []
    for first in range(0, len(times), ROWS_AT_ONCE):
        moments = times[first : first + ROWS_AT_ONCE, None]
        values = solution.at(moments)
        full_column = np.zeros(moments.shape)  # a constant formula gives one number
        columns = [evaluate(formula, values) + full_column for formula in formulas.values()]
        parts.append(np.hstack(columns))
    return pd.DataFrame(np.vstack(parts), columns=list(formulas))


def marks_of(solution: Solution) -> list[tuple[float, str]]:
    """The time and any label of each event, and of each switch of a condition, in one run."""
    labelled_times = {mark.time for mark in solution.marks if mark.label}
    shown = [mark for mark in solution.marks if mark.label or mark.time not in labelled_times]
    return list(dict.fromkeys((mark.time, mark.label) for mark in shown))


def drawing_times(solution: Solution, times: Array) -> Array:
    """`times`, the solver's steps and both sides of each jump, so that a plot misses nothing."""
    jumps = np.array([mark.time for mark in solution.marks])
    starts = solution.steps.start
    stride = len(starts) // MOST_DRAWN_STEPS + 1
    return np.unique(np.concatenate([times, starts[::stride], jumps, jumps * JUST_BEFORE]))
