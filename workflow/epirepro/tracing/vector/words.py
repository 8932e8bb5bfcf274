"""The text around a page's plots, as phrases. A superscript follows a caret, as in 10^3."""

import math
from ctypes import c_double
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pypdfium2 as pdfium
from pypdfium2 import raw

from epirepro.tracing.printed import Box
from epirepro.tracing.vector.geometry import extent, meets, middle, union
from epirepro.tracing.vector.paths import Path, page_matrix

# These lengths are in ems.
SPACE = 0.18  # a wider gap between letters is a space
PHRASE_GAP = 0.48  # a wider gap ends a phrase
SAME_LINE = 0.12
HIGHEST_SCRIPT = 0.85
LOWEST_SCRIPT = -0.45
SCRIPT_SIZE = 0.92  # a script is smaller than this
MINUS = "\u2212"
UNKNOWN = "\ufffd"


class Glyph(NamedTuple):
    """One character. Its start, end and baseline are measured in its own direction of writing."""

    text: str
    box: Box
    size: float
    angle: int  # in degrees, anticlockwise
    start: float
    end: float
    baseline: float


@dataclass(frozen=True, eq=False)
class Phrase:
    """A run of text on one line, with the box around its ink."""

    text: str
    box: Box
    size: float
    angle: int = 0
    words: tuple["Phrase", ...] = ()  # its parts, if it has spaces
    is_drawn: bool = False  # as outlines, so that its text is a reading


def page_phrases(page: pdfium.PdfPage, regions: list[Box], paths: list[Path]) -> list[Phrase]:
    """The text in these regions. `paths` holds any minus signs that are drawn and not typed."""
    glyphs = _glyphs(page, regions)
    glyphs += _drawn_minuses(glyphs, paths)
    return [_phrase(line) for line in _lines(glyphs)]


def _glyphs(page: pdfium.PdfPage, regions: list[Box]) -> list[Glyph]:
    (a, b), (c, d), (e, f) = page_matrix(page)[:, :2].tolist()

    def shown(x: float, y: float) -> tuple[float, float]:
        return a * x + c * y + e, b * x + d * y + f

    def shown_box(left: float, bottom: float, right: float, top: float) -> Box:
        (x0, y0), (x1, y1) = shown(left, bottom), shown(right, top)
        return Box(min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1))

    text = page.get_textpage()
    whole = union(regions)
    glyphs = []
    for index in range(text.count_chars()):
        character = chr(min(raw.FPDFText_GetUnicode(text, index), 0x10FFFF))
        if character in " \r\n\u00a0":
            continue
        box = shown_box(*text.get_charbox(index))
        if not meets(whole, box) or not any(meets(region, box) for region in regions):
            continue
        matrix, x, y = raw.FS_MATRIX(), c_double(), c_double()
        raw.FPDFText_GetMatrix(text, index, matrix)
        raw.FPDFText_GetCharOrigin(text, index, x, y)
        turn = math.atan2(-(b * matrix.a + d * matrix.b), a * matrix.a + c * matrix.b)
        size = abs(raw.FPDFText_GetFontSize(text, index)) * math.hypot(matrix.c, matrix.d)
        if not extent(box) / 2 < size < 20 * extent(box):
            size = 1.4 * extent(box)  # a bitmap font states no true size
        loose = shown_box(*text.get_charbox(index, loose=True))
        glyphs.append(_glyph(character, box, loose, shown(x.value, y.value), size, turn))
    text.close()
    return glyphs


def _glyph(
    text: str, box: Box, loose: Box, origin: tuple[float, float], size: float, turn: float
) -> Glyph:
    cos, sin = math.cos(turn), math.sin(turn)
    start = origin[0] * cos - origin[1] * sin
    baseline = -origin[0] * sin - origin[1] * cos
    angle = round(math.degrees(turn))
    advance = {0: loose.width, 90: loose.height, -90: loose.height}.get(angle, 0.6 * size)
    # Many fonts do not say which character their minus is.
    is_bar = box.width > 4 * box.height and origin[1] - box.bottom > 0.1 * size
    if angle == 0 and is_bar and text not in "-\u2013\u2014~\u00af":
        text = MINUS
    elif not text.isprintable():
        text = UNKNOWN
    return Glyph(text, box, size, angle, start, start + advance, baseline)


