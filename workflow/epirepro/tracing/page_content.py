"""Where the text, the drawings and the images of a page lie, as the page is shown."""

import ctypes
import math
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from typing import Any, NamedTuple

import pypdfium2 as pdfium
from pypdfium2 import PdfMatrix, raw

from epirepro.base import limits
from epirepro.base.accents import composed
from epirepro.tracing.layout import around, common, share_inside, shared_height, shared_width
from epirepro.tracing.numbers import tick_value
from epirepro.tracing.printed import Box, UnreadableError
from epirepro.tracing.raster.ocr import Word

WIDEST_SPACE = 1.5  # in heights of the line: a wider gap starts another line
INSET = 0.2  # pixels: more than the rounding of a PDF's coordinates
NOWHERE = Box(0, 0, 0, 0)
LINE_END_HYPHEN = "\x02"  # PDFium's sign for it, with no break after
DOTLESS_I = "\u0131"
# The grave, acute, circumflex, tilde, diaeresis and cedilla: on their own, and combining.
ACCENTS = dict(
    zip("`\u00b4\u02c6\u02dc\u00a8\u00b8", "\u0300\u0301\u0302\u0303\u0308\u0327", strict=True)
)
ACCENT_REACH = 100  # signs: PDFium may give an accent as late as the end of its line
LEAST_OVERLAP = 0.4  # of an accent with its letter, which may be narrower or lower


class Line(NamedTuple):
    words: list[Word]
    box: Box
    turn: int  # the degrees clockwise by which the page must turn for it to be level

    @property
    def text(self) -> str:
        return " ".join(word.text for word in self.words)


class PlacedImage(NamedTuple):
    box: Box  # the part that is not clipped away
    across: float  # its pixels to a point
    down: float


@dataclass(frozen=True)
class PageContent:
    box: Box
    lines: list[Line]
    drawings: list[Box]
    images: list[PlacedImage]

    @property
    def labels(self) -> list[Word]:
        """Each line as one piece, but a row of numbers as its ticks."""
        labels = []
        for line in self.lines:
            ticks = all(tick_value(word.text) is not None for word in line.words)
            labels += line.words if ticks else [Word(line.text, line.box)]
        return labels


def content_of(page: pdfium.PdfPage, *, only_near_graphics: bool = False) -> PageContent:
    """With `only_near_graphics`, the text of a page that has nothing else is passed over."""
    shown = _to_shown(page)
    box = Box(0, 0, *page.get_size())
    drawings, images = [], []
    for count, (kind, item, matrix, clip) in enumerate(_objects(page.raw, shown, box)):
        if count >= limits.PAGE_OBJECTS:
            raise UnreadableError(f"it has more objects than the limit of {limits.PAGE_OBJECTS:,}")
        if kind == raw.FPDF_PAGEOBJ_PATH and (seen := common(_bounds(item, matrix), clip)):
            drawings.append(seen)
        elif kind == raw.FPDF_PAGEOBJ_IMAGE and (image := _placed(item, matrix, clip)):
            images.append(image)
    lines = [] if only_near_graphics and not drawings and not images else _lines(page)
    return PageContent(box, lines, drawings, images)


def inset_images(page: pdfium.PdfPage) -> None:
    """Draws each image's edges in a little, in memory, so that it can be rendered pixel for pixel.

    PDFium rounds the edges outwards, and for the least excess would stretch it by a whole pixel.
    """
    for kind, item, *_ in _objects(page.raw, _to_shown(page), Box(0, 0, *page.get_size())):
        if kind == raw.FPDF_PAGEOBJ_IMAGE:
            across, down = (INSET / max(count, 1) for count in _pixel_counts(item))
            inset = PdfMatrix(1 - 2 * across, 0, 0, 1 - 2 * down, across, down)
            raw.FPDFPageObj_SetMatrix(item, inset.multiply(_matrix(item)).to_raw())


def _lines(page: pdfium.PdfPage) -> list[Line]:
    """The lines of text, in the order in which they are stored."""
    shown = _to_shown(page)
    lines: list[Line] = []
    with closing(page.get_textpage()) as text:
        if text.count_chars() > limits.PAGE_CHARACTERS:
            raise UnreadableError(f"its text is over the limit of {limits.PAGE_CHARACTERS:,} signs")
        for first, word in _words(text, shown):
            direction = raw.FS_MATRIX()
            raw.FPDFText_GetMatrix(text, first, direction)
            a, b, *_ = PdfMatrix.from_raw(direction).multiply(shown).get()
            turn = -90 * round(math.degrees(math.atan2(b, a)) / 90) % 360
            if lines and lines[-1].turn == turn and _follows(word.box, lines[-1]):
                words, box, _ = lines.pop()
                words.append(word)
                lines.append(Line(words, around([box, word.box]), turn))
            else:
                lines.append(Line([word], word.box, turn))
    return lines


def _words(text: pdfium.PdfTextPage, shown: PdfMatrix) -> Iterator[tuple[int, Word]]:
    """Each word, with the index of its first character."""
    signs = [_sign(text, index) for index in range(text.count_chars())]
    _attach_accents(signs)
    first, letters, boxes = 0, "", []
    for index, (letter, box) in enumerate([*signs, Word(" ", NOWHERE)]):
        hyphen = letter == LINE_END_HYPHEN
        if letter.strip() or hyphen:
            first = first if letters else index
            letters += "-" if hyphen else letter
            boxes.append(box)
        if letters and (hyphen or letter.isspace()):
            yield first, Word(letters, Box(*shown.on_rect(*around(boxes))))
            letters, boxes = "", []


