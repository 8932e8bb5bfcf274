"""Where each run of a batch has got to: its time, its parameters and its states."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from epirepro.model.formulas.expressions import TIME
from epirepro.model.formulas.numeric import Array, Indices, Mask
from epirepro.model.model import Batch
from epirepro.solve.prepare.coordinates import (
    Coordinates,
    Kind,
    group_by_coordinates,
    kinds_for,
    structure,
)
from epirepro.solve.prepare.smooth import Smooth


class Progress:
    """States are kept in their coordinates from piece to piece, so a trough keeps its depth."""

    def __init__(self, smooth: Smooth, batch: Batch) -> None:
        self.smooth, self.system = smooth, smooth.system
        self.time = np.zeros(len(batch))
        modes_and_origin = np.zeros((len(smooth.switches) + 1, len(batch)))
        self.constants = np.vstack([batch.parameters, modes_and_origin, batch.population])
        self.states = batch.initial.copy()
        self.kinds = kinds_for(self.system, self.states)
        self.chains = [
            list(map(self.system.states.index, c)) for c in structure(self.system).chains
        ]
        self.variables = np.empty((len(self.states) + len(self.chains), len(batch)))
        self.errors: dict[int, str] = {}
        self.failed = np.zeros(len(batch), dtype=bool)
        self.retry = np.zeros(len(batch), dtype=bool)  # another integrator may do better
        for coordinates, runs in self.by_coordinates(np.arange(len(batch))):
            own = self.index(runs)
            self.variables[:, own] = coordinates.encode(
                self.states[:, own], self.constants[-1, own]
            )

    def index(self, runs: Indices) -> Any:
        """A slice copies nothing, which counts in a large ensemble."""
        return slice(None) if len(runs) == len(self.time) else runs

    def by_coordinates(self, runs: Indices) -> Iterator[tuple[Coordinates, Indices]]:
        own = self.index(runs)
        for coordinates, alike in group_by_coordinates(
            self.system, self.kinds[:, own], self.constants[-1, own]
        ):
            yield coordinates, runs[alike]

    def values(self, runs: Indices) -> dict[str, Any]:
        own = self.index(runs)
        return {
            **dict(zip(self.system.parameters, self.constants[:, own], strict=False)),
            **dict(zip(self.system.states, self.states[:, own], strict=True)),
            TIME.name: self.time[own],
        }

    def fail(self, runs: Indices, cause: str, *, retry: bool = False) -> None:
        """`{t}` in the cause becomes each run's time."""
        for run in runs[~self.failed[runs]].tolist():
            self.errors[run] = cause.replace("{t}", f"{self.time[run]:.6g}")
            self.failed[run], self.retry[run] = True, retry

    def negative(self, states: Array, population: Array, tolerance: float) -> Mask:
        counts = ~self.system.mask(self.system.unbounded)
        negative: Mask = (states < -100 * tolerance * population) & counts[:, None]
        return negative

    def set_states(self, runs: Indices, states: Array) -> None:
        changed = np.zeros((len(self.variables), len(self.time)), dtype=bool)
        changed[: len(states), runs] = states != self.states[:, runs]
        for total, members in enumerate(self.chains, len(states)):
            changed[[*members, total]] = changed[members].any(axis=0)
        self.states[:, runs] = states
        fresh = kinds_for(self.system, self.states)
        np.copyto(self.kinds, fresh, where=changed[: len(states)])
        for coordinates, own in self.by_coordinates(runs):
            encoded = coordinates.encode(self.states[:, own], self.constants[-1, own])
            self.variables[:, own] = np.where(changed[:, own], encoded, self.variables[:, own])

    def depths(self) -> Array:
        """The logarithm of each state's distance from zero or, for a share, from 0 and 1."""
        own = self.variables[: len(self.states)]
        with np.errstate(divide="ignore"):
            depths = np.log(np.abs(self.states) / self.constants[-1])
        # Below these a plain state is the solver's rounding.
        infected = self.system.is_infected[:, None]
        depths[depths < np.log(np.where(infected, 1e-180, 1e-11))] = -np.inf
        depths = np.select(
            [self.kinds == Kind.LOG, self.kinds == Kind.LOGIT], [own, -np.abs(own)], depths
        )
        for total, members in enumerate(self.chains, len(self.states)):
            chained = self.kinds[members] == Kind.CHAIN
            depths[members] = np.where(chained, self.variables[total], depths[members])
        return depths
