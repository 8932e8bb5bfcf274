"""The plots of an image."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from PIL import Image

from epirepro.tracing.calibration import FEWEST_TICKS
from epirepro.tracing.printed import Box, Panel, PrintedCurve, RefusedPanel, UnreadableError
from epirepro.tracing.raster.axes import Scale, given_scale, x_scale, y_scale
from epirepro.tracing.raster.curves import drawing, hex_colour
from epirepro.tracing.raster.frames import Mark, frames, holds
from epirepro.tracing.raster.legends import Entry, entries, entry_of, name_of
from epirepro.tracing.raster.lettering import Lettering, lettering, union, within
from epirepro.tracing.raster.margins import Margins, margins
from epirepro.tracing.raster.wording import optional_text

LARGEST = 1800  # pixels along a side: more costs time, and adds nothing that a print shows
SMALLEST = 60
ALIGNED = 2.0  # pixels by which the frames and ticks of a shared axis may differ
NO_AXES = (
    "no pair of straight axes with ticks was found, as in a 3D plot, a photograph or a diagram"
)

Ends = tuple[float, float]


@dataclass(frozen=True)
class Sheet:
    """What the plots of one image have in common."""

    letters: Lettering
    plots: list[Margins]
    boxes: list[Box]  # everything that is shaped like a frame
    ticks: list[Box]  # the labels of all the plots' ticks


def raster_panels(
    image: Image.Image,
    x: Ends | None = None,
    y: Ends | None = None,
    words: Sequence[tuple[str, Box]] = (),
) -> list[Panel | RefusedPanel]:
    """Every plot of an image, with its frame in pixels.

    `x` and `y` are the values at the ends of each frame, in place of its ticks. `words` is text
    that a PDF sets over the image.
    """
    whole = Box(0, 0, *image.size)
    if min(image.size) < SMALLEST:
        return [RefusedPanel(whole, "the image is too small to read")]
    shrink = max(1.0, max(image.size) / LARGEST)
    size = (max(1, round(image.width / shrink)), max(1, round(image.height / shrink)))
    paper = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
    pixels = np.asarray(paper.convert("RGB").resize(size, Image.Resampling.BILINEAR)) / 255
    outlines = frames(pixels)
    placed = [(text, _scaled(box, 1 / shrink)) for text, box in words]
    letters = lettering(pixels, placed, outlines)

    framed = [margins(frame, letters.glyphs) for frame in outlines]
    plots = _plots(framed, are_ends_given=bool(x and y))
    ticks = [label for plot in plots for label in (*plot.x_ticks(), *plot.y_ticks())]
    sheet = Sheet(letters, plots, [each.frame.box for each in framed], ticks)
    panels: list[Panel | RefusedPanel] = []
    for plot in plots:
        box = _scaled(plot.frame.box, shrink)
        try:
            panels.append(replace(_panel(plot, sheet, x, y), frame=box))
        except UnreadableError as error:
            panels.append(RefusedPanel(box, str(error)))
    return panels or [RefusedPanel(whole, NO_AXES)]


def _scaled(box: Box, factor: float) -> Box:
    return Box(*(float(side * factor) for side in box))


def _plots(framed: list[Margins], are_ends_given: bool) -> list[Margins]:
    """The frames with tick labels on both axes, and those of the same size beside them."""
    labelled = [each for each in framed if len(each.x_ticks()) >= 2 and each.has_y_ticks()]
    # A frame that is found within another and leans on its labels is made of its lines.
    labelled = [
        each
        for each in labelled
        if not any(
            holds(other.frame.box, each.frame.box)
            and {*each.x_ticks(), *each.y_ticks()} & {*other.x_ticks(), *other.y_ticks()}
            for other in labelled
        )
    ]
    if not labelled:
        hinted = [each for each in framed if are_ends_given or each.x_ticks() or each.y_ticks()]
        return sorted(hinted, key=lambda each: each.frame.box.width * each.frame.box.height)[-1:]
    siblings = [
        each
        for each in framed
        if each not in labelled
        and not any(holds(other.frame.box, each.frame.box) for other in labelled)
        and any(_is_sibling(each, other) for other in labelled)
    ]
    return sorted(labelled + siblings, key=lambda each: (each.frame.box.top, each.frame.box.left))


def _is_sibling(one: Margins, other: Margins) -> bool:
    first, second = one.frame.box, other.frame.box
    same_width = abs(first.width - second.width) <= ALIGNED
    same_height = abs(first.height - second.height) <= ALIGNED
    return (same_width and (same_height or bool(one.y_ticks()))) or (
        same_height and len(one.x_ticks()) >= FEWEST_TICKS
    )


def _panel(plot: Margins, sheet: Sheet, x: Ends | None, y: Ends | None) -> Panel:
    frame, box, letters = plot.frame, plot.frame.box, sheet.letters
    legend = _legend(plot, sheet)
    drawn = drawing(letters.pixels, plot.frame, _blanked(plot, sheet, legend))
    texts = [union([entry.sample, entry.text]) for entry in legend]
    right_ticks = plot.right_ticks(sheet.plots)
    if sum(not any(within([label], text) for text in texts) for label in right_ticks) >= 2:
        raise UnreadableError("it has a second y axis, on its right, to which any curve may belong")
    across = given_scale(x, frame.x_marks, (box.left, box.right)) if x else _x_scale(plot, sheet)
    up = given_scale(y, frame.y_marks, (box.bottom, box.top)) if y else _y_scale(plot, sheet)
    if not drawn.strokes:
        raise UnreadableError("; ".join(drawn.omissions) or "it has no line that can be followed")
    curves = []
    matched = [entry_of(stroke, drawn.strokes, legend) for stroke in drawn.strokes]
    for stroke, entry in zip(drawn.strokes, matched, strict=True):
        columns, rows = stroke.path.T
        points = [
            across.axis.values((columns - box.left) / box.width),
            up.axis.values((box.bottom - rows) / box.height),
        ]
        name = name_of(entry, legend, letters, plot.height) if entry else ""
        curves.append(PrintedCurve(np.array(points), name, hex_colour(stroke.ink)))
    return Panel(
        box,
        across.axis,
        up.axis,
        curves,
        title=optional_text(plot.title(), letters, plot.height),
        resolution=max(max(across.doubt, 1) / box.width, max(up.doubt, 1) / box.height),
        omissions=drawn.omissions + _unmatched(plot, sheet, legend, matched),
    )


def _unmatched(
    plot: Margins, sheet: Sheet, legend: list[Entry], matched: list[Entry | None]
) -> list[str]:
    """A clause on each entry that has no curve. A legend of several plots need not fit each."""
    if len(sheet.plots) > 1 and not within([entry.sample for entry in legend], plot.frame.box):
        return []
    left = [entry for entry in legend if all(entry is not other for other in matched)]
    names = [name_of(entry, legend, sheet.letters, plot.height) for entry in left]
    return [
        f"the legend's entry '{name}', to which no curve could be matched"
        if name
        else "an entry of the legend, to which no curve could be matched"
        for name in names
    ]


def _legend(plot: Margins, sheet: Sheet) -> list[Entry]:
    """The entries in the frame, or else those that stand in no plot."""
    box = plot.frame.box
    if inside := entries(sheet.letters, box, plot.height):
        return inside
    whole = Box(0, 0, *sheet.letters.shapes.shape[::-1])
    return [
        entry
        for entry in entries(sheet.letters, whole, plot.height)
        if not any(within([entry.sample], other.frame.box) for other in sheet.plots)
        # The turned letters of a y label look like samples.
        and not (entry.sample.right < box.left and box.top < entry.sample.top < box.bottom)
    ]


def _blanked(plot: Margins, sheet: Sheet, legend: list[Entry]) -> list[Box]:
    """The legend's entries, any box around them, and insets with their labels."""
    box = plot.frame.box
    blanked = [union([entry.sample, entry.text]) for entry in legend]
    blanked += [other for other in sheet.boxes if holds(box, other) and within(blanked, other)]
    insets = [other for other in sheet.plots if holds(box, other.frame.box)]
    return blanked + [union([each.frame.box, *each.x_ticks(), *each.y_ticks()]) for each in insets]


