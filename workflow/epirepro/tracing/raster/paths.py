"""The geometry of a path of pixels: rows of (x, y), about a pixel apart."""

import numpy as np
from scipy import ndimage

from epirepro.tracing.printed import Array

NARROW = 60.0  # degrees between the flanks of a narrow peak
TANGENT_SMOOTHING = 3.0  # points; less would follow the steps of the pixels


def length(path: Array) -> float:
    return float(np.linalg.norm(np.diff(path, axis=0), axis=1).sum())


def unit(vectors: Array) -> Array:
    """The vectors along the last axis at length one; a zero vector stays zero."""
    lengths = np.linalg.norm(vectors, axis=-1, keepdims=True)
    return np.asarray(vectors / np.maximum(lengths, np.finfo(np.float32).eps))


def angle(first: Array, second: Array) -> float:
    """Between two vectors, in degrees."""
    return float(np.degrees(np.arccos(np.clip(unit(first) @ unit(second), -1, 1))))


def tangents(path: Array) -> Array:
    return unit(ndimage.gaussian_filter1d(path, TANGENT_SMOOTHING, axis=0, order=1, mode="nearest"))


def heading(path: Array, reach: float) -> Array:
    """The step to the path's last point from the one that lies this far before it."""
    far = np.flatnonzero(np.linalg.norm(path - path[-1], axis=1) >= reach)
    return np.asarray(path[-1] - path[far[-1] if len(far) else 0])


def chord(start: Array, end: Array) -> Array:
    """The points of the straight line between two others."""
    steps = max(1, round(float(np.linalg.norm(end - start))))
    return np.linspace(start, end, steps + 1)[1:-1]


def sampled(image: Array, points: Array) -> Array:
    """The image at points whose last axis is (x, y), by bilinear interpolation."""
    places = [points[..., 1], points[..., 0]]
    return np.asarray(ndimage.map_coordinates(image, places, order=1))


def centred(path: Array, coverage: Array, width: float) -> Array:
    """Each point moved across the path to the centroid of the ink, between the pixels."""
    normals = tangents(path)[:, ::-1] * [1, -1]
    reach = width / 2 + 1  # the stroke and its anti-aliased edge
    offsets = np.linspace(-reach, reach, 4 * round(reach) + 1)
    weights = sampled(coverage, path[:, None] + offsets[:, None] * normals[:, None])
    shifts = weights @ offsets / np.maximum(weights.sum(axis=1), np.finfo(np.float32).eps)
    return np.asarray(path + shifts[:, None] * normals)


def with_tips(path: Array, coverage: Array, width: float) -> Array:
    """Adds the tips of narrow peaks and troughs, whose flanks merge before they meet."""
    reach = round(2 * width + 4)
    steps = np.arange(0, 4 * reach, 0.25)
    tips = {}
    for way in (-1, 1):
        heights = way * path[:, 1]
        for index in np.flatnonzero(heights == ndimage.maximum_filter1d(heights, 2 * reach + 1)):
            if not reach <= index < len(path) - reach:
                continue
            if angle(path[index - reach] - path[index], path[index + reach] - path[index]) > NARROW:
                continue
            ray = path[index] + steps[:, None] * [0, way]
            beyond = steps[sampled(coverage, ray) < 0.5]
            if len(beyond) and beyond[0] > width / 2:
                tips[index + 1] = path[index] + [0, way * (beyond[0] - width / 2)]
    return np.insert(path, list(tips), list(tips.values()), axis=0) if tips else path
