"""Compare a printed formula with the one that follows from the model."""

import ast
from collections.abc import Callable, Mapping, Sequence
from itertools import combinations

import sympy as sp

from epirepro.analysis.equilibria.listing import equilibrium_formulas
from epirepro.analysis.reproduction.formulas import (
    disease_free_formula,
    in_terms_of_inputs,
    reproduction_formula,
)
from epirepro.analysis.reproduction.next_generation import why_undefined
from epirepro.analysis.steady.exact import start_symbol
from epirepro.base.errors import InputError, SolveError, unknown
from epirepro.measures.notation import DISEASE_FREE, ENDEMIC, Scope, name_among
from epirepro.measures.points import FORCED
from epirepro.model.formulas.expressions import TIME, call_with_trees, symbol, syntax_tree, to_sympy
from epirepro.model.model import Model
from epirepro.model.typeset import plain
from epirepro.verify.claims.spec import as_list, as_text
from epirepro.verify.claims.tolerance import CONTRADICTED, REPRODUCED
from epirepro.verify.hearing import Hearing, Ruling, Witness
from epirepro.verify.identities import Identity, compare

LONGEST_SHOWN = 240  # characters
LARGEST_FACTORED = 60  # operations; factoring a larger formula can take minutes
Tree = ast.expr


class Algebra:
    """The measures of a formula claim, under the claim's substitutions.

    A state that is substituted away leaves the Jacobian, as it does in a paper that reduces
    its system by a conserved total.
    """

    def __init__(self, scope: Scope, model: Model, substitute: Mapping[str, str]) -> None:
        self.scope = scope
        self.model = model
        known = [*model.inputs, *(start_symbol(state).name for state in model.states)]
        for name in substitute:
            if name not in known:
                raise InputError(unknown("name to substitute", name, known))
        self.changes = {symbol(n): scope.read(syntax_tree(t)) for n, t in substitute.items()}
        self.kept = [x for x in model.system.symbols if x not in self.changes]
        self.flow = self.settled([model.system.derivative(x) for x in self.kept])

    def settled(self, formulas: Sequence[sp.Expr]) -> sp.Matrix:
        return in_terms_of_inputs(sp.Matrix(formulas).xreplace(self.changes), self.model)

    def defined(self, formulas: Sequence[sp.Expr], but: sp.Symbol | None = None) -> list[sp.Expr]:
        """Settled, and with each parameter that is made from others written as it is made."""
        inputs = self.model.inputs
        result = self.settled(formulas)
        made = {
            x: self.scope.at_start(inputs[x.name])
            for x in map(symbol, self.model.system.parameters)
            if inputs[x.name].free_symbols and x != but
        }
        for _ in made:
            result = self.settled(list(result.xreplace(made)))
        return list(result)

    def positive(self) -> list[sp.Expr]:
        """What cannot be negative: each count at the start, and each flow's rate."""
        system = self.model.system
        starts = [start_symbol(s) for s in system.states if s not in system.signed]
        rates = [system.written_out(flow.rate) for flow in system.flows]
        return [f for f in self.defined([*starts, *rates]) if not f.is_Atom]

    def compare(self, measures: list[str], formulas: list[str], seed: int) -> Identity:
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
        ours, printed = self.defined(ours), self.defined(printed)
        return compare(self.with_totals(ours, printed), printed, self.positive(), seed, shown)

    def with_totals(self, ours: list[sp.Expr], printed: list[sp.Expr]) -> list[sp.Expr]:
        """A population of one need not be printed: the model's starts give S(0) + I(0)."""
        starts = {start_symbol(state): self.model.inputs[state] for state in self.model.states}
        numbers = {x: value for x, value in starts.items() if value.is_number}
        used = [x for x in numbers if any(formula.has(x) for formula in ours)]
        if len(used) < 2 or any(formula.has(*starts) for formula in printed):
            return ours
        # Only a sum is put in: a formula that rests on one start by itself still does.
        total = {used[0]: sp.Add(*(numbers[x] for x in used)) - sp.Add(*used[1:])}
        return [formula.xreplace(total) for formula in ours]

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
        name = self.scope.point_name(tree)
        system = self.model.system
        if system.forced and name in (DISEASE_FREE, ENDEMIC):
            raise SolveError(FORCED)
        if name == ENDEMIC:
            rows = [system.states.index(state) for state in system.infected]
            listed = equilibrium_formulas(system) or []
            endemic = [state for state in listed if any(state[row] for row in rows)]
            state = endemic[0] if len(endemic) == 1 else None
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

    def reproduction_number(self, time: Tree | None = None) -> sp.Expr:
        if time is not None:
            raise InputError(
                "a formula claim takes no time; compare its value with 'holds' instead"
            )
        if (formula := reproduction_formula(self.model)) is None:
            cause = why_undefined(self.model.system)
            raise SolveError(cause or "algebra gives no formula for the reproduction number")
        return formula

    def threshold(self, name: Tree) -> sp.Expr:
        unknown_value = symbol(name_among(name, "parameter", list(self.model.system.parameters)))
        top, bottom = self.defined([self.reproduction_number()], unknown_value)[0].as_numer_denom()
        slope = (top - bottom).diff(unknown_value)
        if slope.has(unknown_value) or slope == 0:
            raise SolveError(f"algebra gives no single threshold in {unknown_value}")
        return -(top - bottom).xreplace({unknown_value: 0}) / slope

    def rate(self, state: Tree) -> sp.Expr:
        names = [x.name for x in self.kept]
        return self.flow[names.index(name_among(state, "state", names))]

    def solution(self, state: Tree, formula: sp.Expr) -> tuple[list[sp.Expr], list[sp.Expr]]:
        """A solution, in t or along an orbit, obeys the equation and meets the start."""
        if self.model.system.events:
            raise SolveError("events interrupt the equations, so no one formula solves them")
        rate = self.rate(state)
        x = symbol(ast.unparse(state))
        along = formula.diff(TIME) + (sp.Matrix([formula]).jacobian(self.kept) * self.flow)[0]
        first = self.scope.at_start(formula)
        ours = [rate.xreplace({x: formula}), start_symbol(x.name)]
        return ours, list(self.settled([along.xreplace({x: formula}), first]))


def _from_roots(roots: list[sp.Expr]) -> list[sp.Expr]:
    """The coefficients of the polynomial with these roots, after its leading 1."""
    orders = range(1, len(roots) + 1)
    return [(-1) ** n * sp.Add(*(sp.Mul(*some) for some in combinations(roots, n))) for n in orders]


def _shown(formulas: list[sp.Expr]) -> str:
    def tidy(formula: sp.Expr) -> str:
        short = sp.count_ops(formula) < LARGEST_FACTORED
        return plain(min(formula, sp.factor(formula), key=sp.count_ops) if short else formula)

    text = ", ".join(map(tidy, formulas))
    text = f"[{text}]" if len(formulas) > 1 else text
    return text if len(text) <= LONGEST_SHOWN else text[:LONGEST_SHOWN] + " …"


def formula_ruling(hearing: Hearing) -> Ruling:
    claim = hearing.claim
    scope = hearing.evaluator.scope(hearing.runs)
    algebra = Algebra(scope, hearing.runs.scenario.model, claim.substitute)
    identity = algebra.compare(as_list(claim.measure), as_list(claim.formula), hearing.seed)
    verdict = REPRODUCED if identity.holds else CONTRADICTED
    witness = None if identity.holds else Witness({}, identity.computed, "the same in 50 digits")
    return Ruling(
        verdict, as_text(claim.formula), identity.computed, identity.method, witness=witness
    )
