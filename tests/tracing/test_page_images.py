"""The raster reader is given an image's own pixels, however the PDF stores them."""

import numpy as np
import pytest

from epirepro.tracing import read
from epirepro.tracing.printed import Box, RefusedPanel
from tests.tracing.pages import HEIGHT, image, pixels, plot, stream, text, write_pdf

NOISE = np.random.default_rng(0).integers(0, 256, (120, 200, 3), dtype=np.uint8)
CAPTION = text("Figure 1: Cases.", 100, 300)
WHOLE = image(3, 100, 100, 150, 90)
FORM = "/Subtype /Form /BBox [0 0 2000 2000] /Matrix [0.5 0 0 0.5 0 0]"
LEFT_HALF = np.broadcast_to(np.arange(200) < 100, (120, 200))
STORED = {
    "whole": (WHOLE, [pixels(NOISE)], NOISE),
    "strips": (
        "".join(image(3 + n, 100, 100 + 22.5 * n, 150, 22.5) for n in range(4)),
        [pixels(strip) for strip in np.split(NOISE, 4)],
        NOISE,
    ),
    "tiles": (
        "".join(image(3 + n, 100 + 75 * (n % 2), 100 + 45 * (n // 2), 75, 45) for n in range(4)),
        [pixels(tile) for strip in np.split(NOISE, 2) for tile in np.split(strip, 2, axis=1)],
        NOISE,
    ),
    "upside down": (image(3, 100, 190, 150, -90), [pixels(NOISE[::-1])], NOISE),
    "in a form": (
        "q 2 0 0 2 0 0 cm /X4 Do Q ",
        [pixels(NOISE), stream(WHOLE.encode(), FORM)],
        NOISE,
    ),
    "masked": (
        WHOLE,
        [pixels(NOISE, "/SMask 4 0 R"), pixels(LEFT_HALF.astype(np.uint8) * 255)],
        np.where(LEFT_HALF[..., None], NOISE, 255),
    ),
    "clipped": (
        f"q 100 {HEIGHT - 190} 75 90 re W n {WHOLE} Q ",
        [pixels(NOISE)],
        NOISE[:, :100],
    ),
}


@pytest.mark.parametrize("name", STORED)
def test_the_pixels_arrive_and_the_frame_maps_back(tmp_path, monkeypatch, name):
    page, objects, expected = STORED[name]
    given = []

    def reader(picture, *_):
        given.append(np.asarray(picture))
        return [RefusedPanel(Box(20, 40, 80, 100), "noise")]

    monkeypatch.setattr(read, "_raster_plots", reader)
    [figure] = read.read_figures(write_pdf(tmp_path / "a.pdf", page + CAPTION, objects=objects))
    [seen] = given
    np.testing.assert_array_equal(seen, expected)
    assert figure.panels[0].frame == pytest.approx((115, 130, 160, 175))


def test_a_failure_on_one_image_is_a_refusal_and_spares_the_rest(tmp_path, monkeypatch):
    monkeypatch.setattr(read, "_raster_plots", lambda *_: 1 / 0)
    page = WHOLE + plot(320, 100, 5) + CAPTION
    [figure] = read.read_figures(write_pdf(tmp_path / "a.pdf", page, objects=[pixels(NOISE)]))
    refused, traced = figure.panels
    assert "ZeroDivisionError" in refused.reason
    assert traced.curves[0].points[1].max() == pytest.approx(5, abs=0.01)
