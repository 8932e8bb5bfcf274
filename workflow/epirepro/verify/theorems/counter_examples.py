"""Which failures count against a theorem, and the plainest that a second computation confirms."""

from dataclasses import dataclass

import numpy as np

from epirepro.base.numbers import significant
from epirepro.measures.declaration import Effort
from epirepro.measures.evaluator import Evaluator
from epirepro.model.formulas.numeric import Array, Mask
from epirepro.verify.hearing import Hearing, Witness
from epirepro.verify.theorems.theorem import Theorem

# These three are shares of a side.
SMALL_MOVE = 1e-6  # far beyond rounding, and far within the digits that a paper prints
CLEARLY_INSIDE = 2e-5  # nearer to a threshold, two equilibria are within our tolerances
LONG_RUN_INSET = 1e-4  # nearer to a rate or a start of zero, a run may only seem to have settled
MOST_TRIED = 4  # counter-examples that are put to the second computation
TOWARDS_HOME = np.array([0.95, 0.9, 0.8, 0.7, 0.6, 0.5, 0.35, 0.2, 0.1])  # shares of the way
DIGITS = range(1, 10)


def moved(theorem: Theorem, points: Array, towards_centre: bool = True) -> Array:
    """The points after a small move, which also takes them off any degenerate face."""
    box = theorem.box
    shares = box.shares(points)
    # Each side moves by another amount, so that two equal inputs do not stay equal.
    sizes = SMALL_MOVE * np.linspace(1, 0.5, len(shares))[:, None]
    shares = shares + np.where((shares < 0.5) == towards_centre, sizes, -sizes)
    inset = LONG_RUN_INSET if theorem.effort >= Effort.LONG_RUN else sizes
    low, high = box.degenerate_ends
    return box.at(shares.clip(np.where(low, inset, 0), np.where(high, 1 - inset, 1)))


def counting(theorem: Theorem, points: Array) -> Mask:
    """Whether the theorem fails at each point and around it, clearly inside its hypothesis.

    The scenario's own values need only be off the degenerate faces.
    """
    around = [points, moved(theorem, points), moved(theorem, points, towards_centre=False)]
    tested = theorem.tested(np.hstack(around))
    fails, fails_inward, fails_outward = np.split(tested.fails, len(around))
    _, inside_inward, inside_outward = np.split(tested.inside, len(around))
    # At a corner of what is admissible, one of the moves may lead out of it.
    counts = fails & (fails_inward | fails_outward)
    counts &= (fails_inward == inside_inward) & (fails_outward == inside_outward)
    if counts.any() and theorem.claim.given:
        counts[counts] = _clearly_inside(theorem, points[:, counts])
    return np.asarray(counts | (fails & is_own(theorem, points)))


def is_own(theorem: Theorem, points: Array) -> Mask:
    """Whether each point is the scenario's own values, and those are on no degenerate face."""
    box = theorem.box
    own = (points == box.own) & ~box.on_degenerate_face(points)
    return np.asarray(own[theorem.used].all(axis=0))


def _clearly_inside(theorem: Theorem, points: Array) -> Mask:
    """Whether the hypothesis is still met after a step either way along each side."""
    box = theorem.box
    shares = box.shares(points)
    steps = CLEARLY_INSIDE * np.eye(len(shares))[theorem.used]
    around = box.at(np.hstack([shares + step[:, None] for step in (*steps, *-steps)]))
    leaves = box.admits(around) & ~theorem.inside(around)
    return np.asarray(~leaves.reshape(-1, points.shape[1]).any(axis=0))


def nearest_first(theorem: Theorem, points: Array) -> Array:
    box = theorem.box
    offsets = (box.shares(points) - box.shares(box.home))[theorem.used]
    return points[:, np.linalg.norm(offsets, axis=0).argsort(kind="stable")]


@dataclass(frozen=True)
class CounterExample:
    point: Array
    witness: Witness


def confirmed(theorem: Theorem, points: Array, hearing: Hearing) -> CounterExample | None:
    """The first of these counter-examples, made plain if it can be, that has a witness."""
    for index in range(min(points.shape[1], MOST_TRIED)):
        found = points[:, [index]]
        for point in (_in_few_digits(theorem, _near_home(theorem, found)), found):
            if witness := _witness(theorem, point, hearing):
                return CounterExample(point, witness)
    return None


def _near_home(theorem: Theorem, point: Array) -> Array:
    """Each input that can goes back to the scenario's value, and the rest go part of the way."""
    box = theorem.box
    home = box.home
    point = np.where(theorem.used[:, None], point, home)
    while len(away := np.flatnonzero(point != home)):
        one_back = np.where(np.eye(len(home), dtype=bool)[:, away], home, point)
        nearer = _first_counting(theorem, np.hstack([home, one_back]), point)
        if nearer is point:
            break
        point = nearer
    shares = box.shares(point)
    on_the_way = box.at(shares + TOWARDS_HOME * (box.shares(home) - shares))
    return _first_counting(theorem, np.where(point == home, home, on_the_way), point)


def _in_few_digits(theorem: Theorem, point: Array) -> Array:
    box = theorem.box
    rounded = np.array([[significant(value, n) for n in DIGITS] for value in point[:, 0]])
    return _first_counting(theorem, np.where(point == box.home, point, box.clipped(rounded)), point)


def _first_counting(theorem: Theorem, points: Array, otherwise: Array) -> Array:
    counts = counting(theorem, points)
    return points[:, [counts.argmax()]] if counts.any() else otherwise


def _witness(theorem: Theorem, point: Array, hearing: Hearing) -> Witness | None:
    claim = theorem.claim

    def refutation(evaluator: Evaluator) -> str | None:
        if not theorem.truth(claim.given, evaluator).true[0]:
            return None
        evaluator.seen.clear()
        truth = theorem.truth(claim.holds, evaluator)
        return evaluator.evidence(truth, 0) if truth.false[0] else None

    first = refutation(theorem.on(point))
    second = refutation(hearing.second_opinion(theorem.on(point)))
    if not (first and second):
        return None
    box = theorem.box
    as_given = np.array([x.is_as_given(n) for x, n in zip(box.sides, point[:, 0], strict=True)])
    unmoved = all(point[n, 0] == x.own and len(x.scenarios) == 1 for n, x in enumerate(box.sides))
    return Witness({} if unmoved else box.labelled(point, ~as_given), first, second)
