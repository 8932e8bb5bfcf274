"""Tracings of curves in closed form: honest ones agree, and wrong or partial ones do not."""

import numpy as np
import pytest

from epirepro.analysis.curve_comparison import compare

TOLERANCE = 0.01
PIXEL = 0.002
X = np.linspace(0, 1, 8001)
ANGLE = 2 * np.pi * X
RING = 0.5 + 0.4 * np.array([np.cos(ANGLE), np.sin(ANGLE)])


def wave(width, height=0.9, centre=0.3):
    return np.array([X, height / np.cosh(np.clip((X - centre) / width, -99, 99)) ** 2])


def clicks(line, count=20, seed=0):
    """Evenly along the line, each off by up to a pixel, in no order."""
    random = np.random.default_rng(seed)
    travelled = np.append(0, np.hypot(*np.diff(line)).cumsum())
    places = (np.arange(count) + random.uniform()) / count * travelled[-1]
    points = np.array([np.interp(places, travelled, values) for values in line])
    return random.permutation(points + random.uniform(-PIXEL, PIXEL, points.shape), axis=1)


def outcome(points, line):
    (compared,) = compare([(points, line)], TOLERANCE)
    return "open" if compared.omission else "same" if compared.distance <= TOLERANCE else "differs"


@pytest.mark.parametrize(
    "line",
    [wave(0.1), wave(0.03), RING, np.array([X, np.exp(-9 * X)]), np.array([X, 1 - wave(0.1)[1]])],
    ids=["wide", "narrow", "orbit", "decay", "trough"],
)
def test_twenty_clicks_agree(line):
    assert {outcome(clicks(line, seed=seed), line) for seed in range(20)} == {"same"}


def test_clicks_on_a_needle_are_never_held_against_it():
    line = wave(0.003)
    assert "differs" not in {outcome(clicks(line, seed=seed), line) for seed in range(40)}


@pytest.mark.parametrize("width", [0.003, 0.01, 0.1])
@pytest.mark.parametrize("height", [0.45, 0.7])
def test_a_lower_peak_never_agrees(width, height):
    lower = wave(width, height)
    assert "same" not in {outcome(clicks(lower, seed=seed), wave(width)) for seed in range(20)}


def test_a_needle_of_half_the_height_differs_by_that_half():
    (compared,) = compare([(wave(0.003, 0.45)[:, ::4], wave(0.003))], TOLERANCE)
    assert compared.distance == pytest.approx(0.45)


def test_points_that_leave_out_a_wave_or_most_of_a_curve_decide_nothing():
    two_waves = np.array([X, wave(0.05)[1] + wave(0.004, 0.3, 0.8)[1]])
    points = clicks(two_waves, 30)
    assert outcome(points[:, np.abs(points[0] - 0.8) > 0.02], two_waves) == "open"
    assert outcome(clicks(RING[:, :3000]), RING) == "open"
    decay = np.array([X, np.exp(-9 * X)])
    assert outcome(clicks(decay[:, 4000:]), decay) == "open"
