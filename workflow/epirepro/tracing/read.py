"""The figures of a PDF or an image, each with its caption and its panels."""

import warnings
from collections.abc import Callable, Collection, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path

import pypdfium2 as pdfium
from PIL import Image

from epirepro.base import limits
from epirepro.base.errors import InputError
from epirepro.tracing.captions import (
    ANY_LABEL,
    Caption,
    CaptionedPage,
    captioned,
    carry_over,
    label_of,
    settle,
)
from epirepro.tracing.document import opened
from epirepro.tracing.layout import around, in_reading_order, share_inside
from epirepro.tracing.page_content import PlacedImage, content_of, inset_images
from epirepro.tracing.page_images import moved, pixels_of, rendered, whole_images
from epirepro.tracing.printed import Box, Panel, PrintedFigure, RefusedPanel, UnreadableError
from epirepro.tracing.raster.ocr import Word

Ends = tuple[float, float] | None  # of a frame, where the user gives them
Plot = Panel | RefusedPanel

POINTS_PER_INCH = 72
LONGEST_PICTURE = 4000  # pixels, whatever the size of the page
WIDEST_LOGO = 100  # points: an image with no caption is worth a warning only if it is wider
MOSTLY = 0.5  # of a box's area


class UntracedWarning(UserWarning):
    """Something in a PDF that may be a plot, and is in none of its figures."""


def read_figures(
    path: Path, wanted: Collection[str] | None = None, x: Ends = None, y: Ends = None
) -> list[PrintedFigure]:
    """The figures with the wanted numbers, or all. One in which no plot was seen has no panels.

    In a file with no caption, each page with plots is a figure. In any other, the plots without
    a caption on page 7 are read only if `p7` is wanted. `x` and `y` serve for images.
    """
    with opened(Path(path)) as document:
        if not isinstance(document, Image.Image):
            return _PdfReading(Path(path), document, x, y).figures(wanted)
        if wanted is not None and "1" not in wanted:
            return []
        box = Box(0, 0, *document.size)
        plots = _guarded(box, lambda: _raster_plots(document, x, y, []))
        return [PrintedFigure("1", "", 0, box, in_reading_order(plots))]


def picture(path: Path, figure: PrintedFigure, dpi: float) -> Image.Image:
    """The print of `figure.box`. An image file keeps its own pixels."""
    return pictures(path, [figure], dpi)[0]


def pictures(path: Path, figures: list[PrintedFigure], dpi: float) -> list[Image.Image]:
    """As `picture`, for several figures of one file."""
    with opened(Path(path)) as document:
        if isinstance(document, Image.Image):
            return [document.crop(figure.box) for figure in figures]
        drawn = []
        for figure in figures:
            sides = figure.box.width, figure.box.height
            scale = min(dpi / POINTS_PER_INCH, LONGEST_PICTURE / max(sides))
            width, height = (max(round(side * scale), 1) for side in sides)
            with _page(document, figure.page, figure.turn) as page:
                drawn.append(rendered(page, figure.box, (width, height)))
        return drawn


def text_of(path: Path) -> str:
    """The text of all the pages that can be read. An image has none."""
    with opened(Path(path)) as document:
        if isinstance(document, Image.Image):
            return ""
        return "\n".join(_page_text(document, index) for index in range(len(document)))


