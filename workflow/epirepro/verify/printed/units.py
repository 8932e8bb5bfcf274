"""Whether a figure that is off would fit if its axes had other units than the model."""

from itertools import product

import numpy as np

from epirepro.verify.printed.curves import Match, with_runs
from epirepro.verify.printed.distances import Fit, Outcome, measured
from epirepro.verify.printed.labels import names_multiples, time_units
from epirepro.verify.printed.misprints import MOST_STARTS
from epirepro.verify.printed.search import Search
from epirepro.verify.printed.unknowns import TIME_FACTOR, VALUE_FACTOR, WIDER, Unknown

# Days in a week, a month and a year, per cent and per mille. Their inverses are as usual.
USUAL_FACTORS = (7, 30, 365, 100, 1000)
SLACK = 1.02  # as a factor: a month may have 30.4 days


def fits_in_other_units(fit: Fit, search: Search, *, only_likely: bool) -> bool:
    """Panels may differ in their units, so one is enough.

    A factor is likely if it is a usual one, or if the axis' label names a unit of its own.
    """
    match = max(fit.outcomes, key=lambda outcome: outcome.distance).match
    # At the assumed values, since a fit in the wrong units distorts the run.
    (worst,) = measured([match], {}, search.engine).outcomes
    if not worst.line.size:
        return False
    plot = [each for each in fit.matches if each.curve.panel is match.curve.panel]
    if match.run.own_start:
        plot = list(dict.fromkeys([match, *plot]))[:MOST_STARTS]

    def fits(added: tuple[Unknown, ...]) -> bool:
        return not search.best(with_runs(plot, lambda run: run.with_unknowns(added)), {}).off

    factors = _factors(worst)
    trials = dict.fromkeys([*((factor,) for factor in factors), tuple(factors)])
    for added in filter(fits, trials):
        if not only_likely or any(map(fits, product(*(_likely(x, match) for x in added)))):
            return True
    return False


def _factors(outcome: Outcome) -> list[Unknown]:
    """One for each axis, around the ratio of the print's extent to ours."""
    times, values = outcome.match.curve.printed.points
    guesses = {TIME_FACTOR: times.max() / outcome.match.run.scenario.until}
    with np.errstate(divide="ignore", invalid="ignore"):
        guesses[VALUE_FACTOR] = np.abs(values).max() / np.abs(outcome.line[1]).max()
    return [_around(name, guess, WIDER) for name, guess in guesses.items() if 0 < guess < np.inf]


def _likely(factor: Unknown, match: Match) -> list[Unknown]:
    panel = match.curve.panel
    if factor.name == TIME_FACTOR:
        ours = time_units(match.run.scenario.model.system.appearance.time_unit)
        is_named = bool(time_units(panel.x.label) - ours)
    else:
        is_named = names_multiples(panel.y.label)
    if is_named:
        return [factor]
    low, high = factor.limits
    usual = (each**power for each in USUAL_FACTORS for power in (1, -1))
    return [_around(factor.name, value, SLACK) for value in usual if low <= value <= high]


def _around(name: str, value: float, ratio: float) -> Unknown:
    ends = (value / ratio, value * ratio)
    return Unknown(name, "", value, ends, ends)
