"""Optical character recognition, with rapidocr, whose models come in its wheel."""

import shlex
import sys
from collections.abc import Sequence
from functools import cache
from importlib.util import find_spec
from typing import Any, NamedTuple

from PIL import Image, ImageOps

from epirepro.tracing.printed import Box, UnreadableError

LIBRARIES = ("rapidocr", "onnxruntime")
LINE_HEIGHT = 48  # pixels, as the recogniser was trained
MARGIN = 8  # pixels of that height, on each side of the ink
SETTINGS = {
    "Global.log_level": "critical",
    "Global.use_cls": False,  # it would turn a 6 into a 9
    "EngineConfig.onnxruntime.intra_op_num_threads": 1,
    "EngineConfig.onnxruntime.inter_op_num_threads": 1,
    # The least width of a line. The default pads a short label to five times its cost.
    "Rec.rec_img_shape": [3, LINE_HEIGHT, LINE_HEIGHT],
}


class Word(NamedTuple):
    """A run of text on one line, with its box in pixels."""

    text: str
    box: Box


class Reading(NamedTuple):
    """The text of one label, and the recogniser's confidence in it, from 0 to 1."""

    text: str
    confidence: float


class MissingOcrError(UnreadableError):
    """The libraries of the extra `ocr` are not installed."""


def read_labels(crops: Sequence[Image.Image]) -> list[Reading]:
    """Reads upright crops of one line each, dark on light, and cut close to the ink."""
    readings = []
    for crop in crops:
        result = _engine()(_as_line(crop), use_det=False, use_rec=True)
        if result.txts:
            readings.append(Reading(result.txts[0].strip(), float(result.scores[0])))
        else:
            readings.append(Reading("", 0.0))
    return readings


def install_command() -> str:
    """The command that adds the libraries to the running interpreter."""
    python = shlex.quote(sys.executable)
    # An environment made by uv has no pip.
    installer = f"{python} -m pip install" if find_spec("pip") else f"uv pip install -p {python}"
    return f"{installer} {' '.join(LIBRARIES)}"


def _as_line(crop: Image.Image) -> Image.Image:
    grey = ImageOps.autocontrast(crop.convert("L"))
    height = LINE_HEIGHT - 2 * MARGIN
    width = max(1, round(grey.width * height / grey.height))
    scaled = grey.resize((width, height), Image.Resampling.BICUBIC)
    return ImageOps.expand(scaled, (2 * MARGIN, MARGIN), fill=255).convert("RGB")


@cache
def _engine() -> Any:
    try:
        import onnxruntime  # noqa: F401  (rapidocr would miss it only at the first label)
        from rapidocr import RapidOCR
    except ImportError as error:
        raise MissingOcrError(
            f"its tick labels are pictures, and reading them needs OCR ({error}). "
            f"Install it with `{install_command()}`, or give the ends of the frame "
            "with --x and --y, which still work"
        ) from error
    return RapidOCR(params=SETTINGS)
