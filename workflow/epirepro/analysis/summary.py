"""Everything that the algebra says about a model, in one record."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from epirepro.analysis.equilibria.listing import Equilibria, Equilibrium, find_equilibria
from epirepro.analysis.reproduction.frozen import frozen_model
from epirepro.analysis.reproduction.next_generation import (
    BEFORE_OUTBREAK,
    invasion_by,
    model_invasion,
)
from epirepro.analysis.reproduction.readable import readable_formula
from epirepro.analysis.steady.exact import counters
from epirepro.analysis.steady.transfers import transfers
from epirepro.base import markdown
from epirepro.base.numbers import complex_text, readable, without_negative_zero
from epirepro.model.model import Model
from epirepro.model.typeset import plain

LONGEST_INLINE_FORMULA = 120  # characters; a longer one would bury the number
SAME_NUMBER = 1e-5  # relative; a smaller difference would hardly show in the six digits printed


@dataclass(frozen=True)
class Analysis:
    """A model's reproduction number and its equilibria.

    What has no answer is None or empty, and `notes` says why.
    """

    reproduction_number: float | None
    reproduction_formula: str | None
    equilibria: list[Equilibrium]
    notes: list[str]
    disease_free_state: dict[str, float] = field(default_factory=dict)
    # In the population before the outbreak, if that differs from the number in the long run.
    reproduction_number_at_start: float | None = None

    def __repr__(self) -> str:
        number = "none" if self.reproduction_number is None else readable(self.reproduction_number)
        return f"<Analysis (reproduction number: {number}, equilibria: {len(self.equilibria)})>"

    def _repr_markdown_(self) -> str:
        """What a notebook shows: the reproduction number, the notes and the equilibria."""
        sentences = [markdown.escape(note) for note in self.notes]
        if self.reproduction_number is not None:
            value = readable(self.reproduction_number)
            formula = self.reproduction_formula
            if formula and len(formula) <= LONGEST_INLINE_FORMULA:
                value = f"`{formula}` = {value}"
            sentences.insert(0, f"The reproduction number is {value}.")
        paragraphs = [" ".join(sentences)]
        if self.equilibria:
            paragraphs.append(_table_of_equilibria(self.equilibria))
        return "\n\n".join(paragraphs)


def _table_of_equilibria(points: list[Equilibrium]) -> str:
    header = ["equilibrium", "eigenvalues", *points[0].state]
    rows = [
        (point.stability, ", ".join(map(complex_text, point.eigenvalues)), *point.state.values())
        for point in points
    ]
    return markdown.table(header, rows)


def analyse(model: Model, *, at: float | None = None) -> Analysis:
    """The reproduction number, and each feasible equilibrium with its stability.

    `at` freezes rates that change, as they are at that time.
    """
    if at is not None:
        model = frozen_model(model, at)
    return with_equilibria(analyse_number(model), model)


def analyse_number(model: Model) -> Analysis:
    """The reproduction number and its state: the part that is quick for a model of any size."""
    number = float(model_invasion(model).numbers[0])
    notes = list(_notes_on_number(model))
    at_start = _number_at_start(model)
    if at_start is not None:
        notes.append(
            "In the population as it starts, before the outbreak, the number is "
            f"{readable(at_start, 6)}. To use that state and not the long run, declare it under "
            "'disease_free' in the model file."
        )
    return Analysis(
        reproduction_number=number if math.isfinite(number) else None,
        reproduction_formula=None,
        equilibria=[],
        notes=notes,
        disease_free_state=_disease_free_state(model),
        reproduction_number_at_start=at_start,
    )


def with_equilibria(analysis: Analysis, model: Model) -> Analysis:
    """The result of `analyse_number` with the slow parts added: the formula and the equilibria."""
    if model.system.forced:
        return analysis
    notes = list(analysis.notes)
    formula = None
    if analysis.reproduction_number is not None:
        formula = readable_formula(model)
        if formula is None:
            notes.append(
                "We found no short formula for the reproduction number; its value is numerical."
            )
        elif formula.caveat:
            notes.append(formula.caveat)
    equilibria = find_equilibria(model.batch(), model_invasion(model).state)
    return replace(
        analysis,
        reproduction_formula=None if formula is None else plain(formula.formula),
        equilibria=equilibria.points,
        notes=[*notes, *_notes_on_equilibria(equilibria)],
    )


def _number_at_start(model: Model) -> float | None:
    """The number before the outbreak, unless it is the one in the long run."""
    long_run = model_invasion(model)
    number = float(invasion_by(model.batch(), BEFORE_OUTBREAK, long_run).numbers[0])
    same = math.isclose(number, long_run.numbers[0], rel_tol=SAME_NUMBER)
    return number if math.isfinite(number) and not same else None


def _disease_free_state(model: Model) -> dict[str, float]:
    """The state at which the number is taken, without the counters; empty if there is none."""
    state = model_invasion(model).state[:, 0]
    if not np.isfinite(state).all():
        return {}
    left_out = counters(model.batch())
    values = zip(model.states, without_negative_zero(state).tolist(), strict=True)
    return {name: value for name, value in values if name not in left_out}


def _notes_on_number(model: Model) -> Iterator[str]:
    if model.system.forced:
        yield (
            "No reproduction number and no equilibria: the model is forced by t or by events. "
            "Freeze its rates as they are at a time T with --at T, or simulate the model."
        )
        return
    invasion = model_invasion(model)
    caveat = invasion.notes[0]
    if not math.isfinite(invasion.numbers[0]):
        yield f"No reproduction number: {invasion.reasons[0] or caveat}."
    elif caveat:
        yield f"{caveat[0].upper()}{caveat[1:]}."
    movements = transfers(model.system)
    if movements.inferred:
        terms = [f"{plain(flow.rate)} into {flow.target}" for flow in movements.infections]
        yield f"We inferred that the new infections are {'; '.join(terms)}."


def _notes_on_equilibria(equilibria: Equilibria) -> Iterator[str]:
    if equilibria.counters:
        yield f"Set aside, because they only count: {', '.join(equilibria.counters)}."
    if not equilibria.complete:
        yield "The equilibria come from a numerical search, which may miss some."
    elif not equilibria.points:
        yield "There is no equilibrium in the feasible region, although shares may settle."
    if any(members.shape[1] > 1 for members in equilibria.members):
        yield "A family is shown by one of its members; stability may differ along it."
    for number, point in enumerate(equilibria.points, 1):
        if point.stability == "undetermined":
            yield f"Equilibrium {number} has no Jacobian, so we cannot tell its stability."
        elif point.stability == "unstable" and not point.eigenvalues:
            yield f"Equilibrium {number} has no Jacobian. Infection grows from it, however little."
