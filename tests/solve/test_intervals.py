import numpy as np
import pytest
import sympy as sp

from epirepro.model.formulas.conditions import Choose, Magnitude, Sigmoid
from epirepro.model.formulas.expressions import symbol
from epirepro.model.formulas.numeric import evaluate
from epirepro.solve.prepare.intervals import bounds

x, y, k = map(symbol, "xyk")
EACH_NAME_ONCE = [
    k * x + y,
    x * y,
    x**2,
    x**3,
    sp.exp(-k * x),
    sp.sin(3 * x),
    sp.cos(3 * x),
    sp.tanh(x) - sp.atan(y),
    sp.asin(x / 9) + sp.acos(y / 9),
    sp.log(1 + x**2),
    sp.sqrt(Magnitude(x)),
    Sigmoid(x * y),
]
OTHERS = [
    1 / x,
    x**-2,
    x * (1 - x),
    (x + y) / (x - y),
    (1 + x**2) ** y,
    sp.exp(-((x - y) ** 2)) * sp.cos(k * x),
    Choose(x, y, -x),
]


def bounds_and_samples(formula):
    """The bounds over 200 random boxes, and the values on a grid in each."""
    random = np.random.default_rng(0)
    low = random.uniform(-4, 4, (2, 200))
    high = low + 10 ** random.uniform(-3, 0.5, (2, 200))
    xs, ys = np.linspace(low, high, 41).swapaxes(0, 1)
    values = evaluate(formula, {"x": xs[:, None], "y": ys[None], "k": 1.7})
    ranges = {"x": (low[0], high[0]), "y": (low[1], high[1])}
    return *bounds(formula, ranges, {"k": 1.7}), values.reshape(-1, 200)


@pytest.mark.parametrize("formula", EACH_NAME_ONCE + OTHERS, ids=str)
def test_the_bounds_contain_every_sample(formula):
    low, high, values = bounds_and_samples(formula)
    roundoff = 1e-12 * (1 + np.abs(values))
    assert (low <= values + roundoff).all()
    assert (values - roundoff <= high).all()


@pytest.mark.parametrize("formula", EACH_NAME_ONCE, ids=str)
def test_the_bounds_are_the_range_if_each_name_occurs_once(formula):
    low, high, values = bounds_and_samples(formula)
    # The grid can miss an extreme inside the box, by most at the cusp of the root.
    assert (np.ptp(values, axis=0) > 0.8 * (high - low)).all()


def test_a_pole_has_no_bounds():
    assert bounds(1 / x, {"x": (-1.0, 2.0)}, {}) == (-np.inf, np.inf)


def test_zero_times_an_unbounded_range_is_zero():
    assert bounds(x * y, {"x": (0.0, 0.0), "y": (0.0, np.inf)}, {}) == (0, 0)
