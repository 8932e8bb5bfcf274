"""A paper's findings: each is one fault or remark, with the claims that show it."""

from epirepro.papers.paper import Paper
from epirepro.verify.claims.spec import ClaimsSpec, scenario_of
from epirepro.verify.prose import Prose
from epirepro.verify.records import WrittenFinding


def written_finding(name: str, spec: ClaimsSpec, paper: Paper, prose: Prose) -> WrittenFinding:
    finding = spec.all_findings[name]
    claims = {key: claim for key, claim in spec.claims.items() if spec.finding_of(key) == name}
    first = next(iter(claims))
    scenario = finding.scenario or scenario_of(claims[first], paper)
    place = ("findings", name) if name in spec.findings else ("claims", first, "finding")

    def filled(key: str) -> str:
        return prose.filled(getattr(finding, key), scenario, *place, key)

    return WrittenFinding(
        name=name,
        kind=finding.kind,
        credit=finding.credit,
        source=finding.source,
        headline=filled("headline"),
        says=filled("says") or " ".join(claim.statement for claim in claims.values()),
        instead=filled("instead"),
        conclusion=filled("conclusion"),
        favourable=filled("favourable"),
        where="; ".join(dict.fromkeys(claim.where for claim in claims.values())),
        claims=list(claims),
    )
