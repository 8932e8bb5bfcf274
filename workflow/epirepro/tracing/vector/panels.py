"""The vector plots of a page."""

from collections.abc import Iterable

import numpy as np
import pypdfium2 as pdfium

from epirepro.tracing.printed import Box, Panel, PrintedCurve, RefusedPanel, UnreadableError
from epirepro.tracing.vector.axes import Plot, are_neighbours, axis, find_plots, title
from epirepro.tracing.vector.chains import chained
from epirepro.tracing.vector.curves import Line, curves, has_areas, shares
from epirepro.tracing.vector.frames import (
    DETACHED,
    SMALLEST,
    TOUCH,
    Kind,
    candidate_frames,
    page_rules,
)
from epirepro.tracing.vector.geometry import area, extent, gap, grown, holds, meets, union
from epirepro.tracing.vector.legends import Entry, legend_entries, names
from epirepro.tracing.vector.outlines import strokes
from epirepro.tracing.vector.paths import Path, page_paths
from epirepro.tracing.vector.ticks import Side
from epirepro.tracing.vector.words import Phrase, page_phrases

MARGIN = 0.6  # of a frame: how far from it its labels and its legend may stand
ROUNDING = 0.1  # points: how exactly programs place a vertex


def vector_panels(page: pdfium.PdfPage) -> list[Panel | RefusedPanel]:
    """Every plot that the page draws, with its frame in points from the top left."""
    try:
        drawn = page_paths(page)
    except UnreadableError as error:
        return [RefusedPanel(Box(0, 0, *page.get_size()), str(error))]
    paths = strokes(drawn)
    level, upright = page_rules(paths)
    frames = candidate_frames(paths, level, upright)
    plots = find_plots(frames, level, upright, [])
    marked = [plot.box for plot in plots] + [
        frame.box for frame in frames if frame.kind is Kind.GRID
    ]
    if not marked:
        return []
    regions = [grown(box, MARGIN * extent(box)) for box in marked]
    phrases = page_phrases(page, regions, drawn)
    plots = find_plots(frames, level, upright, phrases)
    return _panels(plots, paths, phrases)


def _panels(
    plots: list[Plot], paths: list[Path], phrases: list[Phrase]
) -> list[Panel | RefusedPanel]:
    labels = {label.box for plot in plots for label in plot.labels}
    phrases = [
        phrase
        for phrase in phrases
        if not any(part.box in labels for part in (phrase, *phrase.words))
    ]
    lines = chained(paths)
    entries = legend_entries([line for line in lines if not _is_tick(line, plots)], phrases)
    panels: list[Panel | RefusedPanel] = []
    for plot in plots:
        box = _whole_box(plot, lines)
        own = [entry for entry in entries if _owner(entry.sample, plots) is plot]
        shared = [] if own else _shared_entries(plot, plots, entries)
        found, omissions = curves(box, _drawn_in(plot, box, plots, lines), own or shared)
        if not found and not plot.numbered_axes and not _has_numbered_neighbour(plot, plots):
            continue  # a table or a diagram
        if has_areas(box, _drawn_in(plot, box, plots, paths)):
            omissions.append("filled areas, such as bands")
        try:
            x = axis(plot, Side.BOTTOM, box, plots, phrases)
            y = axis(plot, Side.LEFT, box, plots, phrases)
            if not found:
                raise UnreadableError("it has no curves, only marks such as points, bars or areas")
        except UnreadableError as error:
            panels.append(RefusedPanel(box, str(error)))
            continue
        printed = []
        for line, legend in zip(found, _legends(found, own, shared), strict=True):
            across, up = shares(line, box)
            points = np.array([x.values(across), y.values(up)])
            printed.append(PrintedCurve(points, legend, line.pen.colour.code))
        resolution = ROUNDING / min(box.width, box.height)
        panels.append(Panel(box, x, y, printed, title(plot, phrases), resolution, omissions))
    return sorted(panels, key=lambda panel: (round(panel.frame.top), panel.frame.left))


def _is_tick(line: Path, plots: list[Plot]) -> bool:
    return any(
        meets(grown(line.box, TOUCH / 2), Box(x, plot.box.top, x, plot.box.bottom))
        for plot in plots
        for x in (plot.frame.y_line, plot.box.right)
    )


def _has_numbered_neighbour(plot: Plot, plots: list[Plot]) -> bool:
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


def _shared_entries(plot: Plot, plots: list[Plot], entries: list[Entry]) -> list[Entry]:
    """The legend of the figure that a panel is part of: beside its panels, or in one of them."""
    figure = [plot]
    for member in figure:
        figure += [
            other
            for other in plots
            if other not in figure and are_neighbours(member.box, other.box)
        ]
    whole = union(member.box for member in figure)
    outside = [
        entry
        for entry in entries
        if _owner(entry.sample, plots) is None
        and gap(whole, entry.sample.box) < MARGIN * extent(plot.box)
        and min(plots, key=lambda other: gap(other.box, entry.sample.box)) in figure
    ]
    if outside:
        return outside
    inside = [entry for entry in entries if _owner(entry.sample, plots) in figure]
    # Where several panels have legends, each speaks of its own.
    has_one = len({_owner(entry.sample, plots) for entry in inside}) == 1
    return inside if has_one and len(inside) > 1 else []


def _legends(lines: list[Line], own: list[Entry], shared: list[Entry]) -> list[str]:
    found = names([line.pen for line in lines], own or shared)
    # Panels often reuse colours, so another's legend counts only if all of it is seen here.
    if shared and not own and set(found) - {""} != {entry.text for entry in shared}:
        return [""] * len(lines)
    return found
