"""A verdict on each claim of a paper."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from epirepro.base.config import Config
from epirepro.base.errors import SolveError
from epirepro.measures.evaluator import Evaluator
from epirepro.measures.measurement import Measurement
from epirepro.measures.notation import build_scope
from epirepro.measures.scenario_runs import ScenarioRuns
from epirepro.papers.paper import Paper
from epirepro.solve.ensemble import Engine
from epirepro.verify.answers import checked_answer
from epirepro.verify.claims.reading import read_claims
from epirepro.verify.claims.spec import AXIS, BASES, ClaimSpec, Notation, scenario_of
from epirepro.verify.claims.tolerance import NOT_EVALUATED, TRACED, tolerance_of
from epirepro.verify.findings import written_findings
from epirepro.verify.formulas import Algebra
from epirepro.verify.readings import reading_sketch
from epirepro.verify.robustness import Robustness
from epirepro.verify.support import Evidence
from epirepro.verify.theorems import Theorem
from epirepro.verify.traced import traced_curves

_EXACT = {True: "reproduced", False: "contradicted"}
_PLACEHOLDER = re.compile(r"\{\{(?P<measure>.+?)\}\}(?P<percent>%?)(?P<dagger>†?)", re.DOTALL)


@dataclass(frozen=True)
class Outcome:
    verdict: str
    documented: str
    computed: str
    tolerance: str
    assumed: list[str] | None = None  # if not all those that the measures used


def _as_list(texts: str | list[str] | None) -> list[str]:
    return [texts] if isinstance(texts, str) else texts or []


def _as_text(texts: str | list[str] | None) -> str:
    return f"[{', '.join(texts)}]" if isinstance(texts, list) else texts or ""


class Judge:
    def __init__(self, paper: Paper, config: Config) -> None:
        self.paper, self.seed = paper, config.seed
        self.spec, self.document = read_claims(paper)
        self.scopes = {
            name: build_scope(
                model.system, self.spec.notation.get(name, Notation()), self.document, name
            )
            for name, model in paper.models.items()
        }
        # A scenario is solved as its figure is; samples around it go to the ensemble engine.
        engine = Engine("scipy", config.solver.rtol)
        self.engine = Engine(config.ensembles.engine, config.solver.rtol)
        self.robustness = Robustness(paper, self.scopes, self.engine, config)
        self.cases = {
            name: ScenarioRuns(scenario, engine) for name, scenario in paper.scenarios.items()
        }
        self.evaluators: dict[str, Evaluator] = {}  # by claim, once it is judged

    @cached_property
    def findings(self) -> dict[str, dict[str, Any]]:
        def fill(text: str, scenario: str, place: tuple[str, ...]) -> str:
            with self.document.at(*place):
                return self.filled(text, self.cases[scenario])

        return written_findings(self.spec, self.paper, fill)

    def note(self, name: str) -> str:
        """What a claim says for itself, beside any finding."""
        claim = self.spec.claims[name]
        axis = f"† The axis is assumed. {claim.axis.assumed}" if claim.axis.assumed else ""
        text = " ".join(filter(None, [claim.untestable, claim.note, axis]))
        with self.document.at("claims", name):
            return self.filled(text, self.cases[scenario_of(claim, self.paper)])

    def rows(self) -> list[dict[str, Any]]:
        return [self.row(name, claim) for name, claim in self.spec.claims.items()]

    def record(self) -> dict[str, Any]:
        """Everything that the gate and the report need."""
        rows = self.rows()
        verdicts = {row["claim"]: row["verdict"] for row in rows}
        # Its runs are not counted: many are meant to fail.
        engine = replace(self.engine, tally=Counter())
        evidence = Evidence(
            self.paper, self.scopes, engine, self.spec.claims, verdicts, self.evaluators
        )
        return {
            "claims": rows,
            "support": evidence.support(),
            "suspects": evidence.suspects(),
            "traces": self.traces(),
            "findings": list(self.findings.values()),
            "notes": {name: self.note(name) for name in self.spec.claims},
            "sources": {BASES[basis]: text for basis, text in self.spec.sources.items()},
            "answers": self.answers(),
            "runs": self.engine.tally,
            "sketches": self.sketches(),
            "notation": {name: entry.model_dump() for name, entry in self.spec.notation.items()},
        }

    def sketches(self) -> dict[str, Any]:
        found = {}
        for name, claim in self.spec.claims.items():
            cases = self.cases[scenario_of(claim, self.paper)]
            found[name] = reading_sketch(claim, cases, self.scopes[cases.scenario.model_file])
        return {name: sketch for name, sketch in found.items() if sketch}

    def traces(self) -> dict[str, Any]:
        """By claim, the traced points of each curve, for the report to draw."""
        found = {}
        for name, claim in self.spec.claims.items():
            if claim.traced:
                scenario = self.paper.scenarios[scenario_of(claim, self.paper)]
                curves = traced_curves(claim, self.scopes[scenario.model_file])
                drawn = [
                    {"x": c.names[0], "y": c.names[1], "points": c.points.T.tolist()}
                    for c in curves
                ]
                found[name] = {"scenario": scenario.name, "curves": drawn}
        return found

    def answers(self) -> list[dict[str, Any]]:
        answers = []
        for name, answer in self.spec.answers.items():
            cases = self.cases[answer.scenario]
            scope, model = self.scopes[cases.scenario.model_file], cases.scenario.model
            with self.document.at("answers", name):
                fill = partial(self.filled, cases=cases)
                answers.append(
                    {"name": name, **checked_answer(answer, scope, model, self.seed, fill)}
                )
        return answers

    def row(self, name: str, claim: ClaimSpec) -> dict[str, Any]:
        finding, note = self.findings.get(self.spec.cause_of(name), {}), self.note(name)
        with self.document.at("claims", name):
            judged = self.judged(name, claim)
        return judged | {
            "finding": finding.get("kind", ""),
            "explanation": note if claim.untestable else finding.get("instead", note),
            "conclusion": finding.get("conclusion", ""),
            "headline": finding.get("headline", ""),
            "kind": claim.category,
            "cause": finding.get("name", ""),
            "basis": BASES[claim.basis],
        }

    def judged(self, name: str, claim: ClaimSpec) -> dict[str, Any]:
        cases = self.cases[scenario_of(claim, self.paper)]
        evaluator = Evaluator(self.cases, self.scopes)
        try:
            outcome = self.outcome(claim, evaluator, cases)
        except SolveError as error:
            documented = claim.holds or _as_text(claim.formula)
            outcome = Outcome(NOT_EVALUATED, documented, f"no answer: {error}", "none")
        self.evaluators[name] = evaluator
        assumed = evaluator.assumed if outcome.assumed is None else outcome.assumed
        assumed += [AXIS] if claim.axis.assumed and claim.category == "reading" else []
        survival = self.robustness.of(claim, cases.scenario.name, outcome.verdict, assumed)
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
            "measure": _as_text(claim.measure)
            + "".join(f", with {n} = {v}" for n, v in claim.substitute.items()),
            "assumed": " ".join(assumed),
            "robustness": survival.share,
            "robustness_by_input": survival.by_input,
            "counter_example": survival.counter_example,
        }

    def outcome(self, claim: ClaimSpec, evaluator: Evaluator, cases: ScenarioRuns) -> Outcome:
        if claim.untestable:
            return Outcome("untestable", "in words", "not computable", "none")
        if claim.formula is not None:
            scope, model = self.scopes[cases.scenario.model_file], cases.scenario.model
            algebra = Algebra(scope, model, claim.substitute)
            found = algebra.compare(_as_list(claim.measure), _as_list(claim.formula), self.seed)
            return Outcome(
                _EXACT[found.equal], _as_text(claim.formula), found.computed, found.method
            )
        if claim.for_all:
            theorem = Theorem(claim, cases.scenario, evaluator, self.engine, self.seed)
            try:
                held, computed = theorem.tested()
                verdict = _EXACT[held]
            except SolveError as error:
                verdict, computed = NOT_EVALUATED, str(error)
            documented = (
                f"if {claim.given}, then {claim.holds}" if claim.given else str(claim.holds)
            )
            box = ", ".join(
                f"{n} in [{low:g}, {high:g}]" for n, (low, high) in claim.for_all.items()
            )
            return Outcome(
                verdict, documented, computed, f"exact, sampled over {box}", theorem.assumed
            )
        verdicts, values = evaluator.verdicts(claim, cases)
        if claim.holds:
            return Outcome(str(verdicts[0]), claim.holds, evaluator.evidence(values, 0), "exact")
        if claim.traced:
            return Outcome(str(verdicts[0]), *self.traced_wording(claim, values, evaluator))
        tolerance = tolerance_of(claim)
        return Outcome(str(verdicts[0]), tolerance.wording, values.text(0, 6), str(tolerance))

    def traced_wording(
        self, claim: ClaimSpec, found: Measurement, evaluator: Evaluator
    ) -> tuple[str, str, str]:
        """What is documented, what we computed, and what is accepted."""
        assert claim.traced and claim.axes
        shares = (f"{name} {100 * own.values[0]:.2f}%" for name, own in evaluator.seen.items())
        computed = f"the furthest point is {100 * found.values[0]:.2f}% of the axes from our curve"
        if len(evaluator.seen) > 1:
            computed += f" ({', '.join(shares)})"
        scales = "".join(f", logarithmic in {name}" for name in claim.axes.log or ())
        return (
            f"the points of {Path(claim.traced).name}",
            found.text(0) if found.missing[0] else computed,
            f"every point within {TRACED:.0%} of the axes{scales}",
        )

    def filled(self, text: str, cases: ScenarioRuns) -> str:
        """`text` with each {{ measure }} replaced by its value, and † if that is due."""

        def value(match: re.Match[str]) -> str:
            evaluator = Evaluator(self.cases, self.scopes)
            found = evaluator.number(match["measure"], cases)
            if found.missing[0]:
                return f"({found.text(0)})"
            dagger = "†" if evaluator.assumed else match["dagger"]
            return found.text(0) + match["percent"] + dagger

        return _PLACEHOLDER.sub(value, text)
