"""Many runs of one system: with heyoka where it can, and with SciPy for the rest."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cache, partial
from importlib import import_module
from types import ModuleType
from typing import Any, Generic, Literal, NamedTuple, TypeVar
from warnings import warn

import numpy as np
import sympy as sp

from epirepro.base.errors import InputError
from epirepro.model.formulas.expressions import TIME
from epirepro.model.formulas.numeric import Array, Indices, Mask
from epirepro.model.model import Batch
from epirepro.solve.engines.lsoda.engine import MOST_LSODA_STEPS, Lsoda
from epirepro.solve.engines.piece import Integrator
from epirepro.solve.prepare.smooth import smooth_form
from epirepro.solve.solution import Solution
from epirepro.solve.stepping.dense_output import DenseOutput, joined
from epirepro.solve.stepping.driver import Driver
from epirepro.solve.stepping.schedule import Mark
from epirepro.solve.workers import in_processes

EngineName = Literal["auto", "heyoka", "scipy"]
# The default local error of a step. It leaves about nine digits at the end of a long run.
TOLERANCE = 1e-12
# At one nominal tolerance, LSODA's errors are some hundreds of times a Taylor method's.
LOOSEST_FOR_SCIPY = 1e-11
RUNS_PER_SOLUTION = 256  # bounds the memory of an ensemble whose steps are kept

Output = TypeVar("Output")
ExtraRows = Callable[[Driver], Array]


@cache
def heyoka_engine() -> ModuleType | None:
    """The Taylor engine, or None if heyoka does not load. A fault in our own import is raised."""
    try:
        import_module("heyoka")
    except ImportError as error:
        if error.name != "heyoka":
            warn(f"heyoka is installed and does not load, so SciPy solves: {error}", stacklevel=1)
        return None
    return import_module("epirepro.solve.engines.taylor.engine")


@dataclass(frozen=True)
class Visits:
    """Runs at a few stops. A run that failed has its cause in `errors`, and is NaN throughout."""

    # The states, then the parameters that events change, then any extras: (rows, stops, runs).
    rows: Array
    errors: dict[int, str]


class _Attempt(NamedTuple, Generic[Output]):
    """What one integrator made of some runs, which it numbers from zero."""

    output: Output
    errors: dict[int, str]
    failed: Mask
    retry: Mask  # failed, but another integrator may do better


_Work = Callable[[Integrator, Batch, Indices], _Attempt[Output]]


@dataclass(frozen=True)
class Engine:
    """Solves batches of runs. It tries its integrators in turn, each on the runs that remain.

    `tally` counts the runs that each solver finished, and those that failed in all.
    """

    name: EngineName = "scipy"
    tolerance: float = TOLERANCE
    cores: int = 1
    tally: Counter[str] = field(default_factory=Counter)
    most_steps: int = MOST_LSODA_STEPS
    causes: list[str] = field(default_factory=list)  # of the first failure in each batch

    def solve(self, batch: Batch, times: Array) -> Array:
        """States with the axes (states, times, runs), at `times` with the axes (times, runs).

        A run that fails, or that starts with a negative count, is NaN throughout.
        """
        if len(times) == 1:  # which needs no dense output
            return self.visit(batch, times).rows[: len(batch.initial)]
        values = self.values(batch, times)
        return np.array([values[state] for state in batch.system.states])

    def values(self, batch: Batch, times: Array) -> dict[str, Any]:
        """The states by name, with the time and the parameters, which events may have changed."""
        if len(times) == 1:
            return named(batch, self.visit(batch, times).rows) | {TIME.name: times}
        return self.solution(batch, times.max(axis=0)).at(times)

    def visit(self, batch: Batch, stops: Array, extras: ExtraRows | None = None) -> Visits:
        """Stop at each time in turn, and keep no steps. `extras` gives more rows to record."""
        rows = np.empty(0)
        errors: dict[int, str] = {}
        for runs, final, attempt in self._attempts(batch, partial(_visit, stops, extras)):
            if len(runs) == len(batch):
                rows = attempt.output
            else:
                if not rows.size:
                    rows = np.empty((*attempt.output.shape[:-1], len(batch)))
                rows[..., runs] = attempt.output
            errors |= _final_errors(runs, final, attempt)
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
        """The dense output of each run, so fine that the `watched` formulas too are resolved.

        With `peaks_of`, it may hold only the ends of each run and the peaks of those states.
        """
        parts: list[DenseOutput] = []
        errors: dict[int, str] = {}
        marks: list[Mark] = []
        work = partial(_keep_steps, until, watched, peaks_of)
        # Dense output is too large to send back from worker processes.
        for runs, final, attempt in replace(self, cores=1)._attempts(batch, work):
            driver = attempt.output
            solved = final & ~attempt.failed
            failed_starts = driver.kept[0][final & attempt.failed]
            kept = [replace(failed_starts, coefficients=failed_starts.coefficients * np.nan)]
            kept += [steps if solved.all() else steps[solved[steps.run]] for steps in driver.kept]
            parts += [replace(steps, run=runs[steps.run]) for steps in kept]
            errors |= _final_errors(runs, final, attempt)
            marks += [
                mark._replace(run=int(runs[mark.run]))
                for mark in driver.schedule.marks
                if solved[mark.run]
            ]
        return Solution(joined(parts), errors, marks)

    def _integrators(self) -> list[tuple[str, Integrator]]:
        """Each integrator with its solver's name, from the fastest to the most patient."""
        taylor = None if self.name == "scipy" else heyoka_engine()
        if taylor is None and self.name == "heyoka":
            raise InputError("heyoka is not installed; install it, or choose the engine 'auto'")
        integrators: list[tuple[str, Integrator]] = []
        if taylor is not None:
            integrators += [
                ("heyoka", each) for each in taylor.attempts(self.tolerance, self.cores)
            ]
        tolerance = min(self.tolerance, LOOSEST_FOR_SCIPY)
        for capped in (False, True):
            integrators.append(("SciPy", Lsoda(tolerance, capped, self.most_steps)))
        return integrators

    def _attempts(
        self, batch: Batch, work: _Work[Output]
    ) -> Iterator[tuple[Indices, Mask, _Attempt[Output]]]:
        """Each attempt, with its runs and for which of them it is final."""
        runs = np.arange(len(batch))
        integrators = self._integrators()
        for number, (solver, integrator) in enumerate(integrators, 1):
            no_other_left = number == len(integrators)
            processes = self.cores if solver == "SciPy" else 1  # heyoka has its own threads
            remaining = []
            for share, attempt in in_processes(partial(work, integrator), batch, runs, processes):
                final = ~attempt.retry | no_other_left
                failures = int((final & attempt.failed).sum())
                self.tally.update({"heyoka": 0, "SciPy": 0, "failed": failures})
                self.tally[solver] += int((~attempt.failed).sum())
                remaining.append(share[~final])
                yield share, final, attempt
            runs = np.concatenate(remaining)
            if not len(runs):
                return


