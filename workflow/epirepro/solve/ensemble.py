"""Many runs of one system: with heyoka where it can, and with SciPy for the rest."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cache, partial
from importlib import import_module
from types import ModuleType
from typing import Any, Literal, TypeVar

import numpy as np
import sympy as sp

from epirepro.base.errors import InputError
from epirepro.model.formulas.expressions import TIME
from epirepro.model.formulas.numeric import Array, Indices, Mask
from epirepro.model.model import Batch
from epirepro.solve.engines.lsoda.engine import MOST_STEPS, Lsoda
from epirepro.solve.engines.piece import Integrator
from epirepro.solve.prepare.smooth import smooth_form
from epirepro.solve.solution import Solution
from epirepro.solve.stepping.dense_output import joined
from epirepro.solve.stepping.driver import Driver
from epirepro.solve.workers import in_processes

EngineName = Literal["auto", "heyoka", "scipy"]
TOLERANCE = 1e-12
# At one nominal tolerance, LSODA's errors are some hundreds of times a Taylor method's.
LOOSEST_FOR_SCIPY = 1e-11
RUNS_PER_SOLUTION = 256  # bounds the memory of an ensemble whose steps are kept
Result = TypeVar("Result")


@cache
def heyoka_engine() -> ModuleType | None:
    try:
        return import_module("epirepro.solve.engines.taylor.engine")
    except ImportError:
        return None


@dataclass(frozen=True)
class Visits:
    """Runs at a few stops. Each array's last two axes are (stops, runs)."""

    rows: Array  # the states, then the parameters that events change, then any extras
    errors: dict[int, str]


@dataclass(frozen=True)
class Engine:
    """`tally` counts the runs that each solver finished, and those that failed in both."""

    name: EngineName = "scipy"
    tolerance: float = TOLERANCE
    cores: int = 1
    tally: Counter[str] = field(default_factory=Counter)
    most_steps: int = MOST_STEPS
    causes: list[str] = field(default_factory=list)  # of the first failure in each batch

    def solve(self, batch: Batch, times: Array) -> Array:
        """States with the axes (states, times, runs), at `times` with the axes (times, runs).

        A run that fails, or that starts with a negative count, is NaN throughout.
        """
        if len(times) == 1:
            return self.visit(batch, times).rows[: len(batch.initial)]
        values = self.values(batch, times)
        return np.array([values[state] for state in batch.system.states])

    def values(self, batch: Batch, times: Array) -> dict[str, Any]:
        """The same by name, with the time and the parameters, which events may have changed."""
        if len(times) == 1:
            return named(batch, self.visit(batch, times).rows) | {TIME.name: times}
        return self.solution(batch, times.max(axis=0)).at(times)

    def visit(
        self, batch: Batch, stops: Array, extras: Callable[[Driver], Array] | None = None
    ) -> Visits:
        """Stop at each time in turn, and keep no steps. `extras` gives more rows to record."""
        rows, errors = np.empty(0), dict[int, str]()
        for runs, done, (found, causes) in self._attempts(batch, partial(_visit, stops, extras)):
            if len(runs) == len(batch):
                rows = found
            else:
                rows = rows if rows.size else np.empty((*found.shape[:2], len(batch)))
                rows[..., runs] = found
            errors |= {int(runs[run]): cause for run, cause in causes.items() if done[run]}
        rows[..., list(errors)] = np.nan
        if errors:
            self.causes.append(errors[min(errors)])
        return Visits(rows, errors)

    def solution(
        self,
        batch: Batch,
        until: Array,
        watched: tuple[sp.Expr, ...] = (),
        peaks_of: tuple[str, ...] | None = None,
    ) -> Solution:
        """Every step, so fine that the `watched` formulas too are resolved.

        With `peaks_of`, it may hold only the ends of each run and the peaks of those states.
        """
        parts, errors, marks = [], dict[int, str](), []
        work = partial(_keep, until, watched, peaks_of)
        for runs, done, driver in replace(self, cores=1)._attempts(batch, work):
            solved = done & ~driver.progress.failed
            start = driver.kept[0][done & ~solved]
            blank = replace(start, coefficients=start.coefficients * np.nan)
            for steps in (blank, *(s if solved.all() else s[solved[s.run]] for s in driver.kept)):
                parts.append(replace(steps, run=runs[steps.run]))
            errors |= {int(runs[n]): why for n, why in driver.progress.errors.items() if done[n]}
            marks += [(int(runs[n]), t, text) for n, t, text in driver.schedule.marks if solved[n]]
        return Solution(joined(parts), errors, marks)

    def _integrators(self) -> Iterator[tuple[str, Integrator]]:
        """From the fastest to the most patient."""
        if taylor := (None if self.name == "scipy" else heyoka_engine()):
            yield from (("heyoka", each) for each in taylor.attempts(self.tolerance, self.cores))
        elif self.name == "heyoka":
            raise InputError("heyoka is not installed; install it, or choose the engine 'auto'")
        for capped in (False, True):
            yield "SciPy", Lsoda(min(self.tolerance, LOOSEST_FOR_SCIPY), capped, self.most_steps)

    def _attempts(
        self, batch: Batch, work: "Work[Result]"
    ) -> Iterator[tuple[Indices, Mask, Result]]:
        """For each attempt: its runs, which of them are done with, and its result."""
        runs, integrators = np.arange(len(batch)), list(self._integrators())
        for solver, integrator in integrators:
            cores = self.cores if solver == "SciPy" else 1  # heyoka has its own threads
            shares, again = in_processes(partial(work, integrator), batch, runs, cores), []
            for share, (failed, retry, result) in shares:
                done = ~retry | (integrator is integrators[-1][1])
                self.tally.update({"heyoka": 0, "SciPy": 0, "failed": int((done & failed).sum())})
                self.tally[solver] += int((~failed).sum())
                again.append(share[~done])
                yield share, done, result
            if not len(runs := np.concatenate(again)):
                return


