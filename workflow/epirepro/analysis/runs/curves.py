"""Features of a quantity along solved runs, from the solution itself. NaN where a run failed."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any

import numpy as np
import sympy as sp

from epirepro.analysis.runs.counters import with_counters
from epirepro.model.formulas.numeric import Array, Indices, Mask, evaluate, names_in
from epirepro.model.model import Batch
from epirepro.model.system import System
from epirepro.solve.ensemble import TOLERANCE, Engine
from epirepro.solve.prepare.smooth import needs_watching
from epirepro.solve.solution import Solution
from epirepro.solve.stepping.dense_output import SAMPLES, Outline, firsts

# A wave counts when it rises this far above its surroundings, as a share of the highest value.
WAVE_PROMINENCE = 0.001
# An end within this share of the highest value is the peak. So a curve that only falls or only
# rises peaks at an end, whatever the solver's rounding does.
PEAK_TIE = 1e-10
# In its unit. A larger counter loosens the tolerance of the other states, so it is solved again.
LARGEST_COUNTER = 10


def nan_where_undefined(other: Array, values: Any) -> Array:
    """The values in the shape of `other`, and NaN wherever that is not finite."""
    return np.where(np.isfinite(other), values, np.nan)


@dataclass(frozen=True)
class TimeCourse:
    """A formula against time in each run, from the solver's dense output and not from a grid."""

    solution: Solution
    formula: sp.Expr

    def peak(self) -> Array:
        """The highest value in each run."""
        return self.at_peak(self.formula)

    def at_peak(self, quantity: sp.Expr) -> Array:
        """The value of another quantity at the moment of the peak."""
        return nan_where_undefined(self._highest, evaluate(quantity, self.state_at_peak))

    @cached_property
    def state_at_peak(self) -> dict[str, Any]:
        """Each name's value at the peak. In a tie the start wins, then the end, then the first."""
        outline = self._outline
        highest = self._highest
        # "Not lower" is also true of NaN, so that a failed run has a point too.
        not_lower = ~(outline.value < highest[self._run_of_point])
        peaks = firsts(self._run_of_point, not_lower)
        final_points = self.solution.last * len(SAMPLES)
        for ends in (final_points, self._first_points):
            with np.errstate(invalid="ignore"):
                tied = outline.value[ends] >= highest - PEAK_TIE * np.abs(highest)
            peaks = np.where(tied, ends, peaks)
        return self.state_at(peaks)

    def state_at(self, points: Indices) -> dict[str, Any]:
        """Each name's value at some points of the outline."""
        return self.solution.steps.values(self._outline.step[points], self._outline.share[points])

    def heights(self) -> Iterator[tuple[int, Array]]:
        """For each run, where it begins in the outline, and its values there."""
        heights = np.split(self._outline.value, self._first_points[1:])
        return zip(self._first_points.tolist(), heights, strict=True)

    def waves(self, *, with_rising_end: bool = False) -> Array:
        """The number of local maxima with a topographic prominence of `WAVE_PROMINENCE`.

        `with_rising_end` counts the end as one, if the curve has risen to it by so much.
        """
        from scipy.signal import find_peaks  # slow to load, and few claims count waves

        counts = []
        for _, heights in self.heights():
            curve = np.append(heights, -np.inf) if with_rising_end else heights
            peaks, _ = find_peaks(curve, prominence=WAVE_PROMINENCE * heights.max())
            counts.append(len(peaks))
        return nan_where_undefined(self._highest, counts)

    def longest_lull(self, level: Array) -> Array:
        """The longest time spent below `level` that ends with a rise above it."""
        steps = self.solution.steps
        outline = self._outline
        above = outline.value >= level[self._run_of_point]
        changes_side = above[1:] != above[:-1]
        same_run = self._run_of_point[1:] == self._run_of_point[:-1]
        past_crossings = 1 + np.flatnonzero(changes_side & same_run)

        # From here on, there is an entry for each crossing of the level.
        runs = self._run_of_point[past_crossings]
        crossed_steps = outline.step[past_crossings]
        shares = steps.crossing(self.formula, outline, past_crossings, level[runs])
        times = steps.start[crossed_steps] + shares * steps.length[crossed_steps]
        first_of_run = np.diff(runs, prepend=-1) != 0
        previous_times = np.where(first_of_run, 0.0, np.roll(times, 1))
        lulls = np.where(above[past_crossings], times - previous_times, 0.0)

        longest = np.zeros(len(level))
        np.maximum.at(longest, runs, lulls)
        return nan_where_undefined(self._highest + level, longest)

    @cached_property
    def _outline(self) -> Outline:
        """Points of all the runs, end to end, between which the formula is monotonic."""
        return self.solution.steps.outline(self.formula)

    @cached_property
    def _run_of_point(self) -> Indices:
        return self.solution.steps.run[self._outline.step]

    @cached_property
    def _first_points(self) -> Indices:
        """Where each run begins in the outline."""
        return self.solution.first * len(SAMPLES)

    @cached_property
    def _highest(self) -> Array:
        return np.maximum.reduceat(self._outline.value, self._first_points)


