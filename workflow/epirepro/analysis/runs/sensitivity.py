"""How much each input matters: Sobol indices, and Shapley values between two settings."""

import math

import numpy as np
import pandas as pd

from epirepro.model.formulas.numeric import Array
from epirepro.solve.sampling import unit_samples

RESAMPLES = 400


def sobol_design(inputs: int, samples: int, seed: int, runs: range) -> Array:
    """Some runs of Saltelli's design in the unit cube: A, then B, then A with each row from B."""
    first, second = next(unit_samples(2 * inputs, samples, seed, samples)).reshape(2, inputs, -1)
    block, column = np.divmod(np.array(runs), samples)
    from_second = (block == 1) | (block == np.arange(2, inputs + 2)[:, None])
    return np.where(from_second, second[:, column], first[:, column])


def sobol_table(names: list[str], outcomes: Array, seed: int) -> pd.DataFrame:
    """First-order and total indices from the outcomes of the whole design, with 95% intervals.

    The intervals are bootstrap percentiles. They treat the points as independent, which a Sobol
    sequence improves on, so they err on the wide side.
    """
    from scipy.stats import sobol_indices

    blocks = outcomes.reshape(len(names) + 2, 1, -1)
    count = blocks.shape[-1]

    def indices(chosen: Array) -> Array:
        given = {"f_A": chosen[0], "f_B": chosen[1], "f_AB": chosen[2:]}
        found = sobol_indices(func=given, n=count)
        return np.array([found.first_order, found.total_order])

    # SciPy's own bootstrap of these indices takes no seed.
    random = np.random.default_rng(seed)
    resampled = [indices(blocks[..., random.integers(count, size=count)]) for _ in range(RESAMPLES)]
    low, high = np.percentile(resampled, [2.5, 97.5], axis=0)
    columns = {
        f"{kind}{suffix}": values[row]
        for row, kind in enumerate(("first", "total"))
        for suffix, values in (("", indices(blocks.copy())), ("_low", low), ("_high", high))
    }
    return pd.DataFrame({"input": names, **columns})


def shapley_values(outcomes: Array) -> Array:
    """Each cause's share of a change: its effect, averaged over every order of applying them.

    `outcomes[n]` is the outcome with those causes applied whose bits are set in n.
    """
    causes = len(outcomes).bit_length() - 1
    shares = np.zeros(causes)
    for applied in range(len(outcomes) - 1):
        weight = 1 / (causes * math.comb(causes - 1, applied.bit_count()))
        for cause in (cause for cause in range(causes) if not applied >> cause & 1):
            shares[cause] += weight * (outcomes[applied | 1 << cause] - outcomes[applied])
    return shares
