"""A search for the inputs at which each part of a conclusion is nearest to failing.

It is a (1 + λ) evolution strategy (Beyer and Schwefel, Natural Computing 1, 2002). It starts from
the samples that have a smaller margin than their neighbours, as in topographical global
optimisation (Törn and Viitanen, Journal of Global Optimization 5, 1994).
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice, zip_longest
from typing import NamedTuple

import numpy as np

from epirepro.measures.declaration import Effort
from epirepro.model.formulas.numeric import Array, Indices
from epirepro.verify.theorems.theorem import Tested, Theorem


class Budget(NamedTuple):
    searchers: int
    offspring: int  # of each searcher, in each round
    rounds: int


BUDGETS = {
    Effort.ALGEBRA: Budget(8, 16, 10),
    Effort.SOLVE: Budget(3, 8, 5),
    Effort.LONG_RUN: Budget(2, 6, 3),
    Effort.FIT: Budget(1, 2, 1),
}
NEIGHBOURS = 8
FIRST_STEP = 0.1  # of a side: about the distance between samples
STEP_FACTORS = (0.15, 3)  # offspring take short and long steps, and the best passes its own on
SHRINKING = 3  # of the step, after a round with no gain


@dataclass
class Searcher:
    part: int  # of the conclusion
    shares: Array
    margin: float
    step: float = FIRST_STEP

    def take_best(self, offspring: Array, margins: Array, steps: Array) -> None:
        best = int(np.nan_to_num(margins, nan=np.inf).argmin())
        if margins[best] < self.margin:
            self.shares = offspring[:, [best]]
            self.margin = margins[best]
            self.step = steps[best]
        else:
            self.step /= SHRINKING


def smallest_margins(
    theorem: Theorem, points: Array, margins: Array, generator: np.random.Generator
) -> Iterator[Tested]:
    """The tests of each round. `margins` are those of the points to start from."""
    box = theorem.box
    used = theorem.used
    budget = BUDGETS[theorem.effort]
    shares = box.shares(points)
    # A part whose margin never changes, such as a count, shows no way down.
    sloping = {
        part: row for part, row in enumerate(margins) if len(np.unique(row[np.isfinite(row)])) > 1
    }
    if not sloping:
        return
    yield theorem.tested(box.at(np.hstack([_downhill(shares, row) for row in sloping.values()])))

    by_part = [
        [Searcher(part, shares[:, [n]], row[n]) for n in _hollows(shares[used], row)]
        for part, row in sloping.items()
    ]
    in_turn = filter(None, chain(*zip_longest(*by_part)))
    searchers = list(islice(in_turn, budget.searchers))
    factors = np.geomspace(*STEP_FACTORS, budget.offspring)
    for _ in range(budget.rounds):
        moves = generator.normal(size=(len(searchers), len(shares), budget.offspring))
        moves *= used[:, None] * factors / np.sqrt(used.sum())
        broods = [
            (each.shares + each.step * move).clip(0, 1)
            for each, move in zip(searchers, moves, strict=True)
        ]
        tested = theorem.tested(box.at(np.hstack(broods)))
        yield tested
        if not tested.inside.any():
            return
        found = np.split(tested.margins, len(searchers), axis=1)
        for each, brood, brood_margins in zip(searchers, broods, found, strict=True):
            each.take_best(brood, brood_margins[each.part], each.step * factors)


def _hollows(shares: Array, margins: Array) -> Indices:
    """The points with a margin that none of their neighbours is below, the lowest first."""
    distances = np.linalg.norm(shares[:, :, None] - shares[:, None], axis=0)
    neighbours = distances.argsort(axis=1, kind="stable")[:, : NEIGHBOURS + 1]
    least_around = np.nan_to_num(margins, nan=np.inf)[neighbours].min(axis=1)
    hollows = np.flatnonzero(margins <= least_around)
    return hollows[margins[hollows].argsort(kind="stable")]


def _downhill(shares: Array, margins: Array) -> Array:
    """The corner towards which a plane through the ranks of the margins falls, and the way there.

    A box with many sides has too many corners to try them all.
    """
    known = np.isfinite(margins)
    ranks = margins[known].argsort(kind="stable").argsort()
    design = np.vstack([np.ones(len(ranks)), shares[:, known]]).T
    slopes = np.linalg.lstsq(design, ranks.astype(float))[0][1:]
    corner = (slopes < 0).astype(float)[:, None]
    lowest = shares[:, [np.nanargmin(margins)]]
    return np.hstack([corner, (corner + lowest) / 2])
