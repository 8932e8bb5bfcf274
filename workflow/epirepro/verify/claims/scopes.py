"""The names that a paper's claims may use: each model's own, and the paper's notation."""

from epirepro.base.yaml_file import Document
from epirepro.measures.notation import Scope
from epirepro.papers.paper import Paper
from epirepro.verify.claims.spec import ClaimsSpec, Notation


def build_scopes(paper: Paper, spec: ClaimsSpec, document: Document) -> dict[str, Scope]:
    """A scope for each model file."""
    scopes = {}
    for file, model in paper.models.items():
        notation = spec.notation.get(file, Notation())
        scope = scopes[file] = Scope.of(model.system)
        for name, text in (dict.fromkeys(notation.symbols) | notation.let).items():
            with document.at("notation", file, "let", name):
                scope.define(name, text)
        for name, entries in notation.points.items():
            with document.at("notation", file, "points", name):
                scope.define_point(name, entries)
    return scopes
