"""The places where a false theorem is likely to fail, though no sample shows it.

All the geometry is in shares of the box's sides.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np

from epirepro.measures.declaration import Effort
from epirepro.model.formulas.numeric import Array
from epirepro.verify.theorems.samples import Samples
from epirepro.verify.theorems.search import smallest_margins
from epirepro.verify.theorems.theorem import Tested, Theorem

# Points of each kind, by what one costs. Runs are dear, and algebra is nearly free.
POINTS = {Effort.ALGEBRA: 64, Effort.SOLVE: 32, Effort.LONG_RUN: 24, Effort.FIT: 4}
NEAR_HOME = (1e-3, 0.2)  # the least and the most of a step from the scenario's own values
BISECTIONS = 15  # which find an edge to 3e-5 of a line, well within the least depth
# How far inside the hypothesis, as a share of the line to a point that meets it.
DEPTHS = np.array([3e-2, 3e-3, 3e-4])


def attack(theorem: Theorem, samples: Samples) -> Iterator[Tested]:
    """One round of tests after another, until the caller has its counter-example."""
    box = theorem.box
    generator = np.random.default_rng(samples.seed)
    count = POINTS[theorem.effort]
    home = box.shares(box.home)
    used = np.flatnonzero(theorem.used)

    def varying(shares: Array) -> Array:
        """Points at which only the sides that matter have left home."""
        return np.where(theorem.used[:, None], box.at(shares), box.home)

    def corners() -> Array:
        if 2 ** len(used) > count:
            return generator.integers(2, size=(len(home), count)).astype(float)
        shares = np.zeros((len(home), 2 ** len(used)))
        shares[used] = np.transpose(list(product((0, 1), repeat=len(used))))
        return shares

    def faces(shares: Array) -> Array:
        """Each point is pushed to one face, and the faces take turns."""
        turns = np.arange(shares.shape[1])
        shares[used[turns // 2 % len(used)], turns] = turns % 2
        return shares

    steps = np.geomspace(*NEAR_HOME, count // 3) * generator.normal(size=(len(home), count // 3))
    from_home = faces(np.tile(home, 2 * len(used)))
    anywhere = faces(generator.random((len(home), count // 2)))
    shares = np.hstack([home + steps, from_home, corners(), anywhere])
    landmarks = theorem.tested(np.hstack([box.home, varying(shares)]))
    yield landmarks

    inside = [landmarks.points[:, landmarks.inside], samples.points]
    outside = [landmarks.points[:, ~landmarks.inside], samples.outside]
    if all(np.hstack(kinds).size for kinds in (inside, outside)):
        inner, outer = (box.shares(_some(kinds, count, generator)) for kinds in (inside, outside))
        edge = _edge(theorem, inner, outer)
        # With runs to pay for, each line has one depth. With algebra, it has them all.
        turns = len(DEPTHS) if theorem.effort is Effort.ALGEBRA else 1
        depths = (np.resize(np.roll(DEPTHS, turn), count) for turn in range(turns))
        yield theorem.tested(box.at(np.hstack([edge + each * (inner - edge) for each in depths])))

    if len(samples.met) and samples.evaluator.margins:
        margins = np.array(samples.evaluator.margins)
        yield from smallest_margins(theorem, samples.points, margins, generator)


def _some(kinds: list[Array], count: int, generator: np.random.Generator) -> Array:
    """`count` points, drawn from each kind alike."""
    present = [points for points in kinds if points.size]
    drawn = [generator.choice(points, count // len(present), axis=1) for points in present]
    return np.hstack(drawn)


def _edge(theorem: Theorem, inner: Array, outer: Array) -> Array:
    """By bisection, the last point that meets the hypothesis on each line from inner to outer."""
    for _ in range(BISECTIONS):
        middle = (inner + outer) / 2
        meets = theorem.inside(theorem.box.at(middle))
        inner = np.where(meets, middle, inner)
        outer = np.where(meets, outer, middle)
    return inner
