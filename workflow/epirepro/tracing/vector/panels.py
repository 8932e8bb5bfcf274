"""The vector plots of a page."""

import math
from collections import defaultdict
from collections.abc import Iterable
from itertools import chain

import numpy as np
import pypdfium2 as pdfium

from epirepro.tracing.printed import Box, Panel, PrintedCurve, RefusedPanel, UnreadableError
from epirepro.tracing.vector.axes import FACTOR, Ends, Plot, are_neighbours, axis, find_plots, title
from epirepro.tracing.vector.chains import chained
from epirepro.tracing.vector.curves import Line, curves, has_areas, shares
from epirepro.tracing.vector.frames import (
    DETACHED,
    SMALLEST,
    TOUCH,
    Kind,
    Rules,
    candidate_frames,
    page_rules,
)
from epirepro.tracing.vector.geometry import area, extent, gap, grown, holds, meets, middle, union
from epirepro.tracing.vector.legends import Entry, legend_entries, names, samples_among
from epirepro.tracing.vector.lettering import find_lettering, read_lettering
from epirepro.tracing.vector.outlines import strokes
from epirepro.tracing.vector.paths import Path, page_paths
from epirepro.tracing.vector.slanted import slanted_plots
from epirepro.tracing.vector.ticks import Side
from epirepro.tracing.vector.unmarked import unmarked_plots
from epirepro.tracing.vector.words import Phrase, page_phrases

MARGIN = 0.6  # of a frame: how far from it its labels and its legend may stand
LARGEST_INSET = 0.6  # of the area of its frame
ROUNDING = 0.1  # points: how exactly programs place a vertex


def vector_panels(
    page: pdfium.PdfPage, x: Ends = None, y: Ends = None
) -> list[Panel | RefusedPanel]:
    """Every plot that the page draws, with its frame in points from the top left.

    `x` and `y` are the values at the ends of a frame whose ticks cannot be read.
    """
    try:
        drawn = page_paths(page)
    except UnreadableError as error:
        return [RefusedPanel(Box(0, 0, *page.get_size()), str(error))]
    paths = strokes(drawn)
    level, upright = page_rules(paths)
    frames = candidate_frames(paths, level, upright)
    slanted = slanted_plots(paths)
    refused: list[Panel | RefusedPanel] = [
        RefusedPanel(box, "it has a slanted axis, as a 3D plot has") for box in slanted
    ]
    frames = [frame for frame in frames if not any(meets(frame.box, box) for box in slanted)]
    marked = [plot.box for plot in find_plots(frames, level, upright, [])]
    boxes = marked + [frame.box for frame in frames if frame.kind is Kind.GRID]
    refused += [
        RefusedPanel(box, "it has no tick marks or grid to show just where its numbers lie")
        for box in unmarked_plots(page, frames, paths, boxes)
    ]
    if not boxes:
        return refused
    regions = [grown(box, MARGIN * extent(box)) for box in boxes]
    phrases = page_phrases(page, regions, drawn)
    lines = chained(paths)
    lettering = find_lettering(drawn, lines, marked, phrases)
    no_ocr = ""
    try:
        phrases += read_lettering(page, lettering) if lettering else []
    except UnreadableError as error:
        phrases += [text.phrase() for text in lettering]
        no_ocr = str(error)
    plots = find_plots(frames, level, upright, phrases)
    refused = [
        panel
        for panel in refused
        if panel.frame in slanted or not any(meets(panel.frame, plot.box) for plot in plots)
    ]
    panels = refused + _panels(plots, paths, lines, upright.long(), phrases, no_ocr, (x, y))
    return sorted(panels, key=lambda panel: (round(panel.frame.top), panel.frame.left))


def _panels(
    plots: list[Plot],
    paths: list[Path],
    lines: list[Path],
    spines: Rules,
    phrases: list[Phrase],
    no_ocr: str,
    ends: tuple[Ends, Ends],
) -> list[Panel | RefusedPanel]:
    """`no_ocr` is why text that is drawn as outlines was not read, if it was not."""
    labels = {label.box for plot in plots for label in plot.labels}
    phrases = [
        phrase
        for phrase in phrases
        if not any(part.box in labels for part in (phrase, *phrase.words))
    ]
    samples = [line for line in samples_among(lines) if not _is_tick(line, plots, spines)]
    entries = legend_entries(samples, phrases)
    listed = {phrase for entry in entries for phrase in entry.phrases}
    phrases = [phrase for phrase in phrases if phrase not in listed or FACTOR.match(phrase.text)]
    panels: list[Panel | RefusedPanel] = []
    for plot in plots:
        box = _whole_box(plot, lines)
        inside = _off_patches(box, _drawn_in(plot, box, plots, lines), paths)
        own, shared = _legends_of(plot, plots, entries)
        found, omissions = curves(box, inside, list(chain(own, *shared)))
        if not _is_plot(plot, plots, found):
            continue
        if has_areas(box, _drawn_in(plot, box, plots, paths)):
            omissions.append("filled areas, such as bands")
        try:
            x = axis(plot, Side.BOTTOM, box, plots, phrases, ends[0])
            y = axis(plot, Side.LEFT, box, plots, phrases, ends[1])
            if not found:
                raise UnreadableError("it has no curves, only marks such as points, bars or areas")
        except UnreadableError as error:
            is_drawn = any(
                label.is_drawn
                for other in plots
                if other is plot or are_neighbours(plot.box, other.box)
                for scale in other.scales.values()
                for label in scale.labels
            )
            panels.append(RefusedPanel(box, no_ocr if no_ocr and is_drawn else str(error)))
            continue
        printed = []
        for line, legend in zip(found, _names(found, own, shared), strict=True):
            across, up = shares(line, box)
            points = np.array([x.values(across), y.values(up)])
            printed.append(PrintedCurve(points, legend, line.pen.colour.code))
        resolution = ROUNDING / min(box.width, box.height)
        panels.append(Panel(box, x, y, printed, title(plot, plots, phrases), resolution, omissions))
    return panels


