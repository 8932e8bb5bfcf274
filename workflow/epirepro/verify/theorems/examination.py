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
from epirepro.verify.theorems.counter_examples import counting, moved, nearest_first
from epirepro.verify.theorems.samples import Samples
from epirepro.verify.theorems.theorem import Theorem

MOST_CHECKED = 24  # failures of one round that are moved, to see if they last


@dataclass
class Examination:
    theorem: Theorem
    seed: int
    suspects: Array | None = None  # points to try before any other
    exception: str = ""  # a degenerate face on which it fails, though it holds just inside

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
            if not failures.size:
                continue
            failures = nearest_first(self.attacked, np.unique(failures, axis=1))
            chosen = np.linspace(0, failures.shape[1] - 1, MOST_CHECKED).astype(int)
            failures = failures[:, np.unique(chosen)]
            counts = counting(self.attacked, failures)
            if counts.any():
                return failures[:, counts]
            self.exception = self.exception or self._exception(failures)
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

    def _exception(self, failures: Array) -> str:
        theorem = self.attacked
        box = theorem.box
        faces = box.on_degenerate_face(failures) & theorem.used[:, None]
        only_there = faces.any(axis=0) & theorem.tested(moved(theorem, failures)).holds
        if not only_there.any():
            return ""
        index = np.where(only_there, faces.sum(axis=0), np.inf).argmin()
        ends = box.labelled(failures[:, [index]], faces[:, index])
        return " and ".join(f"{name} = {value:g}" for name, value in ends.items())
