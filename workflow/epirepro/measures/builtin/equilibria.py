"""Measures of which equilibria there are, and where."""

from dataclasses import replace

import numpy as np

from epirepro.analysis.runs.long_run import LIMIT_TOLERANCE
from epirepro.measures.arguments import Point, Quantity
from epirepro.measures.declaration import DependsOn, Returns, measure
from epirepro.measures.measurement import Measurement
from epirepro.measures.points import FORCED, SEARCHED, separation
from epirepro.measures.rounding import OF_ALGEBRA, rounding
from epirepro.measures.scenario_runs import ScenarioRuns
from epirepro.model.formulas.numeric import Array, Mask


@measure(Returns.NUMBER, DependsOn.EQUATIONS)
def equilibria(runs: ScenarioRuns) -> Measurement:
    """The number of equilibria in the feasible region."""
    if runs.system.forced:
        return Measurement.none(len(runs), FORCED)
    return _count(runs, _listed(runs))


@measure(Returns.NUMBER, DependsOn.EQUATIONS)
def endemic_equilibria(runs: ScenarioRuns) -> Measurement:
    """The number of those that have infection."""
    if runs.system.forced:
        return Measurement.none(len(runs), FORCED)
    return _count(runs, runs.is_endemic)


@measure(Returns.TRUTH, DependsOn.EQUATIONS)
def only(runs: ScenarioRuns, *points: Point) -> Measurement:
    """Whether each equilibrium is one of the points, of which each names one state."""
    if runs.system.forced:
        return Measurement.none(len(runs), FORCED)
    listing = runs.equilibria
    named = np.zeros(listing.family.shape, dtype=bool)
    for point in points:
        gaps = separation(runs, listing.states, point.candidates[0], listing.counters)
        named |= gaps < LIMIT_TOLERANCE
    others = _listed(runs) & (listing.family | ~named)
    alone = Measurement.of(~others.any(axis=0))
    for point in points:
        unknown = ~point.present[0] & ~point.absent
        alone = alone.unless(unknown, point.why_none)
    alone = alone.unless(alone.true & ~listing.complete, SEARCHED)
    return alone.showing("other equilibria", _count(runs, others))


@measure(Returns.NUMBER, DependsOn.EQUATIONS)
def value(runs: ScenarioRuns, quantity: Quantity, point: Point) -> Measurement:
    """The quantity at a point."""
    formula = quantity.formula
    starts = runs.starts(formula)

    def at_state(state: Array) -> Measurement:
        error = rounding(formula, runs.batch.values(state) | starts, OF_ALGEBRA)
        return Measurement.of(runs.value(formula, state), error=error)

    result = point.number(at_state)
    if point.is_printed:
        return result
    for state, only_counts in zip(runs.system.symbols, point.counters, strict=True):
        if formula.has(state):
            why = f"{state} only counts, so it has no value at an equilibrium"
            result = result.unless(only_counts, why)
    return result


@measure(Returns.TRUTH, DependsOn.EQUATIONS)
def exists(runs: ScenarioRuns, point: Point) -> Measurement:
    """Whether the point is an equilibrium and lies in the feasible region."""
    label = f"largest derivative at {point.name}"
    if runs.system.forced:
        unknown = Measurement.none(len(runs), FORCED)
        return unknown.showing(label, unknown)
    if point.is_listed:
        listed = point.truth(lambda _: Measurement.of(np.ones(len(runs))))
        return listed.showing("endemic equilibria", endemic_equilibria(runs))

    def largest_derivative(state: Array) -> Measurement:
        rates = np.array([runs.value(rate, state) for rate in runs.system.rates])
        return Measurement.of(np.where(runs.counters, 0.0, np.abs(rates)).max(axis=0))

    holds = point.truth(lambda state: Measurement.of(point.is_feasible_equilibrium(state)))
    return holds.showing(label, point.number(largest_derivative))


def _listed(runs: ScenarioRuns) -> Mask:
    """By place in the list and by run, whether there is an equilibrium."""
    return np.asarray(np.isfinite(runs.equilibria.states[:, 0]))


def _count(runs: ScenarioRuns, wanted: Mask) -> Measurement:
    """How many equilibria are `wanted`. Where that is no number, it still has bounds."""
    listing = runs.equilibria
    count = wanted.sum(axis=0, dtype=float)
    continuum = np.asarray((wanted & listing.family).any(axis=0))
    result = Measurement.of(count).unless(~listing.complete, SEARCHED)
    result = result.unless(continuum, "the equilibria form a continuum, which has no count")
    if not result.missing.any():
        return result
    at_least = np.where(continuum & listing.complete, np.inf, count)
    at_most = np.where(result.missing, np.inf, count)
    return replace(result, bounds=(at_least, at_most))
