"""F, V and the spectral radius of F V⁻¹ against closed forms, at seeded random rates."""

import numpy as np
import pytest

from epirepro.analysis.reproduction.next_generation import f_and_v, invasion
from tests.analysis.model_texts import GROWING, HOST_VECTOR, SEIR

RUNS = 25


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
