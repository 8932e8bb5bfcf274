"""The fit of one scenario's model to another scenario's curve."""

import numpy as np
import pandas as pd

from epirepro.base.errors import SolveError
from epirepro.fitting.fit import fit
from epirepro.measures.measurement import Measurement
from epirepro.measures.rounding import solved
from epirepro.measures.scenario_runs import ScenarioRuns
from epirepro.model.formulas.numeric import Array

# The curve is sampled at each hundredth of the span.
FITTED_POINTS = 101


def rival_fit(
    runs: ScenarioRuns, rival: ScenarioRuns, quantity: str, until: Array, free: str
) -> Measurement:
    """For each run, the least-squares estimate of the rival's input `free`.

    The rival's model takes the run's start, and every parameter that the two share.
    """
    runs.scenario.model.require_quantities(quantity)
    model = rival.scenario.model
    times = np.linspace(0, until, FITTED_POINTS)
    curves, reasons = runs.along(runs.system.names[quantity], times)
    inputs = {**rival.varied, **runs.batch.values()}
    estimates = np.full(len(runs), np.nan)
    for run in np.flatnonzero(np.isfinite(curves).all(axis=0)):
        shared = {name: inputs[name][run] for name in model.inputs if name in inputs}
        data = pd.DataFrame({"t": times[:, run], quantity: curves[:, run]})
        try:
            estimates[run] = fit(model.with_values(shared), data, [free]).estimates[free].value
        except SolveError as error:
            reasons[run] = str(error)
    return solved(estimates, reasons)
