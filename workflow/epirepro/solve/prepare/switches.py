"""A switch: a jump or a corner of the equations, whose side is held in a mode."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
import sympy as sp

from epirepro.model.formulas.expressions import TIME
from epirepro.model.formulas.numeric import Array, Indices, Values, evaluate
from epirepro.solve.prepare.intervals import bounds

# Two times that differ by this share of themselves are one moment, as 0.9 and 3 * 0.3 are.
SAME_MOMENT = 1e-14
# A band is 1 wide, and the outermost ones have no outer edge.
LAST_BAND = 10
PARTS, MOST_CELLS = 16, 100_000


@dataclass(frozen=True)
class Switch:
    """The mode is 1 or 0 as the argument is positive (or zero), or it is the argument's floor.

    A band changes no rate. It only stops the solver where a steep function of a state moves on.
    """

    name: str
    kind: Literal["positive", "non-negative", "floor", "band"]
    argument: sp.Expr
    of_states: bool

    def mode(self, value: Any) -> Any:
        if self.kind in ("floor", "band"):
            last = LAST_BAND if self.kind == "band" else np.inf
            return np.clip(np.floor(value), -last, last)
        return np.heaviside(value, float(self.kind == "non-negative"))

    def limits(self, mode: Array) -> tuple[Array, Array]:
        """The values of the argument between which the mode stays."""
        if self.kind in ("floor", "band"):
            last = LAST_BAND if self.kind == "band" else np.inf
            return np.where(mode <= -last, -np.inf, mode), np.where(mode >= last, np.inf, mode + 1)
        return np.where(mode == 1, 0.0, -np.inf), np.where(mode == 0, 0.0, np.inf)

    @cached_property
    def slope(self) -> sp.Expr:
        return self.argument.diff(TIME)

    @cached_property
    def linear(self) -> bool:
        return not self.of_states and not self.slope.has(TIME)

    def plan(self, values: Values, until: Array) -> tuple[Array, Array]:
        """The mode just after the time in `values`, and when the clock will next change it.

        That is infinite if the states decide it, and NaN if it cannot be found.
        """
        now = values[TIME.name]
        mode = self.mode(evaluate(self.argument, values) + np.zeros(len(now)))
        if self.of_states:
            return mode, np.full(len(now), np.inf)
        if not self.linear:
            return mode, self._searched(values, mode, until)
        slope = evaluate(self.slope, values)
        offset = evaluate(self.argument, {**values, TIME.name: 0.0})

        def leaves(mode: Array) -> Array:
            low, high = self.limits(mode)
            with np.errstate(all="ignore"):
                time = (np.where(slope > 0, high, low) - offset) / slope
            return np.where((slope != 0) & np.isfinite(time), time, np.inf)

        mode = mode + np.sign(slope) * (leaves(mode) <= now * (1 + SAME_MOMENT))
        return mode, np.maximum(leaves(mode), now * (1 + SAME_MOMENT))

    def _searched(self, values: Values, mode: Array, until: Array) -> Array:
        """Split the time ahead into cells, until each is shown to hold no change or is a point."""
        names = {s.name for s in self.argument.free_symbols} - {TIME.name}
        found, lost = np.full(len(mode), np.inf), np.zeros(len(mode), dtype=bool)
        runs: Indices = np.flatnonzero(values[TIME.name] < until)
        left, right = values[TIME.name][runs], until[runs]
        while len(runs):
            edges = np.linspace(left, right, PARTS + 1, axis=1)
            runs, left, right = runs.repeat(PARTS), edges[:, :-1].ravel(), edges[:, 1:].ravel()
            own, cell = {name: values[name][runs] for name in names}, {TIME.name: (left, right)}
            after = self.mode(evaluate(self.argument, {**own, TIME.name: right}))
            changed = (after != mode[runs]) & ~(np.isnan(after) & np.isnan(mode[runs]))
            np.minimum.at(found, runs[changed], right[changed])
            (least, most), (low, high) = bounds(self.argument, cell, own), self.limits(mode[runs])
            slowest, fastest = bounds(self.slope, cell, own)
            monotone = ((slowest >= 0) | (fastest <= 0)) & np.isfinite(least + most)
            open_ = changed | ~(monotone | ((least >= low) & (most <= high)))
            open_ &= (left < found[runs]) & (right - left > 1e-15 * (right + 1e-6 * until[runs]))
            lost |= np.bincount(runs[open_], minlength=len(mode)) > MOST_CELLS
            open_ &= ~lost[runs]
            runs, left, right = runs[open_], left[open_], right[open_]
        return np.where(lost, np.nan, found)
