"""Pseudo-arclength continuation against closed-form branches, at seeded random parameters."""

import numpy as np
import pytest

from epirepro.analysis.equilibria.bifurcations import bifurcation_diagram
from epirepro.analysis.equilibria.continuation import INPUT, Continuation

SEEDS = range(3)
SIS = """
name: SIS
states: [S, I]
infected: [I]
parameters: {beta: 1, gamma: 1}
flows:
  - {from: S, to: I, rate: beta*S*I/(S + I), infection: true}
  - {from: I, to: S, rate: gamma*I}
initial: {S: 99, I: 1}
"""
CUBIC = """
name: hysteresis
states: [x]
signed: [x]
parameters: {p: 0, a: 1}
equations: {x: p + a*x - x^3}
initial: {x: 1}
"""
BRUSSELATOR = """
name: Brusselator
states: [x, y]
parameters: {a: 1, b: 1}
equations: {x: a - (b + 1)*x + x^2*y, y: b*x - x^2*y}
initial: {x: 1, y: 1}
"""


def from_one_state(subject, name, span, state, value):
    known = np.array(state, dtype=float)[:, None]
    continuation = Continuation(subject, name, *span, known, np.zeros(len(state), dtype=bool))
    return continuation, continuation.points(known, np.array([value]))[:, 0]


def endemic_sis(model_from, seed):
    """A population of 10 to 10^9, from its equilibrium at R0 = 2."""
    random = np.random.default_rng(seed)
    gamma = random.uniform(0.05, 2)
    size = 10 ** random.uniform(1, 9)
    subject = model_from(SIS).with_values({"gamma": gamma, "S": size - 1})
    span = (gamma / 2, 3 * gamma)
    return *from_one_state(subject, "beta", span, [size / 2, size / 2], 2 * gamma), gamma, size


@pytest.mark.parametrize("seed", SEEDS)
def test_an_endemic_branch_runs_from_the_threshold_to_the_end_of_the_range(model_from, seed):
    continuation, start, gamma, size = endemic_sis(model_from, seed)
    curve = continuation.curve_through(start)
    beta = continuation.inputs(curve.points)
    _, (susceptible, infected) = continuation.runs(curve.points)
    assert infected / size == pytest.approx(1 - gamma / beta, abs=1e-8)
    assert susceptible + infected == pytest.approx(size, rel=1e-8)
    assert beta[[0, -1]] == pytest.approx([gamma, 3 * gamma], rel=1e-8)
    assert not curve.lost


@pytest.mark.parametrize("seed", SEEDS)
def test_the_corrector_lands_on_the_branch_within_its_plane(model_from, seed):
    continuation, start, gamma, size = endemic_sis(model_from, seed)
    random = np.random.default_rng(seed)
    prediction = start + random.uniform(-0.02, 0.02, 3)
    heading = np.array([-1.0, 1.0, 1.0]) / np.sqrt(3)
    point, tangent = continuation.correct(prediction, heading, continuation.free_at(start))
    assert (point - prediction) @ heading == pytest.approx(0, abs=1e-12)
    assert np.linalg.norm(tangent) == pytest.approx(1)
    assert tangent @ heading > 0
    # A step along the tangent leaves the branch only by the square of its length.
    points = np.column_stack([point, point + 1e-5 * tangent])
    _, (_, infected) = continuation.runs(points)
    assert infected / size == pytest.approx(1 - gamma / continuation.inputs(points), abs=1e-9)


def test_a_state_that_is_not_steady_starts_no_curve(model_from):
    continuation, start = from_one_state(model_from(SIS), "beta", (0.5, 3), [20, 80], 2)
    assert continuation.curve_through(start) is None


def test_the_corrector_gives_up_where_there_is_no_equilibrium(model_from):
    subject = model_from(CUBIC.replace("p + a*x - x^3", "p + a*x^2"))
    continuation, start = from_one_state(subject, "p", (-1, 1), [1], 0.5)
    at_fixed_input = np.eye(2)[INPUT]
    assert continuation.correct(start, at_fixed_input, continuation.free_at(start)) is None


@pytest.mark.parametrize("seed", SEEDS)
def test_both_folds_of_a_hysteresis_loop_lie_on_one_branch(model_from, seed):
    a = np.random.default_rng(seed).uniform(0.3, 5)
    fold = 2 * (a / 3) ** 1.5
    subject = model_from(CUBIC).with_values({"a": a})
    diagram = bifurcation_diagram(subject, "p", np.linspace(-2 * fold, 2.3 * fold, 5))
    assert [mark.kind for mark in diagram.landmarks] == ["fold", "fold"]
    assert [mark.value for mark in diagram.landmarks] == pytest.approx([-fold, fold], rel=1e-8)
    (branch,) = diagram.branches
    (x,) = branch.states
    assert x**3 - a * x == pytest.approx(branch.values, abs=1e-8)
    middles = (x[1:] + x[:-1]) / 2
    assert branch.stability == np.where(3 * middles**2 > a, "stable", "unstable").tolist()


@pytest.mark.parametrize("seed", SEEDS)
def test_the_brusselator_has_its_hopf_point_at_one_plus_a_squared(model_from, seed):
    a = np.random.default_rng(seed).uniform(0.5, 2)
    subject = model_from(BRUSSELATOR).with_values({"a": a})
    (hopf,) = bifurcation_diagram(subject, "b", np.linspace(0.5, 6, 3)).landmarks
    assert hopf.kind == "hopf"
    assert hopf.value == pytest.approx(1 + a**2, rel=1e-8)
    assert hopf.state == pytest.approx([a, (1 + a**2) / a], rel=1e-8)
