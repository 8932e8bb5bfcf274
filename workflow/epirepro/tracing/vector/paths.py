"""The paths of a page, through its nested forms, matrices and clips."""

from collections.abc import Iterator
from ctypes import c_float, c_int, c_uint
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pypdfium2 as pdfium
from pypdfium2 import raw

from epirepro.tracing.printed import Array, Box, UnreadableError
from epirepro.tracing.vector.geometry import bounds, common, meets

MOST_PATHS = 60_000  # on a page: more take over ten seconds, and are a map or a cloud of points
MOST_SEGMENTS = 2_000_000
BEZIER_SHARES = np.linspace(0, 1, 13)[1:, None]  # 12 chords miss a quarter circle by 0.2%
BERNSTEIN = np.hstack(
    [
        weight * BEZIER_SHARES**power * (1 - BEZIER_SHARES) ** (3 - power)
        for power, weight in enumerate((1, 3, 3, 1))
    ]
)
GREY_SPREAD = 24  # of 255, between the strongest and the weakest primary
WHITE_FROM = 250

Handle = Any  # one of PDFium's pointers


class Colour(NamedTuple):
    red: int
    green: int
    blue: int
    opacity: int

    @property
    def is_grey(self) -> bool:
        """Black and white are greys too."""
        return max(self[:3]) - min(self[:3]) <= GREY_SPREAD

    @property
    def is_white(self) -> bool:
        return min(self[:3]) >= WHITE_FROM

    @property
    def code(self) -> str:
        return f"#{self.red:02x}{self.green:02x}{self.blue:02x}"


class Pen(NamedTuple):
    """How a line is drawn. Lengths are in points."""

    colour: Colour
    width: float
    dashes: tuple[float, ...] = ()


@dataclass(frozen=True, eq=False)
class Path:
    """One unbroken line or outline, in points from the top left of the page."""

    points: Array
    box: Box
    clip: Box
    pen: Pen | None
    fill: Colour | None
    order: int  # of painting; the paths that are painted at once share it
    segments: int  # as drawn, with a Bézier curve as one
    was_outline: bool = False  # then its ends are only known to a width or two

    @property
    def visible(self) -> Box:
        return common(self.box, self.clip)

    @property
    def is_closed(self) -> bool:
        return len(self.points) > 3 and self.points[0].tolist() == self.points[-1].tolist()

    def with_points(self, points: Array) -> "Path":
        return replace(self, points=points, box=bounds(points))


def page_matrix(page: pdfium.PdfPage) -> Array:
    """Takes a row (x, y, 1) in the PDF's coordinates to the page as it is shown."""
    left, bottom, right, top = page.get_bbox()
    rows = {
        0: [[1, 0, 0], [0, -1, 0], [-left, top, 1]],
        90: [[0, 1, 0], [1, 0, 0], [-bottom, -left, 1]],
        180: [[-1, 0, 0], [0, 1, 0], [right, -bottom, 1]],
        270: [[0, -1, 0], [-1, 0, 0], [top, right, 1]],
    }
    return np.array(rows[page.get_rotation()], dtype=float)


def page_paths(page: pdfium.PdfPage) -> list[Path]:
    """Every visible path, in the order of painting."""
    count = raw.FPDFPage_CountObjects(page)
    objects = (raw.FPDFPage_GetObject(page, index) for index in range(count))
    drawn = _path_objects(objects, page_matrix(page), Box(0, 0, *page.get_size()))
    paths: list[Path] = []
    segments = 0
    for order, (handle, matrix, clip) in enumerate(drawn):
        segments += raw.FPDFPath_CountSegments(handle)
        if max(order, len(paths)) > MOST_PATHS or segments > MOST_SEGMENTS:
            raise UnreadableError(
                f"its page has over {MOST_PATHS:,} paths or {MOST_SEGMENTS:,} segments"
            )
        pen, fill = _paint(handle, matrix)
        if pen is None and fill is None:
            continue
        for vertices, length in _subpaths(handle):
            points = vertices @ matrix[:2, :2] + matrix[2, :2]
            box = bounds(points)
            if meets(box, clip):
                paths.append(Path(points, box, clip, pen, fill, order, length))
    return paths


