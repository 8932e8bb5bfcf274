"""Opening a PDF or an image, within the limits, with a clear message for a bad file."""

import io
import re
import warnings
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import numpy as np
import pypdfium2 as pdfium
from PIL import Image, ImageOps

from epirepro.base import limits
from epirepro.base.errors import InputError
from epirepro.base.files import read_bytes

IMAGE_SIGNATURES = (b"\x89PNG", b"\xff\xd8\xff")
HEADER_BYTES = 1024  # viewers accept a PDF whose header starts within these
DICTIONARY_BYTES = 2000  # enough to hold the dictionary before a stream
PACKED_AT_ONCE = 2**14  # bytes, which unpack to 17 MB at most
LOCKED = (pdfium.raw.FPDF_ERR_PASSWORD, pdfium.raw.FPDF_ERR_SECURITY)


@contextmanager
def opened(path: Path) -> Iterator[pdfium.PdfDocument | Image.Image]:
    """The file as its content shows it to be, whatever its name. An image is RGB, on white."""
    content = read_bytes(path, limits.PRINT_BYTES)
    if not content:
        raise InputError(f"{path}: the file is empty")
    if content.startswith(IMAGE_SIGNATURES):
        yield _image(content, path)
    elif b"%PDF-" in content[:HEADER_BYTES]:
        with closing(_pdf(content, path)) as document:
            yield document
    elif b"<html" in content[:HEADER_BYTES].lower():
        raise InputError(f"{path}: this is a web page, not a PDF; download the paper again")
    else:
        raise InputError(f"{path}: not a PDF, PNG or JPEG file")


def _pdf(content: bytes, path: Path) -> pdfium.PdfDocument:
    _check_streams(content, path)
    try:
        document = pdfium.PdfDocument(content)
    except pdfium.PdfiumError as error:
        if error.err_code in LOCKED:
            raise InputError(
                f"{path}: the PDF is locked; save a copy without its password"
            ) from None
        raise InputError(f"{path}: the PDF is damaged or has no pages; get it again") from None
    if (pages := len(document)) > limits.PDF_PAGES:
        document.close()
        raise InputError(
            f"{path}: its {pages:,} pages are over the limit of {limits.PDF_PAGES:,};"
            " save the pages with the figures as a PDF of their own"
        )
    return document


def _check_streams(content: bytes, path: Path) -> None:
    """PDFium parses a whole page before its objects can be counted, so its size is checked here."""
    for stream in re.finditer(rb"stream\r?\n(?=x)", content):  # zlib's data starts with an x
        before = content[max(stream.start() - DICTIONARY_BYTES, 0) : stream.start()]
        if re.search(rb"/Subtype\s*/Image|/EmbeddedFile", before.rpartition(b"obj")[2]):
            continue
        unpacker, size = zlib.decompressobj(), 0
        with suppress(zlib.error):  # PDFium makes what it can of a damaged stream
            for at in range(stream.end(), len(content), PACKED_AT_ONCE):
                size += len(unpacker.decompress(content[at : at + PACKED_AT_ONCE]))
                if size > limits.PDF_DRAWING_BYTES:
                    raise InputError(
                        f"{path}: a drawing in it unpacks to more than the limit of"
                        f" {limits.PDF_DRAWING_BYTES:,} bytes"
                    )
                if unpacker.eof:
                    break


def _image(content: bytes, path: Path) -> Image.Image:
    too_large = f"{path}: the image is over the limit of {limits.IMAGE_PIXELS:,} pixels; shrink it"
    try:
        with warnings.catch_warnings(action="ignore", category=Image.DecompressionBombWarning):
            stored = Image.open(io.BytesIO(content), formats=("PNG", "JPEG"))
        if stored.width * stored.height > limits.IMAGE_PIXELS:
            raise Image.DecompressionBombError
        image = ImageOps.exif_transpose(stored)
        if image.mode.startswith("I"):  # 16-bit grey, which Pillow would clip instead of scaling
            image = Image.fromarray((np.asarray(image) >> 8).astype(np.uint8))
        if image.has_transparency_data:
            white = Image.new("RGBA", image.size, "white")
            image = Image.alpha_composite(white, image.convert("RGBA"))
        return image.convert("RGB")
    except Image.DecompressionBombError:
        raise InputError(too_large) from None
    except (OSError, SyntaxError, ValueError):
        raise InputError(f"{path}: the image is damaged; get it again") from None