def _final_errors(runs: Indices, final: Mask, attempt: _Attempt[Any]) -> dict[int, str]:
    """The causes of the failures that will not be retried, by run of the whole batch."""
    return {int(runs[member]): cause for member, cause in attempt.errors.items() if final[member]}


def _attempt(driver: Driver, output: Output) -> _Attempt[Output]:
    run_state = driver.run_state
    return _Attempt(output, run_state.errors, run_state.failed, run_state.retry)


def _keep_steps(
    until: Array,
    watched: tuple[sp.Expr, ...],
    peaks_of: tuple[str, ...] | None,
    integrator: Integrator,
    batch: Batch,
    runs: Indices,
) -> _Attempt[Driver]:
    """One attempt at `Engine.solution`. `batch` holds only `runs`, and `until` every run."""
    smooth = smooth_form(batch.system, watched)
    driver = Driver(smooth, batch, integrator, until[runs], keep=True, peaks_of=peaks_of)
    driver.advance_to(until[runs])
    return _attempt(driver, driver)


def _visit(
    stops: Array, extras: ExtraRows | None, integrator: Integrator, batch: Batch, runs: Indices
) -> _Attempt[Array]:
    """One attempt at `Engine.visit`. `batch` holds only `runs`, and `stops` every run."""
    system = batch.system
    stops = stops[:, runs]
    driver = Driver(smooth_form(system, ()), batch, integrator, horizon=stops[-1], keep=False)
    changing_rows = [system.parameters.index(name) for name in system.changing]
    # What is left below zero in an empty compartment is the solver's error.
    lowest = np.where(system.mask(system.unbounded), -np.inf, 0.0)[:, None]
    at_stops = []
    for stop in stops:
        driver.advance_to(stop)
        rows = [
            np.maximum(driver.run_state.states, lowest),
            driver.run_state.constants[changing_rows],
        ]
        if extras is not None:
            rows.append(extras(driver))
        at_stops.append(np.vstack(rows))
    return _attempt(driver, np.stack(at_stops, axis=1))


def named(batch: Batch, rows: Array) -> dict[str, Any]:
    """The rows of `Visits` by name, with the parameters that never change."""
    names = (*batch.system.states, *batch.system.changing)
    return batch.values() | dict(zip(names, rows, strict=False))
