"""What each parameter and state of an SBML model starts with."""

import math
from typing import Any

import libsbml
import sympy as sp

from epirepro.base.errors import InputError
from epirepro.model.formulas.expressions import TIME, checked
from epirepro.model.formulas.numeric import names_in
from epirepro.model.sbml.read.equations import Equations
from epirepro.model.sbml.read.mathml import number
from epirepro.model.sbml.read.scope import SbmlScope


def read_inputs(equations: Equations, needed: set[str]) -> dict[str, sp.Expr]:
    """The names that are `needed`, and those that they are made from, must have a value."""
    scope = equations.scope
    source = equations.source
    inputs = _assigned(equations)
    needed = needed.union(*map(names_in, inputs.values()))
    for name, element in scope.elements.items():  # species come before their compartments
        if name in inputs or name in equations.derived:
            continue
        if name not in needed and _is_scaffolding(scope, element):
            continue
        with source.at(element):
            value = _attribute(scope, element)
            if value is None and name in needed:
                if not isinstance(element, libsbml.Compartment | libsbml.SpeciesReference):
                    raise InputError("it has no value, and no initial assignment or rule gives one")
                source.warn(element, "it has no value; we take 1")
                value = sp.S.One
            if value is not None:
                inputs[name] = _at_start(equations, value)
                needed |= names_in(inputs[name])
            elif isinstance(element, libsbml.Parameter):
                source.warn(element, "it has no value and no use, so it is left out")
    return {name: inputs[name] for name in scope.elements if name in inputs}


def _assigned(equations: Equations) -> dict[str, sp.Expr]:
    scope = equations.scope
    source = equations.source
    inputs = {}
    for assignment in filter(source.has_math, source.model.getListOfInitialAssignments()):
        name = scope.target(assignment)
        formula = scope.formula(assignment)
        with source.at(assignment):
            if name in inputs or name in equations.derived:
                raise InputError("a rule or another initial assignment sets the same id")
            inputs[name] = _at_start(equations, formula * scope.size(name))
    return inputs


def _at_start(equations: Equations, formula: sp.Expr) -> sp.Expr:
    return checked(equations.in_full(formula).xreplace({TIME: sp.S.Zero}))


def _is_scaffolding(scope: SbmlScope, element: Any) -> bool:
    """What SBML demands and the model does not: our export's compartment, or a reference's id."""
    if isinstance(element, libsbml.Compartment):
        return bool(scope.exported)
    return isinstance(element, libsbml.SpeciesReference) and element.getLevel() < 3


def _attribute(scope: SbmlScope, element: Any) -> sp.Expr | None:
    if isinstance(element, libsbml.Species):
        if element.isSetInitialConcentration():
            size = scope.meaning(element.getCompartment())
            return number(element.getInitialConcentration()) * size
        return number(element.getInitialAmount()) if element.isSetInitialAmount() else None
    if isinstance(element, libsbml.Compartment):
        return number(element.getSize()) if element.isSetSize() else None
    if isinstance(element, libsbml.SpeciesReference):
        return number(element.getStoichiometry()) if element.isSetStoichiometry() else None
    given = element.isSetValue() and not math.isnan(element.getValue())
    return number(element.getValue()) if given else None
