"""A printed figure, ours in its panels, and the one over the other, all of one size."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image, ImageChops

from epirepro.base.files import replacing
from epirepro.plots.style import house_style
from epirepro.tracing.printed import Axis, Box, PrintedFigure
from epirepro.tracing.read import picture
from epirepro.verify.printed.outcome import picture_file
from epirepro.verify.printed.records import FigureRecord, PanelRecord

WIDTH = 1100  # pixels: sharp at the full width of a page of the report
LONGEST = 2 * WIDTH  # pixels, for a tall figure
POINTS_PER_INCH = 72
MARGIN = 0.045  # of the width, since our tick labels may be longer than the print's
BAND = 12  # pixels: the width of our curves over the print, about a traced curve's tolerance
BAND_OPACITY = 0.28
SLACK = 1e-3  # of an axis, so that a tick at its very end is kept
TICK_STEPS = (1, 2, 5, 10)  # they keep the labels short
LABEL_SIZES = (0.016, 0.03)  # the least and the most, as shares of the picture's width
LABEL_SIZE = 0.055  # of the shorter side of a panel


def write_pictures(path: Path, printed: PrintedFigure, figure: FigureRecord, paper: str) -> None:
    """A figure with no curve of ours gets only the picture of the print."""
    box = printed.box
    scale = min(WIDTH / box.width, LONGEST / box.height)  # pixels to a unit of the box
    size = max(1, round(scale * box.width)), max(1, round(scale * box.height))
    cut = picture(path, printed, round(scale * POINTS_PER_INCH)).convert("RGB")
    margin = round(MARGIN * size[0])
    white = Image.new("RGB", (size[0] + 2 * margin, size[1] + 2 * margin), "white")
    original = white.copy()
    original.paste(cut.resize(size, Image.Resampling.LANCZOS), (margin, margin))
    views = {"print": original}
    if any(curve["y"] for panel in figure["panels"] for curve in panel["curves"]):
        spare = margin / scale
        whole = Box(box.left - spare, box.top - spare, box.right + spare, box.bottom + spare)
        views["ours"] = _drawn_on(white, whole, figure["panels"], alone=True)
        views["overlay"] = _drawn_on(original, whole, figure["panels"], alone=False)
    for view, image in views.items():
        with replacing(picture_file(paper, figure["figure"], view)) as scratch:
            image.save(scratch, "PNG", compress_level=3)


def _drawn_on(
    ground: Image.Image, box: Box, panels: list[PanelRecord], *, alone: bool
) -> Image.Image:
    """At 72 dots an inch, a size in points is one in pixels."""
    with house_style():
        inches = ground.width / POINTS_PER_INCH, ground.height / POINTS_PER_INCH
        sheet = Figure(figsize=inches, dpi=POINTS_PER_INCH, facecolor="white")
        canvas = FigureCanvasAgg(sheet)
        for panel in panels:
            axes = _axes_of(sheet, box, panel)
            if alone:
                _draw_alone(axes, panel, ground.width)
            else:
                _draw_over(axes, panel)
        canvas.draw()
        ours = Image.frombuffer("RGBA", canvas.get_width_height(), bytes(canvas.buffer_rgba()))
    return ImageChops.multiply(ground, ours.convert("RGB"))


def _axes_of(sheet: Figure, box: Box, panel: PanelRecord) -> Axes:
    """Axes where the panel's frame is, with its ends."""
    frame = Box(*panel["frame"])
    left = (frame.left - box.left) / box.width
    bottom = (box.bottom - frame.bottom) / box.height
    axes = sheet.add_axes((left, bottom, frame.width / box.width, frame.height / box.height))
    x, y = panel["x"], panel["y"]
    axes.set_xscale("log" if x["log"] else "linear")
    axes.set_yscale("log" if y["log"] else "linear")
    axes.set_xlim(x["start"], x["end"])
    axes.set_ylim(y["start"], y["end"])
    return axes


def _draw_over(axes: Axes, panel: PanelRecord) -> None:
    """Like a highlighter, so that even a hairline of the print shows through."""
    axes.set_axis_off()
    for curve in panel["curves"]:
        axes.plot(
            *curve["ours"],
            color=curve["colour"],
            linewidth=BAND,
            alpha=BAND_OPACITY,
            solid_capstyle="round",
        )


def _draw_alone(axes: Axes, panel: PanelRecord, width: int) -> None:
    """Each curve has the colour of the printed one that it matches."""
    least, most = (share * width for share in LABEL_SIZES)
    size = min(max(LABEL_SIZE * min(axes.bbox.size), least), most)
    ends = np.array([-SLACK, 1 + SLACK])
    axes.set_xlim(*Axis(**panel["x"]).values(ends))
    axes.set_ylim(*Axis(**panel["y"]).values(ends))
    matched = [curve for curve in panel["curves"] if curve["y"]]
    several = len({curve["scenario"] for curve in matched}) > 1
    keys = {}
    for curve in matched:
        (line,) = axes.plot(*curve["ours"], color=curve["colour"], linewidth=3.5)
        keys[f"{curve['y']}, {curve['scenario']}" if several else curve["y"]] = line
    axes.tick_params(labelsize=size, width=1.5, length=size / 4, pad=size / 4)
    axes.yaxis.get_offset_text().set_fontsize(size)
    axes.xaxis.get_offset_text().set_fontsize(size)
    axes.spines[:].set_linewidth(1.5)
    if not panel["x"]["log"]:
        axes.locator_params(axis="x", nbins=6, steps=TICK_STEPS)
    if not panel["y"]["log"]:
        axes.locator_params(axis="y", nbins=6, steps=TICK_STEPS)
    if matched:
        axes.set_xlabel(matched[0]["x"], fontsize=size, labelpad=0)
        axes.legend(keys.values(), keys, loc="best", fontsize=size, handlelength=1.2)
