"""From a sample at which a formula fails, to a witness as near to the paper's inputs as we find."""

from dataclasses import dataclass
from math import isclose

import numpy as np

from epirepro.base.numbers import assignments
from epirepro.measures.evaluator import Evaluator
from epirepro.measures.rounding import OF_INPUT
from epirepro.model.formulas.expressions import TIME
from epirepro.verify.formulas.comparison import Comparison
from epirepro.verify.formulas.draws import rounded
from epirepro.verify.formulas.samples import Drawn, Samples, Space, now, taken
from epirepro.verify.formulas.sides import Sides, second_sides
from epirepro.verify.hearing import Witness

MOST_TRIED = 3  # failing samples
# A nudge of this share leaves a real gap as it is, and gives rounding errors a new value.
NUDGE = 1e-7
SAME_GAP = 0.1  # the share of the gap by which two computations may differ
NEARBY = 10  # samples
FEWER_DIGITS = (1, 2)
SHOWN_DIGITS = 6


@dataclass(frozen=True)
class WitnessSearch:
    space: Space
    evaluator: Evaluator
    candidates: int  # endemic states or thresholds that a witness must have
    following: set[str]  # the inputs that follow a relation which the claim does not state

    def first(self, samples: Samples, comparison: Comparison) -> Witness | None:
        failing = np.flatnonzero(comparison.accusing)
        nearest_first = failing[np.argsort(self._distances(samples)[failing], kind="stable")]
        for sample in nearest_first[:MOST_TRIED]:
            drawn = taken(samples.drawn, np.array([sample]))
            if self._is_steady(drawn) and (witness := self._near(drawn)):
                return witness
        return None

    def holds_nearby(self, samples: Samples, comparison: Comparison) -> bool:
        """Whether the formula fails at none of the samples that are nearest to the scenario."""
        nearest = np.argsort(self._distances(samples), kind="stable")[:NEARBY]
        return not comparison.accusing[nearest].any()

    def _near(self, drawn: Drawn) -> Witness | None:
        inputs = self.space.model.inputs
        own_inputs = {name: value for name, value in drawn.items() if name not in inputs}
        for simple in ({}, own_inputs):
            if self._fails(simple) and (witness := self._confirmed(self._simplified(simple))):
                return witness
        return self._confirmed(self._simplified(drawn)) or self._confirmed(drawn)

    def _distances(self, samples: Samples) -> np.ndarray:
        own = self.space.model.values
        moved = [samples.drawn[name] / own[name] for name in samples.drawn if own.get(name)]
        return np.asarray(np.abs(np.log(np.abs([np.ones(len(samples)), *moved]))).sum(axis=0))

    def _failure(self, drawn: Drawn) -> Comparison | None:
        samples = self.space.at(drawn)
        if not (samples.admissible[0] and self.space.meets_hypothesis(samples)[0]):
            return None
        comparison = Sides(self.space, samples, self.evaluator).compared()
        fails = comparison.accusing[0] and comparison.candidates[0] >= self.candidates
        return comparison if fails else None

    def _fails(self, drawn: Drawn) -> bool:
        return self._failure(drawn) is not None

    def _is_steady(self, drawn: Drawn) -> bool:
        first = self._failure(drawn)
        steps = NUDGE * np.linspace(1, 2, len(drawn))
        nudged = {x: drawn[x] * (1 + step) for x, step in zip(drawn, steps, strict=True)}
        second = self._failure(nudged) if first else None
        return bool(first and second and _same_gap(first, second))

    def _simplified(self, drawn: Drawn) -> Drawn:
        """Each value goes back to the scenario's, or else loses digits, while the formula fails."""
        for name in reversed(list(drawn)):
            without = {other: value for other, value in drawn.items() if other != name}
            if self._fails(without):
                drawn = without
        for name in list(drawn):
            shorter = ({**drawn, name: rounded(drawn[name], digits)} for digits in FEWER_DIGITS)
            drawn = next(filter(self._fails, shorter), drawn)
        return drawn

    def _confirmed(self, drawn: Drawn) -> Witness | None:
        samples = self.space.at(drawn)
        first = self._failure(drawn)
        second = second_sides(self.space, samples, self.evaluator).compared()
        if first is None or not (second.accusing[0] and _same_gap(first, second)):
            return None
        changed = self._changed(samples)
        place = assignments(changed, SHOWN_DIGITS)
        if not changed:
            place = "the scenario's own inputs"
        return Witness(changed, f"at {place}, {first.text(0)}", second.text(0))

    def _changed(self, samples: Samples) -> dict[str, float]:
        """By label, what differs from the scenario, or has no value there."""
        space = self.space
        changed = {}
        for name in (self.following | samples.runs.varied.keys()) & space.model.inputs.keys():
            value = float(samples.runs.batch.values()[name][0])
            if not isclose(value, space.model.values[name], rel_tol=OF_INPUT):
                changed[f"{name}(0)" if name in space.states else name] = value
        moved = [state for state in space.states if now(state) in samples.drawn]
        others = [*space.symbols, *(space.states if moved else [])]
        if TIME.name in samples.drawn:
            others.append(TIME.name)
        return dict(sorted(changed.items())) | {x: float(samples.values[x][0]) for x in others}


def _same_gap(first: Comparison, second: Comparison) -> bool:
    part, ours, printed = first.worst(0)
    candidate = second.nearest(0)
    again = second.ours[candidate, part, 0] - second.printed[candidate, part, 0]
    return bool(abs(again - (ours - printed)) <= SAME_GAP * abs(ours - printed))
