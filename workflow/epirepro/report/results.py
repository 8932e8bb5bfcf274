"""What the earlier steps wrote about a paper, read back."""

from dataclasses import dataclass
from typing import Any

from epirepro.base import layout
from epirepro.base.files import read_json
from epirepro.papers.spec import PaperSpec, read_paper_spec

FINDING_KINDS = {
    "result": "Changes a result",
    "reasoning": "A step of the argument",
    "notation": "A slip of notation",
    "reading": "A reading from a plot",
}


@dataclass(frozen=True)
class PaperResults:
    name: str
    spec: PaperSpec
    claims: list[dict[str, Any]]
    answers: list[dict[str, Any]]

    def count(self, verdict: str) -> int:
        return sum(claim["verdict"] == verdict for claim in self.claims)


def read_results(paper: str) -> PaperResults:
    verdicts = read_json(layout.record_file(paper, "verdicts"))
    return PaperResults(paper, read_paper_spec(paper)[0], verdicts["claims"], verdicts["answers"])
