"""Features of curves sampled at even steps. Each array has the axes (times, runs)."""

import numpy as np

from epirepro.model.numeric import Array

# A wave counts when it rises this far above its surroundings, as a share of the highest value.
WAVE_PROMINENCE = 0.001


def at_peak(curves: Array, peaking: Array) -> Array:
    """The value of `curves` where `peaking` is highest, refined by a parabola."""
    runs = np.arange(peaking.shape[1])
    highest = peaking.argmax(axis=0)
    middle = highest.clip(1, len(peaking) - 2)

    def slope_and_bend(values: Array) -> tuple[Array, Array]:
        before, here, after = (values[middle + shift, runs] for shift in (-1, 0, 1))
        return (after - before) / 2, after - 2 * here + before

    slope, bend = slope_and_bend(peaking)
    inside = (highest == middle) & (bend < 0)
    offset = np.where(inside, -slope / np.where(inside, bend, 1), 0.0)
    slope, bend = slope_and_bend(curves)
    refined: Array = curves[highest, runs] + slope * offset + bend * offset**2 / 2
    return np.where(np.isnan(peaking).any(axis=0), np.nan, refined)


def count_waves(curves: Array) -> Array:
    from scipy.signal import find_peaks  # slow to load, and few claims count waves

    counts = [len(find_peaks(c, prominence=WAVE_PROMINENCE * c.max())[0]) for c in curves.T]
    return np.where(np.isnan(curves).any(axis=0), np.nan, counts)


def longest_lull(curves: Array, times: Array, level: Array) -> Array:
    """The longest time spent below `level` that ends with a rise above it."""
    above = curves >= level
    last_above = np.maximum.accumulate(np.where(above, times, 0.0), axis=0)
    lulls = np.where(above[1:] & ~above[:-1], times[1:] - last_above[:-1], 0.0).max(axis=0)
    return np.where(np.isnan(curves).any(axis=0), np.nan, lulls)
