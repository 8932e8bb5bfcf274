import numpy as np
import pytest
import sympy as sp

from epirepro.model.formulas.expressions import TIME, symbol
from epirepro.model.formulas.numeric import evaluate_rows
from epirepro.solve.prepare.smooth import ORIGIN, smooth_form
from epirepro.solve.prepare.switches import Switch

RUNS = 50
a, b = symbol("a"), symbol("b")


def plan(kind, argument, now=0.0, **values):
    switch = Switch("#0", kind, argument, of_states=False)
    return switch.plan(values | {"t": now + np.zeros(RUNS)}, np.full(RUNS, 1000.0))


@pytest.mark.parametrize("kind", ["positive", "non-negative", "floor", "band"])
def test_an_argument_lies_within_the_limits_of_its_mode(kind):
    switch = Switch("#0", kind, a, of_states=True)
    arguments = np.append(np.random.default_rng(0).uniform(-30, 30, 200), np.arange(-12, 13))
    low, high = switch.limits(switch.mode(arguments))
    assert ((low <= arguments) & (arguments <= high)).all()
    for inside in (np.maximum(low, -99) + 1e-9, np.minimum(high, 99) - 1e-9):
        np.testing.assert_array_equal(switch.mode(inside), switch.mode(arguments))


def test_a_periodic_switch_moves_on_at_each_multiple_despite_rounding():
    period = np.random.default_rng(0).uniform(0.1, 9, RUNS)
    now = 0.0
    for number in range(30):
        mode, now = plan("floor", TIME / a, now, a=period)
        assert (mode == number).all()
        np.testing.assert_allclose(now, (number + 1) * period, rtol=1e-14)


def test_the_first_crossing_of_a_wave_is_found():
    level = np.random.default_rng(0).uniform(0.01, 0.999, RUNS)
    mode, change = plan("positive", sp.sin(TIME) - a, a=level)
    assert (mode == 0).all()
    np.testing.assert_allclose(change, np.arcsin(level), rtol=1e-12)


def test_a_window_far_briefer_than_any_sampling_is_found():
    random = np.random.default_rng(0)
    centre = random.uniform(1, 999, RUNS)
    radius = 10 ** random.uniform(-8, -3, RUNS)
    _, change = plan("positive", b**2 - (TIME - a) ** 2, a=centre, b=radius)
    np.testing.assert_allclose(change, centre - radius, rtol=1e-13)


def test_a_level_that_is_never_reached_gives_no_stop():
    _, change = plan("positive", sp.sin(TIME) - a, a=np.linspace(1.001, 2, RUNS))
    assert (change == np.inf).all()


@pytest.mark.parametrize(
    "rate",
    ["min(x, t) + max(x, 1)", "abs(x - 2)*floor(t)", "x*(1 < t <= x)", "tanh(2 - t)/(1 + exp(x))"],
)
def test_the_smooth_form_with_its_modes_set_equals_the_model(model_from, rate):
    text = f"name: x\nstates: [x]\nequations: {{x: '{rate}'}}\ninitial: {{x: 1}}\n"
    system = model_from(text).system
    smooth = smooth_form(system)
    x, t = np.random.default_rng(0).uniform(0, 4, (2, RUNS))
    values = {"x": x, "t": t}
    expected = evaluate_rows(system.rates, values, RUNS)
    for switch in smooth.switches:
        values[switch.name], _ = switch.plan(values, until=t)
    on_the_pieces_clock = values | {ORIGIN.name: t, "t": 0.0}
    locked = evaluate_rows(smooth.system.rates, on_the_pieces_clock, RUNS)
    np.testing.assert_allclose(locked, expected, rtol=1e-12, atol=1e-15)
