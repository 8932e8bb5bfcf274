"""Plots that are images, against the closed forms from which they are drawn."""

import io
import sys

import matplotlib.style
import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image

from epirepro.analysis.polylines import distances_to_line
from epirepro.tracing.printed import Box, Panel, RefusedPanel
from epirepro.tracing.raster import ocr
from epirepro.tracing.raster.panels import raster_panels

T = np.linspace(0, 100, 800)
RISE = 1 / (1 + np.exp((35 - T) / 7))
FALL = 0.1 + 0.8 * np.exp(-T / 30)
WAVE = 0.5 + 0.3 * np.sin(T / 9)
ENDS = {"x": (-5, 105), "y": (-0.1, 1.1)}


@pytest.fixture
def with_ocr():
    pytest.importorskip("rapidocr")


@pytest.fixture
def without_ocr(monkeypatch):
    ocr._engine.cache_clear()
    monkeypatch.setitem(sys.modules, "onnxruntime", None)


def plot(**layout):
    figure = Figure(figsize=(5.5, 4), layout="tight")
    return figure.subplots(subplot_kw={"xlim": ENDS["x"], "ylim": ENDS["y"]}, **layout)


def picture(axes, kind="png"):
    file = io.BytesIO()
    axes.figure.savefig(file, format=kind, dpi=90)
    return Image.open(file)


def assert_shows(panel, *truths):
    """Each true curve is read once, within 1% of the axes, and from end to end."""
    assert isinstance(panel, Panel), panel
    assert len(panel.curves) == len(truths)

    def shares(points):
        return np.array([panel.x.shares(points[0]), panel.y.shares(points[1])])

    for truth in map(shares, truths):
        misses = [
            max(distances_to_line(read, truth).max(), distances_to_line(truth, read).max())
            for read in (shares(curve.points) for curve in panel.curves)
        ]
        assert min(misses) < 0.01


@pytest.mark.parametrize(
    ("style", "kind"), [("default", "png"), ("default", "jpg"), ("ggplot", "png")]
)
def test_crossing_curves_are_read_with_their_legend(with_ocr, style, kind):
    with matplotlib.style.context(style):
        axes = plot()
        for values, name, dashes in ((RISE, "R", "-"), (FALL, "S", "--"), (WAVE, "I", "-")):
            axes.plot(T, values, dashes, label=name)
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
        axes.set_xlabel("Time (days)")
        axes.grid(True)
        (panel,) = raster_panels(picture(axes, kind))
    assert_shows(panel, (T, RISE), (T, FALL), (T, WAVE))
    assert panel.x.label == "Time (days)"
    starts = {curve.legend: curve.points[1, 0] for curve in panel.curves}
    assert starts == pytest.approx({"R": RISE[0], "S": FALL[0], "I": WAVE[0]}, abs=0.02)


@pytest.mark.parametrize("factor", [3e6, 2e-5, -4e8])
@pytest.mark.parametrize("as_power", [False, True])
def test_a_multiplier_scales_the_axis(with_ocr, factor, as_power):
    axes = Figure(figsize=(5.5, 4), layout="tight").subplots()
    axes.plot(T, factor * RISE)
    axes.ticklabel_format(style="sci", scilimits=(0, 0), useMathText=as_power)
    (panel,) = raster_panels(picture(axes))
    assert_shows(panel, (T, factor * RISE))


def test_a_number_that_may_be_a_multiplier_refuses_the_plot(with_ocr):
    axes = plot()
    axes.plot(T, RISE)
    axes.text(0, 1.02, "106", transform=axes.transAxes)
    (panel,) = raster_panels(picture(axes))
    assert "may change its scale" in panel.reason


def test_powers_of_ten_give_a_logarithmic_axis(with_ocr):
    axes = Figure(figsize=(5.5, 4), layout="tight").subplots()
    axes.semilogy(T, 10 ** (5 * RISE))
    (panel,) = raster_panels(picture(axes))
    assert panel.y.log
    assert_shows(panel, (T, 10 ** (5 * RISE)))


def test_panels_share_their_axes(with_ocr):
    grid = plot(nrows=2, ncols=2, sharex=True, sharey=True).ravel()
    truths = [RISE, FALL, WAVE, 1 - RISE]
    for axes, values in zip(grid, truths, strict=True):
        axes.plot(T, values)
    panels = raster_panels(picture(grid[0]))
    for panel, values in zip(panels, truths, strict=True):
        assert_shows(panel, (T, values))


