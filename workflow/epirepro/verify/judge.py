"""A verdict on each claim of a paper."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from epirepro.base.config import Config
from epirepro.base.numbers import assignments, readable
from epirepro.model.numeric import Array
from epirepro.papers.paper import Paper
from epirepro.papers.summary_tables import REFINEMENT
from epirepro.solve.ensemble import Engine
from epirepro.verify.cases import Cases
from epirepro.verify.measure import Measurer
from epirepro.verify.notation import build_scope
from epirepro.verify.spec import ClaimSpec, Notation, read_claims, scenario_of
from epirepro.verify.tolerance import Verdicts, exact_verdicts, tolerance_of


@dataclass(frozen=True)
class Outcome:
    verdict: str
    documented: str
    computed: str
    tolerance: str


def numerical_verdicts(
    claim: ClaimSpec, measurer: Measurer, cases: Cases
) -> tuple[Verdicts, Array]:
    if claim.holds:
        truth = measurer.condition(claim.holds, cases)
        return exact_verdicts(truth), truth
    values = measurer.number(str(claim.measure), cases)
    return tolerance_of(claim).verdicts(values), values


def evidence(measurer: Measurer, run: int) -> str:
    seen = {label: float(values[run % len(values)]) for label, values in measurer.seen.items()}
    return assignments(seen)


class Judge:
    def __init__(self, paper: Paper, config: Config) -> None:
        self.paper, self.config = paper, config
        self.spec, self.document = read_claims(paper)
        self.scopes = {
            name: build_scope(
                model.system, self.spec.notation.get(name, Notation()), self.document, name
            )
            for name, model in paper.models.items()
        }
        engine = Engine(config.solver.rtol)
        self.cases = {
            name: Cases(scenario, engine, refinement=REFINEMENT)
            for name, scenario in paper.scenarios.items()
        }

    def rows(self) -> list[dict[str, Any]]:
        rows = []
        for name, claim in self.spec.claims.items():
            with self.document.at("claims", name):
                rows.append(self.row(name, claim))
        return rows

    def row(self, name: str, claim: ClaimSpec) -> dict[str, Any]:
        cases = self.cases[scenario_of(claim, self.paper)]
        measurer = Measurer(self.cases, self.scopes)
        outcome = self.outcome(claim, measurer, cases)
        finding = claim.finding.model_dump() if claim.finding else {}
        assumed = {
            key for scenario, key in measurer.used if key in self.paper.scenarios[scenario].assumed
        }
        return {
            "paper": self.paper.name,
            "claim": name,
            "where": claim.where,
            "statement": claim.statement,
            "documented": outcome.documented,
            "computed": outcome.computed,
            "tolerance": outcome.tolerance,
            "verdict": outcome.verdict,
            "expected": claim.expected,
            "figure": claim.figure or "",
            "measure": "" if claim.measure is None else str(claim.measure).replace("'", ""),
            "assumed": " ".join(sorted(assumed)),
            "finding": finding.get("kind", ""),
            "explanation": self.filled(
                finding.get("instead") or claim.untestable or claim.note, cases
            ),
            "conclusion": self.filled(finding.get("conclusion", ""), cases),
            "headline": self.filled(finding.get("headline", ""), cases),
        }

    def outcome(self, claim: ClaimSpec, measurer: Measurer, cases: Cases) -> Outcome:
        if claim.untestable:
            return Outcome("untestable", "in words", "not computable", "none")
        verdicts, values = numerical_verdicts(claim, measurer, cases)
        if claim.holds:
            return Outcome(str(verdicts[0]), claim.holds, evidence(measurer, 0), "exact")
        tolerance = tolerance_of(claim)
        return Outcome(str(verdicts[0]), tolerance.wording, readable(values[0], 6), str(tolerance))

    def filled(self, text: str, cases: Cases) -> str:
        """`text` with each {{ measure }} replaced by its value."""

        def value(match: re.Match[str]) -> str:
            number = Measurer(self.cases, self.scopes).number(match[1], cases)[0]
            return readable(number) if np.isfinite(number) else "(no value)"

        return re.sub(r"\{\{(.+?)\}\}", value, text)
