"""libSBML's trees of MathML as SymPy formulas, with the file's own functions written out."""

import math
from typing import Any

import libsbml
import sympy as sp

from epirepro.base.errors import InputError, unknown
from epirepro.model.formulas.expressions import TIME, Names, checked
from epirepro.model.sbml.read.operators import OPERATORS

_OPERATORS = {getattr(libsbml, f"AST_{kind}"): entry for kind, entry in OPERATORS.items()}
_CONSTANTS = {
    libsbml.AST_NAME_TIME: TIME,
    libsbml.AST_NAME_AVOGADRO: sp.Rational("6.02214179e23"),  # as SBML fixes it
    libsbml.AST_CONSTANT_E: sp.E,
    libsbml.AST_CONSTANT_PI: sp.pi,
    libsbml.AST_CONSTANT_TRUE: sp.S.One,
    libsbml.AST_CONSTANT_FALSE: sp.S.Zero,
}
# Before SBML had rateOf, it was written as a function with no value and this annotation.
_DERIVATIVE = 'definition="http://en.wikipedia.org/wiki/Derivative"'


class RateOf(sp.Function):  # type: ignore[misc]
    """Stands for a rate of change until all the equations are known."""

    is_real = True


def number(value: float) -> sp.Expr:
    if not math.isfinite(value):
        raise InputError("infinity and not-a-number are not supported")
    return sp.Rational(repr(value))


class MathReader:
    """libSBML's own expansion of functions has no limit on the size that it reaches."""

    def __init__(self, model: Any) -> None:
        self.definitions = {f.getId(): f for f in model.getListOfFunctionDefinitions()}
        self.bodies: dict[str, tuple[list[sp.Dummy], sp.Expr] | None] = {}

    def formula(self, node: Any, names: Names) -> sp.Expr:
        kind = node.getType()
        if kind == libsbml.AST_NAME:
            if node.getName() not in names:
                raise InputError(unknown("id", node.getName(), names))
            return names[node.getName()]
        if kind in _CONSTANTS:
            return _CONSTANTS[kind]
        if node.isNumber():
            return _literal(node)
        if kind == libsbml.AST_FUNCTION_DELAY:
            raise InputError("the delay function is not supported")
        parts = [self.formula(child, names) for child in _operands(node)]
        if kind == libsbml.AST_FUNCTION:
            return checked(self._called(node.getName(), parts))
        operation, fewest, most = _OPERATORS.get(kind, (None, 1, 1))
        name = node.getName() or node.getOperatorName()
        if kind == libsbml.AST_FUNCTION_RATE_OF:
            operation = RateOf
        if operation is None:
            raise InputError(f"the MathML element <{name}> is not supported")
        if not fewest <= len(parts) <= most:
            raise InputError(f"<{name}> cannot take {len(parts)} arguments")
        return checked(operation(*parts))

    def _called(self, name: str, values: list[sp.Expr]) -> sp.Expr:
        if name not in self.definitions:
            raise InputError(unknown("function", name, self.definitions))
        if len(values) == 1 and _DERIVATIVE in self.definitions[name].getAnnotationString():
            return RateOf(*values)
        if name not in self.bodies:
            definition = self.definitions[name]
            self.bodies[name] = None  # until it is read, so that a call of itself is seen
            if definition.getBody() is None:
                raise InputError(f"the function '{name}' has no formula")
            arguments = map(definition.getArgument, range(definition.getNumArguments()))
            dummies = {argument.getName(): sp.Dummy(real=True) for argument in arguments}
            self.bodies[name] = list(dummies.values()), self.formula(definition.getBody(), dummies)
        if (entry := self.bodies[name]) is None:
            raise InputError(f"the function '{name}' calls itself, which is not supported")
        parameters, body = entry
        if len(values) != len(parameters):
            raise InputError(f"the function '{name}' takes {len(parameters)} arguments")
        return _substituted(body, dict(zip(parameters, values, strict=True)))


def _substituted(body: sp.Expr, values: dict[sp.Expr, sp.Expr]) -> sp.Expr:
    """Powers go through their limits again, since an argument may be a vast exponent."""
    if not body.args:
        return values.get(body, body)
    parts = [_substituted(part, values) for part in body.args]
    return checked((OPERATORS["POWER"][0] if body.is_Pow else body.func)(*parts))


def _literal(node: Any) -> sp.Expr:
    if node.isInteger():
        return sp.Integer(node.getInteger())
    if node.isRational():
        return checked(sp.Rational(node.getNumerator(), node.getDenominator()))
    if node.getType() == libsbml.AST_REAL_E and math.isfinite(node.getMantissa()):
        return number(float(f"{node.getMantissa():.20f}e{node.getExponent()}"))
    return number(node.getReal())


def _operands(node: Any) -> list[Any]:
    """libSBML nests a sum or a product two terms at a time; this lays it flat again."""
    kind = node.getType()
    associative = kind in (libsbml.AST_PLUS, libsbml.AST_TIMES)
    operands = []
    pending = [node]
    while pending:
        part = pending.pop()
        if part is node or (associative and part.getType() == kind):
            pending += map(part.getChild, reversed(range(part.getNumChildren())))
        else:
            operands.append(part)
    return operands