def _path_objects(
    objects: Iterator[Handle], outer: Array, outer_clip: Box
) -> Iterator[tuple[Handle, Array, Box]]:
    for handle in objects:
        kind = raw.FPDFPageObj_GetType(handle)
        if kind not in (raw.FPDF_PAGEOBJ_PATH, raw.FPDF_PAGEOBJ_FORM):
            continue
        own = raw.FS_MATRIX()
        raw.FPDFPageObj_GetMatrix(handle, own)
        matrix = np.array([[own.a, own.b, 0], [own.c, own.d, 0], [own.e, own.f, 1]]) @ outer
        clip = _clip(handle, outer, outer_clip)
        if clip.width <= 0 or clip.height <= 0:
            continue
        if kind == raw.FPDF_PAGEOBJ_PATH:
            yield handle, matrix, clip
        else:
            count = raw.FPDFFormObj_CountObjects(handle)
            inner = (raw.FPDFFormObj_GetObject(handle, index) for index in range(count))
            yield from _path_objects(inner, matrix, clip)


def _clip(handle: Handle, matrix: Array, clip: Box) -> Box:
    """The box around what the object's clipping paths leave visible."""
    paths = raw.FPDFPageObj_GetClipPath(handle)
    for path in range(raw.FPDFClipPath_CountPaths(paths) if paths else 0):
        count = raw.FPDFClipPath_CountPathSegments(paths, path)
        corners = [_point(raw.FPDFClipPath_GetPathSegment(paths, path, n)) for n in range(count)]
        if corners:
            clip = common(clip, bounds(np.array(corners) @ matrix[:2, :2] + matrix[2, :2]))
    return clip


def _point(segment: Handle) -> tuple[float, float]:
    x, y = c_float(), c_float()
    raw.FPDFPathSegment_GetPoint(segment, x, y)
    return x.value, y.value


def _subpaths(handle: Handle) -> Iterator[tuple[Array, int]]:
    """The vertices of each subpath, with Bézier curves as chords, and its count of segments."""
    vertices: list[Any] = []
    controls: list[tuple[float, float]] = []
    count = 0
    for index in range(raw.FPDFPath_CountSegments(handle)):
        segment = raw.FPDFPath_GetPathSegment(handle, index)
        kind = raw.FPDFPathSegment_GetType(segment)
        point = _point(segment)
        if kind == raw.FPDF_SEGMENT_MOVETO or not vertices:
            if count:
                yield np.array(vertices), count
            vertices, controls, count = [point], [], 0
        elif kind == raw.FPDF_SEGMENT_LINETO:
            vertices.append(point)
            count += 1
        else:
            controls.append(point)
            if len(controls) == 3:
                vertices += (BERNSTEIN @ np.array([vertices[-1], *controls])).tolist()
                controls = []
                count += 1
    if count:
        yield np.array(vertices), count


def _paint(handle: Handle, matrix: Array) -> tuple[Pen | None, Colour | None]:
    filled, stroked = c_int(), c_int()
    raw.FPDFPath_GetDrawMode(handle, filled, stroked)
    fill = _colour(raw.FPDFPageObj_GetFillColor, handle) if filled.value else None
    colour = _colour(raw.FPDFPageObj_GetStrokeColor, handle) if stroked.value else None
    if colour is None:
        return None, fill
    scale = float(abs(matrix[0, 0] * matrix[1, 1] - matrix[0, 1] * matrix[1, 0])) ** 0.5
    width = c_float()
    raw.FPDFPageObj_GetStrokeWidth(handle, width)
    dashes = (c_float * max(raw.FPDFPageObj_GetDashCount(handle), 0))()
    if len(dashes):
        raw.FPDFPageObj_GetDashArray(handle, dashes, len(dashes))
    lengths = tuple(round(dash * scale, 2) for dash in dashes)
    return Pen(colour, round(width.value * scale, 2), lengths), fill


def _colour(getter: Any, handle: Handle) -> Colour | None:
    parts = c_uint(), c_uint(), c_uint(), c_uint()
    getter(handle, *parts)
    colour = Colour(*(part.value for part in parts))
    return colour if colour.opacity else None
