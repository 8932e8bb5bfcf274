"""A check of a reproduction number against the growth of a small infection.

With its new infections divided by the number, an infection neither grows nor dies out; see the
proof of Theorem 2 in van den Driessche and Watmough (2002). So it grows exactly if the number is
above one. The growth here comes from the rates themselves at a tiny seed, with no derivative.
"""

from collections.abc import Sequence

import numpy as np
import sympy as sp

from epirepro.analysis.steady.stability import growth_rate, spectra
from epirepro.model.formulas.numeric import Array, Mask, evaluate
from epirepro.model.model import Batch

# Shares of the population, tried in turn. The first is so small that I^1.1 is nothing beside I.
# The others are for rates such as 1 - exp(-I), which round so small a seed away.
SEEDS = (1e-200, 1e-8, 1e-11, 1e-14)
# The number is confirmed to this share of itself, and to `NEAR_ZERO`. The larger seeds allow no
# closer check.
MARGIN = 1e-5
NEAR_ZERO = 1e-7
# Far below any real rate, and far above what a trace of infection causes at second order.
SMALLEST_REAL_RATE = 1e-40


def confirmed(
    batch: Batch, state: Array, incidence: Sequence[sp.Expr], dilution: Array, numbers: Array
) -> Mask:
    """Whether a seed grows with `incidence` divided by a little less than the number, and dies
    out with it divided by a little more.
    """
    agrees = np.zeros(len(batch), dtype=bool)
    for seed in SEEDS:
        runs = np.flatnonzero(np.isfinite(numbers) & ~agrees)
        if not len(runs):
            break
        infections, others = _rates_per_seed(batch[runs], state[:, runs], incidence, seed)
        others -= dilution[runs, None, None] * np.eye(len(incidence))
        gap = MARGIN * numbers[runs] + NEAR_ZERO
        less = numbers[runs] - gap
        grows = (less <= 0) | (_growth(infections, others, less) > 0)
        dies_out = _growth(infections, others, numbers[runs] + gap) < 0
        agrees[runs] = grows & dies_out
    return agrees


def leads_to_infection(infections: Array, transitions: Array) -> Mask:
    """By run and infected state: whether it is infectious, or leads to a state that is."""
    spreads: Mask = np.array((infections != 0).any(axis=1))
    for _ in range(transitions.shape[1]):  # no path is longer
        spreads = spreads | np.any((transitions != 0) & spreads[..., None], axis=1)
    return spreads


def _rates_per_seed(
    batch: Batch, state: Array, incidence: Sequence[sp.Expr], seed: float
) -> tuple[Array, Array]:
    """New infections, and all other changes, with the axes (runs, infected, the state seeded)."""
    system = batch.system
    count = len(system.infected)
    size = seed * batch.population
    seeded = np.eye(count)[..., None] * size
    values = batch.values(state) | dict(zip(system.infected, seeded, strict=True))

    def per_seed(rates: Sequence[sp.Expr]) -> Array:
        rows = [np.broadcast_to(evaluate(rate, values), (count, len(batch))) for rate in rates]
        slopes = np.moveaxis(np.array(rows) / size, -1, 0)
        return np.where(np.abs(slopes) < SMALLEST_REAL_RATE, 0.0, slopes)

    with np.errstate(all="ignore"):
        infections = per_seed(incidence)
        changes = per_seed([system.rates[row] for row in np.flatnonzero(system.is_infected)])
        return infections, changes - infections


def _growth(infections: Array, others: Array, divisors: Array) -> Array:
    """The rate at which the seed grows in the long run, among the states that pass it on."""
    spreads = leads_to_infection(infections, others)
    with np.errstate(all="ignore"):
        matrices = infections / divisors[:, None, None] + others
    dying_out = -np.eye(spreads.shape[1])
    return growth_rate(
        spectra(np.where(spreads[:, None] & spreads[..., None], matrices, dying_out))
    )
