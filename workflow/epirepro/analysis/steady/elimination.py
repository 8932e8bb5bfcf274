"""All real solutions of a small system of rational equations, families included.

The equations of compartmental models mostly factor, or are linear in some state. So this splits
into cases on factors and eliminates one unknown at a time: a triangular decomposition, as in
D. Wang, Elimination Methods (Springer, 2001), with linear pivots only. It gives up by the size of
the polynomials and never by the clock, so every machine gets the same answer.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import sympy as sp

from epirepro.analysis.steady.factoring import Polynomial, divide_out, irreducible_factors

# Limits on work. Factoring is the slow step, so the rest may handle more terms than it does.
MOST_TERMS = 400  # of a polynomial to be factored
MOST_TERMS_WITH_PARAMETERS = MOST_TERMS // 5  # each symbol is one more variable to factor in
MOST_TERMS_IF_LINEAR = 5 * MOST_TERMS  # which needs only a greatest common divisor
MOST_TERMS_OF_EQUATION = 4 * MOST_TERMS
MOST_TERMS_OF_SOLUTION = 10 * MOST_TERMS
MOST_TERMS_BEFORE_COLLECTING = 200 * MOST_TERMS  # in one substitution
MOST_WORK = 20_000  # terms factored in all
MOST_DEGREE = 24

HUGE_SIZE = 10**9  # beyond every limit, so that there is no need to count further
ROOT_DIGITS = 40  # well past a float's 16, since formulas of a root may cancel many

# An unknown that is missing from a solution is free.
Solution = dict[sp.Symbol, sp.Expr]


class TooHard(Exception):
    """Algebra cannot do this quickly; the caller goes numerical."""


class Pivot(NamedTuple):
    """An equation that is linear in an unknown, and the unknown's coefficient in it."""

    equation: Polynomial
    unknown: Polynomial
    coefficient: Polynomial


class Step(NamedTuple):
    """An eliminated unknown, and its value as a fraction."""

    unknown: Polynomial
    numerator: Polynomial
    denominator: Polynomial


def expanded_size(expression: sp.Expr) -> int:
    """An upper bound on the number of terms after expansion."""
    sizes = [expanded_size(part) for part in expression.args]
    if expression.is_Add:
        return sum(sizes)
    if expression.is_Pow and expression.exp.is_Integer:
        power = abs(expression.exp)
        multinomial_terms = math.comb(sizes[0] + power - 1, power)
        return min(multinomial_terms, HUGE_SIZE)
    return math.prod(sizes)


def solve(
    equations: Sequence[sp.Expr], unknowns: Sequence[sp.Symbol], *, radicals: bool = False
) -> list[Solution]:
    """The real solutions at which every one of `equations` is zero. May raise `TooHard`.

    Symbols other than the unknowns are taken as generic: no special value is considered. With
    `radicals`, a quadratic in such symbols gives both its roots, although they may not be real.
    """
    parameters = {x for equation in equations for x in equation.free_symbols} - set(unknowns)
    ring, *_ = sp.ring([*unknowns, *sorted(parameters, key=str)], sp.QQ)
    numerators = []
    denominators = []
    for equation in equations:
        numerator, denominator = equation.as_numer_denom()
        if max(expanded_size(numerator), expanded_size(denominator)) > MOST_TERMS_OF_EQUATION:
            raise TooHard
        try:
            numerators.append(ring(numerator))
            denominators.append(ring(denominator))
        except ValueError:  # a root, an exponential or a minimum
            raise TooHard from None
    return list(_Eliminator(ring, len(unknowns), radicals).solutions(numerators, denominators, []))


def quadratic_roots(a: sp.Expr, b: sp.Expr, c: sp.Expr) -> list[sp.Expr]:
    """Both roots of ax² + bx + c."""
    root = sp.Pow(b**2 - 4 * a * c, sp.S.Half, evaluate=False)
    return [(root - b) / (2 * a), (-root - b) / (2 * a)]


