"""Compare a printed formula with the one that follows from the model."""

import ast
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import sympy as sp

from epirepro.analysis.elimination import expanded_size
from epirepro.analysis.equilibria import equilibrium_formulas
from epirepro.analysis.exact import start_symbol
from epirepro.analysis.reproduction import (
    disease_free_formula,
    in_terms_of_inputs,
    reproduction_formula,
)
from epirepro.base.errors import InputError, SolveError, unknown
from epirepro.base.numbers import assignments, readable
from epirepro.model.expressions import TIME, call_with_trees, symbol, syntax_tree, to_sympy
from epirepro.model.model import Model
from epirepro.model.numeric import evaluate
from epirepro.model.typeset import plain
from epirepro.verify.notation import DISEASE_FREE, ENDEMIC, Scope, name_among

SAMPLES = 200
LARGEST_PROOF = 200_000  # terms to expand
LONGEST_SHOWN = 240  # characters
Tree = ast.expr


@dataclass(frozen=True)
class Comparison:
    equal: bool
    computed: str
    method: str


class Algebra:
    """The measures of a formula claim, under the claim's substitutions.

    A state that is substituted away leaves the Jacobian, as it does in a paper that reduces
    its system by a conserved total.
    """

    def __init__(self, scope: Scope, model: Model, substitute: Mapping[str, str]) -> None:
        self.scope, self.model = scope, model
        known = [*model.inputs, *(start_symbol(state).name for state in model.states)]
        for name in (name for name in substitute if name not in known):
            raise InputError(unknown("name to substitute", name, known))
        self.changes = {symbol(n): scope.read(syntax_tree(t)) for n, t in substitute.items()}
        self.kept = [x for x in model.system.symbols if x not in self.changes]
        self.flow = self.settled([model.system.derivative(x) for x in self.kept])

    def settled(self, formulas: Sequence[sp.Expr]) -> sp.Matrix:
        return in_terms_of_inputs(sp.Matrix(formulas).xreplace(self.changes), self.model)

    def compare(self, measures: list[str], formulas: list[str], seed: int) -> Comparison:
        printed = list(self.settled([self.scope.read(syntax_tree(text)) for text in formulas]))
        match syntax_tree(measures[0]):
            case ast.Call(func=ast.Name(id="solution"), args=[state]):
                ours, printed = self.solution(state, printed[0])
                shown = f"the solution of d{ast.unparse(state)}/dt = {_shown([self.rate(state)])}"
            case ast.Call(func=ast.Name(id="eigenvalues"), args=[point]):
                ours, printed = self.coefficients(point), _from_roots(printed)
                shown = f"the roots of the polynomial with coefficients {_shown([sp.S.One, *ours])}"
            case _:
                ours = [part for text in measures for part in self.measure(text)]
                shown = _shown(list(self.settled(ours)))
        if len(ours) != len(printed):
            raise InputError(f"the measure has {len(ours)} parts, and the formula {len(printed)}")
        return compare(list(self.settled(ours)), printed, seed, shown)

    def measure(self, text: str) -> list[sp.Expr]:
        lists: dict[str, Callable[..., list[sp.Expr]]] = {
            "state": lambda point: list(self.point(point).values()),
            "rates": lambda point: list(self.flow.xreplace(self.point(point))),
            "jacobian": self.entries,
            "coefficients": self.coefficients,
        }
        single: dict[str, Callable[..., sp.Expr]] = {
            "reproduction_number": self.reproduction_number,
            "threshold": self.threshold,
            "trace": lambda point: self.jacobian(point).trace(),
            "determinant": lambda point: self.jacobian(point).det(method="berkowitz"),
            "value": lambda quantity, point: self.scope.read(quantity).xreplace(self.point(point)),
        }
        match tree := syntax_tree(text):
            case ast.Call(func=ast.Name(id=name), args=arguments) if name in lists:
                return list(call_with_trees(name, lists[name], arguments))
        return [to_sympy(tree, self.scope.names, {**self.scope.calls, **single})]

    def point(self, tree: Tree) -> dict[sp.Symbol, sp.Expr]:
        name, system = self.scope.point_name(tree), self.model.system
        if name == ENDEMIC:
            rows = [system.states.index(state) for state in system.infected]
            found = [f for f in equilibrium_formulas(system) or [] if any(f[row] for row in rows)]
            state = found[0] if len(found) == 1 else None
        else:
            state = (
                disease_free_formula(self.model)
                if name == DISEASE_FREE
                else self.scope.points[name]
            )
        if state is None:
            raise SolveError(f"algebra gives no single {name} state")
        pairs = zip(system.symbols, self.settled(state), strict=True)
        return {x: value for x, value in pairs if x in self.kept}

    def jacobian(self, point: Tree | None) -> sp.Matrix:
        return self.flow.jacobian(self.kept).xreplace(self.point(point) if point else {})

    def entries(self, point: Tree | None = None) -> list[sp.Expr]:
        return list(self.jacobian(point))

    def coefficients(self, point: Tree) -> list[sp.Expr]:
        """Of the characteristic polynomial, after its leading 1."""
        return list(self.jacobian(point).charpoly(sp.Dummy()).all_coeffs()[1:])

    def reproduction_number(self) -> sp.Expr:
        if (formula := reproduction_formula(self.model)) is None:
            raise SolveError("algebra gives no formula for the reproduction number")
        return formula

    def threshold(self, name: Tree) -> sp.Expr:
        unknown_value = symbol(name_among(name, "parameter", list(self.model.system.parameters)))
        top, bottom = self.settled([self.reproduction_number()])[0].as_numer_denom()
        slope = (top - bottom).diff(unknown_value)
        if slope.has(unknown_value) or slope == 0:
            raise SolveError(f"algebra gives no single threshold in {unknown_value}")
        return -(top - bottom).xreplace({unknown_value: 0}) / slope

    def rate(self, state: Tree) -> sp.Expr:
        names = [x.name for x in self.kept]
        return self.flow[names.index(name_among(state, "state", names))]

    def solution(self, state: Tree, formula: sp.Expr) -> tuple[list[sp.Expr], list[sp.Expr]]:
        """A solution, in t or along an orbit, obeys the equation and meets the start."""
        rate, x = self.rate(state), symbol(ast.unparse(state))
        along = formula.diff(TIME) + (sp.Matrix([formula]).jacobian(self.kept) * self.flow)[0]
        first = self.scope.at_start(formula).xreplace({TIME: 0})
        ours = [rate.xreplace({x: formula}), start_symbol(x.name)]
        return ours, list(self.settled([along.xreplace({x: formula}), first]))


