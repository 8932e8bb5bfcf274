"""Plots with numbers but no ticks or grid. Programs differ in how they align a number."""

import pypdfium2 as pdfium

from epirepro.tracing.printed import Box
from epirepro.tracing.vector.curves import FEWEST_SEGMENTS
from epirepro.tracing.vector.frames import SMALLEST, TOUCH, Frame, Kind
from epirepro.tracing.vector.geometry import grown, holds, meets
from epirepro.tracing.vector.paths import Path
from epirepro.tracing.vector.ticks import has_number_column, unmarked_scale
from epirepro.tracing.vector.words import page_phrases

REACH = 60.0  # points from a frame, within which its numbers stand


def unmarked_plots(
    page: pdfium.PdfPage, frames: list[Frame], paths: list[Path], taken: list[Box]
) -> list[Box]:
    """The frames, apart from those `taken`, with a curve inside and numbers along two sides."""
    lines = [
        path.visible
        for path in paths
        if path.pen and path.segments > FEWEST_SEGMENTS and path.visible.width > SMALLEST
    ]
    frames = [
        frame
        for frame in frames
        if frame.kind < Kind.AXES
        and not any(meets(frame.box, box) for box in taken)
        and any(holds(grown(frame.box, TOUCH), line) for line in lines)
    ]
    if not frames:
        return []
    phrases = page_phrases(page, [grown(frame.box, REACH) for frame in frames], [])
    found: list[Box] = []
    for frame in frames:
        if any(meets(frame.box, box) for box in found):
            continue
        if unmarked_scale(frame, phrases).is_numbered and has_number_column(frame.box, phrases):
            found.append(frame.box)
    return found
