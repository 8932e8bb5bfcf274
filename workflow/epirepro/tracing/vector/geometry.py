"""Boxes and polylines on a page. A polyline has a row for each vertex."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from epirepro.tracing.printed import Array, Box

STRAIGHT = 0.15  # points: how far a program's rounding moves a vertex off its line


def bounds(points: Array) -> Box:
    return Box(*points.min(axis=0).tolist(), *points.max(axis=0).tolist())


def union(boxes: Iterable[Box]) -> Box:
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return Box(min(lefts), min(tops), max(rights), max(bottoms))


def common(one: Box, other: Box) -> Box:
    """The part that two boxes share. Its width or height is negative if there is none."""
    return Box(
        max(one.left, other.left),
        max(one.top, other.top),
        min(one.right, other.right),
        min(one.bottom, other.bottom),
    )


def grown(box: Box, margin: float) -> Box:
    return Box(box.left - margin, box.top - margin, box.right + margin, box.bottom + margin)


def holds(outer: Box, inner: Box) -> bool:
    return common(outer, inner) == inner


def meets(one: Box, other: Box) -> bool:
    return (
        one.left <= other.right
        and other.left <= one.right
        and one.top <= other.bottom
        and other.top <= one.bottom
    )


def gap(one: Box, other: Box) -> float:
    """The larger of the horizontal and the vertical space between two boxes."""
    shared = common(one, other)
    return max(0.0, -shared.width, -shared.height)


def extent(box: Box) -> float:
    return max(box.width, box.height)


def area(box: Box) -> float:
    return max(box.width, 0.0) * max(box.height, 0.0)


def middle(box: Box) -> tuple[float, float]:
    return (box.left + box.right) / 2, (box.top + box.bottom) / 2


def distances_along(points: Array) -> Array:
    steps = np.hypot(*np.diff(points, axis=0).T)
    return np.concatenate([[0.0], np.cumsum(steps)])


def at_distances(points: Array, distances: Array) -> Array:
    along = distances_along(points)
    return np.column_stack([np.interp(distances, along, column) for column in points.T])


def is_straight(points: Array) -> bool:
    chord = points[-1] - points[0]
    offsets = points - points[0]
    across = offsets[:, 0] * chord[1] - offsets[:, 1] * chord[0]
    return bool(np.abs(across).max() < STRAIGHT * np.hypot(*chord))


def is_rectilinear(points: Array) -> bool:
    """Whether it runs only across and up, as a box or a staircase does."""
    steps = np.abs(np.diff(points, axis=0))
    return bool(steps.min(axis=1).sum() < STRAIGHT)


def densified(points: Array, step: float) -> Array:
    """The same line, with vertices added so that none is further than a step from the next."""
    lengths = np.hypot(*np.diff(points, axis=0).T)
    counts = np.concatenate([[0], np.cumsum(np.ceil(lengths / step))])
    wanted = np.arange(counts[-1] + 1)
    return np.column_stack([np.interp(wanted, counts, column) for column in points.T])


def cut(points: Array, box: Box) -> list[Array]:
    """The runs of a line that lie in a box, by the clipping of Liang and Barsky (1984)."""
    if holds(box, bounds(points)):
        return [points]
    starts, steps = points[:-1], np.diff(points, axis=0)
    divisors = np.where(steps == 0, np.finfo(float).eps, steps)
    low = (np.array(box[:2]) - starts) / divisors
    high = (np.array(box[2:]) - starts) / divisors
    enters = np.minimum(low, high).max(axis=1).clip(min=0)
    leaves = np.maximum(low, high).min(axis=1).clip(max=1)
    seen = np.flatnonzero(enters < leaves)
    if not len(seen):
        return []
    breaks = np.flatnonzero((np.diff(seen) > 1) | (leaves[seen[:-1]] < 1)) + 1
    runs = []
    for first, last in pairwise([0, *breaks, len(seen)]):
        run = seen[first:last]
        entry = starts[run[0]] + enters[run[0]] * steps[run[0]]
        runs.append(np.vstack([entry, starts[run] + leaves[run, None] * steps[run]]))
    return runs
