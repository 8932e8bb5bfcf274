"""Printed curves against our runs at given values, by the rule for traced claims."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from epirepro.analysis.curve_comparison import compare
from epirepro.analysis.polylines import projections
from epirepro.model.formulas.expressions import TIME
from epirepro.model.formulas.numeric import Array
from epirepro.solve.ensemble import Engine
from epirepro.verify.claims.tolerance import TRACED
from epirepro.verify.printed.curves import Match
from epirepro.verify.printed.gaps import in_printed_units, orbit_horizon
from epirepro.verify.printed.unknowns import TIME_FACTOR, Unknown, Values, one_column
from epirepro.verify.traced import along

LARGEST_DEFICIT = 1e-3  # of the population: a start so little below zero is a zero, misread
REACHED = 0.1  # of the tolerance: our orbit has reached a point once it is so near its nearest


class Estimate(NamedTuple):
    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Outcome:
    """One match, measured. The distance is infinite if the run fails or has no meaning."""

    match: Match
    distance: float
    omission: str  # why the points show too little to agree
    line: Array  # ours, in the units of the axes
    times: Array

    @property
    def is_off(self) -> bool:
        return self.distance > self.match.curve.tolerance

    @property
    def is_far(self) -> bool:
        return self.distance > self.match.curve.tolerance + TRACED


@dataclass(frozen=True)
class Fit:
    """Matches, measured at some values of their unknowns."""

    outcomes: list[Outcome]
    values: Values

    @property
    def matches(self) -> list[Match]:
        return [outcome.match for outcome in self.outcomes]

    @property
    def off(self) -> list[Outcome]:
        return [outcome for outcome in self.outcomes if outcome.is_off]

    @property
    def far(self) -> list[Outcome]:
        return [outcome for outcome in self.outcomes if outcome.is_far]

    @property
    def rank(self) -> tuple[bool, bool, float]:
        """The lower, the better. Roots favour a few close curves over many middling ones."""
        return bool(self.far), bool(self.off), sum(each.distance**0.5 for each in self.outcomes)

    def of(self, matches: list[Match]) -> "Fit":
        outcomes = [outcome for outcome in self.outcomes if outcome.match in matches]
        return Fit(outcomes, {unknown: self.values[unknown] for unknown in unknowns_of(matches)})


def joined(fits: list[Fit]) -> Fit:
    outcomes = [outcome for fit in fits for outcome in fit.outcomes]
    return Fit(outcomes, {unknown: x for fit in fits for unknown, x in fit.values.items()})


def unknowns_of(matches: Iterable[Match]) -> list[Unknown]:
    return list(dict.fromkeys(unknown for match in matches for unknown in match.run.unknowns))


def measured(matches: list[Match], values: Values, engine: Engine) -> Fit:
    values = {unknown: values.get(unknown, unknown.value) for unknown in unknowns_of(matches)}
    plots: dict[object, list[Match]] = {}
    for match in matches:
        plots.setdefault((match.run, id(match.curve.panel), match.x), []).append(match)
    outcomes = [each for plot in plots.values() for each in _outcomes(plot, values, engine)]
    return Fit(outcomes, values)


def followed(match: Match, values: Values, until: float, engine: Engine) -> dict[str, Array]:
    """The run's values at close times. There are none if it fails or has no meaning."""
    model = match.run.scenario.model
    batch, deficit = match.run.batch(one_column(values))
    if deficit[0] > LARGEST_DEFICIT or not match.run.has_meaning(batch, deficit)[0]:
        return {}
    solution = engine.solution(batch, np.array([until]))
    return {} if solution.errors else along(solution, 0, set(model.system.names))


def _outcomes(plot: list[Match], values: Values, engine: Engine) -> list[Outcome]:
    """Of the curves that one run has in one panel."""
    run_values = followed(plot[0], values, _horizon(plot, values, engine), engine)
    if not run_values:
        return [Outcome(match, np.inf, "", np.empty((2, 0)), np.empty(0)) for match in plot]
    columns = one_column(values)
    lines = [in_printed_units(match, match.line(run_values), columns) for match in plot]
    curve = plot[0].curve
    pairs = [(m.curve.shares, curve.in_shares(line)) for m, line in zip(plot, lines, strict=True)]
    return [
        Outcome(match, each.distance, each.omission, line, run_values[TIME.name])
        for match, line, each in zip(plot, lines, compare(pairs, curve.tolerance), strict=True)
    ]


def _horizon(plot: list[Match], values: Values, engine: Engine) -> float:
    """Where the printed curves end, or a stated horizon if that is later and within the frame."""
    run = plot[0].run
    stated = 0.0 if run.scenario.horizon.range else run.scenario.until
    if plot[0].is_orbit:
        return max(stated, *(_orbit_end(match, values, engine) for match in plot))
    axis = plot[0].curve.panel.x
    last = max(match.curve.printed.points[0].max() for match in plot)
    factor = np.max(run.factor(TIME_FACTOR, one_column(values)))
    return float(max(last / factor, min(stated, max(axis.start, axis.end) / factor)))


def _orbit_end(match: Match, values: Values, engine: Engine) -> float:
    """The time by which our orbit has passed every printed point."""
    longest = orbit_horizon(match.run)
    run_values = followed(match, values, longest, engine)
    if not run_values:
        return longest
    curve = match.curve
    line = in_printed_units(match, match.line(run_values), one_column(values))
    _, squared = projections(curve.in_shares(curve.sample), curve.in_shares(line))
    gaps = np.sqrt(np.nan_to_num(squared, nan=np.inf))
    reached = gaps <= gaps.min(axis=1, keepdims=True) + REACHED * curve.tolerance
    times = run_values[TIME.name]
    return float(max(times[reached.argmax(axis=1).max() + 1], times[times > 0][0]))