class _PdfReading:
    def __init__(self, path: Path, document: pdfium.PdfDocument, x: Ends, y: Ends) -> None:
        self.path, self.document, self.x, self.y = path, document, x, y
        self.images_traced = 0

    def figures(self, wanted: Collection[str] | None) -> list[PrintedFigure]:
        pages = self._surveyed(everything=wanted is None)
        settle(pages)
        carry_over(pages, self._survey)
        if not any(page.captions for page in pages.values()):
            return self._without_captions(pages if wanted is None else self._surveyed(), wanted)
        figures = []
        for index in range(len(self.document)):
            strays_wanted = wanted is not None and f"p{index + 1}" in wanted
            page = pages.get(index) or (self._survey(index) if strays_wanted else None)
            if page is None:
                continue
            owners: list[Caption | None] = [
                caption for caption in page.captions if wanted is None or caption.number in wanted
            ]
            owners += [None] * strays_wanted
            if not owners and wanted is not None:
                continue
            plots, untraced = self._plots(index, page, owners)
            figures += [_figure(index, page, owner, plots) for owner in owners]
            boxes = [box for box in untraced if box.width > WIDEST_LOGO]
            boxes += [plot.frame for plot in plots]
            if wanted is None and any(page.caption_of(box) is None for box in boxes):
                self._warn(index, f"a plot or image has no caption; try --figure p{index + 1}")
        return figures

    def _without_captions(
        self, pages: dict[int, CaptionedPage], wanted: Collection[str] | None
    ) -> list[PrintedFigure]:
        figures: list[PrintedFigure] = []
        for index, page in pages.items():
            if wanted is not None and set(wanted) <= {figure.number for figure in figures}:
                break
            if plots := self._plots(index, page, [None])[0]:
                figure = _figure(index, page, None, plots)
                figures.append(replace(figure, number=str(len(figures) + 1)))
        return [figure for figure in figures if wanted is None or figure.number in wanted]

    def _surveyed(self, *, everything: bool = True) -> dict[int, CaptionedPage]:
        surveys = (
            (index, self._survey(index, only_captioned=not everything))
            for index in range(len(self.document))
        )
        return {index: page for index, page in surveys if page}

    def _survey(self, index: int, *, only_captioned: bool = False) -> CaptionedPage | None:
        """What lies where on a page, which is turned if its captions lie sideways."""
        if not 0 <= index < len(self.document):
            return None
        try:
            with _page(self.document, index) as page:
                with closing(page.get_textpage()) as text:
                    labelled = bool(ANY_LABEL.search(text.get_text_range()))
                if only_captioned and not labelled:
                    return None
                content = content_of(page, only_near_graphics=not labelled)
            turn = min((line.turn for line in content.lines if label_of(line)), default=0)
            if turn:
                with _page(self.document, index, turn) as page:
                    content = content_of(page)
            return captioned(content, turn)
        except UnreadableError as error:
            self._warn(index, f"not read, since {error}")
        except pdfium.PdfiumError:
            self._warn(index, "not read, since it is damaged")
        return None

    def _plots(
        self, index: int, survey: CaptionedPage, owners: list[Caption | None]
    ) -> tuple[list[Plot], list[Box]]:
        """A page's vector plots and those in the owners' images; and the images passed over."""
        images = whole_images(survey.content.images)
        if not images and not survey.content.drawings:
            return [], []
        untraced = []
        with _page(self.document, index, survey.turn) as page:
            plots = _vector_plots(page, survey, self.x, self.y) if survey.content.drawings else []
            if images:
                inset_images(page)
            for image in images:
                # A scanned page is one image, with its captions inside it.
                scanned = any(c and share_inside(c.box, image.box) == 1 for c in owners)
                if not scanned and survey.caption_of(image.box) not in owners:
                    untraced.append(image.box)
                else:
                    plots = self._with_image(plots, page, survey, image)
        return plots, untraced

    def _with_image(
        self, plots: list[Plot], page: pdfium.PdfPage, survey: CaptionedPage, image: PlacedImage
    ) -> list[Plot]:
        read = [plot for plot in plots if isinstance(plot, Panel)]
        for panel in read:
            if share_inside(image.box, panel.frame) > MOSTLY:
                panel.omissions.append("an image inside its frame")
                return plots
        self.images_traced += 1
        if self.images_traced > limits.TRACED_IMAGES:
            raise InputError(
                f"{self.path}: its figures hold more images than the limit of"
                f" {limits.TRACED_IMAGES}; choose some with --figure"
            )
        found = _guarded(image.box, lambda: self._image_plots(page, survey, image))
        # A vector plot that lies on the image was rendered with it, and so seen twice.
        found = [plot for plot in found if not any(_same_place(plot, other) for other in read)]
        return found + [plot for plot in plots if not any(_same_place(plot, new) for new in found)]

    def _image_plots(
        self, page: pdfium.PdfPage, survey: CaptionedPage, image: PlacedImage
    ) -> list[Plot]:
        pixels = pixels_of(page, image)
        grid = Box(0, 0, *pixels.size)
        words = [
            Word(label.text, moved(label.box, image.box, grid))
            for label in survey.content.labels
            if share_inside(label.box, image.box) > MOSTLY
        ]
        plots = _raster_plots(pixels, self.x, self.y, words)
        return [replace(plot, frame=moved(plot.frame, grid, image.box)) for plot in plots]

    def _warn(self, index: int, message: str) -> None:
        warnings.warn(f"{self.path}, page {index + 1}: {message}", UntracedWarning, stacklevel=2)


