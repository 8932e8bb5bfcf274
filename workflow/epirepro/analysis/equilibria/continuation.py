"""Curves of equilibria along one input, by pseudo-arclength continuation.

Each step predicts along the tangent, and corrects by Newton's method in the plane normal to it.
The curve is thus followed round a fold, where the input turns back. See Keller (1977), "Numerical
solution of bifurcation and nonlinear eigenvalue problems", and Allgower and Georg (2003),
"Introduction to Numerical Continuation Methods".

A point is a vector of the states, each as asinh of its ratio to a typical size, and then the input
as a share of its range. One step length thus suits a rare infection and a large population alike.
All lengths and tolerances here are in these coordinates.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from epirepro.analysis.polylines import distances_to_line
from epirepro.analysis.steady.stability import totals
from epirepro.model.formulas.numeric import Array, Mask, evaluate
from epirepro.model.model import Batch, Model
from epirepro.solve.prepare.structure import structure

INPUT = -1  # a point's last coordinate
STATES = slice(None, INPUT)

# The control of the step length.
LONGEST_STEP = 0.02  # so that fifty points or more span the range
FIRST_STEP = LONGEST_STEP / 8
STEP_GROWTH = 1.5  # after an accepted step; a rejected one is halved
# Newton's method is singular where branches meet, as they do on the boundary. So a step covers
# only a share of the way there, and the last gap is extrapolated.
APPROACH_SHARE = 0.8
LAST_GAP = 1e-6
SHORTEST_STEP = LAST_GAP / 10  # a curve that needs a shorter one is lost
MOST_POINTS = 5000  # on each side of the seed
MOST_TURN = 0.08  # radians a step; a sharper turn may be a jump to another branch
# Over twice the gap that those limits allow between a curve and its chords.
ON_CURVE = 5e-4
FEWEST_NEIGHBOURS = 3  # of a seed; with fewer it is an isolated point

# The Newton corrector. From a good prediction it needs two or three iterations.
MOST_ITERATIONS = 8
NEWTON_TOLERANCE = 1e-9  # of the last update; the differenced Jacobian allows little better
RESIDUAL_TOLERANCE = 1e-8  # tells a root from a mere minimum of the residuals
# The relative width of a central difference, which balances truncation against rounding, and the
# least size that a coordinate is taken to have.
DIFFERENCE_WIDTH = 1e-6
LEAST_COORDINATE = 0.01

ON_BOUNDARY = 1e-12  # the rounding error of a state that lies on its bound
LEAST_TANGENT = 1e-9  # a smaller component is rounding error, and leads to no boundary
# A branch is followed to about e times the largest known state, and then taken to be unbounded.
BEYOND_KNOWN = 1
GENERIC_SHARES = (0.3719, 0.6143)  # of the range: unlikely to be special values of the input


@dataclass(frozen=True)
class EquilibriumCurve:
    """A connected curve of equilibria, as a polyline in the coordinates of the continuation."""

    points: Array  # a column for each, in order; the two ends are extrapolated to their boundary
    free: Mask  # the coordinates that change along it
    lost: tuple[int, ...] = ()  # the ends (0, -1) past which it could not be followed

    @property
    def closed(self) -> bool:
        return bool((self.points[:, 0] == self.points[:, -1]).all())

    def passes(self, point: Array) -> bool:
        return bool(distances_to_line(point[:, None], self.points)[0] < ON_CURVE)


class Corrected(NamedTuple):
    """A point on a curve, and the unit tangent there."""

    point: Array
    tangent: Array


class _Region(NamedTuple):
    """For each coordinate: its feasible bounds, and how far an unbounded branch is followed."""

    lower: Array
    upper: Array
    farthest: Array


@dataclass(frozen=True)
class Continuation:
    """The steady-state equations of `model` as the input `name` goes from `low` to `high`."""

    model: Model
    name: str
    low: float
    high: float
    known: Array  # some equilibria, as columns, which give the states their sizes
    counters: Mask  # the states that only count; they keep their start

    def points(self, states: Array, values: Array) -> Array:
        """The points for these states, as columns, at these values of the input."""
        scaled_states = np.arcsinh(states / self._typical_sizes) * ~self.counters[:, None]
        shares = (values - self.low) / (self.high - self.low)
        return np.vstack([scaled_states, shares])

    def inputs(self, points: Array) -> Array:
        """The value of the input at each point."""
        values: Array = self.low + points[INPUT] * (self.high - self.low)
        return values

    def runs(self, points: Array) -> tuple[Batch, Array]:
        """The run and the state at each point."""
        batch = self.model.batch({self.name: self.inputs(points)})
        states = np.sinh(points[STATES]) * self._typical_sizes
        return batch, np.where(self.counters[:, None], batch.initial, states)

    def free_at(self, point: Array) -> Mask:
        """The coordinates that may change along the curve through this point.

        A state on the boundary stays there, which keeps a branch off those that cross it.
        """
        region = self._region
        inside = (point > region.lower + ON_BOUNDARY) & (point < region.upper - ON_BOUNDARY)
        return np.append(inside[STATES] & ~self.counters, True)

    def correct(self, prediction: Array, heading: Array, free: Mask) -> Corrected | None:
        """The Newton corrector. None if it does not converge to an equilibrium.

        It keeps to the plane through `prediction` that is normal to `heading`. Conserved totals
        make some equations redundant, so each update is by least squares.
        """
        point = prediction.copy()
        for _ in range(MOST_ITERATIONS):
            residuals, jacobian = self._linearised(point, free)
            if not (np.isfinite(jacobian).all() and np.isfinite(residuals).all()):
                return None
            bordered = np.vstack([jacobian, heading[free]])
            update = np.linalg.lstsq(bordered, np.append(-residuals, 0.0))[0]
            point[free] += update
            if np.abs(update).max() < NEWTON_TOLERANCE:
                if np.abs(residuals).max(initial=0) >= RESIDUAL_TOLERANCE:
                    return None
                tangent = _tangent(jacobian, free)
                return Corrected(point, tangent if tangent @ heading >= 0 else -tangent)
        return None

    def curve_through(self, seed: Array) -> EquilibriumCurve | None:
        """The whole branch within the range, or None if `seed` lies on no single curve."""
        free = self.free_at(seed)
        residuals, jacobian = self._linearised(seed, free)
        if not (np.isfinite(jacobian).all() and (np.abs(residuals) < ON_CURVE).all()):
            return None
        tangent = _tangent(jacobian, free)
        if tangent[INPUT] < 0:
            tangent = -tangent
        ahead, lost_ahead = self._follow(seed, tangent, free)
        if ahead and ahead[-1] is seed:  # a closed loop
            return EquilibriumCurve(np.column_stack([seed, *ahead]), free)
        behind, lost_behind = self._follow(seed, -tangent, free)
        if len(ahead) + len(behind) < FEWEST_NEIGHBOURS:
            return None
        lost = tuple(end for end, is_lost in ((0, lost_behind), (-1, lost_ahead)) if is_lost)
        return EquilibriumCurve(np.column_stack([*reversed(behind), seed, *ahead]), free, lost)

    def _follow(self, seed: Array, tangent: Array, free: Mask) -> tuple[list[Array], bool]:
        """The points on one side of `seed`, and whether the curve was lost before its end."""
        region = self._region
        path: list[Array] = []
        point = seed
        step = FIRST_STEP
        while len(path) < MOST_POINTS and step >= SHORTEST_STEP:
            gap = self._gap_to_boundary(point, tangent)
            if gap < LAST_GAP:
                end = (point + gap * tangent).clip(region.lower, region.upper)
                return [*path, end], False
            step = min(step, APPROACH_SHARE * gap)
            following = self._step(point, tangent, step, free)
            if following is None:
                step /= 2
                continue
            overtakes_seed = (seed - point) @ tangent > 0 >= (seed - following.point) @ tangent
            chord = EquilibriumCurve(np.column_stack([point, following.point]), free)
            if overtakes_seed and chord.passes(seed):
                return [*path, seed], False
            point, tangent = following
            path.append(point)
            if (np.abs(point) > region.farthest).any():
                return path, False
            step = min(STEP_GROWTH * step, LONGEST_STEP)
        return path, True

    def _gap_to_boundary(self, point: Array, tangent: Array) -> float:
        """How far the tangent leads before it leaves the feasible region or the range."""
        bounds = np.where(tangent > 0, self._region.upper, self._region.lower)
        moving = np.abs(tangent) > LEAST_TANGENT
        return float(((bounds - point)[moving] / tangent[moving]).min())

    def _step(self, point: Array, tangent: Array, length: float, free: Mask) -> Corrected | None:
        """One step of the predictor and the corrector, or None if it must be shorter."""
        prediction = point + length * tangent
        corrected = self.correct(prediction, tangent, free)
        if corrected is None:
            return None
        turns_sharply = corrected.tangent @ tangent < np.cos(MOST_TURN)
        strays = np.linalg.norm(corrected.point - prediction) > MOST_TURN * length
        outside = (corrected.point < self._region.lower) | (corrected.point > self._region.upper)
        return None if turns_sharply or strays or outside[free].any() else corrected

    def _linearised(self, point: Array, free: Mask) -> tuple[Array, Array]:
        """The residuals and their Jacobian in the free coordinates, each row scaled to norm one.

        It is by central differences, since the input may act through other inputs' formulas and
        through the conserved totals, as well as through the rates.
        """
        widths = DIFFERENCE_WIDTH * np.maximum(np.abs(point), LEAST_COORDINATE)
        shifts = np.diag(widths)[:, free]
        no_shift = np.zeros((len(point), 1))
        with np.errstate(all="ignore"):
            residuals = self._residuals(point[:, None] + np.hstack([no_shift, shifts, -shifts]))
            ahead, behind = np.hsplit(residuals[:, 1:], 2)
            jacobian = (ahead - behind) / (2 * widths[free])
            norms = np.linalg.norm(jacobian, axis=1)
            norms[norms == 0] = 1.0
            return residuals[:, 0] / norms, jacobian / norms[:, None]

    def _residuals(self, points: Array) -> Array:
        """For each point: the rates, and then how far each conserved total is from its start."""
        batch, states = self.runs(points)
        values = batch.values(states)
        rates = np.empty_like(states)
        for row, rate in zip(rates, batch.system.rates, strict=True):
            row[:] = evaluate(rate, values)
        displacements = states - batch.initial
        if self._fixed_weights is not None:
            drifts = self._fixed_weights @ displacements
        else:
            drifts = np.zeros_like(states)
            for share in np.unique(points[INPUT]):
                alike = points[INPUT] == share
                weights = totals(batch[[alike.argmax()]])
                drifts[: len(weights), alike] = weights @ displacements[:, alike]
        return np.vstack([rates[~self.counters], drifts])

    @cached_property
    def _fixed_weights(self) -> Array | None:
        """The weights of the conserved totals, unless they depend on the input."""
        values = self.low + np.array(GENERIC_SHARES) * (self.high - self.low)
        batch = self.model.batch({self.name: values})
        weights = totals(batch[[0]])
        return weights if np.array_equal(weights, totals(batch[[1]])) else None

    @cached_property
    def _typical_sizes(self) -> Array:
        """A column with each state's median size where it is not zero."""
        rows = (np.abs(row[row != 0]) for row in self.known)
        return np.array([np.median(row) if row.size else 1.0 for row in rows])[:, None]

    @cached_property
    def _region(self) -> _Region:
        system = self.model.system
        sizes = self._typical_sizes
        is_share = system.mask(structure(system).logit_rates)
        is_share &= (self.known <= 1 + ON_BOUNDARY).all(axis=1)
        lower = np.where(system.mask(system.signed), -np.inf, 0.0)
        upper = np.where(is_share, np.arcsinh(1 / sizes[:, 0]), np.inf)
        farthest = np.arcsinh(np.abs(self.known) / sizes).max(axis=1) + BEYOND_KNOWN
        return _Region(np.append(lower, 0.0), np.append(upper, 1.0), np.append(farthest, np.inf))


def _tangent(jacobian: Array, free: Mask) -> Array:
    """The Jacobian's null vector: the right singular vector of its least singular value."""
    _, _, right_vectors = np.linalg.svd(jacobian)
    tangent = np.zeros(len(free))
    tangent[free] = right_vectors[-1]
    return tangent
