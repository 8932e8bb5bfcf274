"""A verdict on each claim of a paper, gathered in the record that the gate and report read."""

import shlex
from collections import Counter
from dataclasses import replace
from functools import cached_property, partial

from epirepro.base.config import Config
from epirepro.measures.conventions import Convention
from epirepro.measures.evaluator import Evaluator
from epirepro.measures.notation import Scope
from epirepro.measures.scenario_runs import ScenarioRuns
from epirepro.papers.paper import Paper
from epirepro.solve.ensemble import Engine
from epirepro.verify.answers import checked_answer
from epirepro.verify.claims.reading import read_claims
from epirepro.verify.claims.scopes import build_scopes
from epirepro.verify.claims.spec import AXIS, BASES, MEASURED, ClaimSpec, as_text, scenario_of
from epirepro.verify.findings import written_findings
from epirepro.verify.hearing import Hearing, Ruling, Witness
from epirepro.verify.prose import Prose
from epirepro.verify.readings import reading_sketch
from epirepro.verify.records import (
    CheckedAnswer,
    ClaimRow,
    PaperVerdicts,
    ReadingSketch,
    Trace,
    TracedPoints,
    WrittenFinding,
)
from epirepro.verify.robustness import Robustness
from epirepro.verify.rulings import ruling_on
from epirepro.verify.support import Evidence
from epirepro.verify.traced import traced_curves


