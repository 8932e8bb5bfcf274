"""A paper's findings: each is one cause, with the claims that show it."""

from collections.abc import Callable
from typing import Any

from epirepro.papers.paper import Paper
from epirepro.verify.claims.spec import FINDING_KINDS, ClaimsSpec, scenario_of

TEXTS = ("headline", "says", "instead", "conclusion", "favourable")


def written_findings(
    spec: ClaimsSpec, paper: Paper, fill: Callable[[str, str, tuple[str, ...]], str]
) -> dict[str, dict[str, Any]]:
    """Those that change a result come first. `fill` takes a text, a scenario and a place."""
    written = {}
    for name, finding in spec.causes.items():
        claims = {key: claim for key, claim in spec.claims.items() if spec.cause_of(key) == name}
        first = next(iter(claims))
        scenario = finding.scenario or scenario_of(claims[first], paper)
        place = ("findings", name) if name in spec.findings else ("claims", first, "finding")
        texts = {key: fill(getattr(finding, key), scenario, (*place, key)) for key in TEXTS}
        written[name] = {
            "name": name,
            **finding.model_dump(include={"kind", "credit", "source"}),
            **texts,
            "says": texts["says"] or " ".join(claim.statement for claim in claims.values()),
            "where": "; ".join(dict.fromkeys(claim.where for claim in claims.values())),
            "claims": list(claims),
        }
    return dict(sorted(written.items(), key=lambda item: FINDING_KINDS.index(item[1]["kind"])))
