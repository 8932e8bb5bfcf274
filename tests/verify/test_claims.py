"""The judge is right, or says why it does not know."""

from pathlib import Path

import pytest

from epirepro.base.config import Config
from epirepro.papers.paper import load_paper
from epirepro.verify.judge import Judge
from tests.verify.helpers import rightly_judged

PAPERS = ["backward", "births", "counter", "forced", "measles", "pulse", "under", "zero"]


@pytest.mark.parametrize("paper", PAPERS)
@pytest.mark.lengthy
def test_each_claim_gets_the_verdict_in_its_name(judge, paper):
    rows = rightly_judged(judge(paper))
    if paper == "under":
        assert rows["TRUE_dagger"]["assumed"] == "S"
    if paper == "forced":
        assert all("rates change with t" in row["computed"] for row in rows.values())


def test_several_endemic_states_answer_only_where_they_agree(judge):
    claims = {
        "TRUE_exists": "exists(endemic)",
        "OPEN_stable": "stable(endemic)",
        "OPEN_not": "not stable(endemic)",
        "OPEN_value": "value(I, endemic) > 0.01",
        "TRUE_agreed": "value(S + V + I, endemic) == 1",
        "FALSE_only": "only(disease_free, endemic)",
        "TRUE_absent": "when(beta, 1, not exists(endemic) and not stable(endemic))",
        "OPEN_absent": "when(beta, 1, value(I, endemic)) > 0",
        "OPEN_cancelled": "0*value(I, endemic) == 0",
        "TRUE_unchosen": "piecewise(value(I, endemic), beta < 0, 2) == 2",
        "OPEN_chosen": "piecewise(1, value(I, endemic) > 0, 1 + beta) > 0",
    }
    rows = rightly_judged(judge("backward", claims))
    assert "several" in rows["OPEN_stable"]["computed"]
    assert "there is no endemic" in rows["OPEN_absent"]["computed"]


def test_a_continuum_has_no_count(judge):
    claims = {
        "FALSE_three": "equilibria() == 3",
        "TRUE_many": "equilibria() - 1 > 1000",
        "OPEN_printed": {"measure": "equilibria()", "printed": 3},
        "TRUE_none": "endemic_equilibria() == 0",
    }
    assert "continuum" in rightly_judged(judge("under", claims))["OPEN_printed"]["computed"]


def test_a_search_proves_presence_but_not_absence(judge):
    claims = {
        "TRUE_exists": "exists(endemic) and endemic_equilibria() > 0",
        "FALSE_none": "endemic_equilibria() == 0",
        "OPEN_count": "endemic_equilibria() == 1",
        "OPEN_only": "only(disease_free, endemic)",
        "OPEN_absent": "when(beta, 0.001, not exists(endemic))",
    }
    judge("births", claims)
    path = Path("data/papers/births/models/m.yaml")
    text = path.read_text(encoding="utf-8").replace("beta*S*I", "beta*S*I*exp(-I)")
    path.write_text(text, encoding="utf-8")
    rows = rightly_judged(Judge(load_paper("births"), Config()))
    assert "may have missed" in rows["OPEN_absent"]["computed"]


def test_counters_are_set_aside(judge):
    claims = {
        "TRUE_reaches": "reaches(endemic) and only(disease_free, endemic)",
        "TRUE_value": "value(S, endemic) == (gamma + mu + d)/beta",
        "TRUE_resting": "value(rate(I), endemic) == 0",
        "OPEN_value": "value(D, endemic) >= 0",
        "OPEN_limit": {"measure": "limit(D)", "printed": 1, "note": "{{ 2*limit(D) }}"},
    }
    rows = rightly_judged(judge("counter", claims))
    assert "D only counts" in rows["OPEN_value"]["computed"]
    assert rows["OPEN_limit"]["explanation"] == "(no answer: D grows without bound)"