class Judge:
    """Judges the claims of one paper. It solves the scenarios itself, apart from the figures."""

    def __init__(self, paper: Paper, config: Config) -> None:
        self.paper = paper
        self.seed = config.seed
        self.spec, self.document = read_claims(paper)
        self.scopes = build_scopes(paper, self.spec, self.document)
        # A scenario is solved as its figure is; samples around it go to the ensemble engine.
        single = Engine("scipy", config.solver.rtol)
        self.engine = Engine(config.ensembles.engine, config.solver.rtol)
        self.runs = {
            name: ScenarioRuns(scenario, single) for name, scenario in paper.scenarios.items()
        }
        self.prose = Prose(self.runs, self.scopes, self.document)
        self.robustness = Robustness(paper, self.scopes, self.engine, config)
        self.evaluators: dict[str, Evaluator] = {}  # by claim, once it is judged
        self._rulings: dict[str, Ruling] = {}

    def record(self) -> PaperVerdicts:
        """Everything that the gate and the report need."""
        rows = self.rows()
        evidence = Evidence(
            paper=self.paper,
            scopes=self.scopes,
            # Its runs are not counted: many are meant to fail.
            engine=replace(self.engine, tally=Counter()),
            claims={name: self._as_judged(name) for name in self.spec.claims},
            verdicts={row["claim"]: row["verdict"] for row in rows},
            evaluators=self.evaluators,
        )
        return PaperVerdicts(
            claims=rows,
            support=evidence.support(),
            suspects=evidence.suspects(),
            traces=self.traces(),
            findings=list(self.findings.values()),
            notes=self.notes,
            sources={BASES[basis]: text for basis, text in self.spec.sources.items()},
            answers=self.answers(),
            runs=self.engine.tally,
            sketches=self.sketches(),
            notation={name: entry.model_dump() for name, entry in self.spec.notation.items()},
        )

    def rows(self) -> list[ClaimRow]:
        return [self.row(name) for name in self.spec.claims]

    def ruling(self, name: str) -> Ruling:
        """Judge one claim at its scenario's own inputs, or over its box."""
        if name not in self._rulings:
            claim = self.spec.claims[name]
            runs = self._runs_of(claim)
            evaluator = Evaluator(self.runs, self.scopes, conventions=claim.conventions)
            self.evaluators[name] = evaluator
            # A number or a formula is what shows a convention, so it cannot wait for the others.
            shown = partial(self._shown, runs.scenario.model_file) if claim.holds else frozenset
            with self.document.at("claims", name):
                hearing = Hearing(claim, evaluator, runs, self.engine, self.seed, shown)
                self._rulings[name] = ruling_on(hearing)
        return self._rulings[name]

    def row(self, name: str) -> ClaimRow:
        claim = self.spec.claims[name]
        finding = self.findings.get(self.spec.finding_of(name))
        note = self.notes[name]
        ruling = self.ruling(name)
        assumed = list(self.evaluators[name].assumed if ruling.assumed is None else ruling.assumed)
        if claim.axis.assumed and claim.category == "reading":
            assumed.append(AXIS)
        with self.document.at("claims", name):
            scenario = scenario_of(claim, self.paper)
            survival = self.robustness.of(self._as_judged(name), scenario, ruling.verdict, assumed)
        substitutions = (f", with {old} = {new}" for old, new in claim.substitute.items())
        return ClaimRow(
            paper=self.paper.name,
            claim=name,
            where=claim.where,
            statement=claim.statement,
            documented=ruling.documented,
            computed=ruling.computed,
            tolerance=ruling.tolerance,
            verdict=ruling.verdict,
            expected=claim.expected,
            figure=claim.figure or "",
            measure=as_text(claim.measure) + "".join(substitutions),
            assumed=" ".join(assumed),
            robustness=survival.share,
            robustness_by_input=survival.by_input,
            counter_example=survival.counter_example,
            finding=finding["kind"] if finding else "",
            explanation=finding["instead"] if finding and not claim.untestable else note,
            conclusion=finding["conclusion"] if finding else "",
            headline=finding["headline"] if finding else "",
            kind=claim.category,
            cause=finding["name"] if finding else "",
            basis=BASES[claim.basis],
            convention=ruling.convention,
            witness=self._witness_text(name, ruling.witness) if ruling.witness else "",
        )

    @cached_property
    def findings(self) -> dict[str, WrittenFinding]:
        return written_findings(self.spec, self.paper, self.prose)

    @cached_property
    def notes(self) -> dict[str, str]:
        """What each claim says for itself, beside any finding."""
        notes = {}
        for name, claim in self.spec.claims.items():
            axis = f"† The axis is assumed. {claim.axis.assumed}" if claim.axis.assumed else ""
            text = " ".join(filter(None, [claim.untestable, claim.note, axis]))
            notes[name] = self.prose.filled(text, scenario_of(claim, self.paper), "claims", name)
        return notes

    def sketches(self) -> dict[str, ReadingSketch]:
        """By claim, each reading beside its curve, for the report to draw."""
        return {
            name: sketch
            for name, claim in self.spec.claims.items()
            if (sketch := reading_sketch(claim, self._runs_of(claim), self._scope_of(claim)))
        }

    def traces(self) -> dict[str, Trace]:
        """By claim, the traced points of each curve, for the report to draw."""
        traces = {}
        for name, claim in self.spec.claims.items():
            if not claim.traced:
                continue
            curves = [
                TracedPoints(x=curve.names[0], y=curve.names[1], points=curve.points.T.tolist())
                for curve in traced_curves(claim, self._scope_of(claim))
            ]
            traces[name] = Trace(scenario=scenario_of(claim, self.paper), curves=curves)
        return traces

    def answers(self) -> list[CheckedAnswer]:
        answers = []
        for name, answer in self.spec.answers.items():
            with self.document.at("answers", name):
                answers.append(checked_answer(name, answer, self.prose, self.seed))
        return answers

    def _as_judged(self, name: str) -> ClaimSpec:
        return self.ruling(name).as_judged or self.spec.claims[name]

    def _shown(self, model_file: str) -> set[Convention]:
        """The conventions that the paper's numbers and formulas for one model show it to follow."""
        return {
            convention
            for name, claim in self.spec.claims.items()
            if claim.kind in MEASURED and self._runs_of(claim).scenario.model_file == model_file
            for convention in self.ruling(name).shown
        }

    def _witness_text(self, name: str, witness: Witness) -> str:
        command = shlex.join(["epirepro", "witness", self.paper.name, name])
        return f"At {witness.place}, a second computation agrees with ours. To see both: {command}"

    def _runs_of(self, claim: ClaimSpec) -> ScenarioRuns:
        return self.runs[scenario_of(claim, self.paper)]

    def _scope_of(self, claim: ClaimSpec) -> Scope:
        return self.scopes[self._runs_of(claim).scenario.model_file]
