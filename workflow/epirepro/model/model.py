"""A model with values for its inputs, and batches of such values."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import Any

import numpy as np
import sympy as sp

from epirepro.base import markdown
from epirepro.base.accents import composed
from epirepro.base.errors import InputError, unknown
from epirepro.base.yaml_file import Key
from epirepro.model.formulas.expressions import TIME, parse
from epirepro.model.formulas.numeric import Array, evaluate, names_in
from epirepro.model.system import System
from epirepro.model.typeset import equations, plain

NOT_FINITE = "not finite at the initial state; look for a division by zero or an overflow"
_ROUNDOFF_OF_A_SUM = 1e-15  # as a share of its terms: a few times a float's precision


@dataclass(frozen=True, eq=False)
class Batch:
    """Runs of one system. Each array has a row per parameter or state, and a column per run."""

    system: System
    parameters: Array
    initial: Array
    # The inputs that follow from others in every run, such as b = mu.
    formulas: Mapping[str, sp.Expr] = field(default_factory=dict)

    def __len__(self) -> int:
        return int(self.initial.shape[1])

    def __getitem__(self, runs: Any) -> "Batch":
        return Batch(self.system, self.parameters[:, runs], self.initial[:, runs], self.formulas)

    def values(self, state: Array | None = None, time: Array | float = 0.0) -> dict[str, Any]:
        """Values by name, at the start or at `state`, whose axes are (states, ..., runs)."""
        return {
            **dict(zip(self.system.parameters, self.parameters, strict=True)),
            **dict(zip(self.system.states, self.initial if state is None else state, strict=True)),
            TIME.name: time,
        }

    @cached_property
    def population(self) -> Array:
        """The scale of each run's compartments."""
        rows = [self.system.states.index(name) for name in self.system.compartments]
        total = np.abs(self.initial[rows]).sum(axis=0)
        return np.where(total > 0, total, 1.0)


