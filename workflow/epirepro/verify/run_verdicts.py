"""The verdict on a claim in each of many runs. Robustness and support are built on this."""

from dataclasses import dataclass

from epirepro.measures.evaluator import Evaluator
from epirepro.measures.measurement import Measurement
from epirepro.measures.scenario_runs import ScenarioRuns
from epirepro.model.formulas.numeric import Array
from epirepro.verify.claims.spec import ClaimSpec
from epirepro.verify.claims.tolerance import VerdictArray, exact_verdicts, tolerance_of
from epirepro.verify.traced import traced_distance


@dataclass(frozen=True)
class RunVerdicts:
    """A verdict for each run, and the number or the truth that it rests on."""

    verdicts: VerdictArray
    measured: Measurement


def run_verdicts(
    claim: ClaimSpec, evaluator: Evaluator, runs: ScenarioRuns, stretch: Array | float = 1.0
) -> RunVerdicts:
    """For a number, a curve or a condition. `stretch` scales the axis of a reading."""
    if claim.holds:
        truth = evaluator.condition(claim.holds, runs)
        return RunVerdicts(exact_verdicts(truth.values), truth)
    if claim.traced:
        measured = traced_distance(claim, evaluator, runs)
    else:
        measured = evaluator.number(str(claim.measure), runs)
    verdicts = tolerance_of(claim).verdicts(measured.values, stretch, measured.error)
    return RunVerdicts(verdicts, measured)
