"""The images of a PDF's page, as pixels for the raster reader."""

import math

import pypdfium2 as pdfium
from PIL import Image
from pypdfium2 import raw

from epirepro.base import limits
from epirepro.tracing.layout import around, share_inside, shared_height, shared_width
from epirepro.tracing.page_content import PlacedImage
from epirepro.tracing.printed import Box, UnreadableError

SEAM = 1.0  # points by which the tiles of one image may miss each other
SMALLEST_SIDE = 40  # points, and pixels too: below it lie logos, formulas and colour bars


def whole_images(tiles: list[PlacedImage]) -> list[PlacedImage]:
    """Those that could hold a plot, with strips, tiles and layers joined."""
    images = tiles
    # Tiles are stored in order, or else they come together when sorted by rows or by columns.
    for order in (lambda box: 0, lambda box: (round(box.top), box.left), lambda box: box[:2]):
        joined: list[PlacedImage] = []
        for image in sorted(images, key=lambda image: order(image.box)):
            if joined and _belong_together(joined[-1].box, image.box):
                last = joined.pop()
                resolution = max(last.across, image.across), max(last.down, image.down)
                joined.append(PlacedImage(around([last.box, image.box]), *resolution))
            else:
                joined.append(image)
        images = joined
    large = [
        image
        for image in images
        if min(image.box.width, image.box.height, *_size(image)) >= SMALLEST_SIDE
    ]
    # An image that lies on a larger one is rendered with it.
    large.sort(key=lambda image: -image.box.width * image.box.height)
    return [
        image
        for index, image in enumerate(large)
        if not any(
            share_inside(image.box, under.box) > 0.9 and under.across >= image.across / 2
            for under in large[:index]
        )
    ]


def pixels_of(page: pdfium.PdfPage, image: PlacedImage) -> Image.Image:
    """The page where the image lies, pixel for pixel, so that masks and overlays are applied.

    The pixels are exact once `inset_images` has been called on the page.
    """
    return rendered(page, image.box, _size(image))


def rendered(page: pdfium.PdfPage, box: Box, size: tuple[int, int]) -> Image.Image:
    """A part of the page, with this many pixels across and down."""
    if math.prod(size) > limits.IMAGE_PIXELS:
        raise UnreadableError(f"its image is over the limit of {limits.IMAGE_PIXELS:,} pixels")
    across, down = size[0] / box.width, size[1] / box.height
    matrix = raw.FS_MATRIX(across, 0, 0, down, -box.left * across, -box.top * down)
    bitmap = pdfium.PdfBitmap.new_native(*size, raw.FPDFBitmap_BGR)
    bitmap.fill_rect((255, 255, 255, 255), 0, 0, *size)
    raw.FPDF_RenderPageBitmapWithMatrix(bitmap, page, matrix, raw.FS_RECTF(0, 0, *size), 0)
    pixels: Image.Image = bitmap.to_pil().convert("RGB")
    return pixels


def moved(box: Box, source: Box, target: Box) -> Box:
    """Where a box lands when `source` is stretched over `target`."""
    across, down = target.width / source.width, target.height / source.height
    left = target.left + (box.left - source.left) * across
    top = target.top + (box.top - source.top) * down
    return Box(left, top, left + box.width * across, top + box.height * down)


def _size(image: PlacedImage) -> tuple[int, int]:
    return round(image.box.width * image.across), round(image.box.height * image.down)


def _belong_together(one: Box, other: Box) -> bool:
    same_columns = abs(one.left - other.left) < SEAM and abs(one.right - other.right) < SEAM
    same_rows = abs(one.top - other.top) < SEAM and abs(one.bottom - other.bottom) < SEAM
    touching = min(shared_width(one, other), shared_height(one, other)) > -SEAM
    return touching and (same_columns or same_rows)
