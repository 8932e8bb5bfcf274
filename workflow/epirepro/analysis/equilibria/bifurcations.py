"""Branches of equilibria along one input, and the bifurcations on them.

A bifurcation is located as the zero of a test function of the Jacobian's eigenvalues. See
Kuznetsov (2004), "Elements of Applied Bifurcation Theory", chapter 10.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

import numpy as np
from scipy.optimize import brentq

from epirepro.analysis.equilibria.continuation import (
    INPUT,
    ON_CURVE,
    STATES,
    Continuation,
    EquilibriumCurve,
)
from epirepro.analysis.equilibria.listing import EquilibriumStates, equilibrium_states
from epirepro.analysis.steady.stability import Spectrum, Stability, eigenvalues, stabilities
from epirepro.model.formulas.numeric import Array, Indices
from epirepro.model.model import Model

# The last three are branch points. One is forward or backward if a branch enters the region there.
Kind = Literal["fold", "hopf", "forward", "backward", "crossing"]
TestFunction = Callable[[Spectrum], float]

NO_OWNER = -1
NEAR_MIDDLE = 0.4871  # of the range; the very middle may be a special value
ROOT_TOLERANCE = 1e-10  # as a share of a step, which is finer than the corrector resolves
# At a true zero, a test function is below this share of its values on either side. At a corner of
# min or max it changes sign by a jump, and stays large.
TRUE_ZERO = 1e-3
ON_IMAGINARY_AXIS = 1e-6  # the largest ratio of a Hopf pair's real part to its imaginary part
# Two curves that meet both find their branch point, and agree on it far better than this.
SAME_BRANCH_POINT = 1e-5
ENDS_AT_BRANCH_POINT = ON_CURVE / 10  # an end is extrapolated, and so less exact
# An end's neighbour may all but coincide with it, so the next point shows where the curve goes.
CLEAR_OF_END = 2
NO_FACTORS = 1e300  # the size of a test function with no factors, which is never zero


@dataclass(frozen=True)
class Landmark:
    """A bifurcation, with the value of the input and the equilibrium there."""

    kind: Kind
    value: float
    state: Array


@dataclass(frozen=True)
class Branch:
    """A connected curve, in order. An equilibrium that lies on none is a branch of one point."""

    values: Array
    states: Array  # (states, points)
    stability: list[Stability]  # from each point to the next


@dataclass(frozen=True)
class BifurcationDiagram:
    """A bifurcation diagram, and the equilibria from which its branches were followed."""

    branches: list[Branch]
    landmarks: list[Landmark]
    lost: list[float]  # the values past which a branch could not be followed
    values: Array
    sampled: EquilibriumStates  # at `values`
    owners: Indices  # (equilibria, values): the branch of each; NO_OWNER for none, or for several


@dataclass(frozen=True)
class _Zero:
    """A zero of a test function, between two points of a curve."""

    before: int
    after: int
    place: float  # along the curve, counted in points
    point: Array


@dataclass(frozen=True)
class _Bifurcation:
    """A landmark in the coordinates of the continuation."""

    kind: Kind
    place: float
    point: Array
    unstable_side: float = 0.0  # of a crossing: 1 if a direction turns unstable as the input grows


def bifurcation_diagram(model: Model, name: str, values: Array) -> BifurcationDiagram:
    """Follows each isolated equilibrium at the `values` of an input over their whole range."""
    sampled = equilibrium_states(model.batch({name: values}))
    owners = np.full(sampled.family.shape, NO_OWNER)
    isolated = np.isfinite(sampled.states).all(axis=1) & ~sampled.family
    slots, runs = np.nonzero(isolated)
    if not len(runs):
        return BifurcationDiagram([], [], [], values, sampled, owners)

    known = sampled.states[slots, :, runs].T
    # At a special value, such as a rate of zero, other states may only count. So most runs decide.
    counters = sampled.counters.mean(axis=1) > 0.5
    continuation = Continuation(model, name, values.min(), values.max(), known, counters)
    seeds = continuation.points(known, values[runs])
    curves = _curves(continuation, seeds)

    branches = []
    bifurcations = []
    for curve in curves:
        spectra = _spectra(continuation, curve.points)
        on_curve = list(_folds_and_crossings(continuation, curve, spectra))
        on_curve += _hopf_points(continuation, curve, spectra)
        branches.append(_branch(continuation, curve, on_curve))
        bifurcations += [_with_direction(bifurcation, curves) for bifurcation in on_curve]

    for seed, state, slot, run in zip(seeds.T, known.T, slots, runs, strict=True):
        passing = [number for number, curve in enumerate(curves) if curve.passes(seed)]
        if len(passing) == 1:
            owners[slot, run] = passing[0]
        elif not passing:
            owners[slot, run] = len(branches)
            stability = stabilities(model.batch({name: values[[run]]}), state[:, None])
            branches.append(Branch(values[[run]], state[:, None], stability))

    landmarks = _landmarks(continuation, bifurcations)
    lost = [float(continuation.inputs(curve.points)[end]) for curve in curves for end in curve.lost]
    return BifurcationDiagram(branches, landmarks, sorted(lost), values, sampled, owners)


def _curves(continuation: Continuation, seeds: Array) -> list[EquilibriumCurve]:
    """Each curve through the seeds, once, and the least infected first."""
    curves: list[EquilibriumCurve] = []
    # A range often ends at a special value, such as zero, so the seeds in its middle go first.
    order = np.argsort(np.abs(seeds[INPUT] - NEAR_MIDDLE), kind="stable")
    for seed in seeds.T[order]:
        free = continuation.free_at(seed)
        # At the end of the range, a state may be zero on a branch along which it changes.
        at_range_end = seed[INPUT] in (0, 1)
        candidates = (curve for curve in curves if at_range_end or (curve.free == free).all())
        if any(curve.passes(seed) for curve in candidates):
            continue
        if new_curve := continuation.curve_through(seed):
            curves.append(new_curve)
    infected = continuation.model.system.is_infected
    return sorted(curves, key=lambda curve: curve.points[STATES][infected].sum(axis=0).mean())


def _product_test(factors: Spectrum) -> float:
    """The least factor's size, with the sign of the product, which itself might overflow.

    Of the eigenvalues, it is zero where the determinant is: at a fold or a branch point.
    """
    if not factors.all():
        return 0.0
    sizes = np.abs(factors)
    sign = np.sign(np.prod(factors / sizes).real)
    return float(sign * sizes.min(initial=NO_FACTORS))


def _hopf_test(spectrum: Spectrum) -> float:
    """Zero where two eigenvalues add up to zero: at a Hopf point, or at a neutral saddle."""
    first, second = np.triu_indices(len(spectrum), 1)
    return _product_test(spectrum[first] + spectrum[second])


def _spectra(continuation: Continuation, points: Array) -> list[Spectrum]:
    """The eigenvalues at each point; none where there is no Jacobian."""
    return [row[np.isfinite(row)] for row in eigenvalues(*continuation.runs(points))]


def _zeros(
    continuation: Continuation, curve: EquilibriumCurve, spectra: list[Spectrum], test: TestFunction
) -> Iterator[_Zero]:
    """Each place along the curve at which the test function passes through zero."""
    tests = np.array([test(spectrum) if len(spectrum) else 0.0 for spectrum in spectra])
    if not curve.closed:
        tests[[0, -1]] = 0.0  # an end may be a crossing, where the sign is rounding error
    for before, after in pairwise(np.flatnonzero(tests).tolist()):
        if np.sign(tests[before]) == np.sign(tests[after]):
            continue
        if zero := _zero_between(continuation, curve, test, tests, before, after):
            yield zero


def _zero_between(
    continuation: Continuation,
    curve: EquilibriumCurve,
    test: TestFunction,
    tests: Array,
    before: int,
    after: int,
) -> _Zero | None:
    """The zero between two points whose `tests` differ in sign, by Brent's method on the chord."""
    start = curve.points[:, before]
    chord = curve.points[:, after] - start

    def point_at(share: float) -> Array:
        prediction: Array = start + share * chord
        corrected = continuation.correct(prediction, chord / np.linalg.norm(chord), curve.free)
        return prediction if corrected is None else corrected.point

    def test_at(share: float) -> float:
        # The ends keep their values, since a fresh correction might change a sign.
        if share in (0, 1):
            return float(tests[after if share else before])
        return test(_spectra(continuation, point_at(share)[:, None])[0])

    share = brentq(test_at, 0, 1, xtol=ROOT_TOLERANCE, disp=False)
    if abs(test_at(share)) <= TRUE_ZERO * np.abs(tests[[before, after]]).max():
        return _Zero(before, after, before + share * (after - before), point_at(share))
    return None


