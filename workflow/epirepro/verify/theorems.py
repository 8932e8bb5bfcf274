"""Test a statement about all parameters on seeded samples that meet its hypothesis."""

from dataclasses import replace

import numpy as np

from epirepro.analysis.stability import feasible
from epirepro.base.errors import SolveError
from epirepro.base.numbers import assignments
from epirepro.solve.sampling import sample
from epirepro.verify.cases import Cases
from epirepro.verify.measure import Measurer
from epirepro.verify.spec import ClaimSpec

DRAWS = 32768
SAMPLES = 200


def sampled_truth(claim: ClaimSpec, measurer: Measurer, base: Cases, seed: int) -> tuple[bool, str]:
    """Whether the claim held on every sample, and the count or a counter-example.

    What we assumed for the scenario is sampled too, so the verdict does not rest on our guess.
    """
    scenario = base.scenario
    scenario.model.require_inputs(*claim.for_all)
    follows = {name for name, formula in scenario.model.inputs.items() if formula.free_symbols}
    assumed = {n: e.range for n, e in scenario.assumed.items() if e.range and n not in follows}
    drawn = replace(base, varied=sample(assumed | claim.for_all, DRAWS, seed))
    meets = feasible(drawn.batch, drawn.batch.initial)
    if claim.given:
        meets &= replace(measurer, seen={}).condition(claim.given, drawn) == 1
    if meets.sum() < SAMPLES:
        raise SolveError(
            f"only {meets.sum()} of {DRAWS} samples meet the hypothesis; {SAMPLES} must"
        )
    cases = replace(base, varied={name: x[meets][:SAMPLES] for name, x in drawn.varied.items()})
    truth = measurer.condition(str(claim.holds), cases)
    if (truth == 0).any():
        run = int((truth == 0).argmax())
        used = {name for _, name in measurer.used}
        inputs = {scenario.shown(n): float(x[run]) for n, x in cases.varied.items() if n in used}
        return False, (
            f"false in {(truth == 0).sum()} of {SAMPLES} samples. Counter-example: "
            f"{assignments(inputs)} gives {measurer.evidence(run)}"
        )
    if np.isnan(truth).any():
        raise SolveError(f"{np.isnan(truth).sum()} of {SAMPLES} samples gave no answer")
    return True, f"true in all {SAMPLES} samples"
