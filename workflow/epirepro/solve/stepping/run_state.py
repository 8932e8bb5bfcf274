"""Where each run of a batch has got to: its time, its parameters and its states."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from epirepro.model.formulas.expressions import TIME
from epirepro.model.formulas.numeric import Array, Indices, Mask
from epirepro.model.model import Batch
from epirepro.solve.prepare.constant_rows import POPULATION_ROW
from epirepro.solve.prepare.coordinates import Coordinates, Kind, group_by_coordinates, kinds_for
from epirepro.solve.prepare.smooth import SmoothSystem
from epirepro.solve.prepare.structure import structure

# The global error can be this many times the tolerance, which limits only each step's error.
GLOBAL_ERROR_FACTOR = 100
# Below these shares of the population, a state in plain coordinates is only the solver's error.
# An infected one has a far tighter absolute tolerance than the others.
NOISE_OF_INFECTED = 1e-180
NOISE_OF_OTHERS = 1e-11


def lowest_count(tolerance: float, population: Array) -> Array:
    """The lowest value that the solver's error can give an empty compartment."""
    return -GLOBAL_ERROR_FACTOR * tolerance * population


class RunState:
    """The present of each run. The last axis of each array is the run.

    The states are also kept in their coordinates, as `variables`, from piece to piece. So a trough
    keeps its depth even where the state itself underflows.
    """

    def __init__(self, smooth: SmoothSystem, batch: Batch) -> None:
        count = len(batch)
        self.smooth = smooth
        self.system = smooth.system
        self.time = np.zeros(count)
        modes = np.zeros((len(smooth.switches), count))
        origin = np.zeros(count)
        self.constants = np.vstack([batch.parameters, modes, origin, batch.population])
        self.states = batch.initial.copy()
        self.kinds = kinds_for(self.system, self.states)
        # The members' rows of each chain, empty or not, by the row of its total.
        self.chains = {
            total_row: [self.system.states.index(name) for name in names]
            for total_row, names in enumerate(structure(self.system).chains, len(self.states))
        }
        self.errors: dict[int, str] = {}
        self.failed = np.zeros(count, dtype=bool)
        self.retry = np.zeros(count, dtype=bool)  # another integrator may do better
        self.variables = np.empty((len(self.states) + len(self.chains), count))
        for coordinates, runs in self.by_coordinates(np.arange(count)):
            columns = self.columns(runs)
            self.variables[:, columns] = coordinates.encode(
                self.states[:, columns], self.population[columns]
            )

    @property
    def population(self) -> Array:
        """The scale of each run's head counts."""
        population: Array = self.constants[POPULATION_ROW]
        return population

    def columns(self, runs: Indices) -> Any:
        """An index for the runs. For all of them it is a slice, which copies nothing."""
        return slice(None) if len(runs) == len(self.time) else runs

    def alive(self, runs: Indices) -> Indices:
        """Those of the runs that have not failed."""
        return runs[~self.failed[runs]]

    def by_coordinates(self, runs: Indices) -> Iterator[tuple[Coordinates, Indices]]:
        """The runs, in groups that share a coordinate system."""
        columns = self.columns(runs)
        groups = group_by_coordinates(self.system, self.kinds[:, columns], self.population[columns])
        for coordinates, alike in groups:
            yield coordinates, runs[alike]

    def values(self, runs: Indices) -> dict[str, Any]:
        """The parameters, the modes, the states and the time of the runs, by name."""
        columns = self.columns(runs)
        return {
            **dict(zip(self.system.parameters, self.constants[:, columns], strict=False)),
            **dict(zip(self.system.states, self.states[:, columns], strict=True)),
            TIME.name: self.time[columns],
        }

    def fail(self, runs: Indices, cause: str, *, retry: bool = False) -> None:
        """End the runs. A run keeps its first cause, in which `{t}` becomes its time."""
        for run in self.alive(runs).tolist():
            self.errors[run] = cause.replace("{t}", f"{self.time[run]:.6g}")
            self.failed[run] = True
            self.retry[run] = retry

    def negative_counts(self, states: Array, population: Array, tolerance: float) -> Mask:
        """For each state and run, whether it is a count below zero by more than the error."""
        is_count = ~self.system.mask(self.system.unbounded)
        negative: Mask = (states < lowest_count(tolerance, population)) & is_count[:, None]
        return negative

    def set_states(self, runs: Indices, states: Array) -> None:
        """Make the states jump. Those that stay keep their variables, and so their depth."""
        state_rows = slice(len(states))
        changed = np.zeros(self.variables.shape, dtype=bool)
        changed[state_rows, runs] = states != self.states[:, runs]
        for total_row, member_rows in self.chains.items():
            changed[[*member_rows, total_row]] = changed[member_rows].any(axis=0)
        self.states[:, runs] = states
        np.copyto(self.kinds, kinds_for(self.system, self.states), where=changed[state_rows])
        for coordinates, alike in self.by_coordinates(runs):
            encoded = coordinates.encode(self.states[:, alike], self.population[alike])
            self.variables[:, alike] = np.where(
                changed[:, alike], encoded, self.variables[:, alike]
            )

    def depths(self) -> Array:
        """The logarithm of each state's distance from zero or, for a share, from 0 and 1.

        A member of a chain has the depth of the chain's total.
        """
        with np.errstate(divide="ignore"):
            depths: Array = np.log(np.abs(self.states) / self.population)
        noise = np.where(self.system.is_infected[:, None], NOISE_OF_INFECTED, NOISE_OF_OTHERS)
        depths[depths < np.log(noise)] = -np.inf
        variables = self.variables[: len(self.states)]
        depths = np.where(self.kinds == Kind.LOG, variables, depths)
        depths = np.where(self.kinds == Kind.LOGIT, -np.abs(variables), depths)
        for total_row, member_rows in self.chains.items():
            chained = self.kinds[member_rows] == Kind.CHAIN
            depths[member_rows] = np.where(chained, self.variables[total_row], depths[member_rows])
        return depths
