"""All real solutions of a small system of rational equations, families included.

The equations of compartmental models mostly factor, or are linear in some state. So this splits
into cases on factors and eliminates one unknown at a time. It gives up by the size of the
polynomials and never by the clock, so every machine gets the same answer.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import sympy as sp

from epirepro.analysis.steady.factoring import Polynomial, divide_out, irreducible_factors

MOST_TERMS = 400
MOST_WORK = 20_000  # terms handled in all
MOST_DEGREE = 24

# An eliminated unknown, with the numerator and the denominator of its value.
Step = tuple[Polynomial, Polynomial, Polynomial]
# An unknown that is missing from a solution is free.
Solution = dict[sp.Symbol, sp.Expr]


class TooHard(Exception):
    """Algebra cannot do this quickly; the caller goes numerical."""


def expanded_size(expression: sp.Expr) -> int:
    """An upper bound on the number of terms after expansion."""
    sizes = [expanded_size(part) for part in expression.args]
    if expression.is_Add:
        return sum(sizes)
    if expression.is_Pow and expression.exp.is_Integer:
        return min(math.comb(sizes[0] + abs(expression.exp) - 1, abs(expression.exp)), 10**9)
    return math.prod(sizes)


def solve(equations: Sequence[sp.Expr], unknowns: Sequence[sp.Symbol]) -> list[Solution]:
    """Symbols other than the unknowns are taken as generic: no special value is considered."""
    others = set().union(*(equation.free_symbols for equation in equations)) - set(unknowns)
    ring = sp.ring([*unknowns, *sorted(others, key=str)], sp.QQ)[0]
    numerators, denominators = [], []
    for equation in equations:
        numerator, denominator = equation.as_numer_denom()
        if max(expanded_size(numerator), expanded_size(denominator)) > 4 * MOST_TERMS:
            raise TooHard
        try:
            numerators.append(ring(numerator))
            denominators.append(ring(denominator))
        except ValueError:  # a root, an exponential or a minimum
            raise TooHard from None
    return list(_Eliminator(ring, len(unknowns)).cases(numerators, denominators, []))


class _Eliminator:
    def __init__(self, ring: Any, count: int) -> None:
        self.ring = ring
        self.unknowns = ring.gens[:count]
        self.generic = count < ring.ngens
        self.work = 0
        self.known_factors: dict[Polynomial, list[Polynomial]] = {}

    def degree(self, polynomial: Polynomial) -> int:
        return max((sum(powers[: len(self.unknowns)]) for powers in polynomial), default=0)

    def factors(self, polynomial: Polynomial) -> list[Polynomial]:
        """The distinct factors that hold an unknown."""
        if polynomial not in self.known_factors:
            degree = self.degree(polynomial)
            self.work += len(polynomial)
            # Factoring is the slow step, the more so with parameters as symbols.
            most = 5 * MOST_TERMS if degree <= 1 else MOST_TERMS // (5 if self.generic else 1)
            if len(polynomial) > most or degree > MOST_DEGREE or self.work > MOST_WORK:
                raise TooHard
            found = [self.primitive(polynomial)] if degree == 1 else []
            found += irreducible_factors(polynomial) if degree > 1 else []
            self.known_factors[polynomial] = [f.monic() for f in found if self.degree(f)]
        return self.known_factors[polynomial]

    def cases(
        self,
        equations: list[Polynomial],
        nonzero: list[Polynomial],
        steps: list[Step],
    ) -> Iterator[Solution]:
        if not all(nonzero):
            return
        nonzero = list(dict.fromkeys(f for known in nonzero for f in self.factors(known)))
        choices = [[f for f in self.factors(e) if f not in nonzero] for e in equations if e]
        if not all(choices):
            return
        if not choices:
            yield self.substitute_back(steps)
            return
        equations = list(dict.fromkeys(math.prod(factors) for factors in choices))
        split = min((factors for factors in choices if len(factors) > 1), key=len, default=None)
        if split:
            rest = [equation for equation in equations if equation != math.prod(split)]
            for index, factor in enumerate(split):
                yield from self.cases([factor, *rest], nonzero + split[:index], steps)
            return
        pivots = [(e, x, e.diff(x)) for e in equations for x in self.unknowns if e.degree(x) == 1]
        if not pivots:
            yield from self.roots(equations, steps)
            return
        # The last unknown goes first, so that a family is described by the first: S, as a rule.
        equation, x, slope = min(reversed(pivots), key=self.cost)
        rest = [other for other in equations if other != equation]
        step = (x, slope * x - equation, slope)
        yield from self.cases(
            [self.substitute(other, *step) for other in rest],
            [slope, *(self.substitute(known, *step) for known in nonzero)],
            [*steps, step],
        )
        if self.degree(slope):
            yield from self.cases([slope, step[1], *rest], nonzero, steps)

    def cost(self, pivot: tuple[Polynomial, Polynomial, Polynomial]) -> tuple[int, ...]:
        equation, _, slope = pivot
        unknowns = sum(equation.degree(x) > 0 for x in self.unknowns)
        return self.degree(slope), self.degree(equation), unknowns, len(equation)

    def primitive(self, linear: Polynomial) -> Polynomial:
        """Clearing denominators piles up factors that hold parameters only; divide them out."""
        parts = [linear.diff(x) for x in self.unknowns]
        parts.append(linear - sum(x * part for x, part in zip(self.unknowns, parts, strict=True)))
        return divide_out(linear, parts)[1]

    def substitute(
        self, polynomial: Polynomial, x: Polynomial, top: Polynomial, bottom: Polynomial
    ) -> Polynomial:
        """The numerator of `polynomial` at x = top / bottom."""
        degree = polynomial.degree(x)
        if degree <= 0:
            return polynomial
        if len(polynomial) * max(len(top), len(bottom)) ** degree > 200 * MOST_TERMS:
            raise TooHard
        result = self.ring.zero
        for power in range(degree, -1, -1):
            result = result * top + polynomial.coeff_wrt(x, power) * bottom ** (degree - power)
        return result

    def substitute_back(self, steps: list[Step]) -> Solution:
        solved: list[Step] = []
        for x, top, bottom in reversed(steps):
            for step in solved:
                excess = max(bottom.degree(step[0]), 0) - max(top.degree(step[0]), 0)
                top = self.substitute(top, *step) * step[2] ** max(excess, 0)
                bottom = self.substitute(bottom, *step) * step[2] ** max(-excess, 0)
                if len(top) + len(bottom) > 10 * MOST_TERMS:
                    raise TooHard
                top, bottom = top.cancel(bottom)
            solved.append((x, top, bottom))
        return {x.as_expr(): top.as_expr() / bottom.as_expr() for x, top, bottom in solved}

    def roots(self, equations: list[Polynomial], steps: list[Step]) -> Iterator[Solution]:
        """Finish when what is left is an irreducible polynomial in one unknown."""
        left = [x for x in self.unknowns if any(e.degree(x) > 0 for e in equations)]
        if len(left) > 1:
            raise TooHard
        if len(equations) > 1:  # distinct irreducible polynomials share no root
            return
        if self.generic:
            raise TooHard
        x, solution = left[0].as_expr(), self.substitute_back(steps)
        for root in sp.Poly(equations[0].as_expr(), x).real_roots(radicals=False):
            value = {x: root.evalf(40)}
            yield {name: formula.xreplace(value) for name, formula in solution.items()} | value
