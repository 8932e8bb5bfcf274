"""The text of an image: its glyphs, their grouping into labels, and what those say."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from PIL import Image
from scipy import ndimage
from scipy.sparse.csgraph import connected_components

from epirepro.tracing.printed import Array, Box
from epirepro.tracing.raster.frames import Frame
from epirepro.tracing.raster.ocr import Reading, read_labels
from epirepro.tracing.raster.skeleton import EIGHT_WAYS

LETTER_CONTRAST = 0.25  # by which a glyph is darker than its surroundings
RAISED = 0.25  # of a label's height: how far above its foot an exponent stands
MOST_GLYPHS = 2000  # that are grouped at once; more are a texture


def window(box: Box, margin: float = 0) -> tuple[slice, slice]:
    """The rows and columns of the pixels in a box, and around it."""
    left, top = (max(0, round(side - margin)) for side in (box.left, box.top))
    right, bottom = (max(0, round(side + margin)) for side in (box.right, box.bottom))
    return slice(top, bottom), slice(left, right)


def middle(box: Box) -> tuple[float, float]:
    return (box.left + box.right) / 2, (box.top + box.bottom) / 2


def within(boxes: Iterable[Box], region: Box) -> list[Box]:
    """The boxes whose middles lie in the region."""
    return [
        box
        for box in boxes
        if 2 * region.left <= box.left + box.right <= 2 * region.right
        and 2 * region.top <= box.top + box.bottom <= 2 * region.bottom
    ]


def union(boxes: Sequence[Box]) -> Box:
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return Box(min(lefts), min(tops), max(rights), max(bottoms))


def transposed(box: Box) -> Box:
    return Box(box.top, box.left, box.bottom, box.right)


def grouped(glyphs: Sequence[Box], gap: float, rise: float = 0) -> list[Box]:
    """The labels made of glyphs that are at most a gap apart across, and a rise up or down."""
    if not 0 < len(glyphs) <= MOST_GLYPHS:
        return []
    left, top, right, bottom = np.array(glyphs).T
    near = (left[:, None] - right <= gap) & (top[:, None] - bottom < rise)
    count, groups = connected_components(near & near.T, directed=False)
    members: list[list[Box]] = [[] for _ in range(count)]
    for glyph, group in zip(glyphs, groups, strict=True):
        members[group].append(glyph)
    return [union(label) for label in members]


@dataclass(frozen=True)
class Lettering:
    pixels: Array
    contrast: Array  # how much darker each pixel is than its surroundings
    shapes: np.ndarray  # on each pixel, the number of its glyph, from 1
    glyphs: list[Box]  # every connected shape, and then the placed words
    placed: Sequence[tuple[str, Box]]  # text that a PDF sets over the image

    def read(self, box: Box, *, turned: bool = False) -> Reading:
        """A line of text. One that is turned runs upwards."""
        if known := [(place, text) for text, place in self.placed if within([place], box)]:
            known.sort(key=lambda word: -word[0].top if turned else word[0].left)
            return Reading(" ".join(text for _, text in known), 1.0)
        return _recognised(self._crop(box, turned))

    def read_number(self, box: Box, *, turned: bool = False) -> Reading:
        """The same, with a caret before an exponent, which OCR would set level."""
        crop = self._crop(box, turned)
        split = _exponent_start(crop > max(LETTER_CONTRAST, 0.4 * crop.max()))
        if split is None or within((place for _, place in self.placed), box):
            return self.read(box, turned=turned)
        base, exponent = (_recognised(_trimmed(part)) for part in np.hsplit(crop, [split]))
        return Reading(f"{base.text}^{exponent.text}", min(base.confidence, exponent.confidence))

    def _crop(self, box: Box, turned: bool) -> Array:
        crop = self.contrast[window(box, 1)]
        return np.rot90(crop, -1) if turned else crop


def lettering(pixels: Array, placed: Sequence[tuple[str, Box]], frames: list[Frame]) -> Lettering:
    darkness = 1 - pixels.min(axis=-1)
    contrast = ndimage.white_tophat(darkness, max(15, max(darkness.shape) // 50))
    inked = contrast > LETTER_CONTRAST
    for _, box in placed:
        inked[window(box)] = False
    for frame in frames:
        # A multiplier that touches the top spine would be lost as a part of the frame.
        left, top, right, _ = frame.box
        inked[window(Box(left, top, (left + right) / 2, top), frame.thickness / 2 + 0.5)] = False
    shapes, _ = ndimage.label(inked, EIGHT_WAYS)
    glyphs = [
        Box(columns.start, rows.start, columns.stop, rows.stop)
        for rows, columns in ndimage.find_objects(shapes)
    ]
    return Lettering(pixels, contrast, shapes, glyphs + [box for _, box in placed], placed)


def _recognised(crop: Array) -> Reading:
    if not crop.size:
        return Reading("", 0.0)
    return read_labels([Image.fromarray(np.round(255 * (1 - crop)).astype(np.uint8))])[0]


def _trimmed(crop: Array) -> Array:
    rows, columns = np.nonzero(crop > LETTER_CONTRAST)
    return np.pad(crop[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1], 1)


def _exponent_start(inked: np.ndarray) -> int | None:
    """The column from which all the ink is raised, and reaches above what stands before it."""
    columns = np.flatnonzero(inked.any(axis=0))
    if not len(columns):
        return None
    tops = inked.argmax(axis=0)[columns]
    feet = len(inked) - inked[::-1].argmax(axis=0)[columns]
    height = feet.max() - tops.min()
    level = np.flatnonzero(feet > feet.max() - RAISED * height)[-1]
    # The right flank of a nought is raised too, so the cut is at the next blank or high column.
    for index in range(level + 1, len(columns) - 1):
        base_top = tops[:index].min()
        if columns[index] > columns[index - 1] + 1 or tops[index] < base_top:
            return int(columns[index]) if tops[index:].min() < base_top - 0.08 * height else None
    return None