def _x_scale(plot: Margins, sheet: Sheet) -> Scale:
    """Its own, or where it has no labels, that of the plot below with the same ticks."""
    box = plot.frame.box
    below = [
        other
        for other in sheet.plots
        if other.frame.box.top > box.top
        and abs(other.frame.box.left - box.left) + abs(other.frame.box.right - box.right) <= ALIGNED
        and _are_shared(plot.frame.x_marks, other.frame.x_marks)
    ]
    owner = next((each for each in [plot, *below] if len(each.x_ticks()) >= 2), plot)
    return x_scale(owner, sheet.letters, sheet.ticks)


def _y_scale(plot: Margins, sheet: Sheet) -> Scale:
    """Its own, or where it has no labels, that of the plot to its left with the same ticks."""
    box = plot.frame.box
    before = [
        other
        for other in sorted(sheet.plots, key=lambda each: -each.frame.box.left)
        if other.frame.box.left < box.left
        and abs(other.frame.box.top - box.top) + abs(other.frame.box.bottom - box.bottom) <= ALIGNED
        and _are_shared(plot.frame.y_marks, other.frame.y_marks)
    ]
    owner = next((each for each in [plot, *before] if each.has_y_ticks()), plot)
    return y_scale(owner, sheet.letters, sheet.ticks)


def _are_shared(marks: list[Mark], others: list[Mark]) -> bool:
    """Whether nearly all the marks of each have their like in the other."""
    if min(len(marks), len(others)) < FEWEST_TICKS:
        return False
    agree = np.array([[abs(a.place - b.place) <= ALIGNED for a in marks] for b in others])
    return bool(min(agree.any(axis=0).mean(), agree.any(axis=1).mean()) >= 0.8)
