"""The states that a point's name stands for. `endemic` may be none, one or several."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from epirepro.measures.arithmetic import equal
from epirepro.measures.measurement import Measurement, Why
from epirepro.measures.scenario_runs import ScenarioRuns
from epirepro.model.formulas.numeric import Array, Mask

FORCED = "the rates change with t or by events, and equilibria need constant ones"
SEARCHED = "algebra could not list the equilibria, and a numerical search may have missed some"
SEVERAL = "there are several endemic equilibria, and they differ in this"


@dataclass(frozen=True)
class Point:
    states: Array  # (candidates, states, runs), NaN for none; a run's own come first
    why: Why  # in a run that has no candidate
    absent: Mask  # the runs in which it is proved that there is none

    @property
    def found(self) -> Mask:
        return np.asarray(np.isfinite(self.states).all(axis=1))

    def number(self, measure: Callable[[Array], Measurement]) -> Measurement:
        """The measure of a state, if every candidate gives the same."""
        found = self.found
        result = measure(self.states[0])
        for state, present in zip(self.states[1:], found[1:], strict=True):
            other = measure(state)
            result = result.unless(present & other.missing, other.reasons)
            result = result.unless(present & equal(result, other).false, SEVERAL)
        return result.unless(~found[0], self.why)

    def truth(self, test: Callable[[Array], Measurement]) -> Measurement:
        """Nothing is true of a point that does not exist."""
        return self.number(test).false_in(self.absent)


def unknown_point(cases: ScenarioRuns, why: Why) -> Point:
    return Point(np.full((1, *cases.batch.initial.shape), np.nan), why, np.zeros(len(cases), bool))


def printed_point(name: str, state: Array) -> Point:
    absent = np.asarray(~np.isfinite(state).all(axis=0))
    return Point(state[None], f"the formula of {name} has no finite value here", absent)


def disease_free_point(cases: ScenarioRuns) -> Point:
    found = cases.invasion
    return Point(found.state[None], found.reasons, np.zeros(len(cases), dtype=bool))


def endemic_point(cases: ScenarioRuns) -> Point:
    found, endemic = cases.equilibria, cases.is_endemic
    order = np.argsort(~endemic, axis=0, kind="stable")[: max(1, endemic.sum(axis=0).max())]
    states = np.where(endemic[:, None], found.states, np.nan)
    states = np.take_along_axis(states, order[:, None], axis=0)
    none = f"no endemic equilibrium was found; {SEARCHED}"
    why = np.where(found.complete, "there is no endemic equilibrium", none).astype(object)
    return Point(states, why, found.complete & ~endemic.any(axis=0))


def counted(cases: ScenarioRuns, wanted: Mask) -> Measurement:
    """How many equilibria are `wanted`. Where that is no number, it still has bounds."""
    found, count = cases.equilibria, wanted.sum(axis=0, dtype=float)
    endless = np.asarray((wanted & found.family).any(axis=0))
    result = Measurement.of(count).unless(~found.complete, SEARCHED)
    result = result.unless(endless, "the equilibria form a continuum, which has no count")
    if not result.missing.any():
        return result
    low = np.where(endless & found.complete, np.inf, count)
    high = np.where(result.missing, np.inf, count)
    return Measurement(result.values, result.reasons, result.error, (low, high))
