"""Limits of runs against closed forms, at seeded random parameters."""

import numpy as np
import pytest
from scipy.special import lambertw

from epirepro.analysis.runs.long_run import LIMIT_TOLERANCE, long_run, states_behind
from epirepro.model.formulas.expressions import symbol
from epirepro.solve.ensemble import Engine
from tests.helpers import SIR

RUNS = 5
LINEAR = """
name: steady growth
states: [x, y]
parameters: {a: 1, b: 1}
equations: {x: a, y: b}
initial: {x: 0, y: 1}
"""


def followed(batch, horizon=10.0):
    horizons = np.full(len(batch), horizon)
    return long_run(Engine(), batch, horizons, frozenset(batch.system.states))


def test_an_outbreak_ends_at_its_final_size_with_nobody_infected(model_from):
    number = np.random.default_rng(0).uniform(0.5, 5, RUNS)
    susceptible, infected, _ = followed(model_from(SIR).batch({"beta": 0.2 * number})).state
    expected = -lambertw(-0.99 * number * np.exp(-number)).real / number
    assert susceptible == pytest.approx(expected, abs=LIMIT_TOLERANCE)
    assert not infected.any()


def test_an_infection_without_immunity_lasts_only_above_the_threshold(model_from):
    random = np.random.default_rng(1)
    number = np.append(random.uniform(0.2, 0.95, RUNS), random.uniform(1.05, 5, RUNS))
    sis = model_from(SIR.replace("to: R", "to: S"))
    limits = followed(sis.batch({"beta": 0.2 * number})).limit(symbol("I"), {})
    assert limits == pytest.approx(np.maximum(1 - 1 / number, 0), abs=LIMIT_TOLERANCE)


def test_states_that_grow_without_bound_may_have_a_ratio_with_a_limit(model_from):
    a, b = np.random.default_rng(2).uniform(0.5, 2, (2, RUNS))
    run = followed(model_from(LINEAR).batch({"a": a, "b": b}))
    x, y = symbol("x"), symbol("y")
    assert np.isposinf(run.state).all()
    assert np.isnan(run.limit(x, {})).all()
    assert run.limit(x / (y - 1), {}) == pytest.approx(a / b)


def test_a_run_that_keeps_drifting_has_no_limit(model_from):
    drifting = model_from(LINEAR.replace("x: a,", "x: a/(1 + t),").replace("y: b", "y: -b*y"))
    run = followed(drifting.batch())  # x is log(1 + t)
    assert "has not settled" in run.errors[0]
    assert np.isnan(run.limit(symbol("x"), {})).all()


def test_a_state_depends_on_those_upstream_alone(model_from):
    system = model_from(SIR).system
    assert states_behind(system, symbol("S")) == {"S", "I"}
    assert states_behind(system, symbol("R")) == {"S", "I", "R"}
