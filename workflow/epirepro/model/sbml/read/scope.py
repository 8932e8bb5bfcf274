"""The ids of an SBML model: the name that each takes here, and what it means in a formula."""

from collections import ChainMap
from typing import Any

import libsbml
import sympy as sp

from epirepro.base.errors import InputError, unknown
from epirepro.model.formulas.expressions import NAME, TIME, Names, symbol
from epirepro.model.sbml.ids import name_behind
from epirepro.model.sbml.read.mathml import MathReader
from epirepro.model.sbml.read.source import Source


class SbmlScope:
    """A species is held as an amount, while its id in a formula may mean its concentration."""

    def __init__(self, source: Source) -> None:
        self.source = source
        model = source.model
        self.math = MathReader(model)
        self.exported = model.getId().startswith("_model")
        self.species = list(model.getListOfSpecies())
        self.reactions = list(model.getListOfReactions())
        references = [r for each in self.reactions for r in participants(each) if r.getId()]
        declared = [*self.species, *model.getListOfParameters(), *model.getListOfCompartments()]
        self.by_id: dict[str, Any] = {}
        for element in (*declared, *references, *self.reactions):
            if not element.getId() or element.getId() in self.by_id:
                raise source.error(element, "it needs an id that nothing else has")
            self.by_id[element.getId()] = element
        # An id that can be a name stays as it is. Every other name gives way to those.
        kept = {id_ for id_ in self.by_id if self._wanted_name(id_) == id_} - {TIME.name}
        self.taken = {*kept, TIME.name}
        self.names = {
            id_: id_ if id_ in kept else self.fresh(self._wanted_name(id_)) for id_ in self.by_id
        }
        self.elements = {self.names[id_]: element for id_, element in self.by_id.items()}
        self.sizes: dict[str, sp.Expr] = {}
        for species in self.species:
            with source.at(species):
                if (home := model.getCompartment(species.getCompartment())) is None:
                    raise InputError(f"there is no compartment '{species.getCompartment()}'")
            if not species.getHasOnlySubstanceUnits() and home.getSpatialDimensionsAsDouble() != 0:
                self.sizes[self.names[species.getId()]] = symbol(self.names[home.getId()])
        self.meanings = {id_: symbol(name) / self.size(name) for id_, name in self.names.items()}

    def _wanted_name(self, id_: str) -> str:
        name = name_behind(id_)
        return name if self.exported and NAME.fullmatch(name) else id_

    def fresh(self, name: str) -> str:
        while name in self.taken:
            name += "_"
        self.taken.add(name)
        return name

    def size(self, name: str) -> sp.Expr:
        """The factor from what the file says of a name to what we hold."""
        return self.sizes.get(name, sp.S.One)

    def meaning(self, id_: str) -> sp.Expr:
        if id_ not in self.meanings:
            raise InputError(unknown("id", id_, self.meanings))
        return self.meanings[id_]

    def target(self, element: Any) -> str:
        """The name that a rule or an assignment sets."""
        id_ = element.getId()  # libSBML answers with the variable or the symbol
        if id_ not in self.by_id or isinstance(self.by_id[id_], libsbml.Reaction):
            raise self.source.error(element, "it sets no species, parameter or compartment")
        return self.names[id_]

    def formula(self, element: Any, local: Names | None = None) -> sp.Expr:
        with self.source.at(element):
            if not element.isSetMath():
                raise InputError("it has no formula")
            return self.math.formula(element.getMath(), ChainMap(dict(local or {}), self.meanings))


def participants(reaction: Any) -> list[Any]:
    return [*reaction.getListOfReactants(), *reaction.getListOfProducts()]
