"""Plots in three dimensions, which a slanted axis with ticks gives away."""

import numpy as np

from epirepro.tracing.printed import Array, Box
from epirepro.tracing.vector.frames import LONGEST_TICK, MOST_CORNERS, SMALLEST, TOUCH
from epirepro.tracing.vector.geometry import bounds, meets, union
from epirepro.tracing.vector.paths import Path

LEAST_SLANT = 0.03  # the sine of the angle to the nearer edge of the page
FEWEST_TICKS = 3
UNEVEN = 1.5  # the ratio of the steps between ticks that perspective can explain
CORNER = 0.08  # of an axis: how far from its end the next one may start
MOST_LINES = 400  # more are a mesh, and only the longest can be axes


def slanted_plots(paths: list[Path]) -> list[Box]:
    """The box of each plot that has a slanted axis."""
    grey = [
        np.stack([path.points[:-1], path.points[1:]], axis=1)
        for path in paths
        if path.pen and path.pen.colour.is_grey and len(path.points) <= MOST_CORNERS
    ]
    if not grey:
        return []
    segments = np.concatenate(grey)
    steps = np.abs(segments[:, 1] - segments[:, 0])
    lengths = np.hypot(*steps.T)
    short = segments[(lengths > TOUCH / 2) & (lengths <= LONGEST_TICK)]
    long = np.argsort(-lengths)[: min(MOST_LINES, np.sum(lengths > SMALLEST))]
    boxes: list[Box] = []
    for index in long[steps[long].min(axis=1) > LEAST_SLANT * lengths[long]]:
        if not _has_ticks(segments[index], short):
            continue
        joined = _joined(segments[index], segments[long], CORNER * lengths[index])
        if len(joined) > 1:
            box = bounds(joined.reshape(-1, 2))
            touched = [other for other in boxes if meets(other, box)]
            boxes = [other for other in boxes if other not in touched] + [union([box, *touched])]
    return boxes


def _has_ticks(line: Array, short: Array) -> bool:
    length = np.hypot(*(line[1] - line[0]))
    way = (line[1] - line[0]) / length
    along = (short - line[0]) @ way
    across = (short - line[0]) @ np.array([-way[1], way[0]])
    on_it = (
        (across.min(axis=1) < TOUCH / 4)
        & (across.max(axis=1) > -TOUCH / 4)
        & (np.ptp(across, axis=1) > TOUCH / 2)
        & (along.max(axis=1) > 0)
        & (along.min(axis=1) < length)
    )
    steps = np.diff(np.unique(along[on_it].mean(axis=1).round()))
    if len(steps) < FEWEST_TICKS - 1:
        return False
    usual = np.median(steps)
    even = steps[(steps < UNEVEN * usual) & (steps > usual / UNEVEN)]
    return bool(len(even) >= FEWEST_TICKS - 1 and even.sum() > length / 2)


def _joined(line: Array, lines: Array, reach: float) -> Array:
    """The lines that lead to this one, corner by corner."""
    ends = line
    for _ in range(3):  # as many corners as lie between a box's opposite ones
        apart = np.linalg.norm(lines[:, :, None] - ends, axis=-1).min(axis=(1, 2))
        joined: Array = lines[apart < reach]
        ends = joined.reshape(-1, 2)
    return joined
