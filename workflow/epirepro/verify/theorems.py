"""Test a statement about all parameters on seeded samples that meet its hypothesis."""

import re
from dataclasses import dataclass, replace

import numpy as np

from epirepro.analysis.steady.stability import feasible
from epirepro.base.errors import SolveError
from epirepro.base.numbers import assignments
from epirepro.measures.evaluator import Evaluator
from epirepro.measures.measurement import Measurement
from epirepro.measures.scenario_runs import ScenarioRuns
from epirepro.model.formulas.numeric import Array, Indices
from epirepro.papers.scenario import Scenario
from epirepro.papers.spec import HORIZON
from epirepro.solve.ensemble import Engine
from epirepro.solve.sampling import sample, spread
from epirepro.verify.claims.spec import ClaimSpec
from epirepro.verify.claims.tolerance import CONTRADICTED, NOT_EVALUATED, REPRODUCED
from epirepro.verify.hearing import Hearing, Ruling, Witness

SAMPLES = 200  # that must meet the hypothesis
DRAWS = 32768  # enough to find them if the hypothesis holds in 1% of the box
FIRST_CHUNK = 256  # draws tested at once; each later chunk is twice as large
MOST_UNDECIDED = 5 * SAMPLES  # beyond this, the hypothesis is taken to have no answer


def _free(scenario: Scenario) -> dict[str, tuple[float, float]]:
    """The assumed inputs that can be sampled. One that is a formula follows the others."""
    follows = {name for name, formula in scenario.model.inputs.items() if formula.free_symbols}
    return {n: e.range for n, e in scenario.assumed.items() if e.range and n not in follows}


