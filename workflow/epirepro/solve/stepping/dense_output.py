"""Dense output: the solver's own steps, each as a polynomial, which give any value in between.

Hairer, Nørsett and Wanner, Solving Ordinary Differential Equations I (1993), section II.6.
A place in a step is given as a share of the step, from 0 at its start to 1 at its end.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

import numpy as np
import sympy as sp

from epirepro.base.numbers import without_negative_zero
from epirepro.model.formulas.expressions import TIME
from epirepro.model.formulas.numeric import Array, Indices, evaluate, for_each_run, names_in
from epirepro.model.system import System
from epirepro.solve.prepare.constant_rows import POPULATION_ROW
from epirepro.solve.prepare.coordinates import Coordinates
from epirepro.solve.stepping.turning_points import minima

# The shares at which each step is sampled. The ends lie just inside it, on its own side of a jump.
# Their close neighbours show the slope there, so that a turn anywhere in the step stands out.
SAMPLES = np.array([1e-12, 1e-6, 0.25, 0.5, 0.75, 1 - 1e-6, 1 - 1e-12])
# A rise and fall smaller than this share of the value is rounding error, and no turning point.
SMALLEST_TURN = 1e-13
# A crossing is located to this share of its step, which is a few dozen floats.
CROSSING_TOLERANCE = 1e-14
# A count that is negative by less than this share of the population is the solver's error.
COUNT_ERROR = 1e-10
# With `allow_negative` a negative count may be real, so only rounding error is shown as zero.
COUNT_ROUNDOFF = 1e-15

# From a row of the variables to its values at the places in question.
Variable = Callable[[int], Array]


@dataclass(frozen=True)
class Outline:
    """Points along the runs, in order, between which a formula only rises or only falls."""

    step: Indices
    share: Array
    value: Array


@dataclass(frozen=True)
class DenseOutput:
    """The steps of some runs, by run and then by time. Each array's last axis is the step."""

    coordinate_systems: tuple[Coordinates, ...]
    coordinate_index: Indices  # into `coordinate_systems`
    run: Indices
    start: Array
    length: Array
    coefficients: Array  # powers of the share, variables, steps
    constants: Array  # in the order of `constant_rows`
    # Whether to show as zero an empty compartment that lies within the solver's error below it.
    rounded: bool = False

    @property
    def system(self) -> System:
        """The smooth system, which all the coordinate systems share."""
        return self.coordinate_systems[0].system

    def __len__(self) -> int:
        return len(self.run)

    def __getitem__(self, chosen: Any) -> "DenseOutput":
        arrays = ("coordinate_index", "run", "start", "length", "coefficients", "constants")
        return replace(self, **{name: getattr(self, name)[..., chosen] for name in arrays})

    def shortened(self, shares: Array) -> "DenseOutput":
        """The same curves, with each step ending at that share of its length."""
        powers = shares ** np.arange(len(self.coefficients))[:, None, None]
        return replace(self, length=self.length * shares, coefficients=self.coefficients * powers)

    def variables(self, steps: Indices, shares: Array) -> Array:
        """The solver's variables, at those shares of those steps."""
        rows = range(self.coefficients.shape[1])
        return np.array([self._horner(row, steps, shares) for row in rows])

    def values(
        self, steps: Indices, shares: Array, names: Collection[str] | None = None
    ) -> dict[str, Any]:
        """The value of each of `names`, or else of every name, at those shares of those steps."""
        return self._by_name(steps, shares, lambda row: self._horner(row, steps, shares), names)

    def at_starts(self, names: Collection[str] | None = None) -> dict[str, Any]:
        """The same at the start of every step."""
        constant_terms = self.coefficients[0]
        return self._by_name(slice(None), 0.0, constant_terms.__getitem__, names)

    def value(self, formula: sp.Expr, steps: Indices, shares: Array) -> Array:
        """A formula's value at those shares of those steps."""
        values = self.values(steps, shares, names_in(formula))
        return for_each_run(evaluate(formula, values), len(steps))

    def outline(self, formula: sp.Expr) -> Outline:
        """The formula at each step's SAMPLES. A sample at a turn moves to the turning point."""
        values = self._sampled(formula)
        shares = np.tile(SAMPLES, (len(self), 1))
        sample, step, sign = _turns(values)
        if len(step):
            places, lowest = minima(
                lambda share, turn: sign[turn] * self.value(formula, step[turn], share),
                left=SAMPLES[sample - 1],
                middle=SAMPLES[sample],
                right=SAMPLES[sample + 1],
            )
            better = lowest <= sign * values[sample, step]
            shares[step[better], sample[better]] = places[better]
            values[sample[better], step[better]] = (sign * lowest)[better]
        return Outline(np.arange(len(self)).repeat(len(SAMPLES)), shares.ravel(), values.T.ravel())

    def crossing(self, formula: sp.Expr, outline: Outline, points: Indices, level: Array) -> Array:
        """The share of each point's step at which the formula has just reached the level.

        It is on one side of the level at the point of the outline, and on the other at the point
        before. SciPy narrows that bracket by Chandrupatla's method.
        """
        first_of_step = points % len(SAMPLES) == 0  # then it crossed between two steps
        shares = np.where(first_of_step, 0.0, outline.share[points])
        inside = shares > 0
        if not inside.any():
            return shares
        from scipy.optimize.elementwise import find_root  # slow to load

        points = points[inside]
        root = find_root(
            lambda share, step, level: self.value(formula, step.astype(int), share) - level,
            (outline.share[points - 1], outline.share[points]),
            args=(outline.step[points], level[inside]),
            tolerances={"fatol": 0, "xatol": CROSSING_TOLERANCE},
        )
        # The later end of the last bracket is sure to have reached the level.
        reached = np.where(root.f_x == 0, root.x, np.maximum(*root.bracket))
        shares[inside] = np.where(root.success, reached, shares[inside])
        return shares

    def _horner(self, row: int, steps: Indices, shares: Array) -> Array:
        """One variable, by Horner's rule."""
        highest, *lower = self.coefficients[:, row, steps][::-1]
        value: Array = highest.copy()
        for coefficient in lower:
            value *= shares
            value += coefficient
        return value

    def _sampled(self, formula: sp.Expr) -> Array:
        """The formula with the axes (SAMPLES, steps)."""
        vandermonde = SAMPLES[:, None] ** np.arange(len(self.coefficients))
        values = self._by_name(
            slice(None),
            SAMPLES[:, None],
            lambda row: vandermonde @ self.coefficients[:, row],
            names_in(formula),
        )
        full_shape = np.zeros((len(SAMPLES), len(self)))  # a constant formula gives one number
        return np.asarray(evaluate(formula, values) + full_shape)

    def _by_name(
        self,
        steps: Indices | slice,
        shares: Array | float,
        variable: Variable,
        names: Collection[str] | None,
    ) -> dict[str, Any]:
        """The named values at those shares of those steps, where `variable` gives the variables."""
        system = self.system
        variable = cache(variable)  # each member of a chain asks for its total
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

    def _state(self, row: int, steps: Indices | slice, variable: Variable) -> Array:
        """One state, decoded from the coordinates of each step."""
        population = self.constants[POPULATION_ROW, steps]
        indices = self.coordinate_index[steps]
        # Nearly all steps share their coordinates. Decode all in those, and then mend the others.
        commonest = np.bincount(indices, minlength=1).argmax()
        decoded = self.coordinate_systems[commonest].decode_state(row, variable, population)
        state: Array = without_negative_zero(decoded)  # and a new array, which we may write to
        for index, coordinates in enumerate(self.coordinate_systems):
            if index != commonest and len(columns := np.flatnonzero(indices == index)):
                state[..., columns] = coordinates.decode_state(
                    row, partial(_columns_of, variable, columns), population[columns]
                )
        if self.rounded and self.system.states[row] not in self.system.signed:
            error = COUNT_ROUNDOFF if self.system.allow_negative else COUNT_ERROR
            state[(state <= 0) & (state > -error * population)] = 0.0
        return state


