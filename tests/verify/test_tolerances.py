import numpy as np
import pytest

from epirepro.base.config import Config
from epirepro.base.errors import InputError
from epirepro.papers.paper import load_paper
from epirepro.verify.claims.spec import ClaimSpec
from epirepro.verify.claims.tolerance import tolerance_of
from epirepro.verify.judge import Judge


@pytest.mark.parametrize(
    ("documented", "value", "verdict"),
    [
        ({"printed": "3.65"}, 3.6549, "reproduced"),
        ({"printed": "3.65"}, 3.656, "approximate"),
        ({"printed": "3.65"}, 3.661, "contradicted"),
        ({"printed": "3.650"}, 3.6549, "contradicted"),
        ({"printed": "1,3233e-3"}, 1.32334e-3, "reproduced"),
        ({"printed": "1.3233e-3"}, 1.3235e-3, "contradicted"),
        ({"reading": 0.3}, 0.275, "reproduced"),
        ({"reading": 0.3}, 0.349, "approximate"),
        ({"reading": 0.3}, 0.249, "contradicted"),
        ({"reading": 900, "axis": [0, 1000]}, 880, "reproduced"),
        ({"little_over": 0.2}, 0.22, "reproduced"),
        ({"little_over": 0.2}, 0.199, "approximate"),
        ({"almost": 0.9}, 0.88, "reproduced"),
        ({"almost": 0.9}, 0.901, "approximate"),
        ({"reading": 0.3}, np.nan, "not evaluated"),
        ({"reading": 0.3}, np.inf, "not evaluated"),
    ],
)
def test_the_tolerance_rule(documented, value, verdict):
    claim = ClaimSpec.model_validate({"where": "", "statement": "", "measure": "x", **documented})
    assert tolerance_of(claim).verdicts(np.array([value])) == verdict


def judged(project, keys):
    project.add_paper(f"  c: {{where: x, statement: y, {keys}}}")
    return Judge(load_paper("tiny"), Config()).rows()[0]


# The peak of SIR follows from its first integral, and so does the area under I.
@pytest.mark.parametrize(
    ("condition", "verdict"),
    [
        ("peak(I) == 1 - (1 + log(2.5*0.99))/2.5", "reproduced"),
        ("peak(I) == 1 - (1 + log(2.5))/2.5", "contradicted"),
        ("at_peak(S, I) == gamma/beta", "reproduced"),
        ("at(S, 0.001) < S", "reproduced"),
        ("gamma*total(I) == final(R)", "reproduced"),
        ("waves(I) == 1 and lowest(S) == final(S)", "reproduced"),
        ("when(beta, 2*beta, limit(R)) > limit(R)", "reproduced"),
        ("threshold(beta, 0, 1) == gamma", "reproduced"),
        ("threshold(beta, 0.5, 1) > 0", "not evaluated"),
        ("not threshold(beta, 0.5, 1) > 0", "not evaluated"),
        ("beta < 0 and threshold(beta, 0.5, 1) > 0", "contradicted"),
        ("unstable(disease_free) and not stable(disease_free)", "reproduced"),
        ("reaches(disease_free)", "not evaluated"),  # it ends with no infection, at another state
        ("exists(endemic) or endemic_equilibria() > 0", "contradicted"),
    ],
)
def test_conditions(project, condition, verdict):
    assert judged(project, f"holds: '{condition}'")["verdict"] == verdict


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("measure: finl(I), reading: 0.1", "line 2: claims.c: unknown function 'finl'; did you"),
        ("holds: final(I)", "not a condition"),
        ("holds: peak() > 0", r"write this as peak\(quantity\)"),
        ("holds: beta > 0, expect: contradicted", "explain what does not reproduce"),
        ("measure: beta, reading: 0.1, tolerance: 0.5", "unknown key 'tolerance'"),
        ("holds: beta > 0, figure: fig2", "unknown figure 'fig2'"),
    ],
)
def test_a_wrong_claim_is_refused(project, keys, cause):
    with pytest.raises(InputError, match=cause):
        judged(project, keys)


@pytest.mark.parametrize(
    ("formula", "verdict"), [("beta/gamma", "reproduced"), ("0.99*beta/gamma", "contradicted")]
)
def test_a_formula_may_leave_out_a_population_of_one(project, formula, verdict):
    assert (
        judged(project, f"measure: reproduction_number(), formula: {formula}")["verdict"] == verdict
    )
