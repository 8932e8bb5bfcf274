"""Reasons to doubt a fit."""

from collections.abc import Iterator

import numpy as np
from scipy.special import chdtrc

from epirepro.base.numbers import readable
from epirepro.fitting.data import Target
from epirepro.fitting.intervals import Uncertainty
from epirepro.model.formulas.numeric import Array

FEWEST_VALUES = 8  # to see a pattern in
FEW_RUNS = -2.6  # standard deviations, which chance passes about once in 200
UNLIKELY = 0.005
SMALL_COUNT = 3  # below it, most counts lie under their mean even when the model is right


def doubts(found: Uncertainty, cumulative: bool) -> Iterator[str]:
    if not found.best.converged:
        yield "The fit stopped before it converged; give better values."
    if vague := found.vague():
        yield f"The data cannot identify {', '.join(vague)}: fix one, or observe more."
    yield from _at_bounds(found)
    for column, target in enumerate(found.problem.targets):
        yield from (misfits := list(_misfit(found, column, target)))
        if target.begin is None and _keeps_rising(target):
            yield (
                f"{target.name} hardly ever falls, like a running total. If it is one, its errors "
                "add up and the intervals are too narrow: use --count with --cumulative."
            )
        elif not cumulative and _keeps_rising(target) and (misfits or _levels_off(target.values)):
            yield f"{target.name} looks like a running total. If it is one, add --cumulative."


def _at_bounds(found: Uncertainty) -> Iterator[str]:
    problem = found.problem
    values, first = problem.values(found.best.point), problem.values(problem.first)
    for name, value, size in zip(problem.free, values, np.abs(first), strict=True):
        for side, bound in zip(("lower", "upper"), problem.bounds.get(name, ()), strict=False):
            # A logarithm only nears a bound of zero.
            if np.isclose(value, bound, rtol=1e-6, atol=0 if bound else 1e-3 * size + 1e-9):
                yield (
                    f"{name} is at its {side} bound, {readable(bound)}. The data would take it "
                    "further, so the estimates rest on that bound and the intervals are rough."
                )


def _misfit(found: Uncertainty, column: int, target: Target) -> Iterator[str]:
    noise, data = found.noise, target.values
    own, kind = noise.column == column, noise.kinds[column]
    means = found.best.means[own]
    misses = data - means
    if kind == "normal":
        telling = np.full(len(data), np.abs(misses).max() > 1e-3 * np.abs(data).max())
    else:
        telling = np.maximum(means, data) >= SMALL_COUNT
        telling &= (np.abs(misses) > 1 + 0.1 * np.sqrt(data)).any()  # more than rounding
        if (data != data.round()).any():
            yield (
                f"{target.name} has fractions, and '{kind}' errors are for whole counts. "
                "For rates or averages, use --errors normal."
            )
    if _too_few_runs(misses[telling][np.argsort(target.end[telling], kind="stable")] > 0):
        yield (
            f"The curve misses {target.name}: the data stay above or below it for long stretches. "
            "The intervals assume that the model is right, so do not trust them."
        )
    if kind == "poisson" and telling.any():
        freedom = max(telling.sum() - len(found.root) * own.mean(), 1)
        pearson = (misses**2 / noise.variance(found.best.means)[own])[telling].sum()
        if chdtrc(freedom, pearson) < UNLIKELY:
            yield (
                f"{target.name} varies {readable(pearson / freedom, 3)} times as much as Poisson "
                "counts would, so the intervals are too narrow: use --errors negbin."
            )
    if kind == "negbin" and noise.excess[column] > 1:
        yield f"{target.name} scatters by more than the curve's own height (k < 1); see the plot."


def _too_few_runs(above: Array) -> bool:
    """Wald and Wolfowitz's test on the signs of the residuals."""
    count = len(above)
    if count < FEWEST_VALUES:
        return False
    runs, expected = 1 + (above[1:] != above[:-1]).sum(), 1 + 2 * above.sum() * (1 - above.mean())
    variance = max((expected - 1) * (expected - 2) / (count - 1), 0)
    return bool(runs == 1 or runs - expected < FEW_RUNS * np.sqrt(variance))


def _keeps_rising(target: Target) -> bool:
    steps = np.diff(target.values[np.argsort(target.end, kind="stable")])
    return bool(len(steps) >= FEWEST_VALUES - 1 and (steps < 0).sum() < 0.05 * (steps > 0).sum())


def _levels_off(values: Array) -> bool:
    """New cases too keep rising early in an outbreak, but ever faster."""
    return bool(np.diff(values).argmax() < 0.7 * len(values))