def _sign(text: pdfium.PdfTextPage, index: int) -> Word:
    code = raw.FPDFText_GetUnicode(text.raw, index)
    letter = chr(code) if 0 < code < 0xD800 or 0xE000 <= code <= 0xFFFF else "\ufffd"
    rectangle = raw.FS_RECTF()
    raw.FPDFText_GetLooseCharBox(text.raw, index, rectangle)
    return Word(letter, Box(rectangle.left, rectangle.bottom, rectangle.right, rectangle.top))


def _attach_accents(signs: list[Word]) -> None:
    """Joins each accent that TeX set on its own to the letter that it is printed on."""
    for index, (accent, box) in enumerate(signs):
        if accent not in ACCENTS:
            continue
        near = range(max(index - ACCENT_REACH, 0), min(index + ACCENT_REACH, len(signs)))
        shares = {
            other: share_inside(box, signs[other].box)
            for other in near
            if signs[other].text.isalpha() and signs[other].text not in ACCENTS
        }
        base = max(shares, key=shares.__getitem__, default=None)
        if base is None or shares[base] < LEAST_OVERLAP:
            continue
        letter = composed(signs[base].text.replace(DOTLESS_I, "i") + ACCENTS[accent])
        if len(letter) == 1:
            signs[base], signs[index] = Word(letter, signs[base].box), Word("", box)


def _follows(word: Box, line: Line) -> bool:
    last = line.words[-1].box
    if line.turn % 180:
        size, along, across = line.box.width, shared_height(word, last), shared_width(word, last)
    else:
        size, along, across = line.box.height, shared_width(word, last), shared_height(word, last)
    return across > 0 and -along < WIDEST_SPACE * size


def _to_shown(page: pdfium.PdfPage) -> PdfMatrix:
    """From the PDF's coordinates to points from the top left, after cropping and rotation."""
    left, bottom, right, top = page.get_bbox()
    return {
        0: PdfMatrix(1, 0, 0, -1, -left, top),
        90: PdfMatrix(0, 1, 1, 0, -bottom, -left),
        180: PdfMatrix(-1, 0, 0, 1, right, -bottom),
        270: PdfMatrix(0, -1, -1, 0, top, right),
    }[page.get_rotation()]


def _objects(
    holder: Any, matrix: PdfMatrix, clip: Box, *, form: bool = False
) -> Iterator[tuple[int, Any, PdfMatrix, Box]]:
    """Every object, also within forms: its kind, itself, and its holder's matrix and clip."""
    count = raw.FPDFFormObj_CountObjects if form else raw.FPDFPage_CountObjects
    get = raw.FPDFFormObj_GetObject if form else raw.FPDFPage_GetObject
    for index in range(count(holder)):
        item = get(holder, index)
        kind = raw.FPDFPageObj_GetType(item)
        yield kind, item, matrix, clip
        if kind == raw.FPDF_PAGEOBJ_FORM and (inner := _clipped(clip, item, matrix)):
            yield from _objects(item, _matrix(item).multiply(matrix), inner, form=True)


def _matrix(item: Any) -> PdfMatrix:
    matrix = raw.FS_MATRIX()
    raw.FPDFPageObj_GetMatrix(item, matrix)
    return PdfMatrix.from_raw(matrix)


def _bounds(item: Any, matrix: PdfMatrix) -> Box:
    edges = [ctypes.c_float() for _ in range(4)]
    raw.FPDFPageObj_GetBounds(item, *edges)
    return Box(*matrix.on_rect(*(edge.value for edge in edges)))


def _clipped(box: Box, item: Any, matrix: PdfMatrix) -> Box | None:
    """The part of a box within the bounds of an object's clipping paths."""
    clip = raw.FPDFPageObj_GetClipPath(item)
    x, y = ctypes.c_float(), ctypes.c_float()
    for path in range(raw.FPDFClipPath_CountPaths(clip)):
        corners = []
        for index in range(raw.FPDFClipPath_CountPathSegments(clip, path)):
            raw.FPDFPathSegment_GetPoint(raw.FPDFClipPath_GetPathSegment(clip, path, index), x, y)
            corners.append(Box(x.value, y.value, x.value, y.value))
        if not corners or not (inner := common(box, Box(*matrix.on_rect(*around(corners))))):
            return None
        box = inner
    return box


def _placed(item: Any, matrix: PdfMatrix, clip: Box) -> PlacedImage | None:
    whole = _bounds(item, matrix)
    seen = common(whole, clip)
    if not seen or not (seen := _clipped(seen, item, matrix)):
        return None
    columns, rows = _pixel_counts(item)
    a, b, *_ = _matrix(item).multiply(matrix).get()
    if abs(b) > abs(a):  # it lies on its side
        columns, rows = rows, columns
    return PlacedImage(seen, columns / whole.width, rows / whole.height)


def _pixel_counts(item: Any) -> tuple[int, int]:
    columns, rows = ctypes.c_uint(), ctypes.c_uint()
    raw.FPDFImageObj_GetImagePixelSize(item, columns, rows)
    return columns.value, rows.value
