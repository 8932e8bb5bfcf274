"""Conditions and events survive the export: libroadrunner gives the closed forms, and our runs."""

import numpy as np
import pytest
import roadrunner

from epirepro import simulate
from epirepro.model.sbml.write import to_sbml
from tests.model.sbml.test_exported_papers import assert_valid


def rerun(model, times):
    text = to_sbml(model, model.name)
    assert_valid(text)
    simulator = roadrunner.RoadRunner(text)
    simulator.integrator.relative_tolerance = 1e-11
    simulator.integrator.absolute_tolerance = 1e-13
    simulator.integrator.maximum_time_step = 0.01  # it does not look for switches in a rate
    simulator.integrator.maximum_num_steps = 1_000_000
    return np.array(simulator.simulate(times=list(times), selections=list(model.states)))


# Each is x(10), for x(0) = 1.
CLOSED_FORMS = [
    ("piecewise(2, 3 <= t < 6, 5, t >= 9, 0)", "", 1 + 6 + 5),
    ("3*(t > 8) + (t < 1 or not t < 7)", "", 1 + 6 + 4),
    ("piecewise(1, a and t < 4, 0) + (b != 0) + 2*(a == 1)", "", 1 + 4 + 20),
    ("((t > 2) + (t > 5) >= 2)", "", 1 + 5),
    ("floor(t/4) + abs(t - 4)", "", 1 + 8 + 26),
    ("mod(t - 20, 4)", "", 1 + 18),  # of a negative number
    ("a", "{at: 4, set: {a: 3}}", 1 + 4 + 18),
    ("0", "{at: 0, set: {x: 7}}", 7),
    ("0", "{at: 0, every: 3, set: {x: 2*x}}", 16),
    ("0", "{at: -4, every: 3, set: {x: 2*x}}", 8),
    ("0", "{at: 2, set: {x: x + 1}}, {at: 2, set: {x: 10*x}}, {at: 2, set: {x: x + 3}}", 23),
    ("0", "{at: 2, set: {a: 5, x: x + a}}", 2),
    ("a", "{when: x > 4, set: {x: 0}}", 3),
    ("a", "{when: x > 0.5, set: {a: 0}}", 11),
    ("0", "{at: 3, set: {x: 5}}, {when: x > 4, set: {x: x - 2}}", 3),
    ("a", "{when: x > 3, set: {day: t + 4}}, {at: day, set: {a: 0}}", 7),
]


@pytest.fixture(params=CLOSED_FORMS, ids=lambda case: f"{case[0]} {case[1]}")
def case(request, model_from):
    rate, events, expected = request.param
    text = (
        "name: m\nstates: [x]\nparameters: {a: 1, b: 0, day: 99}\ninitial: {x: 1}\n"
        f"equations: {{x: '{rate}'}}\nevents: [{events}]"
    )
    return model_from(text), expected


def test_libroadrunner_gives_the_closed_form(case):
    model, expected = case
    assert rerun(model, [0, 10])[-1, 0] == pytest.approx(expected, rel=1e-7)


def test_simulate_gives_the_closed_form(case):
    model, expected = case
    assert simulate(model, 10)["x"].iloc[-1] == pytest.approx(expected, rel=1e-7)


def test_simulate_and_libroadrunner_agree_on_an_epidemic(model_from):
    model = model_from("""
name: SIRV
states: [S, I, R, V]
infected: [I]
parameters: {β: 0.4, gamma: 0.1, lockdown_day: 45.5}
derived:
  contact: piecewise(0.4, 30 <= t < 60, 0.8, mod(t, 7) >= 5, 1)
flows:
  - {from: S, to: I, rate: β*contact*S*I, infection: true}
  - {from: I, to: R, rate: gamma*I}
events:
  - {at: lockdown_day, set: {β: 0.5}, label: <Reopening>}
  - {at: 20.5, every: 30, set: {S: 0.8*S, V: V + 0.2*S}}
  - {when: I > 0.05, set: {β: 0.15}}
initial: {S: 0.999, I: 0.001, R: 0, V: 0}
""")
    ours = simulate(model, 120, step=1)
    np.testing.assert_allclose(rerun(model, ours["t"]), ours[list(model.states)], 1e-6, 1e-10)
