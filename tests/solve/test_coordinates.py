import numpy as np
import pytest

from epirepro.model.formulas.numeric import evaluate_rows
from epirepro.solve.prepare.coordinates import Kind, group_by_coordinates, kinds_for
from tests.helpers import model

RUNS = 60
MODELS = ["sirp/sirp", "seir", "ross_macdonald"]


def in_groups(system, states, population):
    for coordinates, runs in group_by_coordinates(system, kinds_for(system, states), population):
        yield coordinates, states[:, runs], population[runs]


def kinds_at(name, **states):
    system = model(name).system
    column = np.array([[states.get(state, 0.5)] for state in system.states])
    return dict(zip(system.states, kinds_for(system, column)[:, 0], strict=True))


def test_the_form_of_the_equations_and_the_start_choose_the_coordinates():
    expected = {"S": Kind.PLAIN, "I": Kind.LOG, "R": Kind.PLAIN, "p": Kind.LOGIT}
    assert kinds_at("sirp/sirp") == expected
    assert kinds_at("sirp/sirp", I=0, p=1) == expected | {"I": Kind.FIXED, "p": Kind.FIXED}
    assert kinds_at("seir", E=0)["E"] == Kind.CHAIN
    assert kinds_at("seir", E=0, I=0)["E"] == Kind.FIXED


@pytest.mark.parametrize("name", MODELS)
def test_states_come_back_from_their_coordinates(name):
    system = model(name).system
    random = np.random.default_rng(0)
    shape = (len(system.states), RUNS)
    states = 10 ** random.uniform(-140, 0, shape)
    states[random.random(shape) < 0.15] = 0.0
    states[random.random(shape) < 0.15] = 1.0
    population = random.choice([1.0, 1e6], RUNS)
    seen = 0
    for coordinates, alike, scale in in_groups(system, states, population):
        decoded = coordinates.decode(coordinates.encode(alike, scale), scale)
        np.testing.assert_allclose(decoded, alike, rtol=1e-12)
        seen += len(scale)
    assert seen == RUNS


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("population", [1.0, 1000.0])
def test_the_rates_of_the_variables_move_the_states_as_the_model_says(name, population):
    system = model(name).system
    random = np.random.default_rng(1)
    states = random.uniform(0.1, 0.9, (len(system.states), RUNS))
    parameters = random.uniform(0.5, 2, (len(system.parameters), RUNS))
    ((coordinates, _, scale),) = in_groups(system, states, np.full(RUNS, population))
    variables = coordinates.encode(states, scale)
    names = [name.name for name in (*coordinates.variables, *coordinates.constants)]
    values = dict(zip(names, [*variables, *parameters, scale], strict=True))
    nudge = 1e-6 * evaluate_rows(coordinates.rates, values, RUNS)
    ahead = coordinates.decode(variables + nudge, scale)
    behind = coordinates.decode(variables - nudge, scale)

    values = dict(zip((*system.states, *system.parameters), [*states, *parameters], strict=True))
    expected = evaluate_rows(system.rates, values, RUNS)
    np.testing.assert_allclose((ahead - behind) / 2e-6, expected, rtol=1e-6, atol=1e-8)
