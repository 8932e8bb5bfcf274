"""All that the samples and the attack find against a theorem, under one set of conventions."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from epirepro.base.errors import SolveError
from epirepro.model.formulas.numeric import Array
from epirepro.verify.theorems.attack import attack
from epirepro.verify.theorems.counter_examples import counting, is_own, moved, nearest_first
from epirepro.verify.theorems.samples import Samples
from epirepro.verify.theorems.theorem import Theorem

CHECKED_AT_ONCE = 16  # failures that are moved, to see if they last


@dataclass
class Examination:
    theorem: Theorem
    seed: int
    suspects: Array | None = None  # points to try before any other
    exception: str = ""  # a face on which it fails, though it holds just inside

    @cached_property
    def samples(self) -> Samples:
        return Samples(self.theorem, self.seed)

    @cached_property
    def attacked(self) -> Theorem:
        """Its runs are not counted, since many are meant to be hard."""
        return replace(self.theorem, engine=replace(self.theorem.engine, tally=Counter()))

    @cached_property
    def counter_examples(self) -> Array:
        """Those of the first round that has any, the nearest to the scenario first."""
        for failures in self._failures():
            distinct = np.unique(failures, axis=1)
            lasting = nearest_first(self.attacked, self._without_exceptions(distinct))
            for start in range(0, lasting.shape[1], CHECKED_AT_ONCE):
                points = lasting[:, start : start + CHECKED_AT_ONCE]
                if (counts := counting(self.attacked, points)).any():
                    return points[:, counts]
        return self.theorem.box.home[:, :0]

    def _failures(self) -> Iterator[Array]:
        if self.suspects is not None:
            yield self.suspects
        samples = self.samples
        self.attacked.effort = self.theorem.effort
        yield samples.points[:, samples.truth.false]
        # An attack that cannot be computed decides nothing.
        with suppress(SolveError):
            for tested in attack(self.attacked, samples):
                yield tested.points[:, tested.fails]

    def _without_exceptions(self, failures: Array) -> Array:
        """Note and leave out those on a face of the box that vanish just inside it."""
        theorem = self.attacked
        box = theorem.box
        faces = ((failures == box.low) | (failures == box.high)) & theorem.used[:, None]
        only_there = np.asarray(faces.any(axis=0) & ~is_own(theorem, failures))
        if only_there.any():
            only_there[only_there] = theorem.tested(moved(theorem, failures[:, only_there])).holds
        if only_there.any() and not self.exception:
            simplest = np.where(only_there, faces.sum(axis=0), np.inf).argmin()
            ends = box.labelled(failures[:, [simplest]], faces[:, simplest])
            self.exception = " and ".join(f"{name} = {value:.10g}" for name, value in ends.items())
        return failures[:, ~only_there]
