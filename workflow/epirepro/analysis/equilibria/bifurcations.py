"""Branches of equilibria along one input, and the points at which they change."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

import numpy as np
from scipy.optimize import brentq

from epirepro.analysis.equilibria.continuation import ON_CURVE, Curve, SteadyProblem
from epirepro.analysis.equilibria.listing import EquilibriumStates, equilibrium_states
from epirepro.analysis.steady.stability import Spectrum, Stability, eigenvalues, stabilities
from epirepro.model.formulas.numeric import Array, Indices
from epirepro.model.model import Model

# The last three are crossings. One is forward or backward if a branch enters the region there.
Kind = Literal["fold", "hopf", "forward", "backward", "crossing"]
NEAR_MIDDLE = 0.4871  # of the range; the very middle may be a special value


@dataclass(frozen=True)
class Landmark:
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
class Diagram:
    branches: list[Branch]
    landmarks: list[Landmark]
    lost: list[float]  # the values past which a branch could not be followed
    values: Array
    sampled: EquilibriumStates  # at `values`
    owners: Indices  # (equilibria, values): the branch of each; -1 for none, or for several


def bifurcation_diagram(model: Model, name: str, values: Array) -> Diagram:
    """Follows each equilibrium found at the `values` of an input over their whole range."""
    sampled = equilibrium_states(model.batch({name: values}))
    owners = np.full(sampled.family.shape, -1)
    slots, runs = np.nonzero(np.isfinite(sampled.states).all(axis=1) & ~sampled.family)
    if not len(runs):
        return Diagram([], [], [], values, sampled, owners)
    # At a special value, such as a rate of zero, other states may count.
    known, counters = sampled.states[slots, :, runs].T, sampled.counters.mean(axis=1) > 0.5
    problem = SteadyProblem(model, name, values.min(), values.max(), known, counters)
    seeds = problem.points(known, values[runs])
    curves = _curves(problem, seeds)
    marked = [_mark(problem, curve) for curve in curves]
    branches = [_branch(problem, c, marks) for c, marks in zip(curves, marked, strict=True)]
    for seed, state, slot, run in zip(seeds.T, known.T, slots, runs, strict=True):
        near = [n for n, curve in enumerate(curves) if curve.passes(seed)]
        if not near:
            near = [len(branches)]
            stability = stabilities(model.batch({name: values[[run]]}), state[:, None])
            branches.append(Branch(values[[run]], state[:, None], stability))
        owners[slot, run] = near[0] if len(near) == 1 else -1
    landmarks: list[Landmark] = []
    seen: list[Array] = []
    for mark in (_directed(mark, curves) for marks in marked for mark in marks):
        if mark.kind != "crossing" or all(np.abs(mark.point - p).max() > 1e-5 for p in seen):
            seen.append(mark.point)
            point = mark.point[:, None]
            value, state = problem.inputs(point).item(), problem.runs(point)[1][:, 0]
            landmarks.append(Landmark(mark.kind, value, state))
    landmarks.sort(key=lambda landmark: landmark.value)
    lost = sorted(float(problem.inputs(c.points)[end]) for c in curves for end in c.lost)
    return Diagram(branches, landmarks, lost, values, sampled, owners)


def _curves(problem: SteadyProblem, seeds: Array) -> list[Curve]:
    """Disease-free ones first. Seeds start from the middle, since a range often ends at a zero."""
    curves: list[Curve] = []
    for seed in seeds.T[np.argsort(np.abs(seeds[-1] - NEAR_MIDDLE), kind="stable")]:
        free = problem.free_at(seed)
        # At the end of the range, a state may be zero on a branch along which it changes.
        alike = (c for c in curves if (c.free == free).all() or seed[-1] in (0, 1))
        if not any(c.passes(seed) for c in alike) and (curve := problem.curve_through(seed)):
            curves.append(curve)
    system = problem.model.system
    infected = np.append(system.is_infected, False)
    return sorted(curves, key=lambda curve: curve.points[infected].sum(axis=0).mean())


@dataclass(frozen=True)
class _Mark:
    kind: Kind
    place: float  # along the curve, counted in points
    point: Array
    unstable_side: float = 0.0  # of a crossing: 1 if a direction turns unstable as the input grows


def _signed_least(factors: Spectrum) -> float:
    """Continuous, and zero where the product is, without the product's overflow."""
    if not factors.all():
        return 0.0
    sizes = np.abs(factors)
    return float(np.sign(np.prod(factors / sizes).real) * sizes.min(initial=1e300))


