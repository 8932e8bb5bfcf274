"""What the print says of the assumed inputs."""

import numpy as np

from epirepro.model.formulas.expressions import TIME
from epirepro.solve.ensemble import Engine
from epirepro.verify.printed.curves import ON_FRAME, Match
from epirepro.verify.printed.distances import Estimate, Fit, Outcome, followed, joined, unknowns_of
from epirepro.verify.printed.gaps import orbit_horizon
from epirepro.verify.printed.plausibility import plausible_fit
from epirepro.verify.printed.search import Search, linked
from epirepro.verify.printed.unknowns import Unknown

# Figures share their inputs if that moves no curve further off by more than this share of its
# tolerance. The whole tolerance would let a figure with other values drag the estimate.
POOLING_COST = 0.25
# The print determines an input if it leaves less than this share of the plausible range, or of the
# value itself.
NARROW = 1 / 3
# Per place. A direction in which the gaps change more slowly than this is free.
FLAT = 1e-3
DIGITS = 2  # beyond the first of an estimate's width


def pooled(fits: list[Fit], search: Search) -> list[Fit]:
    """Fits of whole figures, merged wherever one value of each shared unknown serves them all."""
    pools: list[Fit] = []
    for fit in fits:
        for index, pool in enumerate(pools):
            if pool.values.keys().isdisjoint(fit.values):
                pools[index] = joined([pool, fit])
                break
            if merged := _merged(pool, fit, search):
                pools[index] = merged
                break
        else:
            pools.append(fit)
    return pools


def _merged(pool: Fit, fit: Fit, search: Search) -> Fit | None:
    apart = joined([fit, pool])
    groups = linked(apart.matches)
    spanning = [x for x in groups if set(x) & set(fit.matches) and set(x) & set(pool.matches)]
    parts = [apart.of(group) for group in groups if group not in spanning]
    before = {outcome.match: outcome.distance for outcome in apart.outcomes}

    def is_no_worse(outcome: Outcome) -> bool:
        allowed = before[outcome.match] + POOLING_COST * outcome.match.curve.tolerance
        return not outcome.is_off and outcome.distance <= allowed

    for group in spanning:
        # Either side may have left a shared unknown free, and so hold a poor guess at it.
        guesses = (apart.values, pool.values | fit.values)
        tried = (plausible_fit(search.refined(group, guess), search) for guess in guesses)
        together = next((each for each in tried if all(map(is_no_worse, each.outcomes))), None)
        if together is None:
            return None
        parts.append(together)
    return joined(parts)


def intervals(fit: Fit, search: Search) -> dict[Unknown, Estimate]:
    """How far each unknown can move, with the others refitted, until a point leaves its tolerance.

    This is its profile, to first order: Bates and Watts, Nonlinear Regression Analysis (1988), 6.1.
    """
    estimates = {}
    for group in linked(fit.matches):
        if not (free := unknowns_of(group)):
            continue
        gaps, slopes, tolerances = search.linearised(group, fit.values, free)
        is_point = np.isfinite(tolerances)
        gaps, slopes, tolerances = gaps[is_point], slopes[is_point], tolerances[is_point]
        covariance = np.linalg.inv(slopes.T @ slopes + FLAT**2 * np.eye(len(free)))
        rates = slopes @ (covariance / covariance.diagonal())
        for unknown, rate in zip(free, rates.T, strict=True):
            with np.errstate(divide="ignore", over="ignore"):
                room = [(tolerances - way * np.sign(rate) * gaps) / np.abs(rate) for way in (-1, 1)]
                moves = np.min(room, axis=1).clip(0) * [-1, 1]
                value = fit.values[unknown]
                low, high = unknown.at(unknown.place(value) + moves).clip(*unknown.limits)
            estimates[unknown] = Estimate(value, float(low), float(high))
    return estimates


def felt(fit: Fit, search: Search) -> list[Unknown]:
    """The unknowns that have any effect on the fit's curves."""
    free = list(fit.values)
    _, slopes, tolerances = search.linearised(fit.matches, fit.values, free)
    steepest = np.abs(slopes[np.isfinite(tolerances)]).max(axis=0)
    return [unknown for unknown, slope in zip(free, steepest, strict=True) if slope > FLAT]


def is_determined(unknown: Unknown, estimate: Estimate) -> bool:
    places = unknown.place(estimate.high) - unknown.place(estimate.low)
    return bool(places < NARROW or estimate.high - estimate.low < NARROW * abs(estimate.value))


def printed_start(match: Match) -> Estimate | None:
    """Where a time series meets time zero."""
    if match.is_orbit or not (start := match.starts()[0]):
        return None
    axis = match.curve.panel.y
    share = axis.shares(np.array(start[match.y]))
    ends = axis.values(share + match.curve.tolerance * np.array([-1, 1]))
    estimate = np.array([start[match.y], *sorted(ends)])
    is_signed = match.y in match.run.scenario.model.system.signed
    return Estimate(*(estimate if is_signed else estimate.clip(0)))


def printed_horizon(matches: list[Match]) -> Estimate | None:
    """Where the last of these time series ends, unless it leaves by the top or the bottom."""
    ends = []
    for match in matches:
        curve = match.curve
        last = int(curve.printed.points[0].argmax())
        x, y = curve.shares[:, last]
        leaves = y > 1 - ON_FRAME or (y < ON_FRAME and curve.panel.y.log)
        if not match.is_orbit and (x > 1 - ON_FRAME or not leaves):
            around = curve.panel.x.values(x + curve.tolerance * np.array([-1, 1]))
            ends.append(Estimate(curve.printed.points[0, last], *sorted(around)))
    return max(ends, default=None)


def orbits_horizon(fit: Fit, engine: Engine) -> Estimate | None:
    """When our orbits all pass their printed ends. An orbit at rest could end at any later time."""
    low, high, values = 0.0, np.inf, []
    for outcome in fit.outcomes:
        match = outcome.match
        run_values = followed(match, fit.values, orbit_horizon(match.run), engine)
        if not match.is_orbit or not run_values:
            continue
        line = match.curve.in_shares(match.line(run_values))
        ends = match.curve.shares[:, [0, -1]]
        end = -int(np.hypot(*(ends - line[:, :1])).argmax())
        gaps = np.hypot(*(line - ends[:, [end]]))
        times = run_values[TIME.name]
        near = times[gaps <= match.curve.tolerance]
        if len(near) and near[-1] < times[-1] and not match.curve.is_cut_at(end):
            low, high = max(low, near[0]), min(high, near[-1])
            values.append(times[gaps.argmin()])
    if not values or not 0 < high - low < NARROW * high:
        return None
    return Estimate(float(np.clip(np.median(values), low, high)), low, high)


def rounded(estimate: Estimate) -> Estimate:
    """Without the digits that its width makes meaningless."""
    width = estimate.high - estimate.low
    if not width:
        return estimate
    digits = DIGITS - int(np.floor(np.log10(width)))
    return Estimate(*(round(float(value), digits) + 0.0 for value in estimate))
