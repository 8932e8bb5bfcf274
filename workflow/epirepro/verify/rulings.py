"""The ruling on one claim at its scenario's own inputs, for each kind of claim."""

from dataclasses import dataclass
from pathlib import Path

from epirepro.base.errors import SolveError
from epirepro.measures.evaluator import Evaluator
from epirepro.measures.scenario_runs import ScenarioRuns
from epirepro.solve.ensemble import Engine
from epirepro.verify.claims.spec import ClaimSpec, as_list, as_text
from epirepro.verify.claims.tolerance import (
    CONTRADICTED,
    NOT_EVALUATED,
    REPRODUCED,
    TRACED,
    tolerance_of,
)
from epirepro.verify.formulas import Algebra
from epirepro.verify.run_verdicts import run_verdicts
from epirepro.verify.theorems import Theorem

SHOWN_DIGITS = 6  # more than any paper here prints


@dataclass(frozen=True)
class Ruling:
    """A verdict, and its grounds in words."""

    verdict: str
    documented: str
    computed: str
    tolerance: str
    assumed: list[str] | None = None  # if not all those that the measures used


@dataclass(frozen=True)
class Hearing:
    """One claim, and what is needed to rule on it."""

    claim: ClaimSpec
    evaluator: Evaluator  # it learns which inputs the claim rests on
    runs: ScenarioRuns
    engine: Engine  # for samples around the scenario
    seed: int

    def ruling(self) -> Ruling:
        try:
            return self._by_kind()
        except SolveError as error:
            documented = self.claim.holds or as_text(self.claim.formula)
            return Ruling(NOT_EVALUATED, documented, f"no answer: {error}", "none")

    def _by_kind(self) -> Ruling:
        match self.claim.category:
            case "untestable":
                return Ruling("untestable", "in words", "not computable", "none")
            case "formula":
                return self._formula()
            case "theorem":
                return self._theorem()
            case "condition":
                return self._condition()
            case "traced":
                return self._traced()
            case _:
                return self._number()

    def _number(self) -> Ruling:
        judged = run_verdicts(self.claim, self.evaluator, self.runs)
        tolerance = tolerance_of(self.claim)
        computed = judged.measured.text(0, SHOWN_DIGITS)
        return Ruling(str(judged.verdicts[0]), tolerance.wording, computed, str(tolerance))

    def _condition(self) -> Ruling:
        judged = run_verdicts(self.claim, self.evaluator, self.runs)
        computed = self.evaluator.evidence(judged.measured, 0)
        return Ruling(str(judged.verdicts[0]), str(self.claim.holds), computed, "exact")

    def _traced(self) -> Ruling:
        claim = self.claim
        assert claim.traced and claim.axes
        judged = run_verdicts(claim, self.evaluator, self.runs)
        distance = judged.measured
        computed = f"the furthest point is {distance.values[0]:.2%} of the axes from our curve"
        if len(self.evaluator.seen) > 1:
            shares = (f"{name} {part.values[0]:.2%}" for name, part in self.evaluator.seen.items())
            computed += f" ({', '.join(shares)})"
        scales = "".join(f", logarithmic in {name}" for name in claim.axes.log or ())
        return Ruling(
            verdict=str(judged.verdicts[0]),
            documented=f"the points of {Path(claim.traced).name}",
            computed=distance.text(0) if distance.missing[0] else computed,
            tolerance=f"every point within {TRACED:.0%} of the axes{scales}",
        )

    def _formula(self) -> Ruling:
        claim = self.claim
        scope = self.evaluator.scope(self.runs)
        algebra = Algebra(scope, self.runs.scenario.model, claim.substitute)
        identity = algebra.compare(as_list(claim.measure), as_list(claim.formula), self.seed)
        verdict = REPRODUCED if identity.holds else CONTRADICTED
        return Ruling(verdict, as_text(claim.formula), identity.computed, identity.method)

    def _theorem(self) -> Ruling:
        claim = self.claim
        theorem = Theorem(claim, self.runs.scenario, self.evaluator, self.engine, self.seed)
        try:
            held, computed = theorem.tested()
            verdict = REPRODUCED if held else CONTRADICTED
        except SolveError as error:
            verdict = NOT_EVALUATED
            computed = str(error)
        documented = f"if {claim.given}, then {claim.holds}" if claim.given else str(claim.holds)
        ranges = (f"{name} in [{low:g}, {high:g}]" for name, (low, high) in claim.for_all.items())
        tolerance = f"exact, sampled over {', '.join(ranges)}"
        return Ruling(verdict, documented, computed, tolerance, theorem.assumed)
