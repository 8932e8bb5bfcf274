"""Seeded samples that fill a box evenly."""

import warnings
from collections.abc import Iterator, Mapping

import numpy as np

from epirepro.model.formulas.numeric import Array

Ranges = Mapping[str, tuple[float, float]]


def unit_samples(dimensions: int, count: int, seed: int, chunk: int) -> Iterator[Array]:
    """A scrambled Sobol sequence, `chunk` points at a time, with a row for each dimension."""
    from scipy.stats import qmc  # slow to load, and most commands never sample

    sequence = qmc.Sobol(dimensions, rng=np.random.default_rng(seed))
    for start in range(0, count, chunk):
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "The balance properties")  # any count will do here
            points = sequence.random(min(chunk, count - start))
        yield points.T


def spread(unit: Array, low: float, high: float) -> Array:
    """Evenly or, over a positive range of two decades or more, evenly in the logarithm."""
    if low > 0 and high / low >= 100:
        return np.asarray(low * (high / low) ** unit)
    return low + (high - low) * unit


def sample(ranges: Ranges, count: int, seed: int) -> dict[str, Array]:
    unit = next(unit_samples(len(ranges), count, seed, count))
    return {
        name: spread(row, *ends) for row, (name, ends) in zip(unit, ranges.items(), strict=True)
    }
