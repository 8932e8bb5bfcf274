"""The curves among the lines in a frame: not its grid, guides, arrows, bars or markers."""

import math
from typing import NamedTuple

import numpy as np

from epirepro.tracing.printed import Array, Box
from epirepro.tracing.vector.chains import merged
from epirepro.tracing.vector.frames import TOUCH
from epirepro.tracing.vector.geometry import (
    STRAIGHT,
    at_distances,
    common,
    cut,
    densified,
    distances_along,
    extent,
    grown,
    is_rectilinear,
    is_straight,
    meets,
)
from epirepro.tracing.vector.legends import Entry, same_pen
from epirepro.tracing.vector.paths import Path, Pen

# These are shares of the frame.
SHORTEST = 0.12  # of a line that is a curve by its size alone
SHORTEST_SIBLING = 0.02  # of a line that is drawn like such a curve
SHORTEST_STRAIGHT = 0.3
STEP = 1 / 250  # between the points that are given
MARKER = 14.0  # points: the largest marker, arrowhead or letter
FEWEST_SEGMENTS = 4  # fewer make an arrow, a bracket, a bar or a guide
EDGE = 0.02  # points: a line along the frame's edge is inside it


class Line(NamedTuple):
    """A stroke, with what the frame shows of it."""

    path: Path
    pen: Pen
    runs: list[Array]
    box: Box


def curves(box: Box, paths: list[Path], entries: list[Entry]) -> tuple[list[Line], list[str]]:
    """The curves of a frame, and a note on each kind of line that might have been one."""
    samples = {entry.sample for entry in entries}
    lines = _lines(box, _rejoined(box, [path for path in paths if path not in samples]))
    straight = [line for line in lines if is_straight(line.path.points)]
    straight_paths = {line.path for line in straight}
    bent = [line for line in lines if line.path not in straight_paths]
    sure = [line for line in bent if _is_curve(line, box, entries)]
    pens = {line.pen for line in sure}
    kept = sure + [line for line in bent if line.pen in pens and _is_short_curve(line, box)]
    long = [line for line in straight if line.box.width > SHORTEST_STRAIGHT * box.width]
    kept += [line for line in long if _is_straight_curve(line, box, sure, long, entries)]
    distinct = {(line.pen, line.path.points.tobytes()): line for line in kept}
    paths_kept = {line.path for line in kept}
    guides = [
        line
        for line in straight
        if line.path not in paths_kept
        and line.box.width > SHORTEST * box.width
        and not line.pen.colour.is_grey
    ]
    notes = [f"{len(guides)} straight line(s), taken for guides"] if guides else []
    return sorted(distinct.values(), key=lambda line: line.path.order), notes


def has_areas(box: Box, paths: list[Path]) -> bool:
    """Whether a band, or an outline that we could not follow, lies in the frame."""
    return any(
        path.fill
        and not path.fill.is_white
        and len(path.points) > 10
        and path.visible.width > SHORTEST_STRAIGHT * box.width
        for path in paths
    )


def shares(line: Line, box: Box) -> Array:
    """Its points as shares of the frame: a row from the left, and a row from the bottom."""
    origin, size = np.array([box.left, box.bottom]), np.array([box.width, -box.height])
    return np.vstack([densified((run - origin) / size, STEP) for run in line.runs]).T


def _lines(box: Box, paths: list[Path]) -> list[Line]:
    lines = []
    for path in paths:
        if path.pen is None or path.pen.colour.is_white:
            continue
        if extent(path.box) < SHORTEST_SIBLING * extent(box):
            continue
        # A program that rounds its coordinates may put a curve just outside its frame.
        window = common(grown(box, 2 * STRAIGHT), grown(path.clip, EDGE))
        if meets(window, path.box) and (runs := cut(path.points, window)):
            lines.append(Line(path, path.pen, runs, common(window, path.box)))
    return lines


