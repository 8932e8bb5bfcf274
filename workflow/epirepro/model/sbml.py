"""A model as SBML Level 3: flows become reactions, and other equations become rules."""

from typing import Any

import libsbml
import sympy as sp

from epirepro.model.expressions import TIME
from epirepro.model.model import Model

COMPARTMENT = "_population"
_NODES = {
    "Add": libsbml.AST_PLUS,
    "Mul": libsbml.AST_TIMES,
    "Pow": libsbml.AST_FUNCTION_POWER,
    "exp": libsbml.AST_FUNCTION_EXP,
    "log": libsbml.AST_FUNCTION_LN,
    "sin": libsbml.AST_FUNCTION_SIN,
    "cos": libsbml.AST_FUNCTION_COS,
    "tanh": libsbml.AST_FUNCTION_TANH,
    "Abs": libsbml.AST_FUNCTION_ABS,
    "Min": libsbml.AST_FUNCTION_MIN,
    "Max": libsbml.AST_FUNCTION_MAX,
}


def identifier(name: str) -> str:
    """SBML's identifiers are ASCII; any other letter is spelt by its code point."""
    return "".join(letter if letter.isascii() else f"_u{ord(letter):04x}" for letter in name)


def _mathematics(expression: sp.Expr) -> Any:
    """Built as a tree, since SBML's text syntax would take `pi` or `lambda` for its own."""
    if expression.is_number:
        node = libsbml.ASTNode(libsbml.AST_REAL)
        node.setValue(float(expression))
    elif expression.is_Symbol:
        node = libsbml.ASTNode(libsbml.AST_NAME_TIME if expression == TIME else libsbml.AST_NAME)
        node.setName(identifier(expression.name))
    else:
        node = libsbml.ASTNode(_NODES[type(expression).__name__])
        for argument in expression.args:
            node.addChild(_mathematics(argument))
    return node


def _fill(element: Any, **attributes: Any) -> Any:
    for name, value in attributes.items():
        getattr(element, f"set{name}")(value)
    return element


def to_sbml(model: Model, title: str) -> str:
    system, document = model.system, libsbml.SBMLDocument(3, 2)
    sbml = _fill(document.createModel(), Id="_model", Name=title)
    _fill(sbml.createCompartment(), Id=COMPARTMENT, Size=1.0, Constant=True)
    for name in (*system.states, *system.parameters, *system.derived):
        if name in system.states:
            element = _fill(
                sbml.createSpecies(),
                Compartment=COMPARTMENT,
                InitialAmount=model.values[name],
                HasOnlySubstanceUnits=True,
                BoundaryCondition=False,
            )
        else:
            element = sbml.createParameter()
        _fill(element, Id=identifier(name), Name=system.label(name) or name)
        element.setConstant(name in system.parameters)
        if name in system.parameters:
            element.setValue(model.values[name])
    rules = ((sbml.createAssignmentRule, system.derived), (sbml.createRateRule, system.equations))
    for create, formulas in rules:
        for name, formula in formulas.items():
            _fill(create(), Variable=identifier(name), Math=_mathematics(formula))
    for number, flow in enumerate(system.flows, 1):
        reaction = _fill(sbml.createReaction(), Id=f"_flow{number}", Reversible=False)
        ends = ((reaction.createReactant, flow.source), (reaction.createProduct, flow.target))
        for create, state in ends:
            if state:
                _fill(create(), Species=identifier(state), Stoichiometry=1.0, Constant=True)
        for state in system.symbols:
            if flow.rate.has(state) and state.name not in (flow.source, flow.target):
                reaction.createModifier().setSpecies(identifier(state.name))
        reaction.createKineticLaw().setMath(_mathematics(flow.rate))
    return str(libsbml.writeSBMLToString(document))
