"""The labels and the time unit of an SBML model."""

import math
from collections.abc import Iterable
from typing import Any

import libsbml

from epirepro.model.sbml.read.scope import SbmlScope
from epirepro.model.system import Appearance

_DAY = 86_400
_SECONDS = {
    "seconds": 1,
    "minutes": 60,
    "hours": 3_600,
    "days": _DAY,
    "weeks": 7 * _DAY,
    "months": 30.44 * _DAY,
    "years": 365.25 * _DAY,
}


def read_appearance(scope: SbmlScope, names: Iterable[str]) -> Appearance:
    elements = {name: scope.elements[name] for name in names if name in scope.elements}
    labels = {
        name: element.getName()
        for name, element in elements.items()
        if element.getName() not in ("", name, element.getId())
    }
    return Appearance(labels, _time_unit(scope.source.model))


def _time_unit(model: Any) -> str:
    """Level 2 takes seconds if nothing is said, which is seldom what the author meant."""
    id_ = model.getTimeUnits() if model.getLevel() > 2 else "time"
    if (definition := model.getUnitDefinition(id_)) is None:
        return "seconds" if id_ == "second" else ""
    name = definition.getName() or id_
    units = list(definition.getListOfUnits())
    if len(units) != 1 or units[0].getKind() != libsbml.UNIT_KIND_SECOND:
        return "" if name == "time" else str(name)
    seconds = units[0].getMultiplier() * 10.0 ** min(units[0].getScale(), 300)
    # Months and years come in several lengths.
    known = (unit for unit, size in _SECONDS.items() if math.isclose(seconds, size, rel_tol=0.02))
    return next(known, f"{seconds:g} seconds")
