"""The entries of legends: a sample of a line, with text beside it.

Distances are in heights of the tick labels.
"""

from dataclasses import dataclass

import numpy as np

from epirepro.tracing.printed import Array, Box
from epirepro.tracing.raster.colours import LOSSY_SPREAD, is_grey
from epirepro.tracing.raster.frames import shared_area
from epirepro.tracing.raster.lettering import Lettering, grouped, middle, window, within
from epirepro.tracing.raster.paths import angle
from epirepro.tracing.raster.strokes import Stroke
from epirepro.tracing.raster.wording import optional_text

SAMPLE_LENGTH = (1.3, 9)
TEXT_REACH = 2.2  # from a sample to its text
SPACE = 1.2  # between the words of an entry
LETTERED = 0.3  # the share of a text that letters fill; the crossings of a dotted grid fill less


@dataclass(frozen=True)
class Entry:
    sample: Box
    text: Box
    ink: Array
    is_dashed: bool


def entries(letters: Lettering, region: Box, height: float) -> list[Entry]:
    shapes = within(letters.glyphs, region)
    dashes = [shape for shape in shapes if _is_dash(shape, letters, height)]
    shortest, longest = (height * length for length in SAMPLE_LENGTH)
    samples = [box for box in grouped(dashes, 0.8 * height) if shortest <= box.width <= longest]
    glyphs = [
        shape
        for shape in shapes
        if shape.height < 2.2 * height
        and shape.width < longest
        and not any(within([shape], sample) for sample in samples)
    ]
    sides: list[list[Entry]] = [[], []]  # with the text on the right, and on the left as in gnuplot
    for sample in samples:
        level = middle(sample)[1]
        row = within(glyphs, Box(-np.inf, level - 0.8 * height, np.inf, level + 0.8 * height))
        after = [glyph for glyph in row if glyph.left >= sample.right]
        before = [glyph for glyph in row if glyph.right <= sample.left]
        for found, side in zip(sides, (after, before), strict=True):
            if text := _text_by(sample, side, letters, height):
                is_dashed = len(within(dashes, sample)) > 1
                found.append(Entry(sample, text, _ink(sample, letters), is_dashed))
    return max(sides, key=len)


def name_of(entry: Entry, legend: list[Entry], letters: Lettering, height: float) -> str:
    """Its text, unless that runs into the next line, with which it would be read as one."""
    if any(shared_area(other.text, entry.text) for other in legend if other is not entry):
        return ""
    return optional_text(entry.text, letters, height)


def entry_of(stroke: Stroke, strokes: list[Stroke], legend: list[Entry]) -> Entry | None:
    """The one entry that is drawn like this curve and like no other."""

    def ink_of(entry: Entry) -> object:
        return min(strokes, key=lambda other: angle(other.ink.vector, entry.ink)).ink

    alike = [
        entry
        for entry in legend
        if ink_of(entry) is stroke.ink and angle(entry.ink, stroke.ink.vector) < LOSSY_SPREAD
    ]
    rivals = [other for other in strokes if other.ink is stroke.ink and other is not stroke]
    if rivals or len(alike) > 1:
        alike = [entry for entry in alike if entry.is_dashed == stroke.is_dashed]
        rivals = [other for other in rivals if other.is_dashed == stroke.is_dashed]
    return None if rivals or len(alike) != 1 else alike[0]


def _is_dash(shape: Box, letters: Lettering, height: float) -> bool:
    """A level stroke, which may have a marker on it."""
    if shape.height > 1.5 * height or shape.width < shape.height:
        return False
    inked = letters.shapes[window(shape)] > 0
    if not inked.size or inked.mean(axis=1).max() < 0.9:
        return False
    has_marker = shape.width > 1.8 * height and np.median(inked.sum(axis=0)) < 0.45 * height
    return bool(shape.height <= 0.45 * height or (has_marker and inked[len(inked) // 2].all()))


def _text_by(sample: Box, glyphs: list[Box], letters: Lettering, height: float) -> Box | None:
    for text in grouped(glyphs, SPACE * height, 0.3 * height):
        gap = max(text.left - sample.right, sample.left - text.right)
        is_level = text.top < middle(sample)[1] < text.bottom
        if gap <= TEXT_REACH * height and is_level and text.height >= 0.5 * height:
            # The next dashes of a curve that bends away would pass for text, but for their colour.
            tall = [glyph for glyph in within(glyphs, text) if glyph.height >= 0.5 * height]
            is_lettered = sum(glyph.width for glyph in tall) >= LETTERED * text.width
            if is_lettered and is_grey(_ink(text, letters)):
                return text
    return None


def _ink(box: Box, letters: Lettering) -> Array:
    """The sum of the ink, which JPEG spreads but keeps."""
    patch = letters.pixels[window(box, 2)].reshape(-1, 3)
    paper = np.percentile(patch, 85, axis=0)
    return np.asarray((paper - patch).sum(axis=0))
