"""The curves inside one frame of an image."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage

from epirepro.tracing.printed import Array, Box, UnreadableError
from epirepro.tracing.raster.colours import FAINT, GRID_INK, VISIBLE, Ink, is_grey, separated
from epirepro.tracing.raster.doubts import (
    LETTER,
    stops_early,
    with_clear_ends,
    without_hidden_corners,
)
from epirepro.tracing.raster.frames import Frame, Mark
from epirepro.tracing.raster.lettering import window
from epirepro.tracing.raster.overlaps import OWN, is_fringe, with_overlaps
from epirepro.tracing.raster.paths import sampled
from epirepro.tracing.raster.skeleton import Mask
from epirepro.tracing.raster.strokes import Stroke, strokes

FILL = 0.03  # the share of the frame's longer side from which a shape is an area, not a line
DARK_FILL = 0.8  # the ink of an area on which no line is looked for; black has √3
MOST_FILLED = 0.4  # the share of a frame that areas may take
FILL_SHADES = 12  # more shades of area than this are a gradient
GRID_PARTS = 10  # a grid line, even dotted, shows in nearly every such part of its row
LONG_GAP = 0.06  # of the frame's longer side: a longer gap in a curve is reported
LEAST_LINE = 0.06  # the pixels that a colour needs, as a share of the frame's longer side


@dataclass(frozen=True)
class Drawing:
    """The curves of a frame, in the image's pixels, and what was left out."""

    strokes: list[Stroke]
    omissions: list[str]


def drawing(pixels: Array, frame: Frame, blanked: list[Box]) -> Drawing:
    """Traces all but the blanked boxes, which hold legends and insets."""
    margin = frame.thickness / 2 + 1  # a curve may run along the frame
    rows, columns = window(frame.box, margin)
    origin = np.array([columns.start, rows.start])
    ink, filled = _ink(pixels[rows, columns])
    covered = np.linalg.norm(ink, axis=-1) > VISIBLE
    ink[_grid(ink, _places(frame.y_marks) - rows.start)] = 0
    ink[_grid(ink.transpose(1, 0, 2), _places(frame.x_marks) - columns.start).T] = 0
    usable = np.ones(pixels.shape[:2], dtype=bool)
    for box in blanked:
        usable[window(box, 1.5)] = False
    usable = usable[rows, columns] & ~filled
    covered |= ~usable
    inner = _clear_of(frame, pixels)[rows, columns]

    found: list[Stroke] = []
    omissions = []
    for colour in separated(ink, usable & inner, LEAST_LINE * max(usable.shape)):
        allowed = usable & inner if is_grey(colour.vector) else usable
        lines, omission = strokes(colour, allowed, covered)
        # JPEG tints the frame itself.
        found += [line for line in lines if sampled(inner.astype(float), line.path).mean() > OWN]
        if omission:
            omissions.append(f"of the lines in {hex_colour(colour)}, {omission}")
    fringes = [stroke for stroke in found if is_fringe(stroke, found)]
    found = [stroke for stroke in found if all(stroke is not fringe for fringe in fringes)]
    omissions += [
        f"a line in {hex_colour(fringe.ink)} is left out: it shows only along other curves"
        for fringe in fringes
    ]
    found, doubts = _without_doubts(found, usable & inner)
    omissions += doubts
    for _ in ("under one curve", "under two"):
        found = [with_overlaps(stroke, found, ink) for stroke in found]
    omissions += [
        f"a stretch of the line in {hex_colour(stroke.ink)} is left out, where it is not seen"
        for stroke in found
        if np.linalg.norm(np.diff(stroke.path, axis=0), axis=1).max() > LONG_GAP * max(ink.shape)
    ]
    omissions += [
        f"any more of the line in {hex_colour(stroke.ink)} is left out: "
        "it stops early on another curve or the frame, under which it may run on"
        for stroke in found
        if stops_early(stroke, found, inner)
    ]
    # A pixel's middle lies half a pixel from its corner.
    placed = [replace(stroke, path=stroke.path + origin + 0.5) for stroke in found]
    return Drawing(placed, omissions)