class _Eliminator:
    """One elimination, with its work so far. The ring's first `count` variables are unknowns."""

    def __init__(self, ring: Any, count: int, radicals: bool) -> None:
        self.ring = ring
        self.radicals = radicals
        self.unknowns = ring.gens[:count]
        self.has_parameters = count < ring.ngens
        self.work = 0
        self.known_factors: dict[Polynomial, list[Polynomial]] = {}

    def solutions(
        self, equations: list[Polynomial], nonzero: list[Polynomial], steps: list[Step]
    ) -> Iterator[Solution]:
        """The solutions of `equations` at which none of `nonzero` vanishes, given the `steps`."""
        if not all(nonzero):  # one of them is the zero polynomial
            return
        nonzero = list(dict.fromkeys(factor for p in nonzero for factor in self.factors(p)))
        # For each equation that is not yet 0 = 0, the factors that could make it vanish.
        factored = [
            [factor for factor in self.factors(equation) if factor not in nonzero]
            for equation in equations
            if equation
        ]
        if not all(factored):  # an equation has none
            return
        if not factored:
            yield self.substitute_back(steps)
            return

        equations = list(dict.fromkeys(math.prod(factors) for factors in factored))
        if products := [factors for factors in factored if len(factors) > 1]:
            yield from self.split(min(products, key=len), equations, nonzero, steps)
        elif pivots := self.pivots(equations):
            # On a tie the last unknown goes, so that a family is described by the first: often S.
            pivot = min(reversed(pivots), key=self.cost)
            yield from self.eliminate(pivot, equations, nonzero, steps)
        else:
            yield from self.roots(equations, steps)

    def split(
        self,
        factors: list[Polynomial],
        equations: list[Polynomial],
        nonzero: list[Polynomial],
        steps: list[Step],
    ) -> Iterator[Solution]:
        """A case for each factor of one equation: it vanishes, and those before it do not."""
        product = math.prod(factors)
        others = [equation for equation in equations if equation != product]
        for index, factor in enumerate(factors):
            yield from self.solutions([factor, *others], nonzero + factors[:index], steps)

    def eliminate(
        self,
        pivot: Pivot,
        equations: list[Polynomial],
        nonzero: list[Polynomial],
        steps: list[Step],
    ) -> Iterator[Solution]:
        """The two cases of a·x = b: either x = b/a, or a and b both vanish."""
        a = pivot.coefficient
        b = a * pivot.unknown - pivot.equation
        step = Step(pivot.unknown, b, a)
        others = [equation for equation in equations if equation != pivot.equation]
        yield from self.solutions(
            [self.substitute(equation, step) for equation in others],
            [a, *(self.substitute(polynomial, step) for polynomial in nonzero)],
            [*steps, step],
        )
        if self.degree(a):
            yield from self.solutions([a, b, *others], nonzero, steps)

    def roots(self, equations: list[Polynomial], steps: list[Step]) -> Iterator[Solution]:
        """The solutions when what is left is an irreducible polynomial in one unknown."""
        remaining = [x for x in self.unknowns if any(e.degree(x) > 0 for e in equations)]
        # Populations that do not act on each other leave one polynomial each.
        held = [[x for x in remaining if equation.degree(x) > 0] for equation in equations]
        if len(remaining) > 1 and not (self.radicals and all(len(xs) == 1 for xs in held)):
            raise TooHard
        if len(equations) > len(remaining):  # distinct irreducible polynomials share no root
            return
        unknowns = [x.as_expr() for (x,) in held]
        roots = [
            self.roots_of(sp.Poly(e.as_expr(), x)) for e, x in zip(equations, unknowns, strict=True)
        ]
        solution = self.substitute_back(steps)
        for choice in itertools.product(*roots):
            value = dict(zip(unknowns, choice, strict=True))
            yield {name: formula.xreplace(value) for name, formula in solution.items()} | value

    def roots_of(self, polynomial: sp.Poly) -> list[sp.Expr]:
        if not self.has_parameters:
            return [root.evalf(ROOT_DIGITS) for root in polynomial.real_roots(radicals=False)]
        if self.radicals and polynomial.degree() == 2:
            return quadratic_roots(*polynomial.all_coeffs())
        raise TooHard

    def pivots(self, equations: list[Polynomial]) -> list[Pivot]:
        return [
            Pivot(equation, x, equation.diff(x))
            for equation in equations
            for x in self.unknowns
            if equation.degree(x) == 1
        ]

    def cost(self, pivot: Pivot) -> tuple[int, ...]:
        """A key that puts first a constant coefficient, which needs no second case."""
        equation = pivot.equation
        unknowns_held = sum(equation.degree(x) > 0 for x in self.unknowns)
        return self.degree(pivot.coefficient), self.degree(equation), unknowns_held, len(equation)

    def degree(self, polynomial: Polynomial) -> int:
        """The total degree in the unknowns."""
        return max((sum(powers[: len(self.unknowns)]) for powers in polynomial), default=0)

    def factors(self, polynomial: Polynomial) -> list[Polynomial]:
        """The distinct monic irreducible factors that hold an unknown."""
        if polynomial not in self.known_factors:
            degree = self.degree(polynomial)
            self.charge(len(polynomial), degree)
            if degree == 0:
                factors = []
            elif degree == 1:
                factors = [self.primitive_part(polynomial)]
            else:
                factors = irreducible_factors(polynomial)
            self.known_factors[polynomial] = [f.monic() for f in factors if self.degree(f)]
        return self.known_factors[polynomial]

    def charge(self, terms: int, degree: int) -> None:
        """Count the work of factoring a polynomial, and give up if it passes a limit."""
        self.work += terms
        if degree <= 1:
            most_terms = MOST_TERMS_IF_LINEAR
        elif self.has_parameters:
            most_terms = MOST_TERMS_WITH_PARAMETERS
        else:
            most_terms = MOST_TERMS
        if terms > most_terms or degree > MOST_DEGREE or self.work > MOST_WORK:
            raise TooHard

    def primitive_part(self, linear: Polynomial) -> Polynomial:
        """A linear polynomial without the factors, of parameters only, that denominators leave."""
        coefficients = [linear.diff(x) for x in self.unknowns]
        constant = linear - sum(x * c for x, c in zip(self.unknowns, coefficients, strict=True))
        _, primitive = divide_out(linear, [*coefficients, constant])
        return primitive

    def substitute(self, polynomial: Polynomial, step: Step) -> Polynomial:
        """The numerator of `polynomial` with the step's value put in, by Horner's rule."""
        x, numerator, denominator = step
        degree = polynomial.degree(x)
        if degree <= 0:
            return polynomial
        terms = len(polynomial) * max(len(numerator), len(denominator)) ** degree
        if terms > MOST_TERMS_BEFORE_COLLECTING:
            raise TooHard
        result = self.ring.zero
        for power in range(degree, -1, -1):
            coefficient = polynomial.coeff_wrt(x, power)
            result = result * numerator + coefficient * denominator ** (degree - power)
        return result

    def substitute_back(self, steps: list[Step]) -> Solution:
        """Each eliminated unknown in terms of the free ones, from the last step to the first."""
        solved: list[Step] = []
        for x, numerator, denominator in reversed(steps):
            for step in solved:
                # `substitute` scales each side by a power of the step's denominator: even them up.
                degree_above = max(numerator.degree(step.unknown), 0)
                degree_below = max(denominator.degree(step.unknown), 0)
                excess = degree_below - degree_above
                numerator = self.substitute(numerator, step)
                numerator = numerator * step.denominator ** max(excess, 0)
                denominator = self.substitute(denominator, step)
                denominator = denominator * step.denominator ** max(-excess, 0)
                if len(numerator) + len(denominator) > MOST_TERMS_OF_SOLUTION:
                    raise TooHard
                numerator, denominator = numerator.cancel(denominator)
            solved.append(Step(x, numerator, denominator))
        return {
            step.unknown.as_expr(): step.numerator.as_expr() / step.denominator.as_expr()
            for step in solved
        }