def _folds_and_crossings(
    continuation: Continuation, curve: EquilibriumCurve, spectra: list[Spectrum]
) -> Iterator[_Bifurcation]:
    """Where a real eigenvalue passes through zero. At a fold, the input turns back."""
    for zero in _zeros(continuation, curve, spectra, _product_test):
        change_before = zero.point[INPUT] - curve.points[INPUT, zero.before]
        change_after = curve.points[INPUT, zero.after] - zero.point[INPUT]
        kind: Kind = "fold" if change_before * change_after < 0 else "crossing"
        unstable_before = (spectra[zero.before].real > 0).sum()
        unstable_after = (spectra[zero.after].real > 0).sum()
        side = np.sign((unstable_after - unstable_before) * (change_before + change_after))
        yield _Bifurcation(kind, zero.place, zero.point, side)


def _hopf_points(
    continuation: Continuation, curve: EquilibriumCurve, spectra: list[Spectrum]
) -> Iterator[_Bifurcation]:
    """Where a complex pair crosses the imaginary axis. A neutral saddle is no bifurcation."""
    for zero in _zeros(continuation, curve, spectra, _hopf_test):
        spectrum = _spectra(continuation, zero.point[:, None])[0]
        if (np.abs(spectrum.real) < ON_IMAGINARY_AXIS * spectrum.imag).any():
            yield _Bifurcation("hopf", zero.place, zero.point)