@dataclass(frozen=True)
class Runs:
    """A batch up to its horizon, solved when first needed.

    With `peaks_of` it is faster, but knows only finals, totals and the peaks of those states.
    """

    engine: Engine
    batch: Batch
    until: Array
    peaks_of: tuple[str, ...] | None = None
    _curves: dict[sp.Expr, TimeCourse] = field(default_factory=dict)

    @cached_property
    def solution(self) -> Solution:
        return self.engine.solution(self.batch, self.until, peaks_of=self.peaks_of)

    def with_constants(self, values: dict[str, Array]) -> "Runs":
        """The same runs with further constants, for formulas to use."""
        if not values:
            return self
        system = _with_parameters(self.batch.system, tuple(values))
        parameters = np.vstack([self.batch.parameters, *values.values()])
        batch = Batch(system, parameters, self.batch.initial)
        return Runs(self.engine, batch, self.until, self.peaks_of)

    def curve(self, formula: sp.Expr) -> TimeCourse:
        """The formula along the runs, which are solved again if their steps may not resolve it."""
        if formula not in self._curves:
            if needs_watching(formula, self.batch.system):
                solution = self.engine.solution(self.batch, self.until, (formula,))
            else:
                solution = self.solution
            self._curves[formula] = TimeCourse(solution, formula)
        return self._curves[formula]

    def peak(self, formula: sp.Expr) -> Array:
        return self.curve(formula).peak()

    def final(self, formula: sp.Expr) -> Array:
        """The formula at the horizon, where each run's last step begins."""
        last = self.solution.last
        values = self.solution.steps.value(formula, last, np.zeros(len(last)))
        return np.where(self.solution.failed, np.nan, values)

    def total(self, formula: sp.Expr) -> Array:
        """The integral of the formula up to the horizon, solved for as a further state."""
        solution = self.curve(formula).solution
        # A tally of its own, since the runs were counted when they were first solved.
        tolerance = min(self.engine.tolerance, TOLERANCE)
        engine = replace(self.engine, tolerance=tolerance, tally=Counter())

        def integral(unit: Array, runs: Mask | slice) -> Array:
            batch = with_counters(self.batch, [formula], [unit])[runs]
            counter = engine.solve(batch, self.until[None, runs])[-1]
            return np.asarray(unit[runs] * counter[0])

        unit = self._bound_on_integral(formula, solution)
        totals = integral(unit, slice(None))
        # With `peaks_of`, the few steps that were kept can hide the formula's size.
        too_large = np.abs(totals) > LARGEST_COUNTER * unit
        if too_large.any():
            unit[too_large] = np.abs(totals[too_large])
            totals[too_large] = integral(unit, too_large)
        self.engine.tally["failed"] += int((np.isnan(totals) & ~solution.failed).sum())
        return totals

    def _bound_on_integral(self, formula: sp.Expr, solution: Solution) -> Array:
        """The horizon times the formula's largest size at the start of a step; one if that is 0."""
        steps = solution.steps
        values = evaluate(formula, steps.at_starts(names_in(formula)))
        sizes = np.nan_to_num(np.abs(np.broadcast_to(values, len(steps))), posinf=0)
        bound = np.maximum.reduceat(sizes, solution.first) * self.until
        return np.where(bound > 0, bound, 1.0)


@cache
def _with_parameters(system: System, names: tuple[str, ...]) -> System:
    return replace(system, parameters=(*system.parameters, *names))