def _figure(
    index: int, page: CaptionedPage, caption: Caption | None, plots: list[Plot]
) -> PrintedFigure:
    own = in_reading_order(plot for plot in plots if page.caption_of(plot.frame) is caption)
    frames = [plot.frame for plot in own]
    images = [
        image.box
        for image in whole_images(page.content.images)
        if page.caption_of(image.box) is caption and frames
    ]
    box = page.figure_box(caption, frames + images)
    if caption is None:
        return PrintedFigure(f"p{index + 1}", "", index, box, own, page.turn)
    return PrintedFigure(caption.number, caption.text, index, box, own, page.turn)


def _vector_plots(page: pdfium.PdfPage, survey: CaptionedPage, x: Ends, y: Ends) -> list[Plot]:
    from epirepro.tracing.vector.panels import vector_panels

    try:
        plots = vector_panels(page, x, y)
    except Exception as error:
        plots = [RefusedPanel(survey.content.box, _reason(error))]
    match plots:
        case [RefusedPanel(frame, reason)] if frame == survey.content.box:
            # The page was refused as a whole, and so is each figure that is drawn on it.
            drawn: dict[Caption | None, list[Box]] = {}
            for box in set(survey.graphics) & set(survey.content.drawings):
                drawn.setdefault(survey.caption_of(box), []).append(box)
            return [RefusedPanel(around(boxes), reason) for boxes in drawn.values()] or plots
    return plots


def _raster_plots(image: Image.Image, x: Ends, y: Ends, words: list[Word]) -> list[Plot]:
    from epirepro.tracing.raster.panels import raster_panels

    return raster_panels(image, x=x, y=y, words=words)


def _guarded(box: Box, trace: Callable[[], list[Plot]]) -> list[Plot]:
    """Whatever goes wrong with one image, the other plots are still read."""
    try:
        return trace()
    except Exception as error:
        return [RefusedPanel(box, _reason(error))]


def _reason(error: Exception) -> str:
    if isinstance(error, UnreadableError):
        return str(error)
    return f"our reader failed on it ({type(error).__name__}: {error})"


def _same_place(one: Plot, other: Plot) -> bool:
    return max(share_inside(one.frame, other.frame), share_inside(other.frame, one.frame)) > MOSTLY


def _page_text(document: pdfium.PdfDocument, index: int) -> str:
    try:
        with _page(document, index) as page, closing(page.get_textpage()) as text:
            return str(text.get_text_range())
    except pdfium.PdfiumError:
        return ""


@contextmanager
def _page(document: pdfium.PdfDocument, index: int, turn: int = 0) -> Iterator[pdfium.PdfPage]:
    with closing(document[index]) as page:
        rotation = page.get_rotation()
        page.set_rotation((rotation + turn) % 360)
        try:
            yield page
        finally:
            page.set_rotation(rotation)