def _with_direction(bifurcation: _Bifurcation, curves: list[EquilibriumCurve]) -> _Bifurcation:
    """Names a crossing from which a new branch enters the feasible region.

    It is forward if the new branch lies where the old one is unstable, and otherwise backward.
    """
    if bifurcation.kind != "crossing":
        return bifurcation
    for curve in curves:
        for points in (curve.points, curve.points[:, ::-1]):
            end = points[:, 0]
            ends_here = np.abs(end - bifurcation.point).max() < ENDS_AT_BRANCH_POINT
            if not (ends_here and 0 < end[INPUT] < 1):
                continue
            heading = points[INPUT, CLEAR_OF_END] - end[INPUT]
            towards_unstable = heading * bifurcation.unstable_side
            if towards_unstable == 0:
                return bifurcation
            return replace(bifurcation, kind="forward" if towards_unstable > 0 else "backward")
    return bifurcation


def _landmarks(continuation: Continuation, bifurcations: list[_Bifurcation]) -> list[Landmark]:
    """The bifurcations in the model's units and in order, with each crossing once."""
    landmarks = []
    seen: list[Array] = []
    for bifurcation in bifurcations:
        point = bifurcation.point
        is_new = all(np.abs(point - other).max() > SAME_BRANCH_POINT for other in seen)
        if is_new or bifurcation.kind != "crossing":
            seen.append(point)
            value = continuation.inputs(point[:, None]).item()
            _, states = continuation.runs(point[:, None])
            landmarks.append(Landmark(bifurcation.kind, value, states[:, 0]))
    return sorted(landmarks, key=lambda landmark: landmark.value)


def _branch(
    continuation: Continuation, curve: EquilibriumCurve, bifurcations: list[_Bifurcation]
) -> Branch:
    """The curve in the model's units, with its bifurcations among its points."""
    count = curve.points.shape[1]
    places = [*range(count), *(bifurcation.place for bifurcation in bifurcations)]
    order = np.argsort(places, kind="stable")
    points = np.column_stack([curve.points, *(bifurcation.point for bifurcation in bifurcations)])
    points = points[:, order]
    batch, states = continuation.runs(points)
    at_points = stabilities(batch, states)
    # A bifurcation or an end may have an eigenvalue on the axis, so the next point decides there.
    regular = (order > 0) & (order < count - 1)
    stability = [at_points[n if regular[n] else n + 1] for n in range(len(order) - 1)]
    return Branch(continuation.inputs(points), states, stability)
