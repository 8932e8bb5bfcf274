"""Text that is drawn as outlines: found by its shapes, rendered, and read by OCR."""

import re
from collections import defaultdict
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

import pypdfium2 as pdfium
from PIL import Image

from epirepro.tracing.printed import Box
from epirepro.tracing.vector.frames import TOUCH
from epirepro.tracing.vector.geometry import extent, gap, grown, holds, meets, middle, union
from epirepro.tracing.vector.legends import FURTHEST_TEXT, samples_among
from epirepro.tracing.vector.paths import Path
from epirepro.tracing.vector.words import MINUS, UNKNOWN, Phrase

LARGEST_LETTER = 30.0  # points
CAPITAL = 0.72  # the height of a digit or a capital, in ems
# These lengths are in heights of a capital.
WIDEST_SPACE = 0.8
RAISED = 0.3
REACH = 8.0  # from a frame to its furthest label
FEWEST_SHAPES = 6
LETTER_PIXELS = 40
MOST_PIXELS = 25e6
MOST_LABELS = 400  # on a page; each takes a hundredth of a second
LEAST_CONFIDENCE = 0.5
LOOKALIKES = str.maketrans("OoIl|", "00111")


@dataclass(frozen=True)
class Lettering:
    """A line of outlined text."""

    letters: list[Box]  # in the order of reading
    angle: int
    is_stem: bool  # one upright bar, which is a sans-serif I

    @property
    def box(self) -> Box:
        return union(self.letters)

    @property
    def height(self) -> float:
        return max(letter.width if self.angle else letter.height for letter in self.letters)

    def phrase(self, text: str = UNKNOWN) -> Phrase:
        return Phrase(text, self.box, self.height / CAPITAL, self.angle, is_drawn=True)


class _Part(NamedTuple):
    """What is read at once: the letters on the baseline, or those raised above it."""

    prefix: str
    letters: list[Box]


def find_lettering(
    paths: list[Path], lines: list[Path], frames: list[Box], typed: list[Phrase]
) -> list[Lettering]:
    """The outlined text around the frames and in their legends. `paths` are as drawn."""
    shapes = [
        path
        for path in paths
        if path.fill
        and not path.fill.is_white
        and (path.pen is None or path.pen.colour == path.fill)
        and extent(path.box) < LARGEST_LETTER
        and not any(_is_on_edge(path.box, frame) for frame in frames)
    ]
    samples = [
        sample
        for sample in samples_among(lines)
        if not any(_is_on_edge(sample.box, frame) for frame in frames)
    ]
    found = []
    for run in chain.from_iterable(_unstacked(run, samples) for run in _runs(shapes)):
        text = _lettering(run)
        if text is None:
            continue
        box, height = text.box, text.height
        # A lone symbol in typed text, such as a Greek letter, is not worth loading the OCR.
        if len(text.letters) < 3 and any(gap(box, phrase.box) < height for phrase in typed):
            continue
        is_around = not any(holds(frame, box) for frame in frames) and any(
            gap(frame, box) < REACH * height for frame in frames
        )
        is_listed = any(_is_beside(sample.box, box, height) for sample in samples)
        if is_listed or is_around:
            found.append(text)
    return found[:MOST_LABELS] if _are_letters(found) else []


