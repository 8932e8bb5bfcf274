"""The frames of an image: boxes, pairs of spines, shaded rectangles and bare grids."""

from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from epirepro.tracing.printed import Array, Box

SMALLEST = 40  # pixels each way
LINE_CONTRAST = 0.06  # by which the palest grid is darker than its surroundings
PALE = 0.3  # the darkness under which a line may be a grid's rather than a spine
OVERSHOOT = 0.04  # of its length: how far a spine, or its last tick, may pass the corner
SET_OFF = 0.1  # of its length: how far a spine may stop short of the corner
SIDE = 0.75  # the share of a side that its spine covers, though set off from both corners
MOST_LINES = 300  # each way; more are hatching or a table, and the longest are kept
SAME = 0.75  # the share of their union that two findings of one frame have in common


class Line(NamedTuple):
    """A level or an upright line, in pixels."""

    place: float
    start: float
    end: float
    thickness: float
    darkness: float  # of its lightest band, so that only black and grey count

    @property
    def length(self) -> float:
        return self.end - self.start


class Mark(NamedTuple):
    """A tick mark, or the foot of a grid line."""

    place: float
    length: int
    is_inside: bool = False


@dataclass(frozen=True)
class Frame:
    box: Box
    thickness: float
    x_marks: list[Mark]
    y_marks: list[Mark]


def frames(pixels: Array) -> list[Frame]:
    """Everything that is shaped like a frame, the boxes of legends among them."""
    darkness = 1 - pixels.min(axis=-1)
    greyness = 1 - pixels.max(axis=-1)
    thickest = max(7, round(max(darkness.shape) / 120))
    thin = ndimage.white_tophat(darkness, thickest) > LINE_CONTRAST
    drawn = thin | (darkness > 0.5)
    level = _lines(drawn, greyness, thickest)
    upright = _lines(drawn.T, greyness.T, thickest)

    boxes = _cornered(level, upright)
    for box in [*_shaded(darkness, thickest), *_gridded(level, upright)]:
        if all(
            shared_area(box, other) < 0.5 * _area(box) for other, _ in boxes if _near(box, other)
        ):
            boxes.append((box, 0.0))
    return [Frame(box, thickness, *_marks_of(greyness, box, thickness)) for box, thickness in boxes]


def shared_area(one: Box, other: Box) -> float:
    width = min(one.right, other.right) - max(one.left, other.left)
    height = min(one.bottom, other.bottom) - max(one.top, other.top)
    return max(width, 0) * max(height, 0)


def holds(outer: Box, inner: Box) -> bool:
    return outer != inner and shared_area(outer, inner) > 0.9 * _area(inner)


def _area(box: Box) -> float:
    return box.width * box.height


def _near(one: Box, other: Box) -> bool:
    """Whether they are of about one size, unlike a frame and its legend or the image's border."""
    return 0.7 < _area(one) / _area(other) < 1 / 0.7


def _lines(drawn: np.ndarray, greyness: Array, thickest: int) -> list[Line]:
    """The level lines. Of a line and the curves that lie along it, only the longest rows count."""
    long = ndimage.minimum_filter1d(drawn, SMALLEST + 1, axis=1, mode="constant")
    labels, _ = ndimage.label(ndimage.maximum_filter1d(long, SMALLEST + 1, axis=1))
    lines = []
    for number, (rows, columns) in enumerate(ndimage.find_objects(labels), 1):
        shape = labels[rows, columns] == number
        counts = shape.sum(axis=1)
        full = np.flatnonzero(counts >= 0.9 * counts.max())
        if len(full) > thickest:
            continue
        weights = np.percentile(greyness[rows, columns][full], 60, axis=1) + 0.01
        place = rows.start + float(np.average(full, weights=weights)) + 0.5
        start, end = columns.start + np.flatnonzero(shape[full].any(axis=0))[[0, -1]]
        thickness = float((weights > weights.max() / 3).sum())
        lines.append(Line(place, float(start), float(end + 1), thickness, float(weights.max())))
    return sorted(lines, key=lambda line: -line.length)[:MOST_LINES]


def _cornered(level: list[Line], upright: list[Line]) -> list[tuple[Box, float]]:
    """The frames whose left and bottom spines meet, or nearly, with the spines' thickness."""
    found = []
    for bottom, left in product(level, upright):
        is_pale = min(bottom.darkness, left.darkness) < PALE
        passes = [(left.place - bottom.start, bottom), (left.end - bottom.place, left)]
        if any(
            by > (line.thickness + 2 if is_pale else max(10, OVERSHOOT * line.length))
            or by < (-2 if is_pale else -SET_OFF * line.length)
            for by, line in passes
        ):
            continue
        top = _closing_side(level, left.start, left.length, (left.place, bottom.end))
        right = _closing_side(upright, bottom.end, bottom.length, (left.start, bottom.place))
        box = Box(left.place, top, right, bottom.place)
        if min(box.width, box.height) >= SMALLEST:
            meets = all(by >= -2 for by, _ in passes)
            rank = (meets, round(bottom.darkness + left.darkness, 1), _area(box))
            found.append((rank, box, max(bottom.thickness, left.thickness)))
    kept: list[tuple[Box, float]] = []
    for (meets, *_), box, thickness in sorted(found, reverse=True):
        shares = [shared_area(box, other) / max(_area(box), _area(other)) for other, _ in kept]
        if max(shares, default=0) < (SAME if meets else 0.3):
            kept.append((box, thickness))
    return kept


