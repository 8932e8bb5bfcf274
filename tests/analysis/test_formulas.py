"""Derived formulas against closed forms that were worked out from each model's flows."""

import numpy as np
import pytest
import sympy as sp

from epirepro.analysis.reproduction.formulas import (
    disease_free_formula,
    reproduction_formula,
    threshold_formulas,
)
from epirepro.analysis.reproduction.readable import readable_formula
from epirepro.analysis.summary import analyse
from epirepro.model.formulas.expressions import parse
from epirepro.model.load import load_model
from tests.helpers import ROOT


def text(infected, parameters, initial, **equations):
    rates = "\n".join(f"  {state}: {rate}" for state, rate in equations.items())
    return (
        f"name: m\nstates: [{', '.join(equations)}]\ninfected: [{infected}]\n"
        f"parameters: {{{parameters}}}\ninitial: {{{initial}}}\nequations:\n{rates}\n"
    )


def of_paper(name):
    return load_model(next((ROOT / "tests/files/papers" / name / "models").glob("*.yaml")))


def assert_same(formula, expected, model):
    """Equal at values that have nothing to do with the model's."""
    generator = np.random.default_rng(1)
    point = {model.system.names[p]: generator.uniform(0.2, 0.9) for p in model.system.parameters}
    truth = parse(expected, model.system.names)
    assert complex(formula.subs(point)) == pytest.approx(complex(truth.subs(point)))


VECTOR_AND_DIRECT = text(
    "I, V",
    "a: 0.3, b: 0.3, d: 0.05, g: 0.1, m: 0.1",
    "I: 0.01, V: 0",
    I="(a*V + d*I)*(1 - I) - g*I",
    V="b*I*(1 - V) - m*V",
)
CYCLE_OF_THREE = text(
    "X, Y, Z",
    "a: 1, b: 1, c: 2, g: 0.5",
    "X: 0.1, Y: 0, Z: 0",
    X="a*Z*(1 - X) - g*X",
    Y="b*X*(1 - Y) - g*Y",
    Z="c*Y*(1 - Z) - g*Z",
)
TWO_HOSTS = text(
    "X, Y, V",
    "a: 1, b: 1, c: 2, d: 3, g: 0.5, m: 2",
    "X: 0.1, Y: 0, V: 0",
    X="a*V*(1 - X) - g*X",
    Y="b*V*(1 - Y) - g*Y",
    V="(c*X + d*Y)*(1 - V) - m*V",
)
TWO_STRAINS = text(
    "X, Y",
    "a: 1, b: 0.4, g: 0.5",
    "X: 0.1, Y: 0.1",
    X="a*X*(1 - X - Y) - g*X",
    Y="b*Y*(1 - X - Y) - g*Y",
)
LOGISTIC = text(
    "I",
    "r: 1, K: 100, b: 0.02, g: 1",
    "S: 50, I: 1",
    S="r*S*(1 - (S + I)/K) - b*S*I",
    I="b*S*I - g*I",
)
IMMIGRATION = text(
    "I",
    "L: 2, r: 0.1, c: 0.01, b: 0.2, g: 1",
    "S: 50, I: 1",
    S="L + r*S - c*S^2 - b*S*I",
    I="b*S*I - g*I",
)
DELAYED = text(
    "I",
    "L: 2, m: 0.1, b: 0.2, g: 1, tau: 2",
    "S: 20, I: 1",
    S="L - m*S - b*S*I",
    I="b*exp(-m*tau)*S*I - g*I",
)
UNVACCINATED = text(
    "I",
    "b: 2, g: 1, v: 0",
    "S: 1 - I, I: 0.01, R: 0",
    S="-b*S*I - v*S",
    I="b*S*I - g*I",
    R="g*I + v*S",
)


