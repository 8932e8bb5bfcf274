"""Solved runs, known at every moment up to their horizon."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from epirepro.model.formulas.expressions import TIME
from epirepro.model.formulas.numeric import Array, Indices, Mask
from epirepro.solve.prepare.switches import SAME_MOMENT
from epirepro.solve.stepping.dense_output import Steps
from epirepro.solve.stepping.schedule import Mark


@dataclass(frozen=True)
class Solution:
    """A run that failed has its cause in `errors`, and one step of NaN."""

    steps: Steps
    errors: dict[int, str]
    marks: list[Mark]

    @cached_property
    def first(self) -> Indices:
        """Each run's first step, which has no length and is its start."""
        return np.flatnonzero(np.diff(self.steps.run, prepend=-1))

    @cached_property
    def last(self) -> Indices:
        return np.append(self.first[1:] - 1, len(self.steps) - 1)

    @cached_property
    def failed(self) -> Mask:
        return np.isin(np.arange(len(self.first)), list(self.errors))

    def at(self, times: Array) -> dict[str, Any]:
        """Every name's value at `times`, with the axes (times, runs); after any event there."""
        steps, runs = self.steps, np.broadcast_to(np.arange(len(self.first)), times.shape).ravel()
        moments = times.ravel()
        # Complex numbers sort by their real part first.
        keys = runs + 1j * np.nan_to_num(moments) * (1 + 2 * SAME_MOMENT)
        chosen = np.searchsorted(steps.run + 1j * steps.start, keys, "right") - 1
        chosen = np.where(moments > 0, chosen, self.first[runs])
        length = steps.length[chosen]
        shares = (moments - steps.start[chosen]) / np.where(length > 0, length, np.inf)
        values = steps.values(chosen, shares.clip(0, 1))
        return {name: x.reshape(times.shape) for name, x in values.items()} | {TIME.name: times}
