import numpy as np
import pytest
import sympy as sp

from epirepro.model.formulas.expressions import TIME, symbol
from epirepro.solve.prepare.forcing import feature_of, next_pulse, next_stretch

RUNS = 20
centre, width = symbol("centre"), symbol("width")
GAUSSIAN = sp.exp(-(((TIME - centre) / width) ** 2))


def features(node, active=sp.S.One):
    return (feature_of(node, active),)


def random_pulses():
    random = np.random.default_rng(0)
    return {"centre": random.uniform(10, 990, RUNS), "width": 10 ** random.uniform(-6, 0, RUNS)}


def test_a_brief_pulse_is_met_with_short_steps_and_the_quiet_time_with_few():
    pulses = random_pulses()
    now = np.zeros(RUNS)
    step_at_peak = np.full(RUNS, np.nan)
    for _ in range(200):
        end, step = next_stretch(features(GAUSSIAN), pulses | {"t": now}, np.full(RUNS, 1000.0))
        holds_peak = (now <= pulses["centre"]) & (pulses["centre"] < end)
        step_at_peak[holds_peak] = step[holds_peak]
        now = np.where(now < 1000, end, now)
    assert (now == 1000).all()
    assert (step_at_peak < 2 * pulses["width"]).all()


def test_a_step_covers_less_than_a_quarter_of_a_period():
    period = 10 ** np.random.default_rng(0).uniform(-3, 2, RUNS)
    wave = features(sp.sin(2 * sp.pi * TIME / width))
    _, step = next_stretch(wave, {"width": period, "t": np.zeros(RUNS)}, np.full(RUNS, 1000.0))
    assert (step < period / 4).all()
    assert (step > period / 20).all()


@pytest.mark.parametrize(("active", "stop"), [(sp.S.Zero, 1000.0), (sp.S.One, 1e-9)])
def test_a_pulse_that_is_switched_off_or_out_of_reach_limits_nothing(active, stop):
    values = {"centre": np.array([500.0]), "width": np.ones(1), "t": np.zeros(1)}
    end, step = next_stretch(features(GAUSSIAN, active), values, np.array([stop]))
    assert end == stop
    assert step == np.inf


def test_no_step_passes_a_pole():
    end, _ = next_stretch(features(1 / (TIME - 5)), {"t": np.array([5.0])}, np.array([9.0]))
    assert np.isnan(end).all()


def test_the_next_pulse_is_foreseen_and_a_past_one_is_not():
    pulses = random_pulses()
    coming = next_pulse(features(GAUSSIAN), pulses | {"t": np.ones(RUNS)}, ahead=1e4)
    assert (coming <= pulses["centre"]).all()
    assert (coming > pulses["centre"] / 2 - 16 * pulses["width"]).all()
    past = next_pulse(features(GAUSSIAN), pulses | {"t": np.full(RUNS, 2000.0)}, ahead=1e4)
    assert (past == np.inf).all()
