"""Shorter forms of a formula, with the work bounded by its size."""

from collections.abc import Callable
from functools import lru_cache

import sympy as sp

from epirepro.analysis.steady.elimination import MOST_TERMS, expanded_size

MOST_TERMS_TO_FACTOR = 2 * MOST_TERMS
SHORT_FORMULA = 25  # operations; a factored form this short is always preferred


class StandIns:
    """Symbols that stand for the parts of formulas into which algebra need not look."""

    def __init__(self, is_opaque: Callable[[sp.Expr], bool]) -> None:
        self.is_opaque = is_opaque
        self.symbols: dict[sp.Expr, sp.Symbol] = {}

    def hide(self, formula: sp.Expr) -> sp.Expr:
        """The formula with a symbol for each largest opaque part."""
        if formula.is_Atom and not formula.is_NumberSymbol:
            return formula
        if self.is_opaque(formula):
            return self.symbols.setdefault(formula, sp.Dummy(real=True))
        return formula.func(*map(self.hide, formula.args)) if formula.args else formula

    def restore(self, formula: sp.Expr) -> sp.Expr:
        """The formula with the parts back."""
        return formula.xreplace({x: part for part, x in self.symbols.items()})


def is_beyond_arithmetic(part: sp.Expr) -> bool:
    """Whether the outermost operation is a root, an exponential, a choice or the like."""
    return not (part.is_Add or part.is_Mul or (part.is_Pow and part.exp.is_Integer))


def for_positive_symbols(formula: sp.Expr) -> sp.Expr:
    """The formula in symbols that SymPy knows to be positive, so that it can tell its sign."""
    return formula.xreplace({x: sp.Dummy(positive=True) for x in formula.free_symbols})


def is_small(formula: sp.Expr) -> bool:
    """Whether the formula can be put over one denominator and factored quickly."""
    return sum(map(expanded_size, formula.as_numer_denom())) < MOST_TERMS_TO_FACTOR


@lru_cache(maxsize=1000)
def tidy(formula: sp.Expr) -> sp.Expr:
    """The formula factored, unless that is slow or makes a long one longer."""
    stand_ins = StandIns(is_beyond_arithmetic)
    rational = stand_ins.hide(formula)
    if not is_small(rational):
        return formula
    factored = stand_ins.restore(sp.factor(rational))
    if sp.count_ops(factored) < SHORT_FORMULA:
        return factored
    # Multiplied out, the sum over many stages of illness fills a page.
    return min(factored, formula, key=sp.count_ops)
