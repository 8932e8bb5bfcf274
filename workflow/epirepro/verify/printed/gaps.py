"""How far printed points lie from our curves, for many values of the unknowns at once."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from epirepro.analysis.polylines import projections
from epirepro.model.formulas.expressions import TIME
from epirepro.model.formulas.numeric import Array, Mask
from epirepro.model.model import Batch
from epirepro.solve.ensemble import Engine
from epirepro.solve.solution import Solution
from epirepro.verify.printed.curves import Match, lengths_along
from epirepro.verify.printed.unknowns import TIME_FACTOR, VALUE_FACTOR, Columns, Run
from epirepro.verify.traced import along

ORBIT_HORIZONS = 3  # an orbit shows no times, so it is followed well past our longest horizon
EVEN_TIMES = 60  # vertices of a time series, besides those at the printed times
ORBIT_VERTICES = 300
# A rough orbit has its vertices evenly in the logarithm of time, from this share of its run.
ROUGH_VERTICES = 100
EARLIEST = 1e-4
ROUGH_STRIDE = 3  # among the fitted points
# In lengths of an axis. Our curve is held within this far of the frame, and a run that fails or
# has no meaning counts as being so far off.
FAR = 3.0


@dataclass(frozen=True)
class Solved:
    """One run for each column of values, as far as its matches need."""

    run: Run
    matches: list[Match]
    columns: Columns
    engine: Engine

    @cached_property
    def _started(self) -> tuple[Batch, Array]:
        return self.run.batch(self.columns)

    @property
    def deficit(self) -> Array:
        return self._started[1]

    @cached_property
    def solution(self) -> Solution:
        batch = self._started[0]
        until = np.max([self._end(match) for match in self.matches], axis=0)
        return self.engine.solution(batch, until)

    @cached_property
    def counts(self) -> Mask:
        return self.run.has_meaning(*self._started) & ~self.solution.failed

    def rough_gaps(self, match: Match) -> Array:
        """For each column, the mean distance of a few points."""
        if match.is_orbit:
            shares = np.append(0, np.geomspace(EARLIEST, 1, ROUGH_VERTICES))
            times = shares[:, None] * self._end(match)
        else:
            times = self._series_times(match)[::2]
        lines = self._lines(match, times).transpose(0, 2, 1)
        points = match.curve.in_shares(match.curve.sample)[:, ::ROUGH_STRIDE]
        _, squared = projections(points[..., None], lines[:, None])
        gaps = np.sqrt(squared.min(axis=-1)).mean(axis=0)
        return np.where(self.counts, gaps + self.deficit, FAR)

    def residuals(self, match: Match) -> Array:
        """By point and column, the gap along the normal of the first column's curve.

        For columns close to the first, differences give the derivative of the true distance: Wang,
        Pottmann and Liu, ACM Transactions on Graphics 25 (2006), tangent distance minimisation.
        """
        times = self._orbit_times(match) if match.is_orbit else self._series_times(match)
        lines = self._lines(match, times)
        points = match.curve.in_shares(match.curve.sample)
        shares, squared = projections(points, lines[..., 0])
        segment = squared.argmin(axis=1)
        share = shares[np.arange(len(segment)), segment, None]
        offsets = (
            points[..., None] - (1 - share) * lines[:, segment] - share * lines[:, segment + 1]
        )
        normals = offsets[..., :1] / np.hypot(*offsets[..., :1]).clip(np.finfo(float).tiny)
        gaps = (normals * offsets).sum(axis=0)
        if _is_anchored(match):
            to_ends = points[:, [0, -1], None] - lines[:, :1]
            gaps = np.vstack([gaps, to_ends[:, np.hypot(*to_ends[..., 0]).argmin()]])
        return np.where(self.counts[0], gaps, FAR)

    def _end(self, match: Match) -> Array:
        ones = np.ones(len(self.deficit))
        if match.is_orbit:
            return ones * orbit_horizon(self.run)
        last = match.curve.printed.points[0].max()
        return np.asarray(ones * last / self.run.factor(TIME_FACTOR, self.columns))

    def _series_times(self, match: Match) -> Array:
        printed = match.curve.sample[0].clip(0)
        times = np.union1d(printed, np.linspace(0, printed.max(), EVEN_TIMES))
        factor = self.run.factor(TIME_FACTOR, self.columns)
        return np.asarray(times[:, None] / factor + np.zeros(len(self.deficit)))

    def _orbit_times(self, match: Match) -> Array:
        """Evenly along the first column's orbit."""
        values = along(self.solution, 0, set(self.run.scenario.model.system.names))
        travelled = lengths_along(match.curve.in_shares(match.line(values)).clip(-FAR, FAR))
        evenly = np.linspace(0, travelled[-1], ORBIT_VERTICES)
        times = np.append(0, np.interp(evenly, travelled, values[TIME.name]))
        return np.asarray(times[:, None] + np.zeros(len(self.deficit)))

    def _lines(self, match: Match, times: Array) -> Array:
        """In shares of the axes, by dimension, vertex and column."""
        line = in_printed_units(match, match.line(self.solution.at(times)), self.columns)
        return np.nan_to_num(match.curve.in_shares(line), nan=FAR).clip(-FAR, FAR)


def in_printed_units(match: Match, line: Array, columns: Columns) -> Array:
    across = match.run.factor(VALUE_FACTOR if match.is_orbit else TIME_FACTOR, columns)
    return np.array([line[0] * across, line[1] * match.run.factor(VALUE_FACTOR, columns)])


def orbit_horizon(run: Run) -> float:
    plausible = run.scenario.horizon.range
    return ORBIT_HORIZONS * (plausible[1] if plausible else run.scenario.until)


def _is_anchored(match: Match) -> bool:
    """Any earlier point of an orbit would draw it too, so an unknown start is tied to its end."""
    if not match.is_orbit:
        return False
    behind = match.run.scenario.model.inputs_behind({match.x, match.y})
    is_whole = not (match.curve.is_cut_at(0) or match.curve.is_cut_at(-1))
    is_unknown = any(unknown.name in behind for unknown in match.run.unknowns)
    return match.run.own_start or (is_unknown and is_whole)
