"""Where a finished figure's panels lie, so that the report can draw on its image."""

from matplotlib.axis import Axis

from epirepro.base.numbers import significant
from epirepro.figures.records import AxisGeometry, Geometry, PanelGeometry
from epirepro.plots.sheet import Sheet

POINTS_PER_INCH = 72


def geometry(sheet: Sheet) -> Geometry:
    """Lengths are in points from the image's top left corner, as SVG measures them."""
    width, height = (POINTS_PER_INCH * float(inches) for inches in sheet.figure.get_size_inches())
    panels: list[PanelGeometry] = []
    for axes, (across, up, runs) in sheet.shown.items():
        left, bottom, right, top = map(float, axes.get_position().extents)
        x = _axis(axes.xaxis, [across], width * left, width * right)
        y = _axis(axes.yaxis, list(up), height * (1 - bottom), height * (1 - top))
        panels.append({"x": x, "y": y, "runs": list(runs)})
    return {"size": [round(width, 2), round(height, 2)], "panels": panels}


def _axis(axis: Axis, names: list[str], start: float, end: float) -> AxisGeometry:
    return {
        "names": names,
        "scale": axis.get_scale(),
        "limits": [significant(limit, 8) for limit in axis.get_view_interval()],
        "ends": [round(start, 2), round(end, 2)],
    }
