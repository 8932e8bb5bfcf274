"""Our chain rule against SymPy's symbolic derivatives, on seeded random formulas."""

import random

import numpy as np
import pytest
import sympy as sp

from epirepro.model.formulas.derivatives import jacobian
from epirepro.model.formulas.expressions import parse, symbol
from epirepro.model.formulas.functions import BY_SPELLING

NAMES = {name: symbol(name) for name in ("x", "y", "z", "k")}
VARIABLES = ["z", "x", "y"]  # out of order, and without the constant k
POINTS = 5

# Each form as a model file writes it, and in SymPy's own functions. All stay within their domains.
FORMS = {
    "{a} + {b}": lambda a, b: a + b,
    "{a} - 2*{b}": lambda a, b: a - 2 * b,
    "{a}*{b}": lambda a, b: a * b,
    "{a}/(1 + {b}^2)": lambda a, b: a / (1 + b**2),
    "{a}^3": lambda a, b: a**3,
    "(1 + {a}^2)^sin({b})": lambda a, b: (1 + a**2) ** sp.sin(b),
    "exp(-{a}^2)": lambda a, b: sp.exp(-(a**2)),
    "1/(1 + exp(-{a}))": lambda a, b: 1 / (1 + sp.exp(-a)),
    "log(1 + {a}^2)": lambda a, b: sp.log(1 + a**2),
    "sqrt(1 + {a}^2)": lambda a, b: sp.sqrt(1 + a**2),
    "cos({a})": lambda a, b: sp.cos(a),
    "tanh({a})": lambda a, b: sp.tanh(a),
    "asin(cos({a})/2)": lambda a, b: sp.asin(sp.cos(a) / 2),
    "acos(sin({a})/2)": lambda a, b: sp.acos(sp.sin(a) / 2),
    "atan({a})": lambda a, b: sp.atan(a),
    "min({a}, k*{b})": lambda a, b: either(a, a < NAMES["k"] * b, NAMES["k"] * b),
    "max({a}, k*{b})": lambda a, b: either(a, a > NAMES["k"] * b, NAMES["k"] * b),
    "abs({a} - k)": lambda a, b: either(a - NAMES["k"], a > NAMES["k"], NAMES["k"] - a),
    "piecewise({a}, x < y, {b})": lambda a, b: either(a, NAMES["x"] < NAMES["y"], b),
    "{a}*(x >= z)": lambda a, b: either(a, NAMES["x"] >= NAMES["z"], 0),
    # Every name lies between 0 and 2.
    "{a}*floor(y)": lambda a, b: either(0, NAMES["y"] < 1, a),
    "mod(x, 1 + z/2)*{a}": lambda a, b: a * remainder(NAMES["x"], 1 + NAMES["z"] / 2),
}


def either(value, condition, otherwise):
    return sp.Piecewise((value, condition), (otherwise, True))


def remainder(dividend, divisor):
    """For a dividend from zero to twice the divisor."""
    return either(dividend, dividend < divisor, dividend - divisor)


def operand(chance):
    """A random polynomial, as text and in SymPy."""
    first, second, third = chance.sample(sorted(NAMES), 3)
    text = f"({first}*{second} - {third}/2)"
    return text, NAMES[first] * NAMES[second] - NAMES[third] / 2


def applied(form, first, second):
    return f"({form.format(a=first[0], b=second[0])})", FORMS[form](first[1], second[1])


def test_the_forms_cover_every_function_of_a_model_file():
    assert [name for name in BY_SPELLING if f"{name}(" not in " ".join(FORMS)] == []


@pytest.mark.parametrize("form", FORMS)
def test_the_jacobian_equals_sympys(form):
    chance = random.Random(form)
    inner = applied(form, operand(chance), operand(chance))
    # The second formula holds the first, whose gradient is then reused.
    outer_form = chance.choice([each for each in FORMS if not each.startswith(("m", "abs"))])
    texts, exact = zip(inner, applied(outer_form, inner, operand(chance)), strict=True)
    values = {name: np.array([chance.uniform(0.1, 1.9) for _ in range(POINTS)]) for name in NAMES}

    ours = jacobian([parse(text, NAMES) for text in texts], VARIABLES, values, POINTS)

    symbolic = [[formula.diff(NAMES[name]) for name in VARIABLES] for formula in exact]
    at = sp.lambdify(list(NAMES.values()), symbolic, "math")
    expected = [at(*point) for point in zip(*values.values(), strict=True)]
    np.testing.assert_allclose(ours, expected, rtol=1e-10, atol=1e-13, err_msg=str(texts))


def test_at_zero_a_derivative_is_its_limit_where_a_naive_rule_has_none():
    formulas = [parse(text, NAMES) for text in ("sqrt(x)*y", "x^k")]
    ours = jacobian(formulas, ["x", "y"], {"x": 0.0, "y": 0.0, "k": 2.0}, 1)
    assert ours.tolist() == [[[0, 0], [0, 0]]]


def test_in_sizes_no_term_cancels_another():
    formulas = [parse("x*y - k*x", NAMES)]
    values = {"x": 1.0, "y": 3.0, "k": 3.0}
    assert jacobian(formulas, ["x"], values, 1).item() == 0
    assert jacobian(formulas, ["x"], values, 1, sizes=True).item() == 6
