"""A switch: a jump or a corner of the equations, whose side is held in a mode."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
import sympy as sp

from epirepro.model.formulas.expressions import TIME
from epirepro.model.formulas.numeric import Array, Indices, Mask, Values, evaluate, for_each_run
from epirepro.solve.prepare.intervals import bounds

SwitchKind = Literal["positive", "non-negative", "floor", "band"]

# Two times that differ by this share of themselves are one moment, as 0.9 and 3 * 0.3 are.
SAME_MOMENT = 1e-14
# Bands are numbered from minus this to this. The outermost have no outer edge: by then the steep
# function is flat.
LAST_BAND = 10
# The search for a switch splits each cell of time into this many, to need few rounds of NumPy.
SUBDIVISIONS = 16
# It gives up on a run that has more cells than this still in doubt.
MOST_OPEN_CELLS = 100_000
# A cell narrower than this share of its time spans only a few floats, and counts as a point.
POINT_WIDTH = 1e-15
# Floats are ever denser towards zero, so this share of the horizon is added to that time.
LEAST_TIME_SCALE = 1e-6


@dataclass(frozen=True)
class Switch:
    """A switching function, `argument`, and the rule by which it sets the mode `name`.

    - "positive" and "non-negative": the mode is 1 while the argument is so, and otherwise 0.
    - "floor": the mode is the argument's floor.
    - "band": the same, within ±LAST_BAND. A band changes no rate. It only stops the solver where a
      steep function of a state moves on.
    """

    name: str
    kind: SwitchKind
    argument: sp.Expr
    of_states: bool  # the argument depends on a state, and not on the time alone

    def mode(self, argument: Any) -> Any:
        """The mode at this value of the argument."""
        if self.kind in ("floor", "band"):
            return np.clip(np.floor(argument), -self._last_mode, self._last_mode)
        mode_at_zero = float(self.kind == "non-negative")
        return np.heaviside(argument, mode_at_zero)

    def limits(self, mode: Array) -> tuple[Array, Array]:
        """The values of the argument between which the mode stays."""
        if self.kind in ("floor", "band"):
            low = np.where(mode <= -self._last_mode, -np.inf, mode)
            high = np.where(mode >= self._last_mode, np.inf, mode + 1)
        else:
            low = np.where(mode == 1, 0.0, -np.inf)
            high = np.where(mode == 0, 0.0, np.inf)
        return low, high

    def plan(self, values: Values, until: Array) -> tuple[Array, Array]:
        """The mode just after the time in `values`, and when the clock will next change it.

        That time is infinite if the states decide it, and NaN if it cannot be found. A change
        after `until` may be overlooked.
        """
        count = len(values[TIME.name])
        mode = self.mode(for_each_run(evaluate(self.argument, values), count))
        if self.of_states:
            return mode, np.full(count, np.inf)
        if self._linear_in_time:
            return self._plan_linear(values, mode)
        return mode, self._search_for_change(values, mode, until)

    @property
    def _last_mode(self) -> float:
        return LAST_BAND if self.kind == "band" else np.inf

    @cached_property
    def _time_derivative(self) -> sp.Expr:
        return self.argument.diff(TIME)

    @cached_property
    def _linear_in_time(self) -> bool:
        return not self._time_derivative.has(TIME)

    def _plan_linear(self, values: Values, mode: Array) -> tuple[Array, Array]:
        """`plan` in closed form, for the argument `intercept + slope * t`."""
        slope = evaluate(self._time_derivative, values)
        intercept = evaluate(self.argument, {**values, TIME.name: 0.0})

        def end_of(mode: Array) -> Array:
            low, high = self.limits(mode)
            with np.errstate(all="ignore"):
                time = (np.where(slope > 0, high, low) - intercept) / slope
            return np.where((slope != 0) & np.isfinite(time), time, np.inf)

        just_after = values[TIME.name] * (1 + SAME_MOMENT)
        ends_now = end_of(mode) <= just_after
        mode = mode + np.sign(slope) * ends_now
        return mode, np.maximum(end_of(mode), just_after)

    def _search_for_change(self, values: Values, mode: Array, until: Array) -> Array:
        """The first time at which the mode differs, by branch and bound.

        The time ahead is split into cells, until each is shown to hold no change or is a point.
        """
        names = {name.name for name in self.argument.free_symbols} - {TIME.name}
        earliest = np.full(len(mode), np.inf)
        given_up = np.zeros(len(mode), dtype=bool)
        # The cells still in doubt: the run that each belongs to, and its two ends.
        runs: Indices = np.flatnonzero(values[TIME.name] < until)
        left = values[TIME.name][runs]
        right = until[runs]
        while len(runs):
            edges = np.linspace(left, right, SUBDIVISIONS + 1, axis=1)
            runs = runs.repeat(SUBDIVISIONS)
            left = edges[:, :-1].ravel()
            right = edges[:, 1:].ravel()
            constants = {name: values[name][runs] for name in names}

            mode_now = mode[runs]
            mode_at_right = self.mode(evaluate(self.argument, {**constants, TIME.name: right}))
            both_undefined = np.isnan(mode_at_right) & np.isnan(mode_now)
            changed = (mode_at_right != mode_now) & ~both_undefined
            np.minimum.at(earliest, runs[changed], right[changed])

            in_doubt = changed | self._may_change_and_return(constants, mode_now, left, right)
            in_doubt &= left < earliest[runs]
            in_doubt &= right - left > POINT_WIDTH * (right + LEAST_TIME_SCALE * until[runs])
            given_up |= np.bincount(runs[in_doubt], minlength=len(mode)) > MOST_OPEN_CELLS
            in_doubt &= ~given_up[runs]
            runs = runs[in_doubt]
            left = left[in_doubt]
            right = right[in_doubt]
        return np.where(given_up, np.nan, earliest)

    def _may_change_and_return(
        self, constants: Values, mode: Array, left: Array, right: Array
    ) -> Mask:
        """Whether a cell could hold a change that its ends do not show."""
        cell = {TIME.name: (left, right)}
        least, most = bounds(self.argument, cell, constants)
        low, high = self.limits(mode)
        within_limits = (least >= low) & (most <= high)
        least_slope, most_slope = bounds(self._time_derivative, cell, constants)
        no_pole = np.isfinite(least + most)
        monotone = ((least_slope >= 0) | (most_slope <= 0)) & no_pole
        return np.asarray(~(monotone | within_limits))