def _from_roots(roots: list[sp.Expr]) -> list[sp.Expr]:
    """The coefficients of the polynomial with these roots, after its leading 1."""
    orders = range(1, len(roots) + 1)
    return [(-1) ** n * sp.Add(*(sp.Mul(*some) for some in combinations(roots, n))) for n in orders]


def compare(ours: list[sp.Expr], printed: list[sp.Expr], seed: int, shown: str) -> Comparison:
    """Look for a counter-example first; if there is none, try for a proof."""
    names = sorted({s.name for formula in (*ours, *printed) for s in formula.free_symbols})
    draws = np.random.default_rng(seed).uniform(0.05, 0.95, (len(names), SAMPLES)).round(3)
    values = dict(zip(names, draws.astype(complex), strict=True))  # a root may be imaginary
    tested = np.ones(SAMPLES, dtype=bool)
    for own, theirs in zip(ours, printed, strict=True):
        left, right = (evaluate(formula, values) + np.zeros(SAMPLES) for formula in (own, theirs))
        finite = np.isfinite(left) & np.isfinite(right)
        tested &= finite
        for at in np.flatnonzero(finite & ~np.isclose(left, right, rtol=1e-9, atol=1e-11)):
            used = sorted(s.name for s in own.free_symbols | theirs.free_symbols)
            place = assignments({name: values[name][at].real for name in used}) or "any values"
            example = (
                f"Counter-example: at {place}, the model gives {readable(left[at].real)} "
                f"and the printed formula {readable(right[at].real)}"
            )
            return Comparison(False, f"{shown}. {example}", "identity")
    if tested.sum() < SAMPLES / 2:
        raise SolveError("the formula has no finite value at most samples")
    if all(_provably_zero(own - theirs) for own, theirs in zip(ours, printed, strict=True)):
        return Comparison(True, shown, "identity, shown symbolically")
    return Comparison(True, shown, f"identity, at {tested.sum()} seeded samples")


def _provably_zero(difference: sp.Expr) -> bool:
    numerator = sp.together(difference).as_numer_denom()[0]
    if expanded_size(numerator) > LARGEST_PROOF:
        return False
    try:  # polynomial arithmetic is far faster than expanding an expression
        return not sp.ring(sorted(numerator.free_symbols, key=str), sp.QQ)[0](numerator)
    except ValueError:
        return bool(numerator.expand() == 0)


def _shown(formulas: list[sp.Expr]) -> str:
    def tidy(formula: sp.Expr) -> str:
        short = sp.count_ops(formula) < 60
        return plain(min(formula, sp.factor(formula), key=sp.count_ops) if short else formula)

    text = ", ".join(map(tidy, formulas))
    text = f"[{text}]" if len(formulas) > 1 else text
    return text if len(text) <= LONGEST_SHOWN else text[:LONGEST_SHOWN] + " …"