def _drawn_minuses(glyphs: list[Glyph], paths: list[Path]) -> list[Glyph]:
    """The filled bars that stand before a digit, as matplotlib draws a minus in Type 3 fonts."""
    digits = [glyph for glyph in glyphs if glyph.text.isdigit() and glyph.angle in (0, 90)]
    if not digits:
        return []
    starts, baselines, sizes, angles = np.array(
        [(digit.start, digit.baseline, digit.size, digit.angle) for digit in digits]
    ).T
    minuses = []
    for path in paths:
        box = path.box
        if path.pen or len(path.points) > 14 or extent(box) < 4 * min(box.width, box.height):
            continue
        x, y = middle(box)
        angle, end, level = (0, box.right, -y) if box.width > box.height else (90, -box.top, -x)
        before = (
            (angles == angle)
            & (np.abs((starts - end) / sizes - 0.15) < 0.2)
            & (np.abs((level - baselines) / sizes - 0.3) < 0.1)
            & (np.abs(extent(box) / sizes - 0.6) < 0.15)
        )
        if before.any():
            digit = digits[int(before.argmax())]
            start = end - extent(box) - 0.1 * digit.size
            minuses.append(digit._replace(text=MINUS, box=box, start=start, end=digit.start))
    return minuses


def _lines(glyphs: list[Glyph]) -> list[list[Glyph]]:
    lines: list[list[Glyph]] = []
    growing: list[list[Glyph]] = []
    for glyph in sorted(glyphs, key=lambda glyph: (glyph.angle, glyph.start)):
        growing = [
            line
            for line in growing
            if line[0].angle == glyph.angle
            and glyph.start - line[-1].end < PHRASE_GAP * max(line[0].size, line[-1].size)
        ]
        fitting = [line for line in growing if _continues(line, glyph)]
        if not fitting:
            lines.append([glyph])
            growing.append(lines[-1])
            continue
        line = min(fitting, key=lambda line: abs(line[0].baseline - glyph.baseline))
        # False bold prints a letter twice. The letters of a ligature share their box.
        is_overprint = glyph.text == line[-1].text != "f" and glyph.start - line[-1].start < 0.1
        if not is_overprint:
            line.append(glyph)
    return lines


def _continues(line: list[Glyph], glyph: Glyph) -> bool:
    first = line[0]
    rise = (glyph.baseline - first.baseline) / first.size
    if abs(rise) < SAME_LINE:
        return True
    is_near = glyph.start - line[-1].end > -0.6 * first.size
    is_small = glyph.size < SCRIPT_SIZE * first.size
    return is_near and is_small and LOWEST_SCRIPT < rise < HIGHEST_SCRIPT


def _phrase(line: list[Glyph]) -> Phrase:
    first = line[0]
    words: list[list[Glyph]] = [[]]
    was_raised, end = False, first.end
    for glyph in line:
        is_raised = glyph.baseline - first.baseline > SAME_LINE * first.size
        if is_raised and not was_raised:
            glyph = glyph._replace(text=f"^{glyph.text}")
        elif not is_raised and glyph.start - end > SPACE * first.size:
            words.append([])
        words[-1].append(glyph)
        was_raised, end = is_raised, max(end, glyph.end)
    parts = tuple(
        Phrase(
            "".join(glyph.text for glyph in word),
            union(glyph.box for glyph in word),
            first.size,
            first.angle,
        )
        for word in words
    )
    if len(parts) == 1:
        return parts[0]
    text = " ".join(part.text for part in parts)
    return replace(parts[0], text=text, box=union(part.box for part in parts), words=parts)
