"""Titles, axis labels and the text of legends: what a plot can be read without."""

from scipy import ndimage

from epirepro.tracing.printed import Box
from epirepro.tracing.raster.lettering import Lettering, transposed, window, within
from epirepro.tracing.raster.ocr import MissingOcrError

LIKELY = 0.8  # the least confidence of a reading that is kept
LIKELY_LETTER = 0.5  # that of a lone letter, which has no neighbours to vouch for it
BAR = 0.3  # the width of an I, in its heights
DOT = 0.5  # how far the dot of an i reaches above its stem, in heights of the stem
SMALL_LETTER = 0.82  # in heights of a digit: a lower letter is not a capital
CASELESS = "cosuvwxz"  # letters whose capitals differ only in size


def optional_text(box: Box | None, letters: Lettering, height: float, turned: bool = False) -> str:
    """Nothing if it is in doubt, or if there is no OCR. `height` is that of a digit.

    OCR cannot know the case of a lone letter, so that is taken from its shape.
    """
    if box is None:
        return ""
    if within((place for _, place in letters.placed), box):
        return letters.read(box, turned=turned).text
    try:
        text, confidence = letters.read(box, turned=turned)
    except MissingOcrError:
        return ""
    upright = transposed(box) if turned else box
    if upright.width < BAR * upright.height:
        return "i" if _has_dot(box, letters, turned) else "I"
    if text == "5" and upright.height < SMALL_LETTER * height:
        return "s"
    if len(text) == 1 and text.lower() in CASELESS:
        return text.lower() if upright.height < SMALL_LETTER * height else text.upper()
    return text if confidence >= (LIKELY if len(text) > 1 else LIKELY_LETTER) else ""


def _has_dot(box: Box, letters: Lettering, turned: bool) -> bool:
    """Whether a bar is broken near its top. A faint dot lies just beyond its box."""
    if turned:
        along = letters.contrast[window(box._replace(left=box.left - DOT * box.width))].max(axis=0)
    else:
        along = letters.contrast[window(box._replace(top=box.top - DOT * box.height))].max(axis=1)
    return bool(ndimage.label(along > along.max() / 3)[1] > 1)
