"""Two spellings of one formula are an identity, and a slip in one is found."""

import numpy as np
import pytest
import sympy as sp

from epirepro.model.formulas.expressions import symbol
from epirepro.verify.formulas.algebra import provably_zero

NAMES = [symbol(name) for name in "abcd"]


def sum_of_products(generator):
    terms = generator.integers(0, 3, (3, len(NAMES)))
    return sum(sp.Mul(*map(sp.Pow, NAMES, map(int, powers))) for powers in terms)


@pytest.mark.parametrize("seed", range(8))
def test_a_sum_of_fractions_and_its_single_fraction(seed):
    generator = np.random.default_rng(seed)
    p, q, r, s = (sum_of_products(generator) for _ in range(4))
    together = sp.expand(p * s - r * q) / sp.expand(q * s)
    assert provably_zero(p / q - r / s - together)
    slipped = sp.expand(p * s + r * q) / sp.expand(q * s)
    assert not provably_zero(p / q - r / s - slipped)