@pytest.mark.parametrize(
    ("source", "number", "name", "thresholds"),
    [
        (VECTOR_AND_DIRECT, "(d/g + sqrt((d/g)^2 + 4*a*b/(g*m)))/2", "a", ["m*(g - d)/b"]),
        (VECTOR_AND_DIRECT, "(d/g + sqrt((d/g)^2 + 4*a*b/(g*m)))/2", "g", ["d + a*b/m"]),
        (CYCLE_OF_THREE, "(a*b*c)^(1/3)/g", "a", ["g^3/(b*c)"]),
        (TWO_HOSTS, "sqrt((a*c + b*d)/(g*m))", "m", ["(a*c + b*d)/g"]),
        (TWO_STRAINS, "max(a, b)/g", "g", ["a"]),
        (LOGISTIC, "b*K/g", "K", ["g/b"]),
        (IMMIGRATION, "b*(r + sqrt(r^2 + 4*c*L))/(2*c*g)", "c", ["(L + r*g/b)*b^2/g^2"]),
        (DELAYED, "b*L*exp(-m*tau)/(m*g)", "tau", ["log(b*L/(m*g))/m"]),
    ],
    ids=["direct", "recovery", "cycle", "hosts", "strains", "logistic", "immigration", "delay"],
)
def test_numbers_and_thresholds(model_from, source, number, name, thresholds):
    model = model_from(source)
    assert_same(reproduction_formula(model), number, model)
    for ours, expected in zip(threshold_formulas(model, name), thresholds, strict=True):
        assert_same(ours, expected, model)


def test_a_squared_parameter_has_two_thresholds(model_from):
    model = model_from(VECTOR_AND_DIRECT.replace("b*I*", "a*b*I*"))
    root = "sqrt(m*(g - d)/b)"
    values = {model.system.names[name]: value for name, value in model.values.items()}
    expected = float(parse(root, model.system.names).subs(values))
    ours = [float(branch.subs(values)) for branch in threshold_formulas(model, "a")]
    assert ours == pytest.approx([-expected, expected])


def test_a_state_under_a_square_root(model_from):
    model = model_from(IMMIGRATION)
    assert_same(disease_free_formula(model)[0], "(r + sqrt(r^2 + 4*c*L))/(2*c)", model)


@pytest.mark.parametrize("changes", [{}, {"nu": 0}, {"b": 0.03}])
def test_equal_and_zero_values_leave_the_formula_general(changes):
    """In shares, births dilute each class at the rate b, and mu drops out."""
    model = of_paper("coincident_values").with_values(changes)
    expected = "beta*(b + omega + eps*nu)/((gamma + b)*(b + omega + nu))"
    assert_same(reproduction_formula(model), expected, model)


def test_a_formula_that_needs_a_zero_says_so(model_from):
    model = model_from(UNVACCINATED)
    assert reproduction_formula(model) is None
    analysis = analyse(model)
    assert analysis.reproduction_formula == "b/g"
    assert "The formula holds where v = 0." in analysis.notes


def test_a_typed_total_cancels_and_is_named():
    analysis = analyse(of_paper("typed_total"))
    assert analysis.reproduction_formula == "beta/gamma"
    assert "The formula holds where N = I(0) + S(0)." in analysis.notes


def test_a_hill_function_leaves_no_power_of_zero():
    assert analyse(of_paper("hill")).reproduction_formula == "beta/gamma"


def test_a_long_formula_is_kept_but_not_shown():
    model = of_paper("testing_formula")
    assert isinstance(reproduction_formula(model), sp.Expr)
    assert readable_formula(model) is None


def test_a_rate_with_cases_is_shown_in_its_present_one(model_from):
    phased = LOGISTIC.replace("g*I", "piecewise(g, r < K, r)*I")
    shown = readable_formula(model_from(phased))
    assert str(shown.formula) == "K*b/g"
    assert "present case" in shown.caveat


def test_births_that_only_happen_to_equal_deaths_are_a_condition(model_from):
    hosts_and_vectors = text(
        "I, V",
        "m: 0.01, b: 0.01, mv: 0.1, bv: 0.1, a: 0.3, g: 0.2",
        "S: 1 - I, I: 0.01, U: 1, V: 0",
        S="b*(S + I) - m*S - a*S*V + g*I",
        I="a*S*V - (g + m)*I",
        U="bv*(U + V) - mv*U - a*U*I",
        V="a*U*I - mv*V",
    )
    model = model_from(hosts_and_vectors)
    assert reproduction_formula(model) is None
    assert readable_formula(model).caveat == "The formula holds where b = m and bv = mv."


def test_two_groups_share_one_factor_for_the_course_of_illness():
    shown = readable_formula(load_model(ROOT / "tests/files/models/two_groups.yaml"))
    assert str(shown.formula).count("sqrt") == 1
    assert str(shown.formula).count("b12") == 1
