"""`trace --into` writes claims that the judge reads, and keeps all that was there."""

import pytest
import yaml

from epirepro.base.config import Config, load_config
from epirepro.papers.paper import load_paper
from epirepro.verify.claims.appending import append_claims
from epirepro.verify.judge import Judge
from epirepro.verify.printed.adopt import adopt
from epirepro.verify.printed.pdf import compare_pdf
from tests.helpers import ROOT

STAND_IN = ROOT / "tests/files/printed/sirim_stand_in.pdf"
CLAIMS = "data/papers/sirim/claims.yaml"
PAPER = "data/papers/sirim/paper.yaml"
OLD = "claims:\n  r0: {where: x, statement: y, holds: beta > 0}  # mine\n"


@pytest.mark.lengthy
def test_adopted_claims_are_judged_as_the_print_was_once_the_inputs_are_set(project, monkeypatch):
    project.write("config.yaml", "figures: {skip: [sirim/fig2, sirim/fig3]}\n")
    compared = compare_pdf(STAND_IN, load_paper("sirim"), load_config()[0])  # once, as it is slow
    monkeypatch.setattr("epirepro.verify.printed.adopt.compare_pdf", lambda *_: compared)
    project.write(CLAIMS, OLD)
    said = adopt(STAND_IN, "sirim")
    written = project.read(CLAIMS)
    assert written.startswith(OLD) and "expect: contradicted" in said
    assert "Left as they are" in adopt(STAND_IN, "sirim") and project.read(CLAIMS) == written

    paper = yaml.safe_load(project.read(PAPER))
    advice = yaml.safe_load("\n".join(x for x in said.splitlines() if x.startswith("  ")))
    for name, changes in advice.items():
        scenario = paper["scenarios"][name]
        scenario |= changes | {"set": scenario["set"] | changes.get("set", {})}
    project.write(PAPER, yaml.safe_dump(paper, sort_keys=False))
    record = Judge(load_paper("sirim"), Config(ensembles={"robustness": 8})).record()
    assert record["errors"] == {}
    traced = [row for row in record["claims"] if row["kind"] == "traced"]
    assert {row["figure"] for row in traced} == {"fig4", "fig5"}
    assert {row["figure"] for row in traced if row["verdict"] != "reproduced"} == {"fig5"}


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize("rest", ["", "\n\n# Ours, ação\nanswers: {}\n"])
def test_claims_go_at_the_end_of_their_section(tmp_path, newline, rest):
    file = tmp_path / "claims.yaml"
    start = "# Top\nclaims:\n    a:\n      where: x  # mine"
    file.write_text(start + rest, encoding="cp1252", newline=newline)
    assert append_claims(file, {"b": {"where": "y: z"}}, {"c": {"where": "w"}})
    added = "\n    b:\n      where: 'y: z'\n    # c:\n    #   where: w"
    expected = start + added + (rest or "\n")
    assert file.read_bytes() == expected.replace("\n", newline).encode("cp1252")


def test_claims_in_braces_are_left_alone(tmp_path):
    file = tmp_path / "claims.yaml"
    file.write_text("claims: {a: {where: x}}\n", encoding="utf-8")
    assert not append_claims(file, {"b": {"where": "y"}}, {})
    assert file.read_text(encoding="utf-8") == "claims: {a: {where: x}}\n"
