"""Solved runs, known at every moment up to their horizon."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from epirepro.model.formulas.expressions import TIME
from epirepro.model.formulas.numeric import Array, Indices, Mask
from epirepro.solve.prepare.switches import SAME_MOMENT
from epirepro.solve.stepping.dense_output import DenseOutput
from epirepro.solve.stepping.schedule import Mark


@dataclass(frozen=True)
class Solution:
    """The dense output of a batch of runs, with the moments of their events and switches.

    A run that failed has its cause in `errors`, and one step of NaN.
    """

    steps: DenseOutput
    errors: dict[int, str]
    marks: list[Mark]

    @cached_property
    def first(self) -> Indices:
        """Each run's first step, which has no length and is its start."""
        return np.flatnonzero(np.diff(self.steps.run, prepend=-1))

    @cached_property
    def last(self) -> Indices:
        """Each run's last step, which has no length and is its end."""
        return np.append(self.first[1:] - 1, len(self.steps) - 1)

    @cached_property
    def failed(self) -> Mask:
        return np.isin(np.arange(len(self.first)), list(self.errors))

    def at(self, times: Array) -> dict[str, Any]:
        """Every name's value at `times`, with the axes (times, runs); after any event there."""
        runs = np.broadcast_to(np.arange(len(self.first)), times.shape).ravel()
        moments = times.ravel()
        step = self._step_at(runs, moments)
        length = self.steps.length[step]
        shares = (moments - self.steps.start[step]) / np.where(length > 0, length, np.inf)
        values = self.steps.values(step, shares.clip(0, 1))
        shaped = {name: value.reshape(times.shape) for name, value in values.items()}
        return shaped | {TIME.name: times}

    def _step_at(self, runs: Indices, moments: Array) -> Indices:
        """The last step of each run to have begun by that moment. At time zero it is the start."""
        # Complex numbers sort by their real part first, so one search goes by run and then by time.
        starts = self.steps.run + 1j * self.steps.start
        # A step that begins within rounding error of the moment has begun.
        wanted = runs + 1j * np.nan_to_num(moments) * (1 + 2 * SAME_MOMENT)
        step = np.searchsorted(starts, wanted, "right") - 1
        return np.where(moments > 0, step, self.first[runs])
