"""The scales of a frame, from the labels of its ticks."""

import re
from typing import NamedTuple

import numpy as np

from epirepro.tracing.calibration import FEWEST_TICKS, SLACK, calibrated
from epirepro.tracing.numbers import multiplier_and_offset, tick_value
from epirepro.tracing.printed import Axis, Box, UnreadableError
from epirepro.tracing.raster.frames import Mark
from epirepro.tracing.raster.lettering import Lettering, middle, within
from epirepro.tracing.raster.margins import LETTER_GAP, WORD_GAP, Margins
from epirepro.tracing.raster.wording import optional_text

SNAP = 0.9  # pixels by which a tick mark may be off, since programs snap it to a pixel
CENTRING = 0.2  # of its height: how far a label's middle may be from its tick
MARK_REACH = 0.6  # of a label's height: how far its mark is looked for
SURE = 0.8  # the confidence from which a reading is trusted where nothing checks it
NOUGHTS = str.maketrans("OoDQ", "0000")
ONES = str.maketrans("lI|", "111")
PLAIN_NUMBER = re.compile(r"[-−]?[\d.,]+")
PROSE = re.compile(r"[^\W\d]{3}|=")
# A multiplier that is misread, or run together with a title or an axis label.
LIKE_A_MULTIPLIER = re.compile(
    r"^[1lI]e[-−]?(\d|.$)|^[xX×*·]\s*1|^10\^|(\b1e[-−]?|[xX×]\s*10\W*)\d+$"
)


class Scale(NamedTuple):
    axis: Axis
    doubt: float  # in pixels


def x_scale(margins: Margins, letters: Lettering, foreign: list[Box]) -> Scale:
    """`foreign` are the tick labels of other axes, which are no multipliers."""
    box = margins.frame.box
    labels = margins.x_ticks()
    if not labels:
        raise UnreadableError("its x axis has no tick labels")
    places = [middle(label)[0] for label in labels]
    ticks, doubt = _ticks(labels, places, margins.frame.x_marks, margins, letters, turned=False)
    axis = calibrated(
        [((place - box.left) / box.width, text) for place, text in ticks.values()],
        beside=_multiplier(margins.by_x_end(list(ticks) or labels), letters, foreign),
        label=optional_text(margins.x_label(labels), letters, margins.height),
        slack=max(SLACK, doubt / box.width),
    )
    return Scale(axis, doubt)


def y_scale(margins: Margins, letters: Lettering, foreign: list[Box]) -> Scale:
    """Tries the labels with wide spaces, without them, and turned as R sets them."""
    errors = []
    for gap, turned in ((WORD_GAP, False), (LETTER_GAP, False), (WORD_GAP, True)):
        labels = margins.y_ticks(gap, turned=turned)
        if not labels:
            continue
        box = margins.frame.box
        places = [middle(label)[1] for label in labels]
        try:
            ticks, doubt = _ticks(labels, places, margins.frame.y_marks, margins, letters, turned)
            axis = calibrated(
                [((box.bottom - place) / box.height, text) for place, text in ticks.values()],
                beside=_multiplier(margins.by_y_end(list(ticks) or labels), letters, foreign),
                label=optional_text(
                    margins.y_label(margins.y_ticks(turned=turned) or labels),
                    letters,
                    margins.height,
                    turned=True,
                ),
                slack=max(SLACK, doubt / box.height),
            )
        except UnreadableError as error:
            errors.append(error)
        else:
            return Scale(axis, doubt)
    raise errors[0] if errors else UnreadableError("its y axis has no tick labels")


def given_scale(ends: tuple[float, float], marks: list[Mark], span: tuple[float, float]) -> Scale:
    """The axis with these values at the places `span`: logarithmic if its marks stand so."""
    start, end = span
    shares = np.array([(mark.place - start) / (end - start) for mark in marks])
    pixel = 1 / abs(end - start)
    shares = shares[np.abs(shares - 0.5) < 0.5 - 2 * pixel]  # the corners fit any scale
    if min(ends) <= 0 or max(ends) < 10 * min(ends) or len(shares) < FEWEST_TICKS:
        return Scale(Axis(*ends), SNAP)
    axis = Axis(*ends, log=True)
    values = axis.values(shares)
    decades = 10 ** np.floor(np.log10(values))
    misses = np.abs(axis.shares(np.round(values / decades) * decades) - shares)
    return Scale(axis if (misses < 1.5 * SNAP * pixel).mean() > 0.85 else Axis(*ends), SNAP)


def _ticks(
    labels: list[Box],
    places: list[float],
    marks: list[Mark],
    margins: Margins,
    letters: Lettering,
    turned: bool,
) -> tuple[dict[Box, tuple[float, str]], float]:
    """The place and text of each label, and the doubt in those places, in pixels."""
    marked = _marked(dict(zip(labels, places, strict=True)), marks, margins.height)
    doubt = SNAP
    if len(marked) < max(FEWEST_TICKS, 0.6 * len(labels)):
        marked = dict(zip(labels, places, strict=True))
        doubt = max(SNAP, CENTRING * margins.height)
    ticks = {
        label: (place, _as_number(letters.read_number(label, turned=turned).text, label))
        for label, place in marked.items()
    }
    numbers = {label: tick for label, tick in ticks.items() if tick_value(tick[1]) is not None}
    if lost := [text for _, text in numbers.values() if re.match(r"-?0\d", text)]:
        raise UnreadableError(f"its tick '{lost[0]}' seems to have lost a decimal point")
    # One smudged label says nothing against a scale on which four others agree.
    is_smudged = len(numbers) == len(ticks) - 1 and len(numbers) > FEWEST_TICKS
    return (numbers if is_smudged else ticks), doubt


def _marked(places: dict[Box, float], marks: list[Mark], height: float) -> dict[Box, float]:
    """For each label, the place of the nearest mark that is no shorter than a major tick."""
    near = {
        label: [mark for mark in marks if abs(mark.place - place) <= MARK_REACH * height]
        for label, place in places.items()
    }
    longest = [max(mark.length for mark in found) for found in near.values() if found]
    least = 0.8 * np.percentile(longest, 25, method="lower") if longest else 0
    marked = {}
    for label, found in near.items():
        major = np.array([mark.place for mark in found if mark.length >= least])
        if len(major):
            marked[label] = float(major[np.abs(major - places[label]).argmin()])
    return marked


def _as_number(text: str, label: Box) -> str:
    """Mends the letters that OCR takes a nought or a one for, and a lone digit read twice."""
    if len(text) == 2 and text[0] == text[1] != "1" and label.width < 0.9 * label.height:
        text = text[0]
    mended = text.translate(NOUGHTS).translate(ONES)
    return mended if tick_value(mended) is not None else text


def _multiplier(labels: list[Box], letters: Lettering, foreign: list[Box]) -> str:
    """The multiplier among the labels. Any that is not plainly something else refuses the axis."""
    found = []
    for label in labels:
        text, confidence = letters.read_number(label)
        mended = text.translate(NOUGHTS).translate(ONES)
        if confidence >= SURE and multiplier_and_offset(mended) and re.search(r"\d", text):
            found.append(mended)
            continue
        is_tick = any(within([label], other) for other in foreign) and PLAIN_NUMBER.fullmatch(text)
        is_prose = PROSE.search(text) or (confidence >= SURE and not re.search(r"\d", text))
        is_letter = label.width < 1.3 * label.height and not re.search(r"\d", text)
        if LIKE_A_MULTIPLIER.search(text) or not (is_tick or is_prose or is_letter):
            raise UnreadableError(f"the text '{text}' beside an axis may change its scale")
    return " ".join(found)
