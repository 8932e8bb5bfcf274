"""The model's answer to each datum, for many guesses of the free inputs in one batch."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np
import sympy as sp

from epirepro.fitting.data import Target
from epirepro.model.formulas.expressions import symbol
from epirepro.model.formulas.numeric import Array, evaluate
from epirepro.model.model import Batch, Model
from epirepro.model.system import System
from epirepro.solve.ensemble import Engine

Bounds = Mapping[str, tuple[float, float]]
# Guesses are screened over this many decades to each side.
SCREENED, DECADES = 96, 2.5
STEP = 1e-5


@lru_cache(maxsize=32)
def _with_counters(system: System, rates: tuple[sp.Expr, ...]) -> System:
    """A state that adds up each rate, in a unit that is a parameter, so one compilation serves."""
    totals = {f"#total{n}": rate / symbol(f"#unit{n}") for n, rate in enumerate(rates)}
    return replace(
        system,
        parameters=(*system.parameters, *(f"#unit{n}" for n in range(len(rates)))),
        states=(*system.states, *totals),
        signed=(*system.signed, *totals),
        equations={**system.equations, **totals},
    )


class Problem:
    """A positive input is fitted as its logarithm, which keeps it positive and sets its scale."""

    def __init__(
        self, model: Model, targets: Sequence[Target], free: Sequence[str], bounds: Bounds
    ) -> None:
        self.model, self.targets, self.free, self.bounds = model, targets, free, bounds
        self.engine = Engine("auto")
        self.counts = [target for target in targets if target.begin is not None]
        moments = [times for t in targets for times in (t.begin, t.end) if times is not None]
        self.times = np.unique(np.concatenate(moments))
        first = np.array([_inside(model.values[name], bounds.get(name)) for name in free])
        usual = [(0.0 if value >= 0 else -np.inf, np.inf) for value in first]
        low, high = np.array([bounds.get(*pair) for pair in zip(free, usual, strict=True)]).T
        low = np.where(np.isinf(low), np.array(usual)[:, 0], low)  # an open end keeps the sign
        low = np.where(low < high, low, -np.inf)
        self.logged = (first > 0) & (low >= 0)
        self.first, self.low, self.high = map(self.point, (first, low, high))

    def point(self, values: Array) -> Array:
        with np.errstate(divide="ignore"):
            return np.where(self.logged, np.log(np.where(self.logged, values, 1)), values)

    def values(self, points: Array) -> Array:
        with np.errstate(over="ignore"):
            return np.where(self.logged, np.exp(points), points)

    def batch(self, points: Array) -> Batch:
        return self.model.batch(dict(zip(self.free, self.values(points).T, strict=True)))

    def means(self, points: Array) -> Array:
        """A row for each point and a column for each datum; NaN where the solve fails."""
        batch, blank = self.batch(points), np.zeros(len(points))
        # The solver's tolerance is relative to its largest variable, so a total ends near one.
        units = [float(np.abs(target.values).sum()) or 1.0 for target in self.counts]
        if self.counts:
            batch = Batch(
                _with_counters(batch.system, tuple(target.formula for target in self.counts)),
                np.vstack([batch.parameters, *(unit + blank for unit in units)]),
                np.vstack([batch.initial, *(blank for _ in units)]),
            )
        times = self.times[:, None] + blank
        values, parts = self.engine.values(batch, times), []
        counters = iter(enumerate(units))
        for target in self.targets:
            ends = np.searchsorted(self.times, target.end)
            if target.begin is None:
                parts.append(np.broadcast_to(evaluate(target.formula, values), times.shape)[ends])
            else:
                number, unit = next(counters)
                total = unit * values[f"#total{number}"]
                parts.append(total[ends] - total[np.searchsorted(self.times, target.begin)])
        return np.asarray(np.vstack(parts).T)

    def around(self, point: Array) -> Array:
        """The point, then a step up in each input, then a step down; none crosses a bound."""
        shifts = STEP * np.eye(len(point))
        return np.vstack([point, point + shifts, point - shifts]).clip(self.low, self.high)

    def slopes(self, point: Array, results: Array) -> Array:
        """From a row of results for each point `around` this one: a column for each input."""
        above, below = np.split(self.around(point)[1:], 2)
        slopes = np.subtract(*np.split(results[1:], 2)).T / np.diag(above - below)
        return np.where(np.isfinite(slopes), slopes, 0.0)

    def linearised(self, points: Array) -> tuple[Array, Array]:
        """The means at each point, and their slopes."""
        means = self.means(np.vstack([self.around(point) for point in points]))
        means = means.reshape(len(points), -1, means.shape[1])
        return means[:, 0], np.array([self.slopes(*p) for p in zip(points, means, strict=True)])

    def guesses(self, seed: int) -> Array:
        """The model's own values, then others around them, or anywhere between two bounds."""
        random = np.random.default_rng(seed)
        shifts = random.uniform(-1, 1, (SCREENED, len(self.free))) * random.random((SCREENED, 1))
        factors = 10 ** (DECADES * shifts)
        guesses = np.where(
            self.logged,
            self.first + np.log(factors),
            (self.first + 0.1 * (self.first == 0)) * factors,
        )
        low, high = self.values(self.low), self.values(self.high)
        closed = np.isfinite(high - low)
        with np.errstate(invalid="ignore"):
            anywhere = self.point(low + random.random(guesses.shape) * (high - low))
        redrawn = (guesses < self.low) | (guesses > self.high) | (random.random(shifts.shape) < 0.5)
        guesses = np.where(closed & redrawn, anywhere, guesses).clip(self.low, self.high)
        return np.vstack([self.first, guesses])


def _inside(value: float, bounds: tuple[float, float] | None) -> float:
    if bounds is None or bounds[0] <= value <= bounds[1]:
        return value
    return sum(bounds) / 2 if np.isfinite(bounds).all() else float(np.clip(value, *bounds))
