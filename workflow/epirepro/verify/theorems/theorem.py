"""A theorem's hypothesis and conclusion at any points of its box, under one set of conventions."""

from dataclasses import dataclass, replace

import numpy as np

from epirepro.base.numbers import assignments
from epirepro.measures.declaration import Effort
from epirepro.measures.evaluator import Evaluator
from epirepro.measures.margins import MarginEvaluator
from epirepro.measures.measurement import Measurement
from epirepro.measures.scenario_runs import ScenarioRuns
from epirepro.model.formulas.numeric import Array, Mask
from epirepro.solve.ensemble import Engine
from epirepro.verify.claims.spec import ClaimSpec
from epirepro.verify.theorems.box import Box


@dataclass(frozen=True)
class Tested:
    """Points, and what a theorem gives at each."""

    points: Array
    inside: Mask  # it is admissible, and meets the hypothesis
    holds: Mask
    fails: Mask
    margins: Array  # with the axes (parts of the conclusion, points); NaN where there is none


@dataclass
class Theorem:
    claim: ClaimSpec
    box: Box
    evaluator: Evaluator  # it learns which inputs were used, and which conventions
    engine: Engine
    effort: Effort = Effort.ALGEBRA  # the most that a test has taken so far

    def on(self, points: Array) -> Evaluator:
        runs = dict(self.evaluator.runs)
        for name, varied in self.box.varied(points).items():
            runs[name] = ScenarioRuns(runs[name].scenario, self.engine, varied)
        return replace(self.evaluator, runs=runs, seen={}, consulted={}, tentative=False)

    def runs_of(self, evaluator: Evaluator) -> ScenarioRuns:
        return evaluator.runs[self.box.scenarios[0].name]

    def truth(self, condition: str | None, evaluator: Evaluator) -> Measurement:
        """No condition is true everywhere."""
        runs = self.runs_of(evaluator)
        if not condition:
            return Measurement.of(np.ones(len(runs)))
        truth = evaluator.condition(condition, runs)
        self.evaluator.consulted |= evaluator.consulted
        self.effort = max(self.effort, evaluator.effort)
        return truth

    def inside(self, points: Array) -> Mask:
        """Whether each point is admissible and is known to meet the hypothesis."""
        inside = self.box.admits(points)
        if self.claim.given and inside.any():
            inside[inside] = self.truth(self.claim.given, self.on(points[:, inside])).true
        return inside

    def tested(self, points: Array) -> Tested:
        inside = self.inside(points)
        holds = np.zeros_like(inside)
        fails = np.zeros_like(inside)
        if not inside.any():
            return Tested(points, inside, holds, fails, np.empty((0, len(inside))))
        evaluator = MarginEvaluator.like(self.on(points[:, inside]))
        truth = self.truth(self.claim.holds, evaluator)
        holds[inside] = truth.true
        fails[inside] = truth.false
        margins = np.full((len(evaluator.margins), len(inside)), np.nan)
        for row, margin in zip(margins, evaluator.margins, strict=True):
            row[inside] = margin
        return Tested(points, inside, holds, fails, margins)

    @property
    def used(self) -> Mask:
        """By side, whether it bears on the tests so far. One that the claim states always does."""
        used = {name for _, name in self.evaluator.used} | set(self.claim.for_all)
        return np.array([side.name in used for side in self.box.sides])

    def place(self, point: Array, digits: int = 4) -> str:
        return assignments(self.box.labelled(point, self.used), digits)

    @property
    def assumed(self) -> list[str]:
        """The assumed inputs that it used and could not sample."""
        sampled = {(each.name, side.name) for side in self.box.sides for each in side.scenarios}
        runs = self.evaluator.runs
        unsampled = self.evaluator.used - sampled
        return sorted({name for key, name in unsampled if name in runs[key].scenario.assumed})