@dataclass
class Theorem:
    """What we assumed for a scenario is sampled too, so the verdict does not rest on our guess."""

    claim: ClaimSpec
    scenario: Scenario
    evaluator: Evaluator  # it learns which inputs were used
    engine: Engine
    seed: int

    def __post_init__(self) -> None:
        self.scenario.model.require_inputs(*self.claim.for_all)
        self.drawn = self._draws()

    def _draws(self) -> dict[str, dict[str, Array]]:
        """By scenario. Those that inherit an assumed input share its samples."""
        base = self.scenario
        box = self.claim.for_all
        samples = sample(_free(base) | box, DRAWS, self.seed)
        shared = {(base.assumed[name].declared_in, name): samples[name] for name in _free(base)}
        drawn = {base.name: samples}
        generator = np.random.default_rng(self.seed)
        words = set(re.findall(r"\w+", f"{self.claim.given} {self.claim.holds}"))
        for key in sorted(words & set(self.evaluator.runs) - {base.name}):
            other = self.evaluator.runs[key].scenario
            drawn[key] = {HORIZON: np.full(DRAWS, other.until)}
            for name, (low, high) in _free(other).items():
                if (origin := (other.assumed[name].declared_in, name)) not in shared:
                    shared[origin] = spread(generator.random(DRAWS), low, high)
                drawn[key][name] = shared[origin]
            drawn[key] |= {name: samples[name] for name in box if name in other.model.inputs}
        return drawn

    def _on(self, draws: Indices) -> Evaluator:
        runs = dict(self.evaluator.runs)
        for key, columns in self.drawn.items():
            varied = {name: column[draws] for name, column in columns.items()}
            runs[key] = ScenarioRuns(runs[key].scenario, self.engine, varied)
        return replace(self.evaluator, runs=runs, seen={})

    def _test(self, text: str, draws: Indices) -> tuple[Measurement, Evaluator]:
        evaluator = self._on(draws)
        return evaluator.condition(text, evaluator.runs[self.scenario.name]), evaluator

    def _hypothesis(self) -> tuple[Indices, dict[int, str]]:
        """The first draws that meet it, and why it has no answer in any draw before their last."""
        batch = self.scenario.model.batch(self.drawn[self.scenario.name])
        waiting = np.flatnonzero(feasible(batch, batch.initial))
        met = waiting[:0]
        undecided: dict[int, str] = {}
        size = FIRST_CHUNK
        if not self.claim.given:
            met = waiting
        while self.claim.given and len(waiting) and len(met) < SAMPLES:
            chunk, waiting = waiting[:size], waiting[size:]
            size *= 2
            truth, _ = self._test(self.claim.given, chunk)
            met = np.append(met, chunk[truth.true])
            reasons = truth.reasons[truth.missing]
            undecided |= zip(chunk[truth.missing].tolist(), reasons, strict=True)
            if len(undecided) > MOST_UNDECIDED:
                break
        if len(met) < SAMPLES:
            tried = DRAWS - len(waiting) if self.claim.given else DRAWS
            cause = f"only {len(met)} of {tried} samples meet the hypothesis; {SAMPLES} must"
            if undecided:
                reason = next(iter(undecided.values()))
                cause += f". It has no answer in {len(undecided)}: {reason}"
            raise SolveError(cause)
        return met[:SAMPLES], {n: why for n, why in undecided.items() if n < met[SAMPLES - 1]}

    @property
    def assumed(self) -> list[str]:
        """The assumed inputs that it used and could not sample."""
        return sorted(
            {
                name
                for key, name in self.evaluator.used
                if name in self.evaluator.runs[key].scenario.assumed and name not in self.drawn[key]
            }
        )

    def tested(self) -> tuple[bool, str]:
        """Whether the claim held on every sample, and the count or a counter-example."""
        met, undecided = self._hypothesis()
        truth, evaluator = self._test(str(self.claim.holds), met)
        if truth.false.any():
            run = int(truth.false.argmax())
            return False, (
                f"false in {truth.false.sum()} of {SAMPLES} samples. Counter-example: "
                f"{assignments(self._inputs(met[run]))} gives {evaluator.evidence(truth, run)}"
            )
        if truth.missing.any():
            run = int(truth.missing.argmax())
            raise SolveError(
                f"{truth.missing.sum()} of {SAMPLES} samples gave no answer. "
                f"At {assignments(self._inputs(met[run]))}, {truth.reasons[run]}"
            )
        if not undecided:
            return True, f"true in all {SAMPLES} samples"
        # Where the conclusion holds anyway, it does not matter whether the hypothesis does.
        draws = np.array(list(undecided))
        if len(doubtful := draws[~self._test(str(self.claim.holds), draws)[0].true]):
            raise SolveError(
                f"the hypothesis has no answer in {len(doubtful)} samples where the conclusion "
                f"may fail. At {assignments(self._inputs(doubtful[0]))}, {undecided[doubtful[0]]}"
            )
        more = f"and in {len(draws)} more where the hypothesis has no answer"
        return True, f"true in all {SAMPLES} samples, {more}"

    def _inputs(self, draw: int) -> dict[str, float]:
        """The sampled inputs that the claim used, in one draw."""
        used = {name for _, name in self.evaluator.used}
        inputs: dict[str, float] = {}
        for key, columns in self.drawn.items():
            scenario = self.evaluator.runs[key].scenario
            for name, column in columns.items():
                if name in used and (name in scenario.assumed or name in self.claim.for_all):
                    label = scenario.shown(name)
                    value = float(column[draw])
                    if inputs.get(label, value) != value:
                        label = f"{label} in {key}"
                    inputs[label] = value
        return inputs


def theorem_ruling(hearing: Hearing) -> Ruling:
    claim = hearing.claim
    theorem = Theorem(claim, hearing.runs.scenario, hearing.evaluator, hearing.engine, hearing.seed)
    try:
        held, computed = theorem.tested()
        verdict = REPRODUCED if held else CONTRADICTED
    except SolveError as error:
        verdict = NOT_EVALUATED
        computed = str(error)
    documented = f"if {claim.given}, then {claim.holds}" if claim.given else str(claim.holds)
    ranges = (f"{name} in [{low:g}, {high:g}]" for name, (low, high) in claim.for_all.items())
    tolerance = f"exact, sampled over {', '.join(ranges)}"
    witness = Witness({}, computed, computed) if verdict == CONTRADICTED else None
    return Ruling(verdict, documented, computed, tolerance, theorem.assumed, witness=witness)
