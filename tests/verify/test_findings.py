"""One cause is one finding, and † follows what we assumed."""

import pytest

from epirepro.base.config import Config
from epirepro.base.errors import InputError
from epirepro.gate.decision import count_causes
from epirepro.papers.paper import load_paper
from epirepro.verify.judge import Judge
from tests.helpers import ROOT

CLAIMS = """\
  true: {where: a, statement: x, holds: beta > 0, finding: aside}
  one: {where: b, statement: x, measure: beta, printed: 0.7, expect: contradicted, finding: rate}
  two: {where: c, statement: y, holds: beta > 0.6, expect: contradicted, finding: rate}
  own:
    {where: d, statement: z, measure: gamma, formula: beta, expect: contradicted, basis: code,
     finding: {kind: notation, instead: i, conclusion: c}}
findings:
  aside: {kind: remark, instead: i, conclusion: c}
  rate: {kind: result, instead: "{{ beta }}, {{ 100*I }}%, {{ S + I }}†", conclusion: c}
sources: {code: A notebook.}
"""


def judge(project, claims):
    project.add_paper(claims)
    project.edit(
        "data/papers/tiny/paper.yaml",
        "until: 100",
        "until: 100, set: {I: {assumed: Not given., range: [0.001, 0.1]}}",
    )
    return Judge(load_paper("tiny"), Config())


def test_claims_share_a_finding_and_results_come_first(project):
    record = judge(project, CLAIMS).record()
    assert [(f["name"], f["claims"]) for f in record["findings"]] == [
        ("rate", ["one", "two"]),
        ("own", ["own"]),
        ("aside", ["true"]),
    ]
    assert count_causes(record["claims"]) == 2
    assert [[row["kind"], row["cause"], row["basis"]] for row in record["claims"]] == [
        ["condition", "aside", "our copy of the text"],
        ["printed", "rate", "our copy of the text"],
        ["condition", "rate", "our copy of the text"],
        ["formula", "own", "the author's code"],
    ]
    assert record["findings"][0]["instead"] == "0.5, 1%†, 1†"


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (
            "finding: rate}",
            "finding: rates}",
            "line 3: claims.one.finding: unknown finding",
        ),
        ("finding: rate}", "finding: aside}", "a remark cannot explain"),
        (", finding: aside", "", "line 9: findings.aside: no claim shows it"),
        ("kind: remark", "kind: result", "line 9: findings.aside: none of its claims has"),
        ("sources: {code", "sources: {image", "claims.own.basis: cite it"),
        ("{{ beta }}", "{{ betta }}", "line 10: findings.rate.instead: unknown name 'betta'"),
        ("kind: notation, instead: i", "kind: notation", "claims.own.finding.instead: this is req"),
    ],
)
def test_a_wrong_finding_is_refused(project, old, new, cause):
    with pytest.raises(InputError, match=cause):
        judge(project, CLAIMS.replace(old, new, 1)).rows()


def test_an_assumed_start_reaches_the_reproduction_number_through_the_total(project):
    claim = "  c: {where: x, statement: y, measure: reproduction_number(), printed: 2.5}"
    assert judge(project, claim).rows()[0]["assumed"] == "I"
    project.edit("data/papers/tiny/models/sir.yaml", "S: 0.99", "S: 1 - I")
    assert Judge(load_paper("tiny"), Config()).rows()[0]["assumed"] == ""


def test_an_assumed_axis_enters_robustness(project):
    """A miss of 0.02 is within 2.5% of any axis longer than 0.8: 3/4 of this range."""
    axis = "{value: [0, 1], assumed: Unseen., range: [0.6, 1.4]}"
    claim = f"  c: {{where: x, statement: y, measure: beta, reading: 0.52, axis: {axis}}}"
    row = judge(project, claim).rows()[0]
    assert (row["verdict"], row["assumed"]) == ("reproduced", "axis")
    assert row["robustness"] == pytest.approx(0.75, abs=0.01)


@pytest.mark.parametrize("paper", sorted(f.name for f in (ROOT / "data/papers").iterdir()))
def test_our_own_findings_keep_the_rules_of_fairness(project, paper):
    spec = Judge(load_paper(paper), Config()).spec
    for name, finding in spec.all_findings.items():
        assert finding.headline and finding.says, name
        assert finding.favourable or finding.kind == "remark", name
