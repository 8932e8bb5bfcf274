"""The irreducible factors of a polynomial in many variables.

SymPy's method (Wang's) evaluates at random points, and after an unlucky draw it can spend minutes
on a polynomial that does not factor at all. So the cheap proofs come first.
"""

from functools import reduce
from random import Random
from typing import Any

import sympy as sp
from sympy.core import random as sympy_random

Polynomial = Any
TRIALS = 4


def irreducible_factors(polynomial: Polynomial) -> list[Polynomial]:
    """Each distinct factor that is not a number."""
    held = [x for x in polynomial.ring.gens if polynomial.degree(x) > 0]
    if not held:
        return []
    x = min(held, key=polynomial.degree)
    coefficients = [polynomial.coeff_wrt(x, power) for power in range(polynomial.degree(x) + 1)]
    content, primitive = divide_out(polynomial, coefficients)
    return [*irreducible_factors(content), *_factors_holding(x, primitive)]


def divide_out(polynomial: Polynomial, parts: list[Polynomial]) -> tuple[Polynomial, Polynomial]:
    """The common factor of the polynomial's `parts`, and what is left without it."""
    common = reduce(lambda a, b: a.gcd(b), sorted(filter(None, parts), key=len))
    return common, (polynomial // common).copy()  # SymPy's own quotient can carry a stale hash


def _factors_holding(x: Polynomial, primitive: Polynomial) -> list[Polynomial]:
    """Every factor holds x, so it would still show when numbers stand for the other variables."""
    if (degree := primitive.degree(x)) == 1:
        return [primitive]
    numbers = Random(0)
    for _ in range(TRIALS):
        point = [(y, numbers.randrange(2, 1000)) for y in primitive.ring.gens if y != x]
        image = sp.Poly(primitive.subs(point).as_expr(), x.as_expr())
        if image.degree() == degree and image.is_irreducible:
            return [primitive]
    sympy_random.seed(0)  # the same draws, and so the same work, in every run
    return [factor for factor, _ in primitive.factor_list()[1]]
