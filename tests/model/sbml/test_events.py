"""Conditions and events survive the export: libroadrunner gives the closed forms, and our runs."""

import numpy as np
import pytest

from epirepro import simulate
from tests.model.sbml.helpers import rerun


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
