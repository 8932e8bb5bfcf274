"""The inputs that a fit to the print may move, and the runs that they belong to."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from epirepro.model.formulas.numeric import Array, Mask, names_in
from epirepro.model.model import Batch, Model
from epirepro.papers.scenario import Scenario
from epirepro.solve.sampling import is_wide, spread
from epirepro.verify.admissible import completed, has_meaning, shares_of

# An author need not have kept to our plausible range. A wide search samples this factor beyond it,
# and a fit may go on to the second factor.
WIDER = 10.0
FURTHEST_BEYOND = 1e4
# Unknowns that are no inputs of a model: the printed unit of each axis, as a factor.
TIME_FACTOR = "time factor"
VALUE_FACTOR = "value factor"


@dataclass(frozen=True)
class Unknown:
    """An input to fit. All the runs that have one of this name and owner move together.

    Its *place* is 0 and 1 at the ends of the plausible range, on a log scale if that is wide.
    """

    name: str
    owner: str
    value: float = field(compare=False)
    plausible: tuple[float, float] = field(compare=False)
    limits: tuple[float, float] = field(compare=False)

    def at(self, places: Array) -> Array:
        return spread(places, *self.plausible)

    def place(self, values: Array | float) -> Array:
        low, high = self.plausible
        within = np.clip(values, *self.limits)
        if is_wide(low, high):
            return np.asarray(np.log(within / low) / np.log(high / low))
        return np.asarray((within - low) / (high - low))

    def widely(self, unit: Array) -> Array:
        """Points of [0, 1], spread far beyond the plausible range."""
        low, high = self.plausible
        if low < 0:
            values = self.at(0.5 + WIDER * (unit - 0.5))
        else:
            values = spread(unit, (low or high / WIDER**2) / WIDER, high * WIDER)
        return np.clip(values, *self.limits)


Values = dict[Unknown, float]
Columns = Mapping[Unknown, Array]


@dataclass(frozen=True, eq=False)
class Run:
    """A scenario with its unknowns. With `own_start`, it is the run of one curve among many."""

    name: str
    scenario: Scenario
    unknowns: tuple[Unknown, ...]
    own_start: bool = False
    keeps_totals: bool = False  # even if that moves a stated start

    def varied(self, columns: Columns) -> dict[str, Array]:
        model = self.scenario.model
        inputs = {each.name: columns[each] for each in self.unknowns if each.name in model.inputs}
        return completed(model, inputs) if self.keeps_totals else inputs

    def batch(self, columns: Columns) -> tuple[Batch, Array]:
        """The runs, and by what share of the population each would start below zero.

        Such a start is raised to zero, so that a fit can slide along that edge.
        """
        batch = self.scenario.model.batch(self.varied(columns))
        count = max(map(len, columns.values()), default=1)
        if len(batch) < count:
            batch = batch[np.zeros(count, dtype=int)]
        is_signed = batch.system.mask(batch.system.signed)[:, None]
        initial = np.where(is_signed, batch.initial, batch.initial.clip(0))
        deficit = (initial - batch.initial).sum(axis=0) / batch.population
        return replace(batch, initial=initial), deficit

    def has_meaning(self, batch: Batch, deficit: Array) -> Mask:
        """A start that was raised to zero adds to the population, which is not held against it."""
        return has_meaning(self.scenario.model, batch, batch.initial / (1 + 2 * deficit))

    def factor(self, name: str, columns: Columns) -> Array | float:
        return next((columns[each] for each in self.unknowns if each.name == name), 1.0)

    def with_unknowns(self, added: Iterable[Unknown]) -> "Run":
        """They take the place of any of the same names."""
        unknowns = {each.name: each for each in (*self.unknowns, *added)}
        return replace(self, unknowns=tuple(unknowns.values()))


def assumed_run(name: str, scenario: Scenario, given: Iterable[str] = ()) -> Run:
    """The run whose unknowns are its assumed inputs, but for formulas and the `given` ones."""
    model = scenario.model
    unknowns = [
        unknown_input(model, key, entry.declared_in, entry.range)
        for key, entry in scenario.inputs.items()
        if entry.range and key not in given and not names_in(model.inputs[key])
    ]
    return Run(name, scenario, tuple(unknowns))


def unknown_input(model: Model, name: str, owner: str, plausible: tuple[float, float]) -> Unknown:
    low, high = plausible
    most = FURTHEST_BEYOND * max(abs(low), abs(high))
    least = -most if low < 0 or name in model.system.signed else 0.0
    if is_wide(low, high):
        least = low / FURTHEST_BEYOND
    if name in shares_of(model):
        most = max(1.0, high)
    return Unknown(name, owner, model.values[name], plausible, (least, most))


def one_column(values: Values) -> dict[Unknown, Array]:
    return {unknown: np.array([value]) for unknown, value in values.items()}