def _closing_side(lines: list[Line], end: float, length: float, span: tuple[float, float]) -> float:
    """The place of the top or right spine, or else the end of the spine that it would meet.

    A spine runs along most of the frame's `span`, unlike the border of a legend in the corner.
    """
    reach = max(10, OVERSHOOT * length)
    sides = [
        line
        for line in lines
        if abs(line.place - end) <= reach
        and min(line.end, span[1]) - max(line.start, span[0]) >= SIDE * (span[1] - span[0])
        and line.darkness > LINE_CONTRAST
        and (line.darkness > PALE or abs(line.place - end) <= line.thickness + 1)
    ]
    return min((line.place for line in sides), key=lambda place: abs(place - end), default=end)


def _shaded(darkness: Array, thickest: int) -> list[Box]:
    """Rectangles that are darker than the page, across any white grid on them."""
    page = np.median(np.concatenate([darkness[0], darkness[-1], darkness[:, 0], darkness[:, -1]]))
    tinted = ndimage.minimum_filter(darkness > page + 0.025, 3)
    joined = ndimage.minimum_filter(ndimage.maximum_filter(tinted, thickest + 2), thickest)
    solid = ndimage.maximum_filter(ndimage.minimum_filter(joined, SMALLEST + 1), SMALLEST + 1)
    labels, _ = ndimage.label(solid)
    return [
        Box(columns.start, rows.start, columns.stop, rows.stop)
        for rows, columns in ndimage.find_objects(labels)
        if solid[rows, columns].mean() > 0.9
    ]


def _gridded(level: list[Line], upright: list[Line]) -> list[Box]:
    """The extents of grids: three or more pale level lines with the same ends."""
    boxes = []
    left = [line for line in level if line.darkness < 2 * PALE]
    while left:
        first = left[0]
        reach = max(3, OVERSHOOT * first.length / 2)
        group = [
            line
            for line in left
            if abs(line.start - first.start) <= reach and abs(line.end - first.end) <= reach
        ]
        left = [line for line in left if line not in group]
        places = [line.place for line in group]
        crossing = [line for line in upright if first.start <= line.place <= first.end]
        spans = {
            (line.start, line.end)
            for line in crossing
            if sum(line.start <= place <= line.end for place in places) >= 3
        }
        for top, bottom in sorted(spans, key=lambda span: span[0] - span[1]) or [
            (min(places), max(places))
        ]:
            if len(group) >= 3 and bottom - top >= SMALLEST:
                boxes.append(Box(first.start, top, first.end, bottom))
    return boxes


def _marks_of(greyness: Array, box: Box, thickness: float) -> tuple[list[Mark], list[Mark]]:
    across = _side_marks(greyness, box.bottom, box.top, (box.left, box.right), thickness)
    down = _side_marks(greyness.T, box.left, box.right, (box.top, box.bottom), thickness)
    return across, down


def _side_marks(
    greyness: Array, spine: float, opposite: float, span: tuple[float, float], thickness: float
) -> list[Mark]:
    """The marks outside a spine, or else those inside it and inside the opposite side."""
    outwards = 1 if spine > opposite else -1
    outside = _marks(greyness, spine, outwards, span, thickness)
    if len(outside) >= 3:
        return outside
    inside = _marks(greyness, spine, -outwards, span, thickness)
    inside += _marks(greyness, opposite, outwards, span, thickness)
    return [mark._replace(is_inside=True) for mark in inside]


def _marks(
    greyness: Array, spine: float, way: int, span: tuple[float, float], thickness: float
) -> list[Mark]:
    """The narrow strokes that stand on one side of a level spine."""
    longest = max(8, round(0.02 * (span[1] - span[0])))
    rows = np.floor(spine + way * (thickness / 2 + 0.6 + np.arange(longest))).astype(int)
    rows = rows[(rows >= 0) & (rows < len(greyness))]
    if len(rows) < 2:
        return []
    first = max(0, int(span[0] - thickness - 2))
    strip = greyness[rows, first : int(span[1] + thickness + 3)]
    contrast = np.abs(strip - np.median(strip, axis=1, keepdims=True))
    profile = contrast[:2].min(axis=0)
    labels, _ = ndimage.label(profile > max(0.04, 0.15 * profile.max()))
    marks = []
    for (columns,) in ndimage.find_objects(labels):
        weights = profile[columns]
        if len(weights) <= 2 * thickness + 4:
            middle = float(np.average(np.arange(len(weights)), weights=weights))
            shown = contrast[:, columns].max(axis=1) > weights.max() / 2
            marks.append(Mark(first + columns.start + middle + 0.5, int(np.cumprod(shown).sum())))
    return marks