def read_lettering(page: pdfium.PdfPage, texts: list[Lettering]) -> list[Phrase]:
    """Raises UnreadableError if the OCR is not installed."""
    from epirepro.tracing.raster.ocr import read_labels

    width, height = page.get_size()
    usual = sorted(text.height for text in texts)[len(texts) // 2]
    scale = min(LETTER_PIXELS / usual, (MOST_PIXELS / (width * height)) ** 0.5)
    image = page.render(scale=scale, grayscale=True).to_pil()
    phrases = []
    for text in texts:
        if text.is_stem:
            phrases.append(text.phrase("I"))
            continue
        parts = _parts(text)
        readings = read_labels([_crop(image, scale, part.letters, text.angle) for part in parts])
        words = [
            part.prefix + _checked(reading.text, len(part.letters))
            if reading.confidence >= LEAST_CONFIDENCE
            else UNKNOWN
            for part, reading in zip(parts, readings, strict=True)
        ]
        phrases.append(text.phrase("".join(words)))
    return phrases


def _are_letters(texts: list[Lettering]) -> bool:
    """Letters differ in size, where the markers of a plot repeat."""
    sizes = [
        {(round(letter.width, 1), round(letter.height, 1)) for letter in text.letters}
        for text in texts
    ]
    return any(len(own) >= 3 for own in sizes) or len(set().union(*sizes)) >= FEWEST_SHAPES


def _is_on_edge(box: Box, frame: Box) -> bool:
    return meets(grown(frame, TOUCH / 3), box) and not holds(grown(frame, -TOUCH / 3), box)


def _is_beside(sample: Box, box: Box, height: float) -> bool:
    is_level = abs(middle(box)[1] - sample.top) < height / 2
    return is_level and 0 < gap(sample, box) < FURTHEST_TEXT * height / CAPITAL


def _is_bar(box: Box) -> bool:
    return box.width > 4 * box.height


def _runs(shapes: list[Path]) -> list[list[Path]]:
    """Letters are painted one after the other, each close to the last."""
    runs: list[list[Path]] = []
    box, size = Box(0, 0, 0, 0), 0.0
    for shape in shapes:
        own = 0.0 if _is_bar(shape.box) else extent(shape.box)
        size = max(size, own)
        is_new_row = box.width > 1.3 * box.height and not (
            shape.box.top < box.bottom + size / 4 and box.top - size / 4 < shape.box.bottom
        )
        if (
            runs
            and runs[-1][-1].fill == shape.fill
            and gap(box, shape.box) < WIDEST_SPACE * size
            and not (is_new_row and len(runs[-1]) > 2)
        ):
            runs[-1].append(shape)
            box = union([box, shape.box])
        else:
            runs.append([shape])
            box, size = shape.box, own
    return runs


def _unstacked(run: list[Path], samples: list[Path]) -> list[list[Path]]:
    """Splits the short entries of a tight legend, which look like one turned word."""
    box = union(shape.box for shape in run)
    size = max(shape.box.height for shape in run)
    rows = {
        sample.box.top
        for sample in samples
        if box.top < sample.box.top < box.bottom
        and 0 < gap(sample.box, box) < FURTHEST_TEXT * size / CAPITAL
    }
    if len(rows) < 2:
        return [run]
    split = defaultdict(list)
    for shape in run:
        split[min(rows, key=lambda row: abs(row - middle(shape.box)[1]))].append(shape)
    return list(split.values())


def _lettering(run: list[Path]) -> Lettering | None:
    size = max((extent(shape.box) for shape in run if not _is_bar(shape.box)), default=0.0)
    # A longer bar is the sample of a legend.
    run = [shape for shape in run if extent(shape.box) <= 1.2 * size]
    if not run or size < TOUCH:
        return None
    box = union(shape.box for shape in run)
    is_stem = len(run) == 1 and run[0].segments <= 5 and box.height > 4 * box.width
    if not is_stem and all(shape.segments <= 5 for shape in run):
        return None
    angle = 0
    if box.height > 1.6 * size and box.height > box.width:
        angle = 90 if run[-1].box.top < run[0].box.top else -90
    letters: list[Box] = []
    for shape in sorted(run, key=lambda shape: _span(shape.box, angle)):
        # The hole of a letter, and its accent, lie within its own stretch of the line.
        if letters and sum(_span(shape.box, angle)) / 2 < _span(letters[-1], angle)[1]:
            letters[-1] = union([letters[-1], shape.box])
        else:
            letters.append(shape.box)
    return Lettering(letters, angle, is_stem)


def _span(box: Box, angle: int) -> tuple[float, float]:
    """Where a box starts and ends in the direction of writing."""
    spans = {0: (box.left, box.right), 90: (-box.bottom, -box.top), -90: (box.top, box.bottom)}
    return spans[angle]


def _parts(text: Lettering) -> list[_Part]:
    """Splits off an exponent and minus signs, which shapes show more surely than the OCR does."""
    letters = text.letters
    if text.angle:
        return [_Part("", letters)]
    baseline = max(letters, key=lambda letter: letter.height).bottom
    split = len(letters)
    while split > 1 and letters[split - 1].bottom < baseline - RAISED * text.height:
        split -= 1
    if not any(letter.height > text.height / 2 for letter in letters[split:]):
        split = len(letters)
    parts = [_Part("", letters[:split]), _Part("^", letters[split:])]
    return [
        _Part(prefix + MINUS, run[1:]) if len(run) > 1 and _is_bar(run[0]) else _Part(prefix, run)
        for prefix, run in parts
        if run
    ]


def _crop(image: Image.Image, scale: float, letters: list[Box], angle: int) -> Image.Image:
    left, top, right, bottom = (edge * scale for edge in union(letters))
    crop = image.crop((int(left) - 1, int(top) - 1, int(right) + 2, int(bottom) + 2))
    return crop.rotate(-angle, expand=True)


def _checked(text: str, count: int) -> str:
    """A number must have as many characters as shapes: a lost point would go unnoticed."""
    digits = text.replace(" ", "").translate(LOOKALIKES)
    if text in ("I", "l") or not re.fullmatch(r"[\d.,]+(e-?\d+)?", digits):
        return text
    return digits if len(digits) == count else UNKNOWN