Work = Callable[[Integrator, Batch, Indices], tuple[Mask, Mask, Result]]


def _keep(
    until: Array,
    watched: tuple[sp.Expr, ...],
    peaks_of: tuple[str, ...] | None,
    integrator: Integrator,
    batch: Batch,
    runs: Indices,
) -> tuple[Mask, Mask, Driver]:
    smooth = smooth_form(batch.system, watched)
    driver = Driver(smooth, batch, integrator, until[runs], keep=True, peaks_of=peaks_of)
    driver.advance_to(until[runs])
    return driver.progress.failed, driver.progress.retry, driver


def _visit(
    stops: Array,
    extras: Callable[[Driver], Array] | None,
    integrator: Integrator,
    batch: Batch,
    runs: Indices,
) -> tuple[Mask, Mask, tuple[Array, dict[int, str]]]:
    system, stops = batch.system, stops[:, runs]
    driver = Driver(smooth_form(system, ()), batch, integrator, stops[-1], keep=False)
    progress, seen = driver.progress, []
    changing = [system.parameters.index(name) for name in system.changing]
    least = np.where(system.mask(system.unbounded), -np.inf, 0.0)[:, None]
    for stop in stops:
        driver.advance_to(stop)
        # What is left below zero in an empty compartment is the solver's rounding.
        rows = [np.maximum(progress.states, least), progress.constants[changing]]
        seen.append(np.vstack(rows + ([extras(driver)] if extras else [])))
    return progress.failed, progress.retry, (np.stack(seen, axis=1), progress.errors)


def named(batch: Batch, rows: Array) -> dict[str, Any]:
    """The rows of `Visits` by name, with the parameters that never change."""
    names = (*batch.system.states, *batch.system.changing)
    return batch.values() | dict(zip(names, rows, strict=False))
