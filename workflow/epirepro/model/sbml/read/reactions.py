"""Reactions as flows, by their net stoichiometry."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import libsbml
import sympy as sp

from epirepro.base.errors import InputError
from epirepro.model.formulas.expressions import symbol
from epirepro.model.sbml.read.mathml import number
from epirepro.model.sbml.read.scope import SbmlScope
from epirepro.model.system import Flow


def kinetic_law(scope: SbmlScope, reaction: Any) -> sp.Expr:
    """Its local parameters join the scope, each under the reaction's id and its own."""
    if reaction.isSetFast() and reaction.getFast():
        raise scope.source.error(reaction, "a fast reaction is not supported")
    if (law := reaction.getKineticLaw()) is None:
        raise scope.source.error(reaction, "a reaction with no kinetic law is not supported")
    local = {}
    for parameter in map(law.getParameter, range(law.getNumParameters())):
        if parameter.getId() in local:
            raise scope.source.error(parameter, "it needs an id that nothing else has")
        name = scope.fresh(f"{reaction.getId()}_{parameter.getId()}")
        scope.elements[name] = parameter
        local[parameter.getId()] = symbol(name)
    return scope.formula(law, local)


def flows_of(scope: SbmlScope, reaction: Any, rate: sp.Expr) -> Iterator[Flow]:
    """Losses pair with gains in the order written, and the rest are deaths and births."""
    # A coefficient that is a formula pairs only with a multiple of itself.
    alike: dict[sp.Expr, dict[str, sp.Expr]] = defaultdict(dict)
    for name, change in _net_changes(scope, reaction).items():
        count, factor = sp.factor_terms(change).as_coeff_Mul()
        alike[factor][name] = count
    for factor, counts in alike.items():
        for source in [name for name, count in counts.items() if count < 0]:
            for target in counts:
                if (moved := min(-counts[source], counts[target])) > 0:
                    counts[source] += moved
                    counts[target] -= moved
                    yield Flow(source, target, moved * factor * rate, False)
        for name, count in counts.items():
            if count != 0:
                dying, born = (name, None) if count < 0 else (None, name)
                yield Flow(dying, born, abs(count) * factor * rate, False)


def _net_changes(scope: SbmlScope, reaction: Any) -> dict[str, sp.Expr]:
    net: dict[str, sp.Expr] = {}
    for sign, side in ((-1, reaction.getListOfReactants()), (1, reaction.getListOfProducts())):
        for reference in side:
            species = scope.by_id.get(reference.getSpecies())
            if not isinstance(species, libsbml.Species):
                cause = f"there is no species '{reference.getSpecies()}'"
                raise scope.source.error(reference, cause)
            if species.getBoundaryCondition():
                continue
            count = _stoichiometry(scope, reference)
            with scope.source.at(species):
                if species.getConstant():
                    raise InputError("it is constant, yet reacts; make it a boundary species")
                factor = species.getConversionFactor() or scope.source.model.getConversionFactor()
                count *= scope.meaning(factor) if factor else 1
            name = scope.names[species.getId()]
            net[name] = net.get(name, 0) + sign * count
    return net


def _stoichiometry(scope: SbmlScope, reference: Any) -> sp.Expr:
    if reference.isSetStoichiometryMath():
        return scope.formula(reference.getStoichiometryMath())
    if reference.getId() and reference.getLevel() > 2:
        return scope.meaning(reference.getId())
    if reference.getLevel() > 2 and not reference.isSetStoichiometry():
        scope.source.warn(reference, "it has no stoichiometry; we take 1")
        return sp.S.One
    with scope.source.at(reference):
        return number(reference.getStoichiometry())
