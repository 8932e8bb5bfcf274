"""A printed curve in shares of its axes, and the run and quantities that it may show."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from epirepro.model.formulas.expressions import TIME
from epirepro.model.formulas.numeric import Array, evaluate
from epirepro.tracing.printed import Panel, PrintedCurve
from epirepro.verify.claims.tolerance import TRACED
from epirepro.verify.printed.unknowns import Run

FITTED_POINTS = 48  # of each curve; a verdict takes them all
ON_FRAME = 0.002  # of an axis: a curve that ends so near the frame may have been cut off by it


@dataclass(frozen=True, eq=False)
class Curve:
    """One line of a printed figure that is one of ours."""

    figure: str
    panel_number: int
    name: str
    panel: Panel
    printed: PrintedCurve

    @property
    def tolerance(self) -> float:
        return TRACED + self.panel.resolution

    @cached_property
    def shares(self) -> Array:
        return self.in_shares(self.printed.points)

    @cached_property
    def sample(self) -> Array:
        """Some of the points, evenly along the line, in the units of the axes."""
        travelled = lengths_along(self.shares)
        chosen = np.searchsorted(travelled, np.linspace(0, travelled[-1], FITTED_POINTS))
        return self.printed.points[:, np.unique(chosen)]

    @property
    def is_level(self) -> bool:
        return bool(np.ptp(self.shares[1]) < self.tolerance / 2)

    @property
    def is_upright(self) -> bool:
        return bool(np.ptp(self.shares[0]) < self.tolerance / 2)

    def is_cut_at(self, point: int) -> bool:
        return bool((np.abs(self.shares[:, point] - 0.5) > 0.5 - ON_FRAME).any())

    def in_shares(self, points: Array) -> Array:
        return np.array([self.panel.x.shares(points[0]), self.panel.y.shares(points[1])])


@dataclass(frozen=True, eq=False)
class Match:
    """A curve, taken for the quantity `y` against `x` in a run."""

    curve: Curve
    run: Run
    x: str
    y: str

    @property
    def is_orbit(self) -> bool:
        return bool(self.x != TIME.name)

    @property
    def subject(self) -> tuple[str, str, str]:
        return self.run.name, self.x, self.y

    def line(self, values: dict[str, Any]) -> Array:
        """Our curve through a run's values, in the model's units."""
        names = self.run.scenario.model.system.names
        x, y = (evaluate(names[name], values) for name in (self.x, self.y))
        return np.array(np.broadcast_arrays(x, y, values[TIME.name])[:2])

    def starts(self) -> list[dict[str, float]]:
        """The starts that the print may show. An orbit may have been traced from either end."""
        points = self.curve.printed.points
        if self.is_orbit:
            return [{self.x: points[0, end], self.y: points[1, end]} for end in (0, -1)]
        first = int(points[0].argmin())
        zero = self.curve.panel.x.shares(np.zeros(1))[0]
        is_at_zero = abs(self.curve.shares[0, first] - zero) < self.curve.tolerance / 2
        return [{self.y: points[1, first]} if is_at_zero else {}]


def lengths_along(line: Array) -> Array:
    """From the line's first vertex to each."""
    return np.append(0.0, np.nan_to_num(np.hypot(*np.diff(line))).cumsum())


def with_runs(matches: list[Match], changed: Callable[[Run], Run]) -> list[Match]:
    runs = {run: changed(run) for run in by_run(matches)}
    return [replace(match, run=runs[match.run]) for match in matches]


def by_run(matches: list[Match]) -> dict[Run, list[Match]]:
    groups: dict[Run, list[Match]] = {}
    for match in matches:
        groups.setdefault(match.run, []).append(match)
    return groups
