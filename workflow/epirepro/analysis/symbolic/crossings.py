"""The values of one symbol at which a formula may equal one."""

import sympy as sp

from epirepro.analysis.steady.elimination import TooHard, quadratic_roots
from epirepro.analysis.symbolic.tidying import StandIns, is_beyond_arithmetic, is_small, tidy

MOST_RADICALS = 3  # each may double the degree


def crossings(formula: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    """Every solution, and perhaps false ones, which squaring brings. May raise `TooHard`."""
    if isinstance(formula, sp.Max):
        return [root for part in formula.args for root in crossings(part, x)]
    if formula.is_Pow and formula.exp.is_Rational and formula.exp.p == 1:
        return crossings(formula.base, x)
    if not formula.has(x):
        return []
    constants = StandIns(lambda part: not part.has(x))
    hidden = constants.hide(_gathered(formula, x))
    roots = _roots(_without_radicals(hidden - 1, x), x)
    return [tidy(constants.restore(root)) for root in roots]


def _gathered(formula: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """The formula with the terms, or factors, that lack `x` in one bracket."""
    if not formula.args or not formula.has(x):
        return formula
    if not (formula.is_Add or formula.is_Mul):
        return formula.func(*(_gathered(part, x) for part in formula.args))
    constant = formula.func(*(part for part in formula.args if not part.has(x)))
    varying = [_gathered(part, x) for part in formula.args if part.has(x)]
    return formula.func(constant, *varying, evaluate=False)


def _without_radicals(equation: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """A multiple of the equation's numerator that has no roots of `x`, by resultants."""
    for _ in range(MOST_RADICALS + 1):
        if not is_small(equation):
            break
        top = equation.as_numer_denom()[0]
        parts = sp.preorder_traversal(top)
        radical = next((p for p in parts if p.is_Pow and p.exp.is_Rational and p.exp.q > 1), None)
        if radical is None:
            return top
        root, degree = sp.Dummy(), radical.exp.q
        powers = [p for p in top.atoms(sp.Pow) if p.base == radical.base and not p.exp.is_Integer]
        top = top.xreplace({power: root ** (power.exp * degree) for power in powers})
        above, below = radical.base.as_numer_denom()
        inner = StandIns(is_beyond_arithmetic)
        pair = inner.hide(top), inner.hide(below * root**degree - above)
        if any(part.has(root) for part in inner.symbols):
            break
        equation = inner.restore(sp.resultant(*pair, root))
    raise TooHard


def _roots(equation: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    if not equation.is_polynomial(x):
        # Such as a delay in exp(-mu*tau).
        exponentials = equation.atoms(sp.exp)
        if len(exponentials) != 1:
            raise TooHard
        (exponential,) = exponentials
        y = sp.Dummy()
        outer = equation.xreplace({exponential: y})
        if outer.has(x):
            raise TooHard
        inner = (exponential.exp - y).as_numer_denom()[0]
        return [r.xreplace({y: sp.log(v)}) for v in _roots(outer, y) for r in _roots(inner, x)]
    roots = []
    for factor, _ in sp.factor_list(equation)[1]:
        match sp.Poly(factor, x).all_coeffs():
            case [_]:
                pass
            case [slope, constant]:
                roots.append(-constant / slope)
            case [a, b, c]:
                roots += quadratic_roots(a, b, c)
            case _:
                raise TooHard
    return roots
