import numpy as np
import pytest

from epirepro.tracing.calibration import calibrated
from epirepro.tracing.layout import in_reading_order
from epirepro.tracing.printed import Box, RefusedPanel, UnreadableError


def evenly(texts):
    texts = texts.split()
    return list(zip(np.linspace(0, 1, len(texts)), texts, strict=True))


@pytest.mark.parametrize(
    ("texts", "start", "end", "log"),
    [
        ("0 0,2 0,4", 0, 0.4, False),
        ("\u22121.0 \u22120.5 0.0", -1, 0, False),
        ("0 1.000 2.000", 0, 2000, False),
        ("500 1,000 1,500", 500, 1500, False),
        ("0,995 1,000 1,005", 0.995, 1.005, False),
        ("1.000 1.025 1.050", 1, 1.05, False),
        ("0 500.000 1.000.000", 0, 1e6, False),
        ("0e+00 1e+05 2e+05", 0, 2e5, False),
        ("0 5\u00d710^4 1\u00d710⁵", 0, 1e5, False),
        ("0 50k 100k", 0, 1e5, False),
        ("0% 20% 40%", 0, 40, False),
        ("30 20 10", 30, 10, False),
        ("10^-4 10^{\u22122} 10⁰", 1e-4, 1, True),
        ("10-1 100 101", 0.1, 10, True),
        ("1 10 100 1,000", 1, 1000, True),
    ],
)
def test_ticks_give_the_ends(texts, start, end, log):
    axis = calibrated(evenly(texts))
    assert (axis.start, axis.end) == pytest.approx((start, end), abs=1e-9)
    assert axis.log == log


@pytest.mark.parametrize(
    ("beside", "start", "end"),
    [("1e6", 0, 2e6), ("\u00b710^\u22123", 0, 0.002), ("1e\u22122+9.9e1", 99, 99.02), ("+5", 5, 7)],
)
def test_a_multiplier_or_an_offset_counts(beside, start, end):
    axis = calibrated(evenly("0 1 2"), beside=beside)
    assert (axis.start, axis.end) == pytest.approx((start, end), abs=1e-9)


@pytest.mark.parametrize(
    ("start", "end", "count"), [(0, 25, 5), (0, 10, 4), (6.25, 50, 8), (1, 52, 9)]
)
def test_rounded_labels_still_give_the_scale(start, end, count):
    texts = " ".join(str(int(value + 0.5)) for value in np.linspace(start, end, count))
    axis = calibrated(evenly(texts))
    assert (axis.start, axis.end) == pytest.approx((start, end), abs=0.006 * (end - start))


@pytest.mark.parametrize(
    ("texts", "reason"),
    [
        ("0 1", "too few"),
        ("Mar Apr May", "dates"),
        ("2020-03 2020-04 2020-05", "dates"),
        ("low middle high", "categories"),
        ("0 10 20 100 110", "broken"),
        ("0 1 2 3 5", "broken"),
        ("0 20 40 68 80", "broken"),
        ("0 5 11", "broken"),
        ("0 5 10 16", "broken"),
        ("0 20 10", "out of order"),
        ("100 101 102", "powers of ten"),
        ("1,000 1,025 1,050", "thousands"),
        ("0.5 1,0 1.5", "mix"),
    ],
)
def test_doubtful_ticks_are_refused(texts, reason):
    with pytest.raises(UnreadableError, match=reason):
        calibrated(evenly(texts))


def test_panels_count_along_rows():
    corners = {"c": (0, 20), "b": (20, 0), "d": (20, 19), "a": (0, 2)}
    panels = [RefusedPanel(Box(x, y, x + 10, y + 10), name) for name, (x, y) in corners.items()]
    assert [panel.reason for panel in in_reading_order(panels)] == list("abcd")
