"""Models from outside the five papers, against their closed forms."""

import numpy as np
import pytest
from scipy.optimize import brentq

from epirepro import analyse, simulate
from epirepro.model.formulas.expressions import parse
from tests.helpers import SIR, model


def endemic(analysis, state):
    return [(p.state[state], p.stability) for p in analysis.equilibria if p.state[state] > 0]


def test_seir_in_head_counts():
    """As in Hethcote, SIAM Review 42 (2000)."""
    beta, sigma, gamma, mu = 0.9, 1 / 5, 1 / 7, 1 / 25550
    number, people = beta * sigma / ((sigma + mu) * (gamma + mu)), 200 / mu
    seir = model("seir")
    analysis = analyse(seir)
    assert analysis.reproduction_number == pytest.approx(number)
    assert float(
        parse(analysis.reproduction_formula, seir.system.names).subs(
            {seir.system.names[k]: v for k, v in seir.values.items()}
        )
    ) == pytest.approx(number)
    assert endemic(analysis, "I") == [(pytest.approx(people * mu * (number - 1) / beta), "stable")]


def test_host_and_vector():
    """Ross and Macdonald's number counts a whole cycle; the next-generation one is its root."""
    m, a, b, c, r, g = 2, 0.3, 0.5, 0.4, 0.01, 0.12
    cycle = m * a**2 * b * c / (r * g)
    analysis = analyse(model("ross_macdonald"))
    assert analysis.reproduction_number == pytest.approx(cycle**0.5)
    assert endemic(analysis, "Ih") == [
        (pytest.approx(1e6 * (cycle - 1) / (cycle + a * c / g)), "stable")
    ]


def test_two_endemic_states_beside_a_stable_disease_free_one():
    """The quadratic of Kribs-Zaleta and Velasco-Hernández, Mathematical Biosciences 164 (2000)."""
    beta, c, phi, theta, mu, sigma = 30, 10, 3, 0.01, 0.01, 0.2
    number = beta / (mu + c) * (mu + theta + sigma * phi) / (mu + theta + phi)
    linear = sigma * (beta - mu - c) - (mu + theta + sigma * phi)
    constant = (mu + c) * (mu + theta + phi) * (number - 1) / beta
    low, high = np.sort(np.roots([-sigma * beta, linear, constant]))
    analysis = analyse(model("backward"))
    assert analysis.reproduction_number == pytest.approx(number) and number < 1
    assert analysis.equilibria[0].stability == "stable"
    assert endemic(analysis, "I") == [
        (pytest.approx(low), "unstable"),
        (pytest.approx(high), "stable"),
    ]


def test_a_closed_population_with_incidence_over_n():
    """Kermack and McKendrick's threshold and final size."""
    analysis, spared = (
        analyse(model("closed_sir")),
        simulate(model("closed_sir"), 200)["S"].iloc[-1],
    )
    assert (analysis.reproduction_number, analysis.reproduction_formula) == (
        pytest.approx(3),
        "beta/gamma",
    )
    assert analysis.equilibria[0].family == {"S": "S", "I": "0", "R": "763 - S"}
    assert np.log(762 / spared) == pytest.approx(3 * (1 - spared / 763))


def test_two_groups_with_eight_infected_states():
    sigma, f, gamma, h, mu, q = 0.2, 0.6, 0.14, 0.02, 4e-5, 0.5
    infectious = sigma / (sigma + mu) * (f / (gamma + h + mu) + q * (1 - f) / (gamma + mu))
    analysis = analyse(model("two_groups"))
    assert analysis.reproduction_number == pytest.approx(
        infectious * max(np.linalg.eigvals([[0.5, 0.2], [0.15, 0.4]]))
    )
    assert [point.stability for point in analysis.equilibria] == ["unstable", "stable"]


def test_equations_beyond_algebra_go_numerical_and_say_so():
    level = brentq(lambda i: 0.6 * np.exp(-8 * i) * (1 - 11 * i) - 0.22, 0, 1)
    analysis = analyse(model("saturating"))
    assert endemic(analysis, "I") == [(pytest.approx(level), "stable")]
    assert "numerical search" in analysis.notes[0]


def test_stiff_rates_keep_their_small_eigenvalues():
    analysis = analyse(model("seir", sigma=1e6))
    assert [point.stability for point in analysis.equilibria] == ["unstable", "stable"]


def test_a_forced_model_is_solved_but_has_no_equilibria(model_from):
    forced = model_from(SIR.replace("gamma*I", "gamma*(1 + cos(2*pi*t))*I")).with_values(
        {"beta": 0}
    )
    analysis, table = analyse(forced), simulate(forced, 3)
    assert analysis.reproduction_number is None and analysis.equilibria == []
    assert "forced by t" in analysis.notes[-1]
    exact = 0.01 * np.exp(-0.2 * (table["t"] + np.sin(2 * np.pi * table["t"]) / (2 * np.pi)))
    np.testing.assert_allclose(table["I"], exact, rtol=1e-9)
