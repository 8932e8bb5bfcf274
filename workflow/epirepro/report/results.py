"""What the earlier steps wrote about a paper, read back."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from epirepro.base import layout
from epirepro.base.files import read_json
from epirepro.figures.records import figure_records, paper_record
from epirepro.gate.decision import count_causes
from epirepro.papers.spec import PaperSpec, read_paper_spec

FINDING_KINDS = {
    "result": "Changes a result",
    "reasoning": "A step of the argument",
    "reading": "A reading from a plot",
    "notation": "A slip of notation",
    "remark": "A remark",
}
FINDING_PARTS = {
    "says": "The paper says",
    "credit": "It quotes this from",
    "instead": "What holds",
    "conclusion": "What follows",
    "favourable": "The most favourable reading that we tried",
    "source": "Source",
}


@dataclass(frozen=True)
class PaperResults:
    name: str
    spec: PaperSpec
    claims: list[dict[str, Any]]
    findings: list[dict[str, Any]]
    notes: dict[str, str]
    sources: dict[str, str]
    answers: list[dict[str, Any]]
    sketches: dict[str, Any]
    notation: dict[str, Any]
    figures: dict[str, dict[str, Any]]
    figure_checks: dict[str, Any]
    models: dict[str, dict[str, Any]]
    inputs: list[dict[str, Any]]
    support: list[dict[str, Any]] = field(default_factory=list)
    suspects: list[dict[str, Any]] = field(default_factory=list)
    traces: dict[str, Any] = field(default_factory=dict)

    def count(self, verdict: str) -> int:
        return sum(claim["verdict"] == verdict for claim in self.claims)

    @property
    def causes(self) -> int:
        return count_causes(self.claims)

    @property
    def tally(self) -> str:
        """The verdicts in a sentence, with what does not reproduce counted by cause."""
        parts = [f"Claims that reproduce: {self.count('reproduced')} of {len(self.claims)}."]
        if self.causes:
            parts.append(f"Distinct causes behind those that do not: {self.causes}.")
        if untestable := self.count("untestable"):
            parts.append(f"Claims that we cannot test: {untestable}.")
        return " ".join(parts)

    def claims_behind(self, finding: dict[str, Any]) -> list[dict[str, Any]]:
        return [claim for claim in self.claims if claim["cause"] == finding["name"]]

    def claims_of(self, figure: str | None) -> list[dict[str, Any]]:
        """The claims of a figure or, for None, those that belong to no figure of this build."""
        return [
            c
            for c in self.claims
            if (c["figure"] if c["figure"] in self.figures else None) == figure
        ]

    @property
    def notebooks(self) -> list[str]:
        return list(self.spec.figures_by_notebook())

    @property
    def files(self) -> list[Path]:
        """The figures, tables and SBML files of this build."""
        return [
            *(file for name in self.figures for file in layout.figure_files(self.name, name)),
            *(layout.table_file(self.name, name) for name in layout.SUMMARY_TABLES),
            *(layout.table_file(self.name, name) for name in layout.EVIDENCE_TABLES),
            *layout.sbml_files(self.name, self.models, self.spec.scenarios),
        ]


def read_results(paper: str) -> PaperResults:
    spec = read_paper_spec(paper)[0]
    verdicts = read_json(layout.record_file(paper, "verdicts"))
    described = paper_record(paper)
    return PaperResults(
        paper,
        spec,
        verdicts["claims"],
        verdicts["findings"],
        verdicts["notes"],
        verdicts["sources"],
        verdicts["answers"],
        verdicts["sketches"],
        verdicts["notation"],
        figure_records(paper),
        read_json(layout.record_file(paper, "figure-checks")),
        described["models"],
        described["inputs"],
        verdicts["support"],
        verdicts["suspects"],
        verdicts["traces"],
    )


@dataclass(frozen=True)
class Comparison:
    """The user's own comparisons of one kind."""

    name: str
    title: str
    figures: dict[str, dict[str, Any]]

    @property
    def files(self) -> list[Path]:
        drawn = [file for name in self.figures for file in layout.figure_files(self.name, name)]
        return drawn + [layout.summary_file(self.name, name) for name in self.figures]


def read_comparison(folder: str) -> Comparison:
    title = "What-if scenarios" if folder == layout.WHAT_IF else "Real data"
    return Comparison(folder, title, read_json(layout.notebook_record(folder, folder))["figures"])