def test_without_ocr_the_reason_gives_the_command(without_ocr):
    axes = plot()
    axes.plot(T, RISE)
    (panel,) = raster_panels(picture(axes))
    assert "pip install" in panel.reason
    assert sys.executable in panel.reason
    assert "--x and --y" in panel.reason


def test_words_over_the_image_need_no_ocr(without_ocr):
    axes = plot()
    axes.plot(T, RISE)
    axes.set(xticks=[0, 50, 100], yticks=[0, 0.5, 1])
    axes.figure.set_dpi(90)
    image = picture(axes)
    words = []
    for label in [*axes.get_xticklabels(), *axes.get_yticklabels()]:
        left, bottom, right, top = label.get_window_extent().extents
        words.append(
            (label.get_text(), Box(left, image.height - top, right, image.height - bottom))
        )
    (panel,) = raster_panels(image, words=words)
    assert_shows(panel, (T, RISE))


def test_an_orbit_is_followed_past_guide_lines_of_its_colour(without_ocr):
    orbit = 50 + 45 * np.exp(-T / 60) * np.cos(T / 6), 0.5 + 0.5 * np.exp(-T / 60) * np.sin(T / 6)
    axes = plot()
    axes.plot(*orbit, "b")
    axes.axhline(0.45, color="b", linestyle="--")
    (panel,) = raster_panels(picture(axes), **ENDS)
    assert_shows(panel, orbit)


def test_black_lines_are_told_from_markers_and_text(without_ocr):
    axes = plot()
    axes.plot(T, RISE, "k", T, FALL, "k--")
    axes.plot(T[450::40], WAVE[450::40], "ko")
    axes.text(0, 1, "Outbreak")
    (panel,) = raster_panels(picture(axes), **ENDS)
    assert_shows(panel, (T, RISE), (T, FALL))


def test_a_band_is_no_curve(without_ocr):
    axes = plot()
    axes.plot(T, RISE, "C1")
    axes.fill_between(T, 0.8 * RISE, 1.08 * RISE, color="C1", alpha=0.25)
    (panel,) = raster_panels(picture(axes), **ENDS)
    assert_shows(panel, (T, RISE))


def test_a_curve_that_ends_on_another_is_not_carried_on(without_ocr):
    axes = plot()
    axes.plot(T[T < 50], 0.1 + np.exp(-T[T < 50] / 6), "b", T, 0.1 + 0 * T, "r")
    (panel,) = raster_panels(picture(axes), **ENDS)
    assert sorted(curve.points[0].max() for curve in panel.curves)[0] < 55


@pytest.mark.parametrize(
    ("draw", "reason"),
    [
        (lambda axes: axes.plot(T, RISE, "b", T, RISE + (T - 50) ** 2 / 9e3, "b"), "told apart"),
        (lambda axes: (axes.plot(T, RISE), axes.twinx().plot(T, 9 * FALL, "r")), "second y axis"),
        (lambda axes: axes.pcolormesh(T, T / 100, np.outer(RISE, WAVE)), "heat map"),
        (lambda axes: axes.bar(T[::40], WAVE[::40], 4), "no line"),
    ],
)
def test_what_cannot_be_read_is_refused(without_ocr, draw, reason):
    axes = plot()
    draw(axes)
    (panel,) = raster_panels(picture(axes), **ENDS)
    assert isinstance(panel, RefusedPanel)
    assert reason in panel.reason


def test_a_3d_plot_and_noise_are_refused(without_ocr):
    axes = Figure().add_subplot(projection="3d")
    axes.plot(T, RISE, WAVE)
    noise = np.random.default_rng(0).integers(0, 256, (200, 300, 3), dtype=np.uint8)
    for image in (picture(axes), Image.fromarray(noise), Image.new("RGB", (1, 1))):
        (panel,) = raster_panels(image, **ENDS)
        assert isinstance(panel, RefusedPanel)


@pytest.mark.parametrize("scale", ["linear", "log"])
def test_given_ends_take_the_scale_of_the_marks(without_ocr, scale):
    axes = plot()
    axes.set(ylim=(1, 1000), yscale=scale)
    axes.plot(T, 2 + 900 * RISE)
    (panel,) = raster_panels(picture(axes), x=ENDS["x"], y=(1, 1000))
    assert panel.y.log == (scale == "log")
    assert_shows(panel, (T, 2 + 900 * RISE))
