"""How far each part of a condition is from failing, so that a search can make for that place."""

import ast
from dataclasses import dataclass, field, fields
from typing import Self

import numpy as np

from epirepro.measures.arithmetic import EQUAL, equal
from epirepro.measures.declaration import Effort
from epirepro.measures.evaluator import Evaluator
from epirepro.measures.measurement import Measurement
from epirepro.measures.rounding import OF_SOLVE
from epirepro.measures.scenario_runs import ScenarioRuns
from epirepro.model.formulas.numeric import Array

BLURRED = "two numbers differ by less than our tolerance, so we cannot tell if they are the same"
UNSETTLED = "the run ends so near that it may still be on its way"
# A slow run that seems settled may be this share from its limit: some tens of our tolerance.
STILL_SETTLING = 30 * EQUAL


@dataclass
class MarginEvaluator(Evaluator):
    """It notes a margin for each part of a condition: by run, the less, the nearer to failing.

    A search ends beside a bifurcation, where two states are as near as one likes. So a part that
    says that two things differ has no answer where only a tolerance makes them the same.
    """

    margins: list[Array] = field(default_factory=list)

    @classmethod
    def like(cls, other: Evaluator) -> Self:
        return cls(**{each.name: getattr(other, each.name) for each in fields(Evaluator)})

    def _link(
        self, sign: ast.cmpop, left: Measurement, right: Measurement, denied: bool
    ) -> Measurement:
        truth = super()._link(sign, left, right, denied)
        gap = right.values - left.values
        if not isinstance(sign, ast.Eq | ast.NotEq):
            wants_less = isinstance(sign, ast.Lt | ast.LtE) != denied
            self.margins.append(gap if wants_less else -gap)
            return truth
        beyond_rounding = np.maximum(np.abs(gap) - left.error - right.error, 0)
        if isinstance(sign, ast.Eq) != denied:
            self.margins.append(-beyond_rounding)
            nearly = np.abs(gap) < STILL_SETTLING * np.abs(left.values)
            return truth.unless(equal(left, right).false & nearly & self._is_long_run, UNSETTLED)
        self.margins.append(beyond_rounding)
        return truth.unless(equal(left, right).true & (beyond_rounding > 0), BLURRED)

    def _logic(self, tree: ast.expr, runs: ScenarioRuns, denied: bool = False) -> Measurement:
        truth = super()._logic(tree, runs, denied)
        match tree:
            case ast.Call(func=ast.Name(id="stable" | "unstable" | "reaches" as name), args=[at]):
                # A run stops reaching a point, at the latest, where that loses its stability.
                growth = self._aside(f"growth_rate({ast.unparse(at)})", runs)
                self.margins.append(growth if (name == "unstable") != denied else -growth)
                if name == "reaches":
                    return _clear_arrival(truth, growth, denied)
        return truth

    @property
    def _is_long_run(self) -> bool:
        return self.effort >= Effort.LONG_RUN

    def _aside(self, text: str, runs: ScenarioRuns) -> Array:
        """A number that only guides, so the verdict neither quotes it nor rests on it."""
        aside = Evaluator(self.runs, self.scopes, conventions=self.conventions)
        return aside.number(text, runs).values


def _clear_arrival(reached: Measurement, growth: Array, denied: bool) -> Measurement:
    """No answer where only our tolerance would make `reaches` go against a claim."""
    if not reached.evidence:
        return reached
    _, distance = reached.evidence
    if denied:
        elsewhere = (growth > 0) | (distance.values > OF_SOLVE)
        return reached.unless(reached.true & elsewhere, BLURRED)
    approaching = (growth < 0) & (distance.values < STILL_SETTLING)
    return reached.unless(reached.false & approaching, UNSETTLED)
