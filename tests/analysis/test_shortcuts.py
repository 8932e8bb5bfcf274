"""The quick ways to a number give what the mathematics does."""

import sys

import numpy as np
import pytest

from epirepro.analysis.runs.curves import Runs
from epirepro.analysis.steady.stability import eigenvalues
from epirepro.solve.ensemble import Engine
from epirepro.solve.stepping.turning_points import minima
from tests.helpers import model

ON_LINUX = pytest.mark.skipif(sys.platform != "linux", reason="heyoka is built for Linux alone")
ENGINES = ["scipy", pytest.param("heyoka", marks=ON_LINUX)]


@pytest.mark.parametrize("engine", ENGINES)
def test_peaks_and_totals_of_sir_without_its_steps(engine):
    sir, beta = model("closed_sir"), np.linspace(0.3, 3, 19)
    batch, names = sir.batch({"beta": beta}), sir.system.names
    runs = Runs(Engine(engine), batch, np.full(19, 60.0), peaks_of=("I",))
    critical = np.minimum(763 * 0.5 / beta, 762)  # with less, I only falls
    exact = 763 - critical - critical * np.log(762 / critical)
    np.testing.assert_allclose(runs.peak(names["I"]), exact, rtol=1e-9)
    recovered = runs.total(names["gamma"] * names["I"])
    np.testing.assert_allclose(recovered, runs.final(names["R"]), rtol=1e-9)


@pytest.mark.parametrize("engine", ENGINES)
def test_the_total_of_an_outbreak_that_is_tiny_at_both_ends(engine):
    sir = model("closed_sir", I=1e-9)
    runs, names = Runs(Engine(engine), sir.batch(), np.array([200.0]), ()), sir.system.names
    attacked = runs.total(names["gamma"] * names["I"])[0] / 762
    assert attacked == pytest.approx(1 - np.exp(-3 * attacked), rel=1e-9)
    assert attacked > 0.9


@pytest.mark.parametrize(
    "shape", [lambda x: np.exp(5 * x) - 5 * x, np.abs, lambda x: -np.exp(-((30 * x) ** 2))]
)
def test_minima_that_are_smooth_cornered_or_narrow(shape):
    exact, middle = np.linspace(0.4, 0.6, 12), np.full(12, 0.5)
    places, values = minima(lambda x, n: shape(x - exact[n]), middle - 0.25, middle, middle + 0.25)
    np.testing.assert_allclose(places, exact, atol=1e-8)
    np.testing.assert_allclose(values, shape(np.zeros(12)), atol=1e-8)


def test_a_zero_eigenvalue_stays_at_a_threshold_and_goes_with_a_conserved_total(model_from):
    sis = model_from(
        "name: x\nstates: [S, I]\ninfected: [I]\nparameters: {beta: 1, mu: 1}\n"
        "flows: [{to: S, rate: mu}, {from: S, rate: mu*S}, {from: I, rate: mu*I},\n"
        "  {from: S, to: I, rate: beta*S*I}, {from: I, to: S, rate: I}]\ninitial: {S: 1, I: 0}"
    )
    batch = sis.batch({"beta": np.array([2.0, 3.0]), "mu": np.array([1.0, 0.0])})
    assert eigenvalues(batch, batch.initial).real.tolist() == [[0, -1], [2, -np.inf]]
