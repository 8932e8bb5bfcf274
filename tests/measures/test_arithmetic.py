"""Comparisons, logic and rounding of measured values."""

import itertools
from fractions import Fraction

import numpy as np
import pytest
import sympy as sp

from epirepro.measures.arithmetic import at_most, equal, less
from epirepro.measures.measurement import Measurement
from epirepro.measures.rounding import rounding
from epirepro.model.formulas.expressions import parse, symbol

NAMES = {name: symbol(name) for name in "abc"}


def test_a_comparison_is_decided_only_beyond_the_rounding_of_its_sides():
    pool = np.array([np.nan, 0, 1e-300, 1e-10, 1 - 1e-10, 1, 1 + 1e-7, 2])
    first, second = np.array(list(itertools.product(pool, repeat=2))).T
    left, right = (Measurement.of(x, "why", 0.5e-9 * np.abs(x)) for x in (first, second))
    known = np.isfinite(first + second)
    for truth in (less(left, right), at_most(left, right), equal(left, right)):
        assert (truth.missing == ~known).all()
        assert set(truth.reasons[~known]) == {"why"}
    clearly_less = first < second * (1 - 2e-9)
    assert (less(left, right).true == clearly_less).all()
    assert (at_most(right, left).false == clearly_less).all()


def test_logic_follows_kleenes_tables():
    false, unknown, true = 0, 1, 2  # in this order, `and` is the least and `or` the greatest
    first, second = np.array(list(itertools.product((false, unknown, true), repeat=2))).T
    as_values = np.array([0, np.nan, 1])
    left, right = Measurement.of(as_values[first]), Measurement.of(as_values[second])
    np.testing.assert_array_equal((left & right).values, as_values[np.minimum(first, second)])
    np.testing.assert_array_equal((left | right).values, as_values[np.maximum(first, second)])


@pytest.mark.parametrize(
    "text", ["a - b", "a*b - c", "(a - b)/(a + c)", "a^3 - 3*a*b*c", "sqrt(a + b) - exp(-c)"]
)
def test_the_rounding_of_a_formula_bounds_what_its_inputs_can_do_to_it(text):
    formula = parse(text, NAMES)
    generator = np.random.default_rng(3)
    share = 1e-9
    for point in generator.uniform(0.1, 3, (20, 3)):
        bound = rounding(formula, dict(zip(NAMES, point, strict=True)), share)

        def precise(signs, point=point):
            pairs = zip(point, signs, strict=True)
            moved = (Fraction(x) * (1 + sign * Fraction(share)) for x, sign in pairs)
            exact = dict(zip(NAMES.values(), map(sp.Rational, moved), strict=True))
            return sp.N(formula.xreplace(exact), 30)

        corners = itertools.product((-1, 1), repeat=3)
        worst = float(max(abs(precise(signs) - precise((0, 0, 0))) for signs in corners))
        assert worst <= 1.001 * bound
        assert bound < 100 * share * max(point) ** 3 + 100 * share
