"""A paper's abbreviations and named points, added to the names of its model."""

import ast
from dataclasses import dataclass

import sympy as sp

from epirepro.analysis.steady.exact import start_symbol
from epirepro.base.errors import InputError, unknown
from epirepro.base.yaml_file import Document
from epirepro.model.formulas.expressions import TIME, Calls, symbol, syntax_tree, to_sympy
from epirepro.model.system import System
from epirepro.verify.claims.spec import Notation

# Points that we derive from the model, beside those that the paper prints.
DISEASE_FREE, ENDEMIC = "disease_free", "endemic"


@dataclass(frozen=True)
class Scope:
    system: System
    names: dict[str, sp.Expr]
    points: dict[str, sp.Matrix]

    @property
    def calls(self) -> Calls:
        return {
            "rate": lambda quantity: self.system.derivative(self.read(quantity)),
            "start": lambda quantity: self.at_start(self.read(quantity)),
        }

    def read(self, tree: ast.expr) -> sp.Expr:
        """A formula of the model's names, with no measurement in it."""
        return to_sympy(tree, self.names, self.calls)

    def define(self, name: str, text: str | None) -> None:
        """Add an abbreviation or, with no text, a free symbol."""
        if name in self.names:
            raise InputError(f"'{name}' already has a meaning; choose another name")
        self.names[name] = symbol(name) if text is None else self.read(syntax_tree(text))

    def at_start(self, formula: sp.Expr) -> sp.Expr:
        starts = {x: start_symbol(x.name) for x in self.system.symbols}
        return formula.xreplace(starts | {TIME: sp.S.Zero})

    def point_name(self, tree: ast.expr) -> str:
        return name_among(tree, "point", [*self.points, DISEASE_FREE, ENDEMIC])


def name_among(tree: ast.expr, kind: str, known: list[str]) -> str:
    name = ast.unparse(tree)
    if name not in known:
        raise InputError(unknown(kind, name, known))
    return name


def build_scope(system: System, notation: Notation, document: Document, model: str) -> Scope:
    scope = Scope(system, dict(system.names), {})
    for name, text in (dict.fromkeys(notation.symbols) | notation.let).items():
        with document.at("notation", model, "let", name):
            scope.define(name, text)
    for name, point in notation.points.items():
        with document.at("notation", model, "points", name):
            if set(point) != set(system.states):
                raise InputError(f"a point needs exactly the states {', '.join(system.states)}")
            scope.points[name] = sp.Matrix(
                [scope.read(syntax_tree(point[s])) for s in system.states]
            )
    return scope
