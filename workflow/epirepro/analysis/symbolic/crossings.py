"""The values of one symbol at which a formula may equal one."""

import sympy as sp

from epirepro.analysis.steady.elimination import MOST_TERMS, TooHard, expanded_size, quadratic_roots
from epirepro.analysis.symbolic.tidying import StandIns, is_small, tidy

MOST_RADICALS = 3  # each may double the degree
MOST_TERMS_TO_SOLVE = MOST_TERMS // 2  # factoring in many symbols is slow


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
    roots = _roots(_without_radicals(hidden - 1), x)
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


def _without_radicals(equation: sp.Expr) -> sp.Expr:
    """The equation's numerator with its square roots gone: a + b√c gives way to a² - b²c."""
    for _ in range(MOST_RADICALS + 1):
        if not is_small(equation):
            break
        top = equation.as_numer_denom()[0]
        radical = next(filter(_is_square_root, sp.preorder_traversal(top)), None)
        if radical is None:
            return top
        root = sp.Dummy()
        powers = [p for p in top.atoms(sp.Pow) if _is_square_root(p) and p.base == radical.base]
        top = top.xreplace({power: root ** (2 * power.exp) for power in powers})
        if not top.is_polynomial(root):
            break
        coefficients = sp.Poly(top, root).all_coeffs()[::-1]
        a, b = (
            sp.Add(*(c * radical.base**n for n, c in enumerate(coefficients[parity::2])))
            for parity in (0, 1)
        )
        equation = a**2 - b**2 * radical.base
    raise TooHard


def _is_square_root(part: sp.Expr) -> bool:
    return bool(part.is_Pow and part.exp.is_Rational and part.exp.q == 2)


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
    if expanded_size(equation) > MOST_TERMS_TO_SOLVE:
        raise TooHard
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
