"""The boxes on a page that may be the frames of plots. Their ticks decide which are."""

from collections import defaultdict
from dataclasses import dataclass
from enum import IntEnum
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from epirepro.tracing.printed import Array, Box
from epirepro.tracing.vector.geometry import STRAIGHT, extent, is_rectilinear
from epirepro.tracing.vector.paths import Path

SMALLEST = 18.0  # points, of a frame's side
MOST_OBLONG = 12.0  # a narrower box is a colour bar or a table's row
TOUCH = 1.0  # points: lines that end this close meet
LONGEST_TICK = 12.0  # points
SHORTEST_TICK = 0.4
DETACHED = 0.3  # of an axis: how far it may stand from the other
MOST_CORNERS = 12  # a path with more is no frame, tick or grid line
MOST_RULES = 1500  # in one direction: more are hatching or a mesh, and only the longest count


class Kind(IntEnum):
    """What shows a frame, from the surest sign to the least."""

    CORNER = 0  # a box, or two spines that meet
    BACKGROUND = 1  # a filled rectangle, as in ggplot2
    AXES = 2  # two ticked lines that stand apart, as in R, or that cross
    GRID = 3


@dataclass(frozen=True)
class Frame:
    box: Box
    kind: Kind
    x_line: float  # how far down the page the x axis runs
    y_line: float  # how far across the page the y axis runs


class Rules(NamedTuple):
    """The level or the upright segments of a page, each an entry of these arrays."""

    place: Array  # across its direction
    start: Array
    end: Array
    grey: Array  # 1 or 0

    def where(self, chosen: np.ndarray) -> "Rules":
        return Rules(*(column[chosen] for column in self))

    def long(self) -> "Rules":
        lengths = self.end - self.start
        chosen = self.where(np.flatnonzero(lengths >= SMALLEST))
        _, first = np.unique(np.round(chosen[:3], 1), axis=1, return_index=True)
        return chosen.where(first[np.argsort((chosen.start - chosen.end)[first])[:MOST_RULES]])

    def ticks_on(self, line: float, start: float, end: float) -> "Rules":
        """Those that are short, and stand on this stretch of a line across them."""
        return self.where(
            (self.end - self.start <= LONGEST_TICK)
            & (self.start - TOUCH <= line)
            & (line <= self.end + TOUCH)
            & (start - TOUCH <= self.place)
            & (self.place <= end + TOUCH)
        )


def page_rules(paths: list[Path]) -> tuple[Rules, Rules]:
    """The level segments, and the upright ones."""
    level, upright = [], []
    for path in paths:
        if path.pen is None or (len(path.points) > MOST_CORNERS and not _is_rule(path)):
            continue
        grey = path.pen.colour.is_grey
        box = path.box
        corners = [box[:2], box[2:]] if _is_rule(path) else path.points.tolist()
        for (x0, y0), (x1, y1) in pairwise(corners):
            across, down = abs(x1 - x0), abs(y1 - y0)
            if down < STRAIGHT and across >= SHORTEST_TICK:
                level.append(((y0 + y1) / 2, min(x0, x1), max(x0, x1), grey))
            elif across < STRAIGHT and down >= SHORTEST_TICK:
                upright.append(((x0 + x1) / 2, min(y0, y1), max(y0, y1), grey))
    return _rules(level), _rules(upright)


def candidate_frames(paths: list[Path], level: Rules, upright: Rules) -> list[Frame]:
    """The surest kinds come first, and the larger of a kind."""
    long_level, long_upright = level.long(), upright.long()
    frames = [
        *_corners(long_level, long_upright),
        *_backgrounds(paths),
        *_axes(_ticked(long_level, upright), _ticked(long_upright, level)),
        *_grids(long_level),
    ]
    frames.sort(key=lambda frame: (frame.kind, -frame.box.width * frame.box.height))
    distinct: dict[tuple[int, ...], Frame] = {}
    for frame in frames:
        side = min(frame.box.width, frame.box.height)
        if side >= SMALLEST and extent(frame.box) <= MOST_OBLONG * side:
            key = tuple(round(edge) for edge in (*frame.box, frame.x_line, frame.y_line))
            distinct.setdefault(key, frame)
    return list(distinct.values())


def is_rectangle(path: Path) -> bool:
    return 4 <= len(path.points) <= 6 and not _is_rule(path) and is_rectilinear(path.points)


def _is_rule(path: Path) -> bool:
    return min(path.box.width, path.box.height) < STRAIGHT


def _rules(rows: list[tuple[float, float, float, bool]]) -> Rules:
    return Rules(*np.array(rows, dtype=float).reshape(-1, 4).T)


def _boxed(box: Box, kind: Kind) -> Frame:
    return Frame(box, kind, box.bottom, box.left)


def _corners(level: Rules, upright: Rules) -> list[Frame]:
    meet = (np.abs(level.start[:, None] - upright.place) <= TOUCH) & (
        np.abs(level.place[:, None] - upright.end) <= TOUCH
    )
    boxes = [
        Box(*map(float, (upright.place[up], upright.start[up], level.end[on], level.place[on])))
        for on, up in np.argwhere(meet)
    ]
    return [_boxed(box, Kind.CORNER) for box in boxes]


def _backgrounds(paths: list[Path]) -> list[Frame]:
    filled = [path for path in paths if path.fill and extent(path.box) >= SMALLEST]
    return [_boxed(path.visible, Kind.BACKGROUND) for path in filled if is_rectangle(path)]


def _ticked(lines: Rules, across: Rules) -> Rules:
    short = across.where(across.end - across.start <= LONGEST_TICK)
    counts = [len(short.ticks_on(*line).place) for line in zip(*lines[:3], strict=True)]
    return lines.where((np.array(counts) >= 2) & (lines.grey == 1))


def _axes(level: Rules, upright: Rules) -> list[Frame]:
    frames = []
    for y, left, right, _ in np.transpose(level).tolist():
        for x, top, bottom, _ in np.transpose(upright).tolist():
            is_left = left - DETACHED * (right - left) < x < right - SMALLEST / 2
            is_above = top + SMALLEST / 2 < y < bottom + DETACHED * (bottom - top)
            if is_left and is_above:
                frames.append(Frame(Box(min(x, left), top, right, max(y, bottom)), Kind.AXES, y, x))
    return frames


def _grids(level: Rules) -> list[Frame]:
    """The boxes of three or more level lines with the same ends, at even steps."""
    places = defaultdict(list)
    for y, left, right, _ in np.transpose(level.where(level.grey == 1)).tolist():
        places[round(left, 1), round(right, 1)].append(y)
    frames = []
    for (left, right), found in places.items():
        rows = np.sort(found)
        steps = np.diff(rows)
        if len(rows) >= 3:
            for run in np.split(rows, np.flatnonzero(steps > 1.2 * np.median(steps)) + 1):
                if len(run) >= 3:
                    frames.append(
                        _boxed(Box(left, run[0].item(), right, run[-1].item()), Kind.GRID)
                    )
    return frames
