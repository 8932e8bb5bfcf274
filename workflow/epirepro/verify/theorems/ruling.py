"""The ruling on a theorem."""

from dataclasses import replace

import numpy as np

from epirepro.base.errors import SolveError
from epirepro.measures.evaluator import Evaluator
from epirepro.verify.claims.tolerance import CONTRADICTED, NOT_EVALUATED, REPRODUCED
from epirepro.verify.hearing import Hearing, Ruling
from epirepro.verify.interpretations import Interpretation, disagreement, interpretations
from epirepro.verify.theorems.box import Box
from epirepro.verify.theorems.counter_examples import confirmed
from epirepro.verify.theorems.examination import Examination
from epirepro.verify.theorems.theorem import Theorem

ALL_DIGITS = 10  # a counter-example may need them, and has no more than it needs


def theorem_ruling(hearing: Hearing) -> Ruling:
    claim = hearing.claim
    scenarios = [runs.scenario for runs in hearing.evaluator.runs.values()]
    box = Box(claim, hearing.runs.scenario, scenarios)
    theorem = Theorem(claim, box, hearing.evaluator, hearing.engine)
    documented = f"if {claim.given}, then {claim.holds}" if claim.given else str(claim.holds)
    ranges = (f"{name} in [{low:g}, {high:g}]" for name, (low, high) in claim.for_all.items())
    ruling = Ruling(NOT_EVALUATED, documented, "", f"exact, sampled over {', '.join(ranges)}")
    ours = Examination(theorem, hearing.seed)
    try:
        if ours.counter_examples.size:
            ruling = _under_each_convention(ruling, ours, hearing)
        else:
            ruling = _upheld(ruling, ours, hearing)
    except SolveError as error:
        ruling = replace(ruling, computed=f"no answer: {error}")
    return replace(ruling, assumed=theorem.assumed)


def _upheld(ruling: Ruling, examination: Examination, hearing: Hearing) -> Ruling:
    computed = examination.samples.in_support(hearing.shown)
    if examination.exception:
        computed += f". It can fail at exactly {examination.exception}, and holds just inside"
    return replace(ruling, verdict=REPRODUCED, computed=computed)


def _under_each_convention(ruling: Ruling, ours: Examination, hearing: Hearing) -> Ruling:
    """It is false under our conventions, which accuses nobody if it survives under others."""

    def examination(evaluator: Evaluator) -> Examination:
        if evaluator is hearing.evaluator:
            return ours
        theorem = replace(ours.attacked, evaluator=evaluator)
        return Examination(theorem, hearing.seed, suspects=ours.counter_examples)

    first, *others = interpretations(hearing.evaluator, examination)
    cleared = next((each for each in others if _survives(each.result)), None)
    if cleared is None:
        return _refuted(ruling, ours, hearing)
    differing = cleared.apart_from(first)
    ruling = replace(ruling, convention=" and ".join(each.wording for each in differing))
    if cleared.is_usual and set(differing) <= set(hearing.shown()):
        return _upheld(ruling, cleared.result, hearing)
    return replace(ruling, computed=f"no answer: {_in_dispute(cleared, first)}")


def _survives(examination: Examination) -> bool:
    """A convention under which nothing has an answer clears nobody."""
    return not examination.counter_examples.size and bool(examination.samples.truth.true.any())


def _in_dispute(cleared: Interpretation[Examination], ours: Interpretation[Examination]) -> str:
    place = ours.result.theorem.place(ours.result.counter_examples[:, :1])
    return f"{disagreement(cleared, ours)}. Where it is false, it fails at {place}"


def _refuted(ruling: Ruling, examination: Examination, hearing: Hearing) -> Ruling:
    theorem = examination.attacked
    points = examination.counter_examples
    example = confirmed(theorem, points, hearing)
    if example is None:
        place = theorem.place(points[:, :1])
        raise SolveError(f"a second computation does not confirm that it fails at {place}")
    false = examination.samples.truth.false
    count = f"false in {false.sum()} of {len(false)} samples"
    if not np.any(false):
        count = f"false in a part of the box that {len(false)} samples miss"
    place = theorem.place(example.point, ALL_DIGITS)
    computed = f"{count}. Counter-example: {place} gives {example.witness.first}"
    return replace(ruling, verdict=CONTRADICTED, computed=computed, witness=example.witness)
