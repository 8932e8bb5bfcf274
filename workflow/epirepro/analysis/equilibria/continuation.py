"""Curves of equilibria along one input, by pseudo-arclength continuation.

A point is a vector of the states, each as asinh of its ratio to a typical size, and then the input
as a share of its range. One step length thus suits a rare infection and a large population alike.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from epirepro.analysis.steady.stability import totals
from epirepro.model.formulas.numeric import Array, Mask, evaluate
from epirepro.model.model import Batch, Model
from epirepro.solve.prepare.coordinates import structure

LONGEST_STEP, SHORTEST_STEP, MOST_STEPS = 0.02, 1e-6, 5000
MOST_TURN = 0.08  # radians a step; a sharper turn may be a jump to another branch
# Over twice the gap that those limits allow between a curve and its chords.
ON_CURVE = 5e-4


@dataclass(frozen=True)
class Curve:
    points: Array  # a column for each, in order; the two ends are extrapolated to their boundary
    free: Mask  # the coordinates that change along it
    lost: tuple[int, ...] = ()  # the ends (0, -1) past which it could not be followed

    def passes(self, point: Array) -> bool:
        starts, chords = self.points[:, :-1] - point[:, None], np.diff(self.points)
        shares = -(starts * chords).sum(axis=0) / np.maximum((chords**2).sum(axis=0), 1e-300)
        gaps = np.linalg.norm(starts + shares.clip(0, 1) * chords, axis=0)
        return bool((gaps < ON_CURVE).any())


@dataclass(frozen=True)
class SteadyProblem:
    """The steady-state equations of `model` as the input `name` goes from `low` to `high`."""

    model: Model
    name: str
    low: float
    high: float
    known: Array  # some equilibria, as columns, which give the states their sizes
    counters: Mask

    @cached_property
    def _sizes(self) -> Array:
        rows = (np.abs(row[row != 0]) for row in self.known)
        return np.array([np.median(row) if row.size else 1.0 for row in rows])[:, None]

    def points(self, states: Array, values: Array) -> Array:
        shares = (values - self.low) / (self.high - self.low)
        return np.vstack([np.arcsinh(states / self._sizes) * ~self.counters[:, None], shares])

    def inputs(self, points: Array) -> Array:
        values: Array = self.low + points[-1] * (self.high - self.low)
        return values

    def runs(self, points: Array) -> tuple[Batch, Array]:
        """The run and the state at each point."""
        batch = self.model.batch({self.name: self.inputs(points)})
        states = np.sinh(points[:-1]) * self._sizes
        return batch, np.where(self.counters[:, None], batch.initial, states)

    @cached_property
    def _bounds(self) -> tuple[Array, Array, Array]:
        """The feasible region, and how far to follow a branch that runs off to infinity."""
        system = self.model.system
        shares = system.mask(structure(system).logit_rates)
        shares &= (self.known <= 1 + 1e-12).all(axis=1)
        lower = np.where(system.mask(system.signed), -np.inf, 0.0)
        upper = np.where(shares, np.arcsinh(1 / self._sizes[:, 0]), np.inf)
        far = np.arcsinh(np.abs(self.known) / self._sizes).max(axis=1) + 1
        return np.append(lower, 0.0), np.append(upper, 1.0), np.append(far, np.inf)

    def free_at(self, point: Array) -> Mask:
        """A state on the boundary stays there, which keeps a branch off those that cross it."""
        lower, upper, _ = self._bounds
        inside = (point > lower + 1e-12) & (point < upper - 1e-12)
        return np.append(inside[:-1] & ~self.counters, True)

    @cached_property
    def _fixed_totals(self) -> Array | None:
        """The weights of the conserved totals, unless they depend on the input."""
        # Two shares of the range that are unlikely to be special values.
        values = self.low + np.array([0.3719, 0.6143]) * (self.high - self.low)
        batch = self.model.batch({self.name: values})
        first, second = totals(batch[[0]]), totals(batch[[1]])
        return first if np.array_equal(first, second) else None

    def _residuals(self, points: Array) -> Array:
        batch, states = self.runs(points)
        values, moved = batch.values(states), states - batch.initial
        rates = np.empty_like(states)
        for row, rate in zip(rates, batch.system.rates, strict=True):
            row[:] = evaluate(rate, values)
        if self._fixed_totals is not None:
            return np.vstack([rates[~self.counters], self._fixed_totals @ moved])
        drifts = np.zeros_like(states)
        for share in np.unique(points[-1]):
            alike = points[-1] == share
            weights = totals(batch[[alike.argmax()]])
            drifts[: len(weights), alike] = weights @ moved[:, alike]
        return np.vstack([rates[~self.counters], drifts])

    def _linearised(self, point: Array, free: Mask) -> tuple[Array, Array]:
        """The residuals and their slopes, each equation scaled to a slope of one."""
        widths = 1e-6 * np.maximum(np.abs(point), 0.01)
        nudges = np.diag(widths)[:, free]
        with np.errstate(all="ignore"):
            found = self._residuals(
                point[:, None] + np.hstack([np.zeros((len(nudges), 1)), nudges, -nudges])
            )
            ahead, behind = np.hsplit(found[:, 1:], 2)
            slopes = (ahead - behind) / (2 * widths[free])
            norms = np.linalg.norm(slopes, axis=1)
            norms[norms == 0] = 1.0
            return found[:, 0] / norms, slopes / norms[:, None]

    def settle(self, guess: Array, heading: Array, free: Mask) -> tuple[Array, Array] | None:
        """The equilibrium abreast of `guess`, by Newton's method, and the tangent there."""
        point, tangent = guess.copy(), np.zeros(len(guess))
        for _ in range(8):
            residuals, slopes = self._linearised(point, free)
            if not (np.isfinite(slopes).all() and np.isfinite(residuals).all()):
                return None
            bordered = np.vstack([slopes, heading[free]])
            move = np.linalg.lstsq(bordered, np.append(-residuals, 0.0))[0]
            point[free] += move
            if np.abs(move).max() < 1e-9:
                tangent[free] = np.linalg.svd(slopes)[2][-1]
                solved = np.abs(residuals).max(initial=0) < 1e-8
                return (point, tangent if tangent @ heading >= 0 else -tangent) if solved else None
        return None

    def curve_through(self, seed: Array) -> Curve | None:
        """The whole branch within the range, or None if `seed` lies on no single curve."""
        free, tangent = self.free_at(seed), np.zeros(len(seed))
        residuals, slopes = self._linearised(seed, free)
        if not (np.isfinite(slopes).all() and (np.abs(residuals) < ON_CURVE).all()):
            return None
        tangent[free] = np.linalg.svd(slopes)[2][-1]
        tangent *= np.sign(tangent[-1]) or 1
        ahead, lost_ahead = self._follow(seed, tangent, free)
        if ahead and ahead[-1] is seed:  # a closed loop
            return Curve(np.column_stack([seed, *ahead]), free)
        behind, lost_behind = self._follow(seed, -tangent, free)
        if len(ahead) + len(behind) < 3:
            return None
        lost = tuple(end for end, is_lost in ((0, lost_behind), (-1, lost_ahead)) if is_lost)
        return Curve(np.column_stack([*behind[::-1], seed, *ahead]), free, lost)

    def _follow(self, seed: Array, tangent: Array, free: Mask) -> tuple[list[Array], bool]:
        """The points on one side of `seed`, and whether the curve was lost before its end."""
        lower, upper, far = self._bounds
        path: list[Array] = []
        point, step = seed, LONGEST_STEP / 8
        while len(path) < MOST_STEPS and step >= SHORTEST_STEP / 10:
            moving = np.abs(tangent) > 1e-9
            room = ((np.where(tangent > 0, upper, lower) - point)[moving] / tangent[moving]).min()
            if room < SHORTEST_STEP:  # where branches meet, Newton's method is singular
                return [*path, (point + room * tangent).clip(lower, upper)], False
            step = min(step, 0.8 * room)
            guess = point + step * tangent
            found = self.settle(guess, tangent, free)
            if (
                found is None
                or found[1] @ tangent < np.cos(MOST_TURN)
                or np.linalg.norm(found[0] - guess) > MOST_TURN * step
                or ((found[0] < lower) | (found[0] > upper))[free].any()
            ):
                step /= 2
                continue
            abreast = (seed - point) @ tangent > 0 >= (seed - found[0]) @ tangent
            if abreast and Curve(np.column_stack([point, found[0]]), free).passes(seed):
                return [*path, seed], False
            (point, tangent), step = found, min(1.5 * step, LONGEST_STEP)
            path.append(point)
            if (np.abs(point) > far).any():
                return path, False
        return path, True
