import numpy as np
import pytest

from epirepro.model.formulas.expressions import symbol
from epirepro.solve.ensemble import Engine
from epirepro.solve.stepping.dense_output import firsts
from epirepro.solve.stepping.turning_points import minima

WAVE = """\
name: wave
states: [x]
parameters: {w: 1}
equations: {x: w*x*cos(w*t)}
initial: {x: 1}
"""
FREQUENCIES = np.random.default_rng(0).uniform(1, 3, 5)
UNTIL = 6.0
x = symbol("x")


def exact(times, runs=slice(None)):
    return np.exp(np.sin(FREQUENCIES[runs] * times))


@pytest.fixture(params=["scipy", "heyoka"])
def solution(request, model_from):
    if request.param == "heyoka":
        pytest.importorskip("heyoka", reason="heyoka has wheels for Linux only")
    batch = model_from(WAVE).batch({"w": FREQUENCIES})
    return Engine(request.param).solution(batch, np.full(len(batch), UNTIL))


def times_of(steps, step, shares):
    return steps.start[step] + shares * steps.length[step]


def test_values_between_the_steps_match_the_closed_form(solution):
    times = np.random.default_rng(1).uniform(0, UNTIL, (300, len(FREQUENCIES)))
    np.testing.assert_allclose(solution.at(times)["x"], exact(times), rtol=1e-9)


def test_a_shortened_step_lies_on_the_same_curve(solution):
    cuts, shares = np.random.default_rng(2).random((2, len(solution.steps)))
    steps = solution.steps.shortened(cuts)
    values = steps.values(np.arange(len(steps)), shares)
    np.testing.assert_allclose(steps.length, cuts * solution.steps.length)
    np.testing.assert_allclose(values["x"], exact(values["t"], steps.run), rtol=1e-9)


def test_the_outline_holds_each_peak_and_trough(solution):
    outline = solution.steps.outline(x)
    for run in range(len(FREQUENCIES)):
        values = outline.value[solution.steps.run[outline.step] == run]
        assert values.max() == pytest.approx(np.e, rel=1e-9)
        assert values.min() == pytest.approx(1 / np.e, rel=1e-9)


@pytest.mark.parametrize("sine", [0.3, 1 - 1e-6])
def test_the_first_crossing_is_found_even_just_under_a_peak(solution, sine):
    steps = solution.steps
    outline = steps.outline(x)
    level = np.full(len(FREQUENCIES), np.exp(sine))
    points = firsts(steps.run[outline.step], outline.value > np.exp(sine))
    times = times_of(steps, outline.step[points], steps.crossing(x, outline, points, level))
    np.testing.assert_allclose(times, np.arcsin(sine) / FREQUENCIES, rtol=1e-6)


def test_lopsided_minima_are_each_found_in_their_own_bracket():
    random = np.random.default_rng(3)
    places = random.uniform(0.45, 0.55, 200)
    steepness = random.uniform(1, 8, 200) * random.choice([-1, 1], 200)

    def lopsided(place, bracket):
        distance = steepness[bracket] * (place - places[bracket])
        return np.exp(distance) - distance

    located, lowest = minima(lopsided, np.zeros(200), np.full(200, 0.5), np.ones(200))
    np.testing.assert_allclose(located, places, atol=1e-8)
    np.testing.assert_allclose(lowest, 1, rtol=1e-14)
