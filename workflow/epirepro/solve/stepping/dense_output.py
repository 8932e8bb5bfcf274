"""The solver's own steps, each as a polynomial, from which any value in between follows."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

import numpy as np
import sympy as sp

from epirepro.model.formulas.expressions import TIME
from epirepro.model.formulas.numeric import Array, Indices, evaluate, names_in
from epirepro.solve.prepare.coordinates import Coordinates
from epirepro.solve.stepping.turning_points import minima

# Shares of a step. The ends lie just inside it, on its own side of a jump, and their close
# neighbours show the slope there, so that a turn anywhere in the step stands out.
SAMPLES = np.array([1e-12, 1e-6, 0.25, 0.5, 0.75, 1 - 1e-6, 1 - 1e-12])


@dataclass(frozen=True)
class Outline:
    """Points along the runs, in order, between which a formula only rises or only falls."""

    step: Indices
    share: Array
    value: Array


@dataclass(frozen=True)
class Steps:
    """The last axis of each array is the step. A polynomial is in the share of its step."""

    coordinate_systems: tuple[Coordinates, ...]
    coordinate_index: Indices  # into `coordinate_systems`
    run: Indices
    start: Array
    length: Array
    coefficients: Array  # powers, variables, steps
    constants: Array  # as in `Coordinates`
    # Whether to show as zero an empty compartment that lies within the solver's error below it.
    rounded: bool = False

    def __len__(self) -> int:
        return len(self.run)

    def __getitem__(self, chosen: Any) -> "Steps":
        names = ("coordinate_index", "run", "start", "length", "coefficients", "constants")
        return replace(self, **{name: getattr(self, name)[..., chosen] for name in names})

    def shortened(self, shares: Array) -> "Steps":
        powers = shares ** np.arange(len(self.coefficients))[:, None, None]
        return replace(self, length=self.length * shares, coefficients=self.coefficients * powers)

    def variables(self, steps: Indices, shares: Array) -> Array:
        rows = range(self.coefficients.shape[1])
        return np.array([self._variable(row, steps, shares) for row in rows])

    def _variable(self, row: int, steps: Indices, shares: Array) -> Array:
        coefficients = self.coefficients[:, row, steps]
        found: Array = coefficients[-1].copy()
        for coefficient in coefficients[-2::-1]:
            found *= shares
            found += coefficient
        return found

    def values(
        self, steps: Indices, shares: Array, names: Collection[str] | None = None
    ) -> dict[str, Any]:
        """The value of each of `names`, or else of every name."""
        return self._named(steps, shares, lambda row: self._variable(row, steps, shares), names)

    def at_starts(self, names: Collection[str] | None = None) -> dict[str, Any]:
        return self._named(slice(None), 0.0, self.coefficients[0].__getitem__, names)

    def value(self, formula: sp.Expr, steps: Indices, shares: Array) -> Array:
        values = self.values(steps, shares, names_in(formula))
        found: Array = evaluate(formula, values) + np.zeros(len(steps))
        return found

    def _named(
        self,
        steps: Indices | slice,
        shares: Array | float,
        variable: Callable[[int], Array],
        names: Collection[str] | None,
    ) -> dict[str, Any]:
        """`variable` gives a row of the variables, at those shares of those steps."""
        system, variable = self.coordinate_systems[0].system, cache(variable)
        if names is None:
            names = {*system.parameters, *system.states, TIME.name}
        values = {
            name: row[steps]
            for name, row in zip(system.parameters, self.constants, strict=False)
            if name in names
        }
        for row, name in enumerate(system.states):
            if name in names:
                values[name] = self._state(row, steps, variable)
        if TIME.name in names:
            values[TIME.name] = self.start[steps] + shares * self.length[steps]
        return values

    def _state(self, row: int, steps: Indices | slice, variable: Callable[[int], Array]) -> Array:
        system, population = self.coordinate_systems[0].system, self.constants[-1, steps]
        indices = self.coordinate_index[steps]
        usual = np.bincount(indices, minlength=1).argmax()
        state = self.coordinate_systems[usual].decode_state(row, variable, population) + 0.0
        for number, coordinates in enumerate(self.coordinate_systems):
            if number != usual and len(own := np.flatnonzero(indices == number)):
                state[..., own] = coordinates.decode_state(
                    row, partial(_columns_of, variable, own), population[own]
                )
        if self.rounded and system.states[row] not in system.signed:
            roundoff = 1e-15 if system.allow_negative else 1e-10  # of the population
            state[(state <= 0) & (state > -roundoff * population)] = 0.0
        return state

    def _sampled(self, formula: sp.Expr) -> Array:
        """The formula with the axes (SAMPLES, steps)."""
        powers = SAMPLES[:, None] ** np.arange(len(self.coefficients))
        values = self._named(
            slice(None),
            SAMPLES[:, None],
            lambda row: powers @ self.coefficients[:, row],
            names_in(formula),
        )
        return np.asarray(evaluate(formula, values) + np.zeros((len(SAMPLES), len(self))))

    def outline(self, formula: sp.Expr) -> Outline:
        values, shares = self._sampled(formula), np.tile(SAMPLES, (len(self), 1))
        with np.errstate(invalid="ignore"):
            rises = np.sign(np.diff(values, axis=0))
            left, step = np.nonzero(rises[:-1] * rises[1:] < 0)
            before, turn, after = (values[left + shift, step] for shift in range(3))
            real = np.abs(turn - before) + np.abs(after - turn) > 1e-13 * np.abs(turn)
        if real.any():
            left, step, sign = left[real], step[real], rises[left + 1, step][real]
            places, lowest = minima(
                lambda share, own: sign[own] * self.value(formula, step[own], share),
                *(SAMPLES[left + shift] for shift in range(3)),
            )
            better = lowest <= sign * turn[real]
            sample, step = left[better] + 1, step[better]
            shares[step, sample], values[sample, step] = places[better], (sign * lowest)[better]
        return Outline(np.arange(len(self)).repeat(len(SAMPLES)), shares.ravel(), values.T.ravel())

    def crossing(self, formula: sp.Expr, outline: Outline, points: Indices, level: Array) -> Array:
        """The share of each point's step at which the formula has just reached the level.

        It is on one side of the level at the point, and on the other at the point before.
        """
        shares = np.where(points % len(SAMPLES) == 0, 0.0, outline.share[points])
        if (inside := shares > 0).any():
            from scipy.optimize.elementwise import find_root  # slow to load

            points = points[inside]
            root = find_root(
                lambda share, step, level: self.value(formula, step.astype(int), share) - level,
                (outline.share[points - 1], outline.share[points]),
                args=(outline.step[points], level[inside]),
                tolerances={"fatol": 0, "xatol": 1e-14},
            )
            exact = np.where(root.f_x == 0, root.x, np.maximum(*root.bracket))
            shares[inside] = np.where(root.success, exact, shares[inside])
        return shares


def _columns_of(variable: Callable[[int], Array], columns: Indices, row: int) -> Array:
    return variable(row)[..., columns]


def joined(parts: Sequence[Steps]) -> Steps:
    """Parts in the order of time, as one sequence for each run."""
    coordinate_systems = tuple(
        dict.fromkeys(coordinates for part in parts for coordinates in part.coordinate_systems)
    )
    powers = max(len(part.coefficients) for part in parts)

    runs = np.concatenate([part.run for part in parts])
    order = np.argsort(runs, kind="stable")
    # The coefficients are most of the memory, so each is copied once, with a step's side by side.
    coefficients = np.zeros((len(runs), parts[0].coefficients.shape[1], powers))
    places = np.split(np.argsort(order), np.cumsum([len(part) for part in parts]))
    for part, own in zip(parts, places, strict=False):
        coefficients[own, :, : len(part.coefficients)] = part.coefficients.T

    def gathered(arrays: Iterable[Any]) -> Any:
        return np.concatenate(list(arrays), axis=-1)[..., order]

    return Steps(
        coordinate_systems,
        gathered(
            np.array(list(map(coordinate_systems.index, p.coordinate_systems)))[p.coordinate_index]
            for p in parts
        ),
        runs[order],
        gathered(part.start for part in parts),
        gathered(part.length for part in parts),
        coefficients.T,
        gathered(part.constants for part in parts),
        rounded=True,
    )


def firsts(runs: Indices, chosen: Any) -> Indices:
    """For each run that has one, the index of its first chosen entry. `runs` is sorted."""
    places = np.flatnonzero(chosen)
    return places[np.unique(runs[places], return_index=True)[1]]
