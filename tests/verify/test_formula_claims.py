"""A formula is compared with the model's numbers, at inputs that keep what the model keeps."""

import pytest

from epirepro.measures.conventions import Jacobian
from tests.verify.helpers import rightly_judged

R0 = "reproduction_number()"


def claim(measure, formula, **more):
    return {"measure": measure, "formula": formula, **more}


@pytest.mark.parametrize(
    "paper",
    [
        "typed_total",
        "derived_total",
        "two_totals",
        "share_above_one",
        "testing_formula",
    ],
)
def test_the_hard_formulas_have_their_answers(judge, paper):
    rightly_judged(judge(paper))


def test_equal_rates_stay_apart_and_a_rate_of_zero_moves(judge):
    verdicts = {row["claim"]: row["verdict"] for row in judge("coincident_values").rows()}
    assert verdicts == {
        "TRUE_equal": "reproduced",
        "TRUE_novax": "reproduced",
        "FALSE_novax": "not evaluated",  # it is R0 before anyone is vaccinated
        "FALSE_swapped": "contradicted",
    }


def test_a_witness_changes_few_inputs_and_keeps_the_total(judge):
    claims = {
        "FALSE_own": claim(R0, "gamma/beta"),
        "FALSE_far": claim(R0, "min(beta, 1)/gamma"),
        "FALSE_size": claim(R0, "beta*N/(1000*gamma)"),
        "FALSE_slight": claim(R0, "beta/(gamma + 1e-7)"),
        "TRUE_given": claim(R0, "min(beta, 1)/gamma", given="beta < 1"),
        "OPEN_never": claim(R0, "1", given="beta == gamma and beta < 0"),
    }
    paper = judge("typed_total", claims)
    rightly_judged(paper)
    assert paper.ruling("FALSE_own").witness.inputs == {}
    far = paper.ruling("FALSE_far").witness.inputs
    assert list(far) == ["beta"]
    assert far["beta"] > 1
    size = paper.ruling("FALSE_size").witness.inputs
    assert size["S(0)"] + size["I(0)"] == pytest.approx(size["N"])


def test_a_relation_that_the_scenario_keeps_is_not_held_against_a_formula(judge):
    formula = "beta*(mu + omega + eps*nu)/((gamma + mu)*(mu + omega + nu))"
    claims = {"OPEN_balanced": claim(R0, formula), "FALSE_anyway": claim(R0, f"2*{formula}")}
    rows = rightly_judged(judge("coincident_values", claims))
    assert "substitute: {b: mu}" in rows["OPEN_balanced"]["computed"]


def test_a_jacobian_may_be_full_or_reduced(judge):
    reduced = {"substitute": {"R": "1 - S - I"}}
    claims = {
        "TRUE_full": claim("eigenvalues(disease_free)", ["beta - gamma", 0, "-xi"]),
        "TRUE_short": claim("eigenvalues(disease_free)", ["-xi", "beta - gamma"]),
        "TRUE_reduced": claim("determinant(disease_free)", "xi*(gamma - beta)", **reduced),
        "FALSE_reduced": claim("determinant(disease_free)", 0, **reduced),
        "FALSE_root": claim("eigenvalues(disease_free)", ["-xi", 0, "beta + gamma"]),
    }
    paper = judge("dropped_eigenvalue", claims)
    rows = rightly_judged(paper)
    assert Jacobian.FULL.wording in rows["TRUE_full"]["convention"]
    assert Jacobian.REDUCED in paper.ruling("TRUE_reduced").shown


def test_a_threshold_under_a_square_root(judge):
    squared = "a^2*m*b*c/(r*g)"
    claims = {
        "TRUE_root": claim("threshold(u)", f"1 - 1/sqrt({squared})"),
        "FALSE_no_root": claim("threshold(u)", f"1 - 1/({squared})"),
    }
    rightly_judged(judge("share_above_one", claims))


def test_a_solution_is_compared_with_a_run(judge):
    growth = "start(I)*exp((beta - gamma)*t)"
    claims = {
        "TRUE_early": claim("solution(I)", growth, substitute={"S": "N"}),
        "FALSE_always": claim("solution(I)", growth),
        "TRUE_orbit": claim("solution(S)", "start(S)*exp(-beta*R/(gamma*N))"),
    }
    rightly_judged(judge("typed_total", claims))
