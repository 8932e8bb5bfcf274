"""Our points over the print, with our reading of the axes, for a check by eye."""

from functools import cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from epirepro.base.files import replacing
from epirepro.base.numbers import readable
from epirepro.tracing.page_images import moved
from epirepro.tracing.printed import Array, Axis, Box, Panel, PrintedFigure
from epirepro.tracing.read import pictures

DPI = 250
WIDTHS = (900, 1600)  # pixels: the least and the most for one figure
LONGEST_SHEET = 6000  # pixels of a column of figures
LETTER = 16  # pixels
ROW = 22
DOT = 3
DOT_SPACING = 11
FADING = 0.35  # of the print, so that our marks stand out
READ, REFUSED = "#0050d0", "#d00000"


def save_overlay(target: Path, source: Path, figures: list[PrintedFigure]) -> None:
    """A PNG holds all the figures on one sheet, and a PDF has a page for each."""
    sheets = list(map(_overlay, figures, pictures(source, figures, DPI)))
    with replacing(target) as scratch:
        if target.suffix.lower() == ".pdf":
            sheets[0].save(scratch, "PDF", save_all=True, append_images=sheets[1:], quality=95)
        else:
            _in_columns(sheets).save(scratch, "PNG", compress_level=3)


def _overlay(figure: PrintedFigure, picture: Image.Image) -> Image.Image:
    width = int(np.clip(picture.width, *WIDTHS))
    height = min(max(round(picture.height * width / picture.width), 1), LONGEST_SHEET)
    picture = picture.resize((width, height), Image.Resampling.LANCZOS)
    picture = Image.blend(picture, Image.new("RGB", picture.size, "white"), FADING)
    notes = _notes(figure, width - 2 * ROW)
    sheet = Image.new("RGB", (width, height + (len(notes) + 1) * ROW), "white")
    sheet.paste(picture)
    pen = ImageDraw.Draw(sheet)
    for number, panel in enumerate(figure.panels, 1):
        frame = moved(panel.frame, figure.box, Box(0, 0, width, height))
        colour = READ if isinstance(panel, Panel) else REFUSED
        pen.rectangle(frame, outline=colour)
        pen.text((frame.left + DOT, frame.top), str(number), colour, _font())
        if isinstance(panel, Panel):
            for curve in panel.curves:
                across = frame.left + frame.width * panel.x.shares(curve.points[0])
                down = frame.bottom - frame.height * panel.y.shares(curve.points[1])
                for centre in _spaced(across, down).T:
                    pen.circle(tuple(centre), DOT, fill=curve.colour, outline="black")
    for row, (text, colour, dot) in enumerate(notes):
        top = height + row * ROW
        pen.text((ROW, top), text, colour, _font())
        if dot:
            pen.circle((ROW / 2, top + ROW / 2), 2 * DOT, fill=dot, outline="black")
    return sheet


def _spaced(across: Array, down: Array) -> Array:
    """Dots at even steps along a line, between which the print shows."""
    along = np.concatenate([[0], np.cumsum(np.hypot(np.diff(across), np.diff(down)))])
    steps = np.linspace(0, along[-1], min(int(along[-1] / DOT_SPACING) + 2, 20 * LONGEST_SHEET))
    return np.array([np.interp(steps, along, across), np.interp(steps, along, down)])


def _notes(figure: PrintedFigure, width: int) -> list[tuple[str, str, str]]:
    """The rows under a figure: a text, its colour, and that of a dot before it."""
    notes = [(f"Figure {figure.number}, page {figure.page + 1}", "black", "")]
    if not figure.panels:
        notes.append(("No plot was seen.", REFUSED, ""))
    for number, panel in enumerate(figure.panels, 1):
        if not isinstance(panel, Panel):
            notes.append((f"Panel {number} was not read: {panel.reason}", REFUSED, ""))
            continue
        notes.append((f"Panel {number}: x {_ends(panel.x)}; y {_ends(panel.y)}", READ, ""))
        for name, curve in zip(panel.names, panel.curves, strict=True):
            notes.append((name, "black", curve.colour))
        notes += [(f"Left out: {omission}", REFUSED, "") for omission in panel.omissions]
    return [(row, colour, dot) for text, colour, dot in notes for row in _wrapped(text, width)]


def _ends(axis: Axis) -> str:
    label = f" ({axis.label})" if axis.label else ""
    return f"from {readable(axis.start)} to {readable(axis.end)}{', log' * axis.log}{label}"


def _wrapped(text: str, width: int) -> list[str]:
    rows = [""]
    for word in text.split():
        if _font().getlength(f"{rows[-1]} {word}") > width:
            rows.append("")
        rows[-1] = f"{rows[-1]} {word}".lstrip()
    return rows


def _in_columns(sheets: list[Image.Image]) -> Image.Image:
    corners, left, top, right = [], 0, 0, 0
    for sheet in sheets:
        if top and top + sheet.height > LONGEST_SHEET:
            left, top = right, 0
        corners.append((left, top))
        top, right = top + sheet.height, max(right, left + sheet.width)
    bottom = max(top + sheet.height for (_, top), sheet in zip(corners, sheets, strict=True))
    whole = Image.new("RGB", (right, bottom), "white")
    for corner, sheet in zip(corners, sheets, strict=True):
        whole.paste(sheet, corner)
    return whole


@cache
def _font() -> ImageFont.FreeTypeFont:
    """matplotlib's, which has Greek, found without the cost of importing matplotlib."""
    package = find_spec("matplotlib")
    folder = Path(package.origin if package and package.origin else "").parent
    return ImageFont.truetype(folder / "mpl-data/fonts/ttf/DejaVuSans.ttf", LETTER)