def _is_tick(line: Path, plots: list[Plot], spines: Rules) -> bool:
    """Whether a short level line starts from a frame's side, or from a detached axis."""
    left, top, right, _ = line.box
    at_end = np.minimum(abs(spines.place - left), abs(spines.place - right)) < ROUNDING
    if np.any(at_end & (spines.start - TOUCH < top) & (top < spines.end + TOUCH)):
        return True
    return any(
        meets(grown(line.box, TOUCH / 2), Box(x, plot.box.top, x, plot.box.bottom))
        for plot in plots
        for x in (plot.frame.y_line, plot.box.right)
    )


def _is_plot(plot: Plot, plots: list[Plot], found: list[Line]) -> bool:
    """A table or a diagram may have marks along a box, but no numbers at them, and no curves."""
    if plot.numbered_axes or (found and plot.frame.kind < Kind.AXES):
        return True
    if found and any(scale.is_labelled for scale in plot.scales.values()):
        return True
    return any(other.numbered_axes and are_neighbours(plot.box, other.box) for other in plots)


def _whole_box(plot: Plot, lines: list[Path]) -> Box:
    """The frame. Axes that end at their last ticks are extended to the ends of the curves."""
    box = plot.box
    if plot.frame.kind not in (Kind.AXES, Kind.GRID):
        return box
    limit = grown(box, DETACHED * extent(box))
    inside = [
        line.visible
        for line in lines
        if line.segments > 4
        and extent(line.visible) > SMALLEST
        and not line.is_closed
        and meets(box, line.visible)
        and holds(limit, line.visible)
    ]
    return union([box, *inside])


def _owner(path: Path, plots: Iterable[Plot]) -> Plot | None:
    """The smallest plot that holds all that is visible of a path."""
    holding = [plot for plot in plots if holds(grown(plot.box, 2 * TOUCH), path.visible)]
    return min(holding, key=lambda plot: area(plot.box), default=None)


def _drawn_in(plot: Plot, box: Box, plots: list[Plot], paths: list[Path]) -> list[Path]:
    """The paths of a plot, without those of its insets, or of the plot that it is set in."""
    others = [other for other in plots if other is not plot and meets(other.box, box)]
    is_inset = any(
        area(other.box) > area(box) and meets(other.box, grown(box, -TOUCH)) for other in others
    )
    chosen = []
    for path in paths:
        if meets(grown(box, TOUCH), path.visible):
            owner = _owner(path, [plot, *others])
            if owner is plot or (owner is None and not is_inset):
                chosen.append(path)
    return chosen


def _off_patches(box: Box, lines: list[Path], paths: list[Path]) -> list[Path]:
    """The lines that are not on a blank patch within the frame, as those of a bare inset are."""
    patches = [
        path
        for path in paths
        if path.fill
        and path.fill.is_white
        and SMALLEST**2 < area(path.box) < LARGEST_INSET * area(box)
        and holds(grown(box, TOUCH), path.box)
    ]
    return [
        line
        for line in lines
        if not any(
            patch.order < line.order and holds(grown(patch.box, TOUCH), line.visible)
            for patch in patches
        )
    ]


def _legends_of(
    plot: Plot, plots: list[Plot], entries: list[Entry]
) -> tuple[list[Entry], list[list[Entry]]]:
    """The entries in a panel or beside it, and the legends of its figure that it may share."""
    own = [entry for entry in entries if _owner(entry.sample, plots) is plot]
    if own:
        return own, []
    figure = [plot]
    for member in figure:
        figure += [
            other
            for other in plots
            if other not in figure
            and (are_neighbours(member.box, other.box) or holds(other.box, member.box))
        ]
    beside, outside, inside = [], [], defaultdict(list)
    for entry in entries:
        owner = _owner(entry.sample, plots)
        nearest = min(
            plots, key=lambda other: gap(other.box, entry.sample.box) + _off(other, entry)
        )
        if owner in figure:
            inside[owner].append(entry)
        elif not owner and nearest in figure and _is_near(nearest, entry):
            outside.append(entry)
            beside += [entry] if nearest is plot else []
    # Where several panels hold legends, each speaks of its own.
    held = [legend for legend in inside.values() if len(inside) == 1 and len(legend) > 1]
    return beside, [legend for legend in (outside, *held) if legend]


def _off(plot: Plot, entry: Entry) -> float:
    """Breaks the tie between the panels of a column that a legend stands beside."""
    return math.dist(middle(plot.box), middle(entry.sample.box)) / 100


def _is_near(plot: Plot, entry: Entry) -> bool:
    return gap(plot.box, entry.sample.box) < MARGIN * extent(plot.box)


def _names(lines: list[Line], own: list[Entry], shared: list[list[Entry]]) -> list[str]:
    pens = [line.pen for line in lines]
    for legend in shared:
        # Panels often reuse colours, so another's legend counts only if all of it is seen here.
        found = names(pens, legend)
        if set(found) - {""} == {entry.text for entry in legend}:
            return found
    return names(pens, own)