def _without_doubts(found: list[Stroke], usable: Mask) -> tuple[list[Stroke], list[str]]:
    """The curves without the stretches that may be wrong, and a clause on each of those."""
    kept, omissions = [], []
    for stroke in found:
        line = f"the line in {hex_colour(stroke.ink)}"
        cut = with_clear_ends(stroke, found, usable)
        if len(stroke.path) - len(cut.path) > LETTER * max(usable.shape):
            omissions.append(f"an end of {line} is left out, among letters or marks of its colour")
        kept.append(without_hidden_corners(cut, found))
        if len(kept[-1].path) < len(cut.path):
            omissions.append(f"a corner of {line} is left out, where another colour covers it")
    return kept, omissions


def hex_colour(ink: Ink) -> str:
    """As it would look on white."""
    return "#" + bytes(np.round(255 * (1 - ink.vector.clip(0, 1))).astype(np.uint8)).hex()


def _clear_of(frame: Frame, pixels: Array) -> Mask:
    """The inside of a frame, without the tick marks that point into it."""
    left, top, right, bottom = frame.box
    half = frame.thickness / 2
    clear = np.zeros(pixels.shape[:2], dtype=bool)
    clear[window(frame.box, -half - 1.5)] = True
    sides = ((clear, frame.x_marks, top, bottom), (clear.T, frame.y_marks, left, right))
    for view, marks, first, last in sides:
        inside = [mark for mark in marks if mark.is_inside]
        for mark in inside:
            # A curve that leaves the frame looks like a long mark.
            depth = half + min(mark.length, np.percentile([m.length for m in inside], 60))
            for start, end in ((first, first + depth), (last - depth, last)):
                view[window(Box(mark.place, start, mark.place, end), half + 1)] = False
    return clear


def _ink(pixels: Array) -> tuple[Array, Mask]:
    """The ink of lines, by a black top-hat that takes away bands, and where dark areas lie."""
    size = max(9, round(FILL * max(pixels.shape))) | 1
    background = ndimage.grey_closing(pixels, (size, size, 1))
    depth = np.linalg.norm(1 - background, axis=-1)
    filled: Mask = depth > DARK_FILL
    _, counts = np.unique(
        np.round(background[::4, ::4].reshape(-1, 3) * 16), axis=0, return_counts=True
    )
    is_gradient = (counts > 0.01 * counts.sum()).sum() > FILL_SHADES
    if filled.mean() > MOST_FILLED or is_gradient:
        raise UnreadableError("it is filled with colour, like a heat map or a photograph")
    return background - pixels, np.asarray(ndimage.maximum_filter(filled, 5))


def _grid(ink: Array, marks: Array) -> Mask:
    """The grey pixels of level grid lines."""
    strength = np.linalg.norm(ink, axis=-1)
    grey = is_grey(ink) & (strength > FAINT)
    parts = np.array([part.mean(axis=1) for part in np.array_split(grey, GRID_PARTS, axis=1)])
    grid: Mask = np.zeros_like(grey)
    for row in np.flatnonzero((parts > 0.15).sum(axis=0) >= GRID_PARTS - 2):
        level = np.percentile(strength[row, grey[row]], 75)
        at_tick = len(marks) > 0 and np.abs(marks - row - 0.5).min() <= 1.5
        spans = parts[[0, -1], row].min() > 0.15 and (parts[:, row] > 0.15).all()
        is_dotted = grey[row].mean() < 0.6
        if (level < GRID_INK and (at_tick or spans)) or (at_tick and spans and is_dotted):
            grid[row] = grey[row] & (strength[row] < 1.3 * level)
    return grid


def _places(marks: list[Mark]) -> Array:
    return np.array([mark.place for mark in marks])
