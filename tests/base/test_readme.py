"""The README's headline counts follow the verdicts that the gate expects."""

import yaml

from tests.helpers import ROOT


def test_the_readme_counts_the_claims_and_their_causes():
    claims = []
    causes = []
    for file in ROOT.glob("data/papers/*/claims.yaml"):
        paper = yaml.safe_load(file.read_text(encoding="utf-8"))
        claims += paper["claims"].values()
        in_place = [claim.get("finding") for claim in paper["claims"].values()]
        findings = [*paper.get("findings", {}).values(), *in_place]
        kinds = [finding["kind"] for finding in findings if isinstance(finding, dict)]
        causes += [kind for kind in kinds if kind != "remark"]
    untestable = sum("untestable" in claim for claim in claims)
    failing = sum(claim.get("expect") in ("approximate", "contradicted") for claim in claims)
    reproduced = len(claims) - untestable - failing

    readme = " ".join((ROOT / "README.md").read_text(encoding="utf-8").split())
    assert (
        f"Of {len(claims)} claims, {reproduced} reproduce and {untestable} cannot be tested. The "
        f"rest come down to {len(causes)} causes, of which {causes.count('result')} change a result"
    ) in readme
