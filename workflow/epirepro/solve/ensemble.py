"""Many runs of one system: with heyoka where it can, and with SciPy for the rest."""

from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from multiprocessing import get_all_start_methods, get_context
from types import ModuleType
from typing import Literal

import numpy as np

from epirepro.base.errors import InputError, SolveError
from epirepro.model.model import Batch
from epirepro.model.numeric import Array, Mask
from epirepro.solve.coordinates import Chart, Kind, charts
from epirepro.solve.trajectory import TOLERANCE, settle, solve_run

EngineName = Literal["auto", "heyoka", "scipy"]
# At one nominal tolerance, LSODA's errors are some hundreds of times a Taylor method's.
LOOSEST_FOR_SCIPY = 1e-11
FEWEST_PER_PROCESS = 100
NUMBERS_PER_CHUNK = 2**21  # bounds the memory of a long ensemble


@cache
def heyoka_engine() -> ModuleType | None:
    try:
        return import_module("epirepro.solve.heyoka_engine")
    except ImportError:
        return None


@dataclass(frozen=True)
class Engine:
    """`tally` counts the runs that each solver finished, and those that failed in both."""

    name: EngineName = "scipy"
    tolerance: float = TOLERANCE
    cores: int = 1
    tally: Counter[str] = field(default_factory=Counter)

    def solve(self, batch: Batch, times: Array) -> Array:
        """States with the axes (states, times, runs), at `times` with the axes (times, runs).

        A run that fails, or that starts with a negative count, is NaN throughout.
        """
        taylor = None if self.name == "scipy" else heyoka_engine()
        if self.name == "heyoka" and not taylor:
            raise InputError("heyoka is not installed; install it, or choose the engine 'auto'")
        states = np.full((len(batch.initial), *times.shape), np.nan)
        for chart, runs in charts(batch):
            chosen = slice(None) if len(runs) == len(batch) else runs
            states[..., chosen] = self._solve_chart(taylor, chart, batch[chosen], times[:, chosen])
        return states

    def _solve_chart(
        self, taylor: ModuleType | None, chart: Chart, batch: Batch, times: Array
    ) -> Array:
        system = batch.system
        counts = np.isin(system.states, system.spec.signed, invert=True)

        def valid(states: Array) -> Mask:
            return np.asarray(
                np.isfinite(states).all(axis=(0, 1)) & (states[counts] >= 0).all(axis=(0, 1))
            )

        startable = valid(batch.initial[:, None]) & np.isfinite(batch.parameters).all(axis=0)
        # heyoka has no relative error control for an infected state in plain coordinates.
        exposed = any(chart.kinds[system.states.index(s)] is Kind.PLAIN for s in system.infected)
        if taylor and not exposed:
            variables = taylor.integrate(chart, batch, times, self.tolerance, self.cores)
            states = settle(chart.decode(variables, batch), batch, self.tolerance)
            np.copyto(states[:, 0], batch.initial, where=times[0] == 0)
        else:
            states = np.full((len(batch.initial), *times.shape), np.nan)
        by_heyoka = startable & valid(states)
        states[..., ~by_heyoka] = np.nan
        if len(rest := np.flatnonzero(startable & ~by_heyoka)):
            states[..., rest] = self._with_scipy(batch[rest], times[:, rest])
        failed = int(np.isnan(states[0, 0]).sum())
        done = int(by_heyoka.sum())
        self.tally.update(heyoka=done, SciPy=len(batch) - done - failed, failed=failed)
        return states

    def _with_scipy(self, batch: Batch, times: Array) -> Array:
        tolerance = min(self.tolerance, LOOSEST_FOR_SCIPY)
        workers = min(self.cores, len(batch) // FEWEST_PER_PROCESS)
        # Without fork, a worker would import the user's script and run it again.
        if workers < 2 or "fork" not in get_all_start_methods():
            return _one_by_one(batch, times, tolerance)
        shares = np.array_split(np.arange(len(batch)), workers)
        with ProcessPoolExecutor(workers, get_context("fork")) as pool:
            jobs = [pool.submit(_one_by_one, batch[s], times[:, s], tolerance) for s in shares]
            return np.concatenate([job.result() for job in jobs], axis=-1)


def _one_by_one(batch: Batch, times: Array, tolerance: float) -> Array:
    states = np.full((len(batch.initial), *times.shape), np.nan)
    for chart, runs in charts(batch):
        for run in runs:
            with suppress(SolveError):
                states[..., run] = solve_run(chart, batch[[run]], times[:, run], tolerance)
    return states
