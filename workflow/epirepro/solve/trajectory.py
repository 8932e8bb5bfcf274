"""One run of a model over time."""

import math
import warnings

import numpy as np
import pandas as pd

from epirepro.base import limits
from epirepro.base.errors import InputError, SolveError
from epirepro.model.expressions import TIME
from epirepro.model.model import Batch, Model
from epirepro.model.numeric import Array, evaluate
from epirepro.solve import scipy_engine
from epirepro.solve.coordinates import Chart, Kind, charts

TOLERANCE = 1e-12


def simulate(model: Model, until: float, step: float | None = None) -> pd.DataFrame:
    """The states from time 0 to `until`, as the columns `t` and one for each state.

    `step` spaces the rows, by default 500 steps; it has no bearing on accuracy.
    Raises SolveError if there is no finite, non-negative solution.
    """
    require_positive("until", until)
    if step is None:
        return trajectory(model, np.linspace(0, until, 501))
    require_positive("step", step)
    if until / step > limits.OUTPUT_ROWS:
        raise InputError(
            f"a step of {step:g} up to {until:g} gives more rows than the limit of "
            f"{limits.OUTPUT_ROWS:,}; take a larger step"
        )
    before_the_end = step * np.arange(math.ceil(until / step * (1 - 1e-12)))
    return trajectory(model, np.append(before_the_end, until))


def require_positive(name: str, value: float) -> None:
    if not 0 < value < math.inf:
        raise InputError(f"{name} must be a positive number, not {value:g}")


def trajectory(model: Model, times: Array, tolerance: float = TOLERANCE) -> pd.DataFrame:
    run = model.batch()
    chart, _ = next(charts(run))
    try:
        states = solve_run(chart, run, times, tolerance)
    except SolveError as error:
        raise SolveError(f"{model.name}: {error}") from None
    return pd.DataFrame({TIME.name: times, **dict(zip(model.states, states, strict=True))})


def with_derived(table: pd.DataFrame, model: Model) -> pd.DataFrame:
    """A run's table, with a further column for each derived quantity."""
    values = model.values | {name: table[name].to_numpy() for name in table}
    derived = {name: evaluate(model.system.names[name], values) for name in model.system.derived}
    return pd.DataFrame({**table, **derived})


def solve_run(chart: Chart, run: Batch, times: Array, tolerance: float) -> Array:
    """The states of one run, with the axes (states, times)."""
    variables = scipy_engine.integrate(chart, run, times, tolerance)
    states = settle(chart.decode(variables[..., None], run), run, tolerance)[..., 0]
    states[:, times == 0] = run.initial
    system = run.system
    for state, kind, values in zip(system.states, chart.kinds, states, strict=True):
        if not np.isfinite(values).all():
            raise SolveError(f"{state} is not finite by t = {times[~np.isfinite(values)][0]:g}")
        if values.min() < 0 and state not in system.spec.signed:
            raise SolveError(
                f"{state} is negative by t = {times[values < 0][0]:g}; a flow out of a "
                "compartment must stop when the compartment is empty"
            )
        depth = scipy_engine.DEEPEST_PLAIN / tolerance
        if kind is Kind.PLAIN and state in system.infected and values[-1] < depth < values.max():
            message = f"{state} sinks below {depth:g}, where the solver loses track of it"
            warnings.warn(message, RuntimeWarning, stacklevel=2)
    return states


def settle(states: Array, batch: Batch, tolerance: float) -> Array:
    """Report as zero an empty compartment that lies within the solver's error below zero.

    This rounds the output only; nothing is clipped while the solver runs.
    """
    for state, values in zip(batch.system.states, states, strict=True):
        if state not in batch.system.spec.signed:
            values[(values <= 0) & (values > -100 * tolerance * batch.population)] = 0.0
    return states
