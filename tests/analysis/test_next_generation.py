"""F, V and the spectral radius of F V⁻¹ against closed forms, at seeded random rates."""

import numpy as np
import pytest

from epirepro.analysis.reproduction.next_generation import f_and_v, invasion

RUNS = 25
SEIR = """\
name: SEIR with births and vaccination
states: [S, E, I, R]
infected: [E, I]
parameters: {A: 1, beta: 1, sigma: 1, gamma: 1, mu: 1, nu: 1}
flows:
  - {to: S, rate: A}
  - {from: S, to: E, rate: beta*S*I, infection: true}
  - {from: E, to: I, rate: sigma*E}
  - {from: I, to: R, rate: gamma*I}
  - {from: S, to: R, rate: nu*S}
  - {from: S, rate: mu*S}
  - {from: E, rate: mu*E}
  - {from: I, rate: mu*I}
  - {from: R, rate: mu*R}
initial: {S: 0.9, E: 0, I: 0.1, R: 0}
"""
HOST_VECTOR = """\
name: Hosts and vectors
states: [S, I, U, W]
infected: [I, W]
parameters: {a: 1, b: 1, gamma: 1, mu: 1}
flows:
  - {from: S, to: I, rate: a*S*W, infection: true}
  - {from: I, to: S, rate: gamma*I}
  - {from: U, to: W, rate: b*U*I, infection: true}
  - {from: W, to: U, rate: mu*W}
initial: {S: 0.9, I: 0.1, U: 4, W: 1}
"""
GROWING = """\
name: SIS in a population that grows or shrinks
states: [S, I]
infected: [I]
parameters: {beta: 1, gamma: 1, b: 1, mu: 1}
flows:
  - {to: S, rate: b*(S + I)}
  - {from: S, to: I, rate: beta*S*I/(S + I), infection: true}
  - {from: I, to: S, rate: gamma*I}
  - {from: S, rate: mu*S}
  - {from: I, rate: mu*I}
initial: {S: 90, I: 10}
"""


def random_runs(model):
    random = np.random.default_rng(2002)
    return model.batch(
        {name: 10 ** random.uniform(-2, 1, RUNS) for name in model.system.parameters}
    )


def test_seir_has_its_textbook_state_matrices_and_number(model_from):
    runs = random_runs(model_from(SEIR))
    A, beta, sigma, gamma, mu, nu = runs.parameters
    S = A / (mu + nu)
    zero = np.zeros(RUNS)
    result = invasion(runs)
    assert result.state == pytest.approx(np.array([S, zero, zero, nu * S / mu]), rel=1e-9)
    F, V = (matrices.transpose(1, 2, 0) for matrices in f_and_v(runs, result.state))
    assert pytest.approx(np.array([[zero, beta * S], [zero, zero]])) == F
    assert pytest.approx(np.array([[sigma + mu, zero], [-sigma, gamma + mu]])) == V
    number = beta * S * sigma / ((sigma + mu) * (gamma + mu))
    assert result.numbers == pytest.approx(number, rel=1e-9)


def test_with_a_vector_the_number_is_the_geometric_mean_of_two_steps(model_from):
    runs = random_runs(model_from(HOST_VECTOR))
    a, b, gamma, mu = runs.parameters
    hosts, vectors = 1, 5
    number = np.sqrt(a * hosts / mu * b * vectors / gamma)
    assert invasion(runs).numbers == pytest.approx(number, rel=1e-9)


def test_in_a_changing_population_births_dilute_the_infected_share(model_from):
    runs = random_runs(model_from(GROWING))
    beta, gamma, b, _ = runs.parameters
    result = invasion(runs)
    assert result.numbers == pytest.approx(beta / (gamma + b), rel=1e-9)
    assert all("infected share" in note for note in result.notes)
