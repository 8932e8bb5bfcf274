"""Peaks, totals, waves and lulls against closed forms, at seeded random parameters."""

import numpy as np
import pytest

from epirepro.analysis.runs.counters import counter_name, with_counters
from epirepro.analysis.runs.curves import Runs
from epirepro.model.formulas.expressions import TIME, symbol
from epirepro.solve.ensemble import Engine
from tests.helpers import SIR

RUNS = 5
S, I, R, X = map(symbol, "SIRx")
SINE = """
name: sine
states: [x, y]
signed: [x, y]
parameters: {w: 1}
equations: {x: w*y, y: -w*x}
initial: {x: 0, y: 1}
"""


@pytest.fixture
def outbreaks(model_from):
    random = np.random.default_rng(0)
    gamma = random.uniform(0.1, 0.5, RUNS)
    beta = gamma * random.uniform(1.5, 6, RUNS)
    batch = model_from(SIR).batch({"beta": beta, "gamma": gamma})
    return Runs(Engine(), batch, 40 / gamma), beta, gamma


def test_an_outbreak_peaks_where_the_susceptible_reach_the_threshold(outbreaks):
    runs, beta, gamma = outbreaks
    threshold = gamma / beta
    assert runs.peak(I) == pytest.approx(1 - threshold * (1 + np.log(0.99 / threshold)), rel=1e-8)
    assert runs.curve(I).at_peak(S) == pytest.approx(threshold, rel=1e-6)


def test_a_monotonic_curve_peaks_at_an_end(outbreaks):
    runs, _, _ = outbreaks
    assert runs.curve(S).at_peak(TIME) == pytest.approx(0, abs=1e-9)
    assert runs.curve(R).at_peak(TIME) == pytest.approx(runs.until)


def test_the_total_incidence_is_the_fall_in_the_susceptible(outbreaks):
    runs, _, _ = outbreaks
    assert runs.total(symbol("beta") * S * I) == pytest.approx(0.99 - runs.final(S), rel=1e-8)


def test_each_counter_holds_its_integral_in_its_own_unit(outbreaks):
    runs, _, gamma = outbreaks
    units = [1 / gamma, 3 * runs.until]
    batch = with_counters(runs.batch, [I, S + I + R], units)
    values = Engine().values(batch, runs.until[None])
    assert values[counter_name(0)][0] == pytest.approx(runs.final(R), rel=1e-8)
    assert values[counter_name(1)][0] == pytest.approx(1 / 3, rel=1e-8)


def test_the_waves_and_lulls_of_a_sine(model_from):
    random = np.random.default_rng(1)
    frequency = random.uniform(0.2, 5, RUNS)
    cycles = random.integers(2, 6, RUNS)
    level = random.uniform(-0.9, 0.9, RUNS)
    batch = model_from(SINE).batch({"w": frequency})
    curve = Runs(Engine(), batch, 2 * np.pi * cycles / frequency).curve(X)
    assert curve.waves().tolist() == cycles.tolist()
    below_level = (np.pi + 2 * np.arcsin(level)) / frequency
    assert curve.longest_lull(level) == pytest.approx(below_level, rel=1e-7)


def test_a_failed_run_has_no_features_and_spoils_no_other(model_from):
    batch = model_from(SIR).batch({"I": np.array([-0.01, 0.01])})
    runs = Runs(Engine(), batch, np.full(2, 50.0))
    for feature in (runs.peak(I), runs.final(I), runs.total(I), runs.curve(I).waves()):
        assert np.isnan(feature).tolist() == [True, False]
