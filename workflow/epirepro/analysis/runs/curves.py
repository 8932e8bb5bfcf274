"""Features of a quantity along solved runs, from the solution itself. NaN where a run failed."""

from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any

import numpy as np
import sympy as sp

from epirepro.model.formulas.expressions import symbol
from epirepro.model.formulas.numeric import Array, Indices, evaluate, names_in
from epirepro.model.model import Batch
from epirepro.model.system import System
from epirepro.solve.ensemble import TOLERANCE, Engine
from epirepro.solve.prepare.smooth import needs_watching
from epirepro.solve.solution import Solution
from epirepro.solve.stepping.dense_output import SAMPLES, Outline, firsts

# A wave counts when it rises this far above its surroundings, as a share of the highest value.
WAVE_PROMINENCE = 0.001
# A curve that only falls or only rises peaks at an end, whatever the solver's rounding does.
ROUNDING = 1e-10
LARGEST_COUNTER = 10
TOTAL, UNIT = "#total", "#unit"


def undefined_with(other: Array, values: Any) -> Array:
    """The values in the shape of `other`, and NaN wherever that is not finite."""
    return np.where(np.isfinite(other), values, np.nan)


@dataclass(frozen=True)
class Curve:
    solution: Solution
    formula: sp.Expr

    @cached_property
    def outline(self) -> Outline:
        return self.solution.steps.outline(self.formula)

    @cached_property
    def runs(self) -> Indices:
        return self.solution.steps.run[self.outline.step]

    @cached_property
    def starts(self) -> Indices:
        """Where each run's points begin."""
        return self.solution.first * len(SAMPLES)

    def lowest(self) -> Array:
        return -Curve(self.solution, -self.formula).peak()

    def peak(self) -> Array:
        return self.at_peak(self.formula)

    def at_peak(self, quantity: sp.Expr) -> Array:
        return undefined_with(self._highest, evaluate(quantity, self.state_at_peak))

    @cached_property
    def _highest(self) -> Array:
        return np.maximum.reduceat(self.outline.value, self.starts)

    @cached_property
    def state_at_peak(self) -> dict[str, Any]:
        outline, highest = self.outline, self._highest
        points = firsts(self.runs, ~(outline.value < highest[self.runs]))
        for end in (self.solution.last * len(SAMPLES), self.starts):
            with np.errstate(invalid="ignore"):
                as_high = outline.value[end] >= highest - ROUNDING * np.abs(highest)
            points = np.where(as_high, end, points)
        return self.solution.steps.values(outline.step[points], outline.share[points])

    def waves(self) -> Array:
        from scipy.signal import find_peaks  # slow to load, and few claims count waves

        curves = np.split(self.outline.value, self.starts[1:])
        counts = [len(find_peaks(c, prominence=WAVE_PROMINENCE * c.max())[0]) for c in curves]
        return undefined_with(self._highest, counts)

    def longest_lull(self, level: Array) -> Array:
        """The longest time spent below `level` that ends with a rise above it."""
        steps, outline, runs = self.solution.steps, self.outline, self.runs
        above = outline.value >= level[runs]
        points = 1 + np.flatnonzero((above[1:] != above[:-1]) & (runs[1:] == runs[:-1]))
        shares = steps.crossing(self.formula, outline, points, level[runs[points]])
        times = steps.start[outline.step[points]] + shares * steps.length[outline.step[points]]
        before = np.where(np.diff(runs[points], prepend=-1) == 0, np.roll(times, 1), 0.0)
        longest = np.zeros(len(level))
        np.maximum.at(longest, runs[points], np.where(above[points], times - before, 0.0))
        return undefined_with(self._highest + level, longest)


@dataclass(frozen=True)
class Runs:
    """A batch up to its horizon, solved when first needed.

    With `peaks_of` it is faster, but knows only finals, totals and the peaks of those states.
    """

    engine: Engine
    batch: Batch
    until: Array
    peaks_of: tuple[str, ...] | None = None
    _curves: dict[sp.Expr, Curve] = field(default_factory=dict)

    @cached_property
    def solution(self) -> Solution:
        return self.engine.solution(self.batch, self.until, peaks_of=self.peaks_of)

    def knowing(self, values: dict[str, Array]) -> "Runs":
        """The same runs with further constants, for formulas to use."""
        if not values:
            return self
        system, batch = _with_parameters(self.batch.system, tuple(values)), self.batch
        parameters = np.vstack([batch.parameters, *values.values()])
        return Runs(
            self.engine, Batch(system, parameters, batch.initial), self.until, self.peaks_of
        )

    def curve(self, formula: sp.Expr) -> Curve:
        if formula not in self._curves:
            if needs_watching(formula, self.batch.system):
                solution = self.engine.solution(self.batch, self.until, (formula,))
            else:
                solution = self.solution
            self._curves[formula] = Curve(solution, formula)
        return self._curves[formula]

    def peak(self, formula: sp.Expr) -> Array:
        return self.curve(formula).peak()

    def final(self, formula: sp.Expr) -> Array:
        last = self.solution.last
        found = self.solution.steps.value(formula, last, np.zeros(len(last)))
        return np.where(self.solution.failed, np.nan, found)

    def total(self, formula: sp.Expr) -> Array:
        """The integral, as a further state. Its unit brings it near one, like the others."""
        batch, solution = self.batch, self.curve(formula).solution
        steps = solution.steps
        sizes = np.abs(evaluate(formula, steps.at_starts(names_in(formula))) + np.zeros(len(steps)))
        unit = np.maximum.reduceat(np.nan_to_num(sizes, posinf=0), solution.first) * self.until
        unit = np.where(unit > 0, unit, 1.0)
        counted = Batch(
            _with_counter(batch.system, formula),
            np.vstack([batch.parameters, unit]),
            np.vstack([batch.initial, np.zeros(len(batch))]),
        )
        # The runs were counted when they were first solved.
        engine = replace(
            self.engine, tolerance=min(self.engine.tolerance, TOLERANCE), tally=Counter()
        )
        totals: Array = unit * engine.solve(counted, self.until[None])[-1, 0]
        # Peaks alone can hide the formula's size, and a large counter would loosen the tolerance.
        if (large := np.abs(totals) > LARGEST_COUNTER * unit).any():
            counted.parameters[-1, large] = unit[large] = np.abs(totals[large])
            again = engine.solve(counted[large], self.until[None, large])
            totals[large] = unit[large] * again[-1, 0]
        self.engine.tally["failed"] += int((np.isnan(totals) & ~solution.failed).sum())
        return totals


@cache
def _with_parameters(system: System, names: tuple[str, ...]) -> System:
    return replace(system, parameters=(*system.parameters, *names))


@cache
def _with_counter(system: System, formula: sp.Expr) -> System:
    return replace(
        _with_parameters(system, (UNIT,)),
        states=(*system.states, TOTAL),
        signed=(*system.signed, TOTAL),
        equations={**system.equations, TOTAL: formula / symbol(UNIT)},
    )
