"""The formula for the reproduction number as it is shown to a reader."""

from typing import NamedTuple

import numpy as np
import sympy as sp

from epirepro.analysis.reproduction.formulas import conditional_formula
from epirepro.analysis.steady.transfers import transfers
from epirepro.analysis.symbolic.disease_free import start_symbols
from epirepro.analysis.symbolic.nearby import FORMULA_AGREES, values_of
from epirepro.analysis.symbolic.tidying import tidy
from epirepro.model.formulas.conditions import Condition
from epirepro.model.formulas.expressions import symbol
from epirepro.model.model import Model
from epirepro.model.system import System
from epirepro.model.typeset import latex, plain

LONGEST_READABLE = 300  # characters: three lines


class Readable(NamedTuple):
    """A short formula, and what must hold for it. The model's own values meet all of that."""

    formula: sp.Expr
    equalities: list[tuple[sp.Expr, sp.Expr]]
    one_phase: bool  # the rates have cases, and the formula is for those that now apply

    @property
    def caveat(self) -> str:
        """A sentence on where the formula holds; empty if it is general."""
        conditions = [f"{plain(left)} = {plain(right)}" for left, right in self.equalities]
        if self.one_phase:
            conditions.append("each rate stays in its present case")
        return f"The formula holds where {' and '.join(conditions)}." if conditions else ""

    def latex(self, system: System) -> str:
        """The formula in LaTeX, with its conditions beside it."""
        conditions = [f"{latex(a, system)} = {latex(b, system)}" for a, b in self.equalities]
        if self.one_phase:
            conditions.append(r"\text{each rate stays in its present case}")
        where = r" \quad \text{where } " + r",\ ".join(conditions) if conditions else ""
        return latex(self.formula, system) + where


def readable_formula(model: Model) -> Readable | None:
    """The checked formula in its shortest form, or None if a person could not read it."""
    found = conditional_formula(model)
    if found is None:
        return None
    formula = _in_present_phase(found.formula, model)
    one_phase = formula != found.formula
    equalities = list(found.conditions.items())
    for total, starts in _typed_totals(formula, model):
        shorter = formula.xreplace({starts: total})
        if sp.count_ops(shorter) < sp.count_ops(formula):
            formula = shorter
            equalities.append((total, starts))
    if len(plain(formula)) > LONGEST_READABLE:
        return None
    return Readable(formula, equalities, one_phase)


def _in_present_phase(formula: sp.Expr, model: Model) -> sp.Expr:
    """The formula with each condition decided as the model's values decide it."""
    truths = {
        condition: sp.Integer(bool(values_of(condition, model.batch())[0]))
        for condition in formula.atoms(Condition)
    }
    return tidy(formula.xreplace(truths)) if truths else formula


def _typed_totals(formula: sp.Expr, model: Model) -> list[tuple[sp.Symbol, sp.Expr]]:
    """Each parameter that divides an incidence, with a sum of starts in the formula equal to it."""
    system = model.system
    starts = set(start_symbols(system).values())
    sums = [part for part in sp.ordered(formula.atoms(sp.Add)) if set(part.args) <= starts]
    divisors = {
        factor
        for flow in transfers(system).infections
        for factor in sp.Mul.make_args(sp.factor_terms(flow.rate).as_numer_denom()[1])
    }
    return [
        (symbol(name), total)
        for name in system.parameters
        if symbol(name) in divisors
        for total in sums
        if np.isclose(values_of(total, model.batch())[0], model.values[name], FORMULA_AGREES, 0)
    ]