@dataclass(frozen=True, eq=False)
class Model:
    """A model file, loaded. Its inputs are its parameters and its initial state."""

    system: System
    inputs: Mapping[str, sp.Expr]
    written: Mapping[str, str] = field(default_factory=dict)  # the inputs, as the file has them

    def __repr__(self) -> str:
        sizes = f"states: {len(self.states)}, parameters: {len(self.system.parameters)}"
        return f"<Model {self.name!r} ({sizes})>"

    def _repr_markdown_(self) -> str:
        """What a notebook shows: the model's name, its equations and its inputs."""
        title = f"**{markdown.escape(self.name)}**"
        displayed = [f"$$\n{line}\n$$" for line in equations(self.system)]
        return "\n\n".join([title, *displayed, self._table_of_inputs()])

    def _table_of_inputs(self) -> str:
        """A column that no input fills is left out."""
        names = (*self.system.parameters, *self.states)
        formulas = {name: plain(value) for name, value in self.inputs.items() if names_in(value)}
        columns: dict[str, Sequence[str | float]] = {
            "input": [f"{name}(0)" if name in self.states else name for name in names],
            "value": [self.values[name] for name in names],
            "formula": [formulas.get(name, "") for name in names],
            "meaning": [self.system.label(name) for name in names],
        }
        filled = {header: cells for header, cells in columns.items() if set(cells) != {""}}
        return markdown.table(filled, zip(*filled.values(), strict=True))

    @property
    def name(self) -> str:
        return self.system.name

    @property
    def states(self) -> tuple[str, ...]:
        return self.system.states

    @cached_property
    def values(self) -> dict[str, float]:
        """The number that each parameter and each state starts with."""
        values = self.batch().values()
        return {name: float(values[name][0]) for name in (*self.system.parameters, *self.states)}

    def with_values(self, changes: Mapping[str, float | str]) -> "Model":
        """A copy with other parameters or initial values, each a number or a formula."""
        changes = {composed(name): value for name, value in changes.items()}
        self.require_inputs(*changes)
        parsed = {
            name: parse(value if isinstance(value, str) else repr(float(value)), self.system.names)
            for name, value in changes.items()
        }
        model = replace(self, inputs={**self.inputs, **parsed})
        for name in model.inputs:
            model.check(name)
        if key := next(model.infinite_rates(), None):
            section, place = key[:2]
            which = place + 1 if isinstance(place, int) else place
            raise InputError(f"with these values, {section}[{which}] is {NOT_FINITE}")
        return model

    def infinite_rates(self) -> Iterator[Key]:
        """The place in the model file of each rate that has no value at the start."""
        system = self.system
        values = self.batch().values()
        rates: dict[Key, sp.Expr] = {
            ("flows", n, "rate"): f.rate for n, f in enumerate(system.flows)
        }
        rates |= {("equations", state): rate for state, rate in system.equations.items()}
        values |= {name: evaluate(system.names[name], values) for name in system.derived}
        return (key for key, rate in rates.items() if not np.isfinite(evaluate(rate, values)).all())

    def require_inputs(self, *names: str) -> None:
        for name in names:
            if members := self.system.totals.get(name):
                raise InputError(
                    f"'{name}' is a total over the groups; change one, as {members[0]}"
                )
            if name in self.system.derived:
                raise InputError(f"'{name}' is derived; change the parameters it is made from")
            if name not in self.inputs and self.system.groups:
                members = tuple(
                    x for x in self.inputs if re.fullmatch(rf"{re.escape(name)}(_.+|\d+)", x)
                )
                if members:
                    raise InputError(f"'{name}' differs by group; change one, as {members[0]}")
            if name not in self.inputs:
                raise InputError(unknown("parameter or state", name, self.inputs))

    def require_quantities(self, *names: str) -> None:
        known = [*self.states, *self.system.derived]
        for name in names:
            if name not in known:
                raise InputError(unknown("state or derived quantity", name, known))

    def check(self, name: str) -> None:
        value = self.values[name]
        if not np.isfinite(value):
            raise InputError(f"{name} is not a finite number")
        if value < 0 and name in self.states and name not in self.system.signed:
            raise InputError(f"{name} starts at {value:g}; a start must be zero or more")

    def batch(self, varied: Mapping[str, Array] | None = None) -> Batch:
        """One run for each entry of the `varied` inputs; inputs made from them follow."""
        values: dict[str, Any] = {TIME.name: 0.0, **(varied or {})}
        for name in self._order:
            if name not in values:
                values[name] = _sum_with_roundoff_as_zero(self.inputs[name], values)
        count = max((len(column) for column in (varied or {}).values()), default=1)

        def stack(names: tuple[str, ...]) -> Array:
            rows = np.empty((len(names), count))
            for row, name in zip(rows, names, strict=True):
                row[:] = values[name]
            return rows

        formulas = {n: f for n, f in self.inputs.items() if names_in(f) and n not in (varied or {})}
        return Batch(self.system, stack(self.system.parameters), stack(self.states), formulas)

    def inputs_behind(self, names: set[str]) -> set[str]:
        """Those of `names` that are inputs, and all the inputs that they are made from."""
        behind = names & set(self.inputs)
        for name in reversed(self._order):
            if name in behind:
                behind |= {s.name for s in self.inputs[name].free_symbols - {TIME}}
        return behind

    def followers(self, name: str) -> list[str]:
        """The other parameters that are worked out from the parameter `name`."""
        others = [p for p in self.system.parameters if p != name and name not in self.states]
        return [other for other in others if name in self.inputs_behind({other})]

    @cached_property
    def _order(self) -> list[str]:
        needs = {
            name: sorted(s.name for s in formula.free_symbols - {TIME})
            for name, formula in self.inputs.items()
        }
        try:
            return list(TopologicalSorter(needs).static_order())
        except CycleError as error:
            circle = " → ".join(error.args[1])
            raise InputError(f"circular definition {circle}; give one of them a number") from None


def _sum_with_roundoff_as_zero(formula: sp.Expr, values: Mapping[str, Any]) -> Any:
    """1 - 0.9 - 0.1 is zero, where floating point would make it a negative start."""
    if not formula.is_Add:
        return evaluate(formula, values)
    terms = [evaluate(term, values) for term in formula.args]
    total = sum(terms)
    roundoff = _ROUNDOFF_OF_A_SUM * sum(np.abs(term) for term in terms)
    return np.where(np.abs(total) < roundoff, 0.0, total)
