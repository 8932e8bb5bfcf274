"""Many runs of one system."""

from dataclasses import dataclass

import numpy as np

from epirepro.base.errors import SolveError
from epirepro.model.model import Batch
from epirepro.model.numeric import Array
from epirepro.solve.coordinates import charts
from epirepro.solve.trajectory import TOLERANCE, solve_run


@dataclass(frozen=True)
class Engine:
    tolerance: float = TOLERANCE

    def solve(self, batch: Batch, times: Array) -> Array:
        """States with the axes (states, times, runs), at `times` with the axes (times, runs).

        A run that fails is NaN throughout.
        """
        states = np.full((len(batch.initial), *times.shape), np.nan)
        for chart, runs in charts(batch):
            for run in runs:
                try:
                    states[..., run] = solve_run(chart, batch[[run]], times[:, run], self.tolerance)
                except SolveError:
                    continue
        return states
