"""The reproduction number, and the inputs at which it is one."""

import numpy as np

from epirepro.analysis.reproduction import thresholds
from epirepro.analysis.reproduction.frozen import frozen_batch
from epirepro.analysis.reproduction.next_generation import invasion, invasion_at_start
from epirepro.base.numbers import readable
from epirepro.measures.arguments import InputName, Number, Time
from epirepro.measures.conventions import ReproductionState
from epirepro.measures.declaration import DependsOn, Returns, measure
from epirepro.measures.measurement import Measurement, by_run
from epirepro.measures.rounding import OF_ALGEBRA, solved
from epirepro.measures.scenario_runs import ScenarioRuns


@measure(Returns.NUMBER, DependsOn.EQUATIONS)
def reproduction_number(
    runs: ScenarioRuns, time: Time | None = None, *, population: ReproductionState
) -> Measurement:
    """The spectral radius of F V⁻¹. With a time, the rates are frozen as they are then."""
    if time is None:
        taken = runs.invasion
        if population is not ReproductionState.LONG_RUN:
            put_back = population is ReproductionState.BEFORE_OUTBREAK
            taken = invasion_at_start(runs.batch, put_back=put_back)
        return Measurement.of(taken.numbers, taken.reasons, OF_ALGEBRA * np.abs(taken.numbers))
    frozen, errors = frozen_batch(runs.batch, np.nan_to_num(time.values), runs.engine)
    reasons = by_run(errors, len(runs))
    numbers = np.full(len(runs), np.nan)
    reached = reasons == ""
    if reached.any():
        then = invasion(frozen[reached])
        numbers[reached] = then.numbers
        reasons[reached] = then.reasons
    return solved(numbers, reasons).needing(time)


@measure(Returns.NUMBER, DependsOn.EQUATIONS)
def threshold(runs: ScenarioRuns, name: InputName, low: Number, high: Number) -> Measurement:
    """The least value of an input, between two ends, at which the reproduction number is one."""
    ranges = np.array([low.values, high.values]).T
    roots = np.full(len(runs), np.nan)
    why = np.full(len(runs), "", dtype=object)
    for first, last in np.unique(ranges[np.isfinite(ranges).all(axis=1)], axis=0):
        alike = (ranges == (first, last)).all(axis=1)
        varied = {key: column[alike] for key, column in runs.varied.items()}
        roots[alike] = thresholds.threshold(runs.scenario.model, name, first, last, varied)
        why[alike] = (
            f"the reproduction number was not found to cross one for {name} "
            f"from {readable(first)} to {readable(last)}"
        )
    if np.isnan(roots).any():
        why = np.where(np.isnan(runs.invasion.numbers), runs.invasion.reasons, why)
    return solved(roots, why).needing(low, high)
