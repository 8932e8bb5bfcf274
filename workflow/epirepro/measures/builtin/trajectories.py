"""Measures of a quantity along a run."""

import numpy as np
import sympy as sp

from epirepro.analysis.runs.curves import TimeCourse, nan_where_undefined
from epirepro.measures.arguments import Number, Quantity, Time
from epirepro.measures.declaration import DependsOn, Returns, measure
from epirepro.measures.measurement import Measurement, failures
from epirepro.measures.rounding import OF_SOLVE, rounding, solved
from epirepro.measures.scenario_runs import ScenarioRuns
from epirepro.model.formulas.expressions import TIME
from epirepro.model.formulas.numeric import Array, evaluate


@measure(Returns.NUMBER, DependsOn.RUN_TO_HORIZON)
def final(runs: ScenarioRuns, quantity: Quantity) -> Measurement:
    """The value at the horizon."""
    return _at_times(runs, quantity.formula, runs.horizons)


@measure(Returns.NUMBER, DependsOn.RUN)
def at(runs: ScenarioRuns, quantity: Quantity, time: Time) -> Measurement:
    """The value at a time, which may be past the horizon."""
    return _at_times(runs, quantity.formula, np.nan_to_num(time.values)).needing(time)


@measure(Returns.NUMBER, DependsOn.RUN_TO_HORIZON)
def peak(runs: ScenarioRuns, quantity: Quantity) -> Measurement:
    """The largest value."""
    return _at_peak(runs, quantity.formula, quantity.formula)


@measure(Returns.NUMBER, DependsOn.RUN_TO_HORIZON)
def peak_time(runs: ScenarioRuns, quantity: Quantity) -> Measurement:
    """The time of the largest value."""
    return _at_peak(runs, TIME, quantity.formula)


@measure(Returns.NUMBER, DependsOn.RUN_TO_HORIZON)
def at_peak(runs: ScenarioRuns, quantity: Quantity, peaking: Quantity) -> Measurement:
    """The value of one quantity when another peaks."""
    return _at_peak(runs, quantity.formula, peaking.formula)


@measure(Returns.NUMBER, DependsOn.RUN_TO_HORIZON)
def lowest(runs: ScenarioRuns, quantity: Quantity) -> Measurement:
    """The least value up to the horizon."""
    formula = quantity.formula
    negated = TimeCourse(runs.curve(formula).solution, -formula)
    error = rounding(formula, negated.state_at_peak, OF_SOLVE)
    return Measurement.of(-negated.peak(), failures(negated.solution), error)


@measure(Returns.NUMBER, DependsOn.RUN_TO_HORIZON)
def total(runs: ScenarioRuns, quantity: Quantity) -> Measurement:
    """The integral from the start to the horizon."""
    reasons = failures(runs.curve(quantity.formula).solution)
    reasons[reasons == ""] = f"the solver could not integrate {quantity.text}"
    return solved(runs.solved_for(quantity.formula).total(quantity.formula), reasons)


@measure(Returns.NUMBER, DependsOn.RUN_TO_HORIZON)
def waves(runs: ScenarioRuns, quantity: Quantity) -> Measurement:
    """The number of local maxima that stand out from their surroundings."""
    curve = runs.curve(quantity.formula)
    return Measurement.of(curve.waves(), failures(curve.solution))


@measure(Returns.NUMBER, DependsOn.RUN_TO_HORIZON)
def lull(runs: ScenarioRuns, quantity: Quantity, share_of_peak: Number) -> Measurement:
    """The longest time below a share of the peak that ends with a rise above it."""
    curve = runs.curve(quantity.formula)
    longest = curve.longest_lull(share_of_peak.values * curve.peak())
    return solved(longest, failures(curve.solution)).needing(share_of_peak)


@measure(Returns.NUMBER, DependsOn.RUN)
def explained(runs: ScenarioRuns) -> Measurement:
    """R²: the share of the variance of the scenario's observations that the run explains."""
    data = runs.scenario.observations()
    time, name = data.columns
    observed = data[name].to_numpy()[:, None]
    if not observed.var() > 0:
        return Measurement.none(len(runs), "the observations do not vary")
    times = np.broadcast_to(data[time].to_numpy()[:, None], (len(data), len(runs)))
    predicted, reasons = runs.along(runs.system.names[name], times)
    mean_square = ((predicted - observed) ** 2).mean(axis=0)
    return solved(1 - mean_square / observed.var(), reasons)


def _at_times(runs: ScenarioRuns, formula: sp.Expr, times: Array) -> Measurement:
    """The formula at one time in each run."""
    values, reasons = runs.visited(times[None])
    values |= runs.starts(formula)
    any_state = values[runs.system.states[0]]
    result = nan_where_undefined(any_state, evaluate(formula, values))
    error = np.broadcast_to(rounding(formula, values, OF_SOLVE), result.shape)
    return Measurement.of(result[0], reasons, error[0])


def _at_peak(runs: ScenarioRuns, wanted: sp.Expr, peaking: sp.Expr) -> Measurement:
    curve = runs.solved_for(peaking, wanted).curve(peaking)
    error = rounding(wanted, curve.state_at_peak, OF_SOLVE)
    return Measurement.of(curve.at_peak(wanted), failures(curve.solution), error)