def test_rounding_is_judged_by_the_size_of_the_terms(judge):
    capped = {"events": [{"when": "I > 0.02", "set": {"beta": 0}}]}
    claims = {
        "TRUE_critical": "when(beta, 0.7, when(S, gamma/beta, rate(I) == 0 and rate(I) <= 0))",
        "OPEN_critical": "when(beta, 0.7, when(S, gamma/beta, rate(I) > 0))",
        "FALSE_small": "when(I, 1e-12, rate(I)) == 0",
        "TRUE_turning": "at_peak(rate(I), I) == 0",
        "TRUE_cap": "under(capped, peak(I) <= 0.02 and peak(I) >= 0.02)",
        "OPEN_cap": "under(capped, peak(I) < 0.02 or peak(I) > 0.02)",
        "OPEN_denied": "under(capped, not peak(I) <= 0.02)",
        "FALSE_tie": "when(beta, gamma, beta > gamma)",
        "TRUE_tiny": "at(I, 1000) > 0 and limit(I) == 0",
    }
    rightly_judged(judge("under", claims, capped=capped))


def test_a_scenario_is_measured_with_its_own_events(judge):
    lockdown = {"events": [{"at": 10, "set": {"beta": 0.1}}]}
    claims = {
        "TRUE_before": "under(lockdown, reproduction_number(5)) == 2.5",
        "TRUE_after": "under(lockdown, reproduction_number(20)) == 0.5",
        "TRUE_without": "reproduction_number(20) == 2.5",
        "OPEN_timeless": "under(lockdown, reproduction_number()) > 1",
        "OPEN_formula": {"scenario": "lockdown", "measure": "reproduction_number()", "formula": 1},
        "OPEN_failed": "when(I, -1, peak(I)) > 0",
    }
    rightly_judged(judge("under", claims, lockdown=lockdown))


@pytest.mark.lengthy
def test_theorems_carry_their_samples_everywhere(judge):
    box = {"for_all": {"gamma": [0.05, 0.4]}}
    guessed = {"set": {"beta": {"value": 0.6, "assumed": "x", "range": [0.01, 0.9]}}}
    unsure = box | {"given": "threshold(beta, 0, 0.3) > 0"}
    claims = {
        "TRUE_own": box | {"holds": "under(dist, reproduction_number()) == 0.3/gamma"},
        "TRUE_named": {"for_all": {"beta": [0.4, 0.6]}, "holds": "under(dist, beta) == beta"},
        "TRUE_when": box | {"holds": "when(beta, 2*gamma, under(dist, beta/gamma)) == 2"},
        "TRUE_range": box | {"holds": "threshold(beta, 0.9*gamma, 1.1*gamma) == gamma"},
        "FALSE_guess": box | {"holds": "under(guessed, reproduction_number()) > 1"},
        "OPEN_given": unsure | {"holds": "gamma < 0.3"},
        "TRUE_anyway": unsure | {"holds": "gamma < 0.5"},
    }
    rightly_judged(judge("under", claims, guessed=guessed))


@pytest.mark.parametrize(
    ("measure", "marked"),
    [
        ("under(counts, reproduction_number())", True),
        ("under(counts, when(beta, 1, growth_rate(disease_free)))", True),
        ("under(seeded, reproduction_number())", False),
        ("under(seeded, value(start(I), disease_free))", True),
        ("under(seeded, threshold(beta, I, 1))", True),
        ("under(short, final(I))", True),
        ("under(short, at(I, 5))", False),
    ],
)
def test_the_dagger_follows_an_assumed_input(judge, measure, marked):
    seeded = {"set": {"I": {"value": 0.01, "assumed": "x", "range": [0.001, 0.1]}}}
    short = {"until": {"value": 50, "assumed": "x", "range": [10, 100]}}
    prose = judge("under", seeded=seeded, short=short).prose
    assert prose.filled(f"{{{{ {measure} }}}}", "base").endswith("†") == marked
