"""Everything that the algebra says about a model, in one record."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from epirepro.analysis.equilibria.listing import Equilibria, Equilibrium, find_equilibria
from epirepro.analysis.reproduction.formulas import invasion, reproduction_formula
from epirepro.analysis.reproduction.frozen import frozen_model
from epirepro.analysis.steady.exact import counters
from epirepro.analysis.steady.transfers import transfers
from epirepro.model.model import Model
from epirepro.model.typeset import plain


@dataclass(frozen=True)
class Analysis:
    """What has no answer is None or empty, and `notes` says why."""

    reproduction_number: float | None
    reproduction_formula: str | None
    equilibria: list[Equilibrium]
    notes: list[str]
    disease_free_state: dict[str, float] = field(default_factory=dict)


def analyse(model: Model, *, at: float | None = None) -> Analysis:
    """The reproduction number, and each feasible equilibrium with its stability.

    `at` freezes rates that change, as they are at that time.
    """
    model = model if at is None else frozen_model(model, at)
    return completed(number_alone(model), model)


def number_alone(model: Model) -> Analysis:
    """The part of the analysis that is quick for a model of any size."""
    system, run, notes = model.system, model.batch(), []
    found = invasion(run)
    number, caveat = float(found.numbers[0]), found.notes[0]
    if system.forced:
        notes.append(
            "No reproduction number and no equilibria: the model is forced by t or by events. "
            "Freeze its rates as they are at a time T with --at T, or simulate the model."
        )
    elif not math.isfinite(number):
        notes.append(f"No reproduction number: {found.reasons[0] or caveat}.")
    elif caveat:
        notes.append(f"{caveat[0].upper()}{caveat[1:]}.")
    if not system.forced and transfers(system).inferred:
        terms = [f"{plain(flow.rate)} into {flow.target}" for flow in transfers(system).infections]
        notes.append(f"We inferred that the new infections are {'; '.join(terms)}.")
    state = {}
    if np.isfinite(found.state).all():
        values = zip(system.states, (found.state[:, 0] + 0.0).tolist(), strict=True)
        state = {name: value for name, value in values if name not in counters(run)}
    return Analysis(number if math.isfinite(number) else None, None, [], notes, state)


def completed(analysis: Analysis, model: Model) -> Analysis:
    if model.system.forced:
        return analysis
    notes, formula = list(analysis.notes), None
    if (
        analysis.reproduction_number is not None
        and (formula := reproduction_formula(model)) is None
    ):
        notes.append(
            "We found no short formula for the reproduction number; its value is numerical."
        )
    found = find_equilibria(model.batch())
    return replace(
        analysis,
        reproduction_formula=None if formula is None else plain(formula),
        equilibria=found.points,
        notes=[*notes, *_caveats(found)],
    )


def _caveats(found: Equilibria) -> Iterator[str]:
    if found.counters:
        yield f"Set aside, because they only count: {', '.join(found.counters)}."
    if not found.complete:
        yield "The equilibria come from a numerical search, which may miss some."
    elif not found.points:
        yield "There is no equilibrium in the feasible region, although shares may settle."
    if any(members.shape[1] > 1 for members in found.members):
        yield "A family is shown by one of its members; stability may differ along it."
    for number, point in enumerate(found.points, 1):
        if point.stability == "undetermined":
            yield f"Equilibrium {number} has no Jacobian, so we cannot tell its stability."
        elif point.stability == "unstable" and not point.eigenvalues:
            yield f"Equilibrium {number} has no Jacobian. Infection grows from it, however little."
