"""Seeded samples that fill a box evenly."""

import warnings
from collections.abc import Iterator, Mapping

import numpy as np

from epirepro.model.formulas.numeric import Array

Ranges = Mapping[str, tuple[float, float]]
# Over a ratio of two decades or more, even samples would all but miss the low end.
LOGARITHMIC_RATIO = 100


def unit_samples(dimensions: int, count: int, seed: int, chunk: int) -> Iterator[Array]:
    """A scrambled Sobol sequence, `chunk` points at a time, with a row for each dimension.

    Sobol, USSR Computational Mathematics and Mathematical Physics 7 (1967).
    """
    from scipy.stats import qmc  # slow to load, and most commands never sample

    sequence = qmc.Sobol(dimensions, rng=np.random.default_rng(seed))
    for start in range(0, count, chunk):
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "The balance properties")  # any count will do here
            points = sequence.random(min(chunk, count - start))
        yield points.T


def is_wide(low: float, high: float) -> bool:
    return low > 0 and high / low >= LOGARITHMIC_RATIO


def spread(unit: Array, low: float, high: float) -> Array:
    """Points of [0, 1], spread evenly over a range, or over the logarithm of a wide one."""
    if is_wide(low, high):
        return np.asarray(low * (high / low) ** unit)
    return low + (high - low) * unit
