"""The irreducible factors of a polynomial in many variables.

SymPy's method is that of P. S. Wang (1978), Mathematics of Computation 32, 1215–1231. It evaluates
at random points, and after an unlucky draw it can spend minutes on a polynomial that does not
factor at all. So the cheap proofs of irreducibility come first.
"""

from functools import reduce
from random import Random
from typing import Any

import sympy as sp
from sympy.core import random as sympy_random

Polynomial = Any  # an element of one of SymPy's sparse polynomial rings

# An irreducible polynomial stays so at most integer points (Hilbert's irreducibility theorem).
TRIALS = 4
TRIAL_VALUES = (2, 1000)  # 0 and 1 would often make a term vanish, or two terms merge


def irreducible_factors(polynomial: Polynomial) -> list[Polynomial]:
    """The distinct irreducible factors over the rationals, apart from numbers."""
    variables = [x for x in polynomial.ring.gens if polynomial.degree(x) > 0]
    if not variables:
        return []
    x = min(variables, key=polynomial.degree)
    coefficients = [polynomial.coeff_wrt(x, power) for power in range(polynomial.degree(x) + 1)]
    content, primitive = divide_out(polynomial, coefficients)
    return [*irreducible_factors(content), *_factors_of_primitive(primitive, x)]


def divide_out(
    polynomial: Polynomial, coefficients: list[Polynomial]
) -> tuple[Polynomial, Polynomial]:
    """The content (the greatest common divisor of `coefficients`) and the primitive part."""
    shortest_first = sorted(filter(None, coefficients), key=len)
    content = reduce(lambda a, b: a.gcd(b), shortest_first)
    return content, (polynomial // content).copy()  # SymPy's own quotient can carry a stale hash


def _factors_of_primitive(primitive: Polynomial, x: Polynomial) -> list[Polynomial]:
    """The irreducible factors of a polynomial whose coefficients in x have no common divisor.

    Every factor holds x, so it would still show when numbers stand for the other variables. One
    irreducible image of full degree thus proves the polynomial irreducible.
    """
    degree = primitive.degree(x)
    if degree == 1:
        return [primitive]
    random = Random(0)
    for _ in range(TRIALS):
        point = [(y, random.randrange(*TRIAL_VALUES)) for y in primitive.ring.gens if y != x]
        image = sp.Poly(primitive.subs(point).as_expr(), x.as_expr())
        if image.degree() == degree and image.is_irreducible:
            return [primitive]
    sympy_random.seed(0)  # the same draws, and so the same work, in every run
    _, factors = primitive.factor_list()
    return [factor for factor, _multiplicity in factors]