def _rejoined(box: Box, paths: list[Path]) -> list[Path]:
    """Joins the parts of a curve that the program itself cut where it left the frame."""

    def is_above(y: float) -> bool:
        return y < box.top + TOUCH / 2

    def is_below(y: float) -> bool:
        return y > box.bottom - TOUCH / 2

    joined: list[Path] = []
    for path in paths:
        last = joined[-1] if joined else None
        if last and last.pen == path.pen and min(last.segments, path.segments) > 1:
            (x0, y0), (x1, y1) = last.points[-1], path.points[0]
            is_out = (is_above(y0) and is_above(y1)) or (is_below(y0) and is_below(y1))
            if is_out and x1 > x0 and path.box.left >= last.box.right and not last.is_closed:
                # The detour keeps the stretch between them out of the frame.
                away = box.top - box.height if is_above(y0) else box.bottom + box.height
                detour = last.with_points(np.array([[x0, away], [x1, away]]))
                joined[-1] = merged([last, detour, path])
                continue
        joined.append(path)
    return joined


def _is_listed(line: Line, entries: list[Entry]) -> bool:
    return any(same_pen(entry.pen, line.pen) for entry in entries)


def _is_curve(line: Line, box: Box, entries: list[Entry]) -> bool:
    path = line.path
    share = max(line.box.width / box.width, line.box.height / box.height)
    if share < SHORTEST or (extent(line.box) < MARKER and path.segments < 30) or path.fill:
        return False
    if _is_box(path):
        return False
    is_listed = _is_listed(line, entries) and not line.pen.colour.is_grey
    if is_rectilinear(path.points):
        # A staircase never turns back, and it is wide.
        steps = np.diff(path.points[:, 0])
        is_onward = steps.min() > -STRAIGHT or steps.max() < STRAIGHT
        is_wide = line.box.width > 0.5 * box.width
        is_stepped = path.segments >= FEWEST_SEGMENTS or (
            path.segments == 3 and not line.pen.colour.is_grey
        )
        return is_onward and is_wide and (is_listed or is_stepped)
    if path.is_closed and path.segments <= 9:
        return False  # a rounded box, an ellipse or a polygon
    return is_listed or path.segments >= FEWEST_SEGMENTS or line.box.width > 0.7 * box.width


def _is_box(path: Path) -> bool:
    """Whether a line goes all around its own bounds, as the border of a legend does."""
    box = path.box
    length = distances_along(path.points)[-1]
    points = at_distances(path.points, np.linspace(0, length, 50))
    to_edge = np.abs(np.hstack([points - box[:2], points - box[2:]])).min(axis=1)
    return bool(length > 1.8 * (box.width + box.height) and to_edge.max() < TOUCH)


def _is_short_curve(line: Line, box: Box) -> bool:
    """Whether a small line is an orbit that starts near its end."""
    points = line.path.points
    is_open = math.dist(points[0], points[-1]) > STRAIGHT
    return is_open and line.path.segments > 8 and not line.path.fill and not is_rectilinear(points)


def _is_straight_curve(
    line: Line, box: Box, sure: list[Line], straight: list[Line], entries: list[Entry]
) -> bool:
    """Whether a straight line has its own entry in the legend, or is drawn as the curves are."""
    pen = line.pen
    is_level = line.box.height < STRAIGHT
    has_own_entry = _is_listed(line, entries) and not any(
        same_pen(pen, other.pen) for other in sure
    )
    if pen.colour.is_grey and is_level and line.path.segments < FEWEST_SEGMENTS:
        on_edge = min(line.box.top - box.top, box.bottom - line.box.top) < TOUCH
        is_grid = sum(other.pen == pen and other.box.height < STRAIGHT for other in straight) > 1
        is_whole = line.box.width > box.width - TOUCH
        # An axis need not be whole: R draws it from the first tick to the last.
        if (is_whole and is_grid) or (on_edge and not has_own_entry):
            return False
    if line.path.segments >= FEWEST_SEGMENTS and not pen.dashes:
        return True  # computed point by point
    if has_own_entry:
        return True
    if not sure:
        return not pen.colour.is_grey and not pen.dashes
    if pen.colour.is_grey and line.box.width > box.width - TOUCH:
        return False
    return any(
        (other.pen.width, other.pen.dashes) == (pen.width, pen.dashes)
        and (other.pen.colour.is_grey or not pen.colour.is_grey)
        and abs(other.box.left - line.box.left) < STRAIGHT
        and abs(other.box.right - line.box.right) < STRAIGHT
        for other in sure
    )
