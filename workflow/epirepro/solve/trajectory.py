"""One run of a model over time."""

import math
import warnings
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd
import sympy as sp

from epirepro.base import limits
from epirepro.base.errors import InputError, SolveError, unknown
from epirepro.model.formulas.expressions import TIME
from epirepro.model.formulas.numeric import Array, evaluate
from epirepro.model.model import Model
from epirepro.solve.engines.lsoda.engine import DEEPEST_PLAIN
from epirepro.solve.ensemble import TOLERANCE, Engine
from epirepro.solve.solution import Solution

ROWS_AT_ONCE = 100_000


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
    require_positive("until", until)
    if step is None:
        return np.linspace(0, until, 501)
    require_positive("step", step)
    if until / step > limits.OUTPUT_ROWS:
        raise InputError(
            f"a step of {step:g} up to {until:g} gives more rows than the limit of "
            f"{limits.OUTPUT_ROWS:,}; take a larger step"
        )
    return np.append(step * np.arange(math.ceil(until / step * (1 - 1e-12))), until)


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
    solution = Engine("scipy", tolerance).solution(model.batch(), np.array([until], float), watched)
    if solution.errors:
        raise SolveError(f"{model.name}: {solution.errors[0]}")
    steps, depth = solution.steps, DEEPEST_PLAIN / tolerance
    for row in dict.fromkeys(
        row for coordinates in steps.coordinate_systems for row in coordinates.exposed
    ):
        values = steps.at_starts()[model.states[row]]
        if values[-1] < depth < values.max() and not model.system.events:
            message = (
                f"{model.states[row]} sinks below {depth:g}, where the solver loses track of it"
            )
            warnings.warn(message, RuntimeWarning, stacklevel=2)
    return solution


def tabulate(solution: Solution, model: Model, times: Array, show: Iterable[str]) -> pd.DataFrame:
    """One run at `times`: `t`, the states, and the quantities in `show`."""
    formulas = {name: model.system.names[name] for name in (TIME.name, *model.states, *show)}
    parts = []
    for first in range(0, len(times), ROWS_AT_ONCE):
        moments = times[first : first + ROWS_AT_ONCE, None]
        values, blank = solution.at(moments), np.zeros(moments.shape)
        parts.append(np.hstack([evaluate(f, values) + blank for f in formulas.values()]))
    return pd.DataFrame(np.vstack(parts), columns=list(formulas))


def marks_of(solution: Solution) -> list[tuple[float, str]]:
    """The time and any label of each event, and of each switch of a condition, in one run."""
    labelled = {time for _, time, label in solution.marks if label}
    marks = ((time, label) for _, time, label in solution.marks if label or time not in labelled)
    return list(dict.fromkeys(marks))


def drawing_times(solution: Solution, times: Array) -> Array:
    """With the solver's own times too, so that a plot shows every jump and pulse."""
    jumps = np.array([time for _, time, _ in solution.marks])
    starts = solution.steps.start
    own = starts[:: len(starts) // 20_000 + 1]
    return np.unique(np.concatenate([times, own, jumps, jumps * (1 - 1e-12)]))