def _columns_of(variable: Variable, columns: Indices, row: int) -> Array:
    return variable(row)[..., columns]


def _turns(values: Array) -> tuple[Indices, Indices, Array]:
    """Where values with the axes (SAMPLES, steps) turn.

    Returns the sample and the step of each turn, and a sign: 1 at a minimum and -1 at a maximum.
    """
    with np.errstate(invalid="ignore"):
        direction = np.sign(np.diff(values, axis=0))  # from each sample to the next
        before, step = np.nonzero(direction[:-1] * direction[1:] < 0)
        sample = before + 1
        at_turn = values[sample, step]
        swing = np.abs(at_turn - values[before, step]) + np.abs(values[sample + 1, step] - at_turn)
        real = swing > SMALLEST_TURN * np.abs(at_turn)
    return sample[real], step[real], direction[sample, step][real]


def joined(parts: Sequence[DenseOutput]) -> DenseOutput:
    """Parts in the order of time, as one sequence of steps for each run."""
    coordinate_systems = tuple(
        dict.fromkeys(coordinates for part in parts for coordinates in part.coordinate_systems)
    )
    runs = np.concatenate([part.run for part in parts])
    order = np.argsort(runs, kind="stable")

    # The coefficients are most of the memory, so each is copied once, with a step's side by side.
    variables = parts[0].coefficients.shape[1]
    powers = max(len(part.coefficients) for part in parts)
    coefficients = np.zeros((len(runs), variables, powers))
    destinations = np.split(np.argsort(order), np.cumsum([len(part) for part in parts]))
    for part, destination in zip(parts, destinations, strict=False):
        coefficients[destination, :, : len(part.coefficients)] = part.coefficients.T

    def gathered(arrays: Iterable[Any]) -> Any:
        return np.concatenate(list(arrays), axis=-1)[..., order]

    def renumbered(part: DenseOutput) -> Any:
        new_index = np.array([coordinate_systems.index(each) for each in part.coordinate_systems])
        return new_index[part.coordinate_index]

    return DenseOutput(
        coordinate_systems=coordinate_systems,
        coordinate_index=gathered(map(renumbered, parts)),
        run=runs[order],
        start=gathered(part.start for part in parts),
        length=gathered(part.length for part in parts),
        coefficients=coefficients.T,
        constants=gathered(part.constants for part in parts),
        rounded=True,
    )


def firsts(runs: Indices, chosen: Any) -> Indices:
    """For each run that has one, the index of its first chosen entry. `runs` is sorted."""
    places = np.flatnonzero(chosen)
    _, first_of_run = np.unique(runs[places], return_index=True)
    return places[first_of_run]
