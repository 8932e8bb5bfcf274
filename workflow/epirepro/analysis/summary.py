"""Everything that the algebra says about a model, in one record."""

import math
from dataclasses import dataclass

from epirepro.analysis.equilibria import Equilibrium, find_equilibria
from epirepro.analysis.reproduction import reproduction_formula, reproduction_numbers, why_undefined
from epirepro.model.model import Model
from epirepro.model.typeset import plain


@dataclass(frozen=True)
class Analysis:
    """What has no answer is None or empty, and `notes` says why."""

    reproduction_number: float | None
    reproduction_formula: str | None
    equilibria: list[Equilibrium]
    notes: list[str]


def analyse(model: Model) -> Analysis:
    """The reproduction number, and each feasible equilibrium with its stability."""
    run, notes = model.batch(), []
    number = float(reproduction_numbers(run)[0])
    formula = reproduction_formula(model) if math.isfinite(number) else None
    if not math.isfinite(number):
        reason = "nobody stops being infected" if number > 0 else "there is no disease-free state"
        notes.append(f"No reproduction number: {why_undefined(model.system) or reason}.")
    elif formula is None:
        notes.append("The reproduction number has no short formula; its value is numerical.")
    if model.system.forced:
        notes.append("No equilibria: a model forced by t has none to find. Simulate it instead.")
        return Analysis(None, None, [], notes)
    found = find_equilibria(run)
    if not found.complete:
        notes.append("The equilibria come from a numerical search, which may miss some.")
    if any(point.family for point in found.points):
        notes.append("A family is shown by one of its members; stability may differ along it.")
    return Analysis(
        number if math.isfinite(number) else None,
        None if formula is None else plain(formula),
        found.points,
        notes,
    )