def _pair_test(spectrum: Spectrum) -> float:
    """Zero where two eigenvalues cancel: at a Hopf point, or at a saddle that is no bifurcation."""
    first, second = np.triu_indices(len(spectrum), 1)
    return _signed_least(spectrum[first] + spectrum[second])


def _spectra(problem: SteadyProblem, points: Array) -> list[Spectrum]:
    return [row[np.isfinite(row)] for row in eigenvalues(*problem.runs(points))]


def _zeros(
    problem: SteadyProblem, curve: Curve, spectra: list[Spectrum], test: Callable[[Spectrum], float]
) -> Iterator[tuple[int, int, float, Array]]:
    """Each change of sign: the points on either side, the share of the way, and the point."""
    tests = np.array([test(spectrum) if len(spectrum) else 0.0 for spectrum in spectra])
    if (curve.points[:, 0] != curve.points[:, -1]).any():
        tests[[0, -1]] = 0.0  # an end may be a crossing, where the sign is rounding error
    for before, after in pairwise(np.flatnonzero(tests).tolist()):
        if np.sign(tests[before]) == np.sign(tests[after]):
            continue
        start, chord = curve.points[:, before], curve.points[:, after] - curve.points[:, before]

        def point_at(share: float, start: Array = start, chord: Array = chord) -> Array:
            guess = start + share * chord
            found = problem.settle(guess, chord / np.linalg.norm(chord), curve.free)
            return guess if found is None else found[0]

        def test_at(share: float, ends: tuple[int, int] = (before, after)) -> float:
            if share in (0, 1):
                return float(tests[ends[int(share)]])
            return test(_spectra(problem, point_at(share)[:, None])[0])

        share = brentq(test_at, 0, 1, xtol=1e-10, disp=False)
        # At a corner of min or max, the sign changes by a jump.
        if abs(test_at(share)) <= 1e-3 * np.abs(tests[[before, after]]).max():
            yield before, after, share, point_at(share)


def _mark(problem: SteadyProblem, curve: Curve) -> list[_Mark]:
    spectra, marks = _spectra(problem, curve.points), []
    for before, after, share, point in _zeros(problem, curve, spectra, _signed_least):
        came, goes = np.diff([curve.points[-1, before], point[-1], curve.points[-1, after]])
        gained = (spectra[after].real > 0).sum() - (spectra[before].real > 0).sum()
        kind: Kind = "fold" if came * goes < 0 else "crossing"
        place = before + share * (after - before)
        marks.append(_Mark(kind, place, point, np.sign(gained * (came + goes))))
    for before, after, share, point in _zeros(problem, curve, spectra, _pair_test):
        spectrum = _spectra(problem, point[:, None])[0]
        if (np.abs(spectrum.real) < 1e-6 * spectrum.imag).any():
            marks.append(_Mark("hopf", before + share * (after - before), point))
    return marks


def _directed(mark: _Mark, curves: list[Curve]) -> _Mark:
    """A crossing is forward if the branch that it bears lies where its parent is unstable."""
    if mark.kind == "crossing":
        for points in (c.points[:, ::order] for c in curves for order in (1, -1)):
            if np.abs(points[:, 0] - mark.point).max() < ON_CURVE / 10 and 0 < points[-1, 0] < 1:
                side = (points[-1, 2] - points[-1, 0]) * mark.unstable_side
                return replace(mark, kind="forward" if side > 0 else "backward") if side else mark
    return mark


def _branch(problem: SteadyProblem, curve: Curve, marks: list[_Mark]) -> Branch:
    count = curve.points.shape[1]
    order = np.argsort([*range(count), *(mark.place for mark in marks)], kind="stable")
    points = np.column_stack([curve.points, *(mark.point for mark in marks)])[:, order]
    batch, states = problem.runs(points)
    at_points = stabilities(batch, states)
    # A landmark or an end has an eigenvalue on the axis, so the point beyond it speaks instead.
    plain = (order > 0) & (order < count - 1)
    stability = [at_points[n if plain[n] else n + 1] for n in range(len(order) - 1)]
    return Branch(problem.inputs(points), states, stability)
