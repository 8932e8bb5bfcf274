"""Whether a verdict survives across the plausible ranges of the inputs that we assumed."""

from dataclasses import dataclass

import numpy as np

from epirepro.base.config import Config
from epirepro.base.numbers import assignments
from epirepro.measures.evaluator import Evaluator
from epirepro.measures.notation import Scope
from epirepro.measures.scenario_runs import ScenarioRuns
from epirepro.model.formulas.numeric import Array
from epirepro.papers.paper import Paper
from epirepro.solve.ensemble import Engine
from epirepro.solve.sampling import spread, unit_samples
from epirepro.verify.claims.spec import AXIS, ClaimSpec
from epirepro.verify.claims.tolerance import NOT_EVALUATED

TOGETHER = ""
ALONE = 16  # even steps along the range of one input, ends included


@dataclass(frozen=True)
class Survival:
    share: float | None = None
    by_input: str = ""
    counter_example: str = ""


class Robustness:
    """Samples every assumed input together, and each one alone.

    A scenario that inherits an input gets the same samples of it, so that a claim that compares
    two scenarios compares like with like.
    """

    def __init__(
        self, paper: Paper, scopes: dict[str, Scope], engine: Engine, config: Config
    ) -> None:
        self.paper, self.scopes, self.engine = paper, scopes, engine
        scenarios, count = paper.scenarios.values(), config.ensembles.robustness
        inputs = sorted({(e.declared_in, name) for s in scenarios for name, e in s.assumed.items()})
        units = next(unit_samples(len(inputs) or 1, count, config.seed, count))
        self.axis_units = np.random.default_rng(config.seed).permutation(np.linspace(0, 1, count))
        self.units = dict(zip(inputs, units, strict=False))
        self.count = count
        self.unmoved = {key: ScenarioRuns(each, engine) for key, each in paper.scenarios.items()}
        self.blocks: dict[str, dict[str, ScenarioRuns]] = {}

    def _block(self, varying: str) -> dict[str, ScenarioRuns]:
        if varying not in self.blocks:
            self.blocks[varying] = {}
            for key, scenario in self.paper.scenarios.items():
                varied: dict[str, Array] = {}
                for name, entry in scenario.assumed.items():
                    if entry.range and varying in (TOGETHER, name):
                        unit = (
                            np.linspace(0, 1, ALONE)
                            if varying
                            else self.units[entry.declared_in, name]
                        )
                        varied[name] = spread(unit, *entry.range)
                # A scenario with nothing to vary still needs as many runs as the others.
                same = self.unmoved[key].copies(ALONE if varying else self.count)
                self.blocks[varying][key] = (
                    ScenarioRuns(scenario, self.engine, varied) if varied else same
                )
        return self.blocks[varying]

    def of(self, claim: ClaimSpec, scenario: str, verdict: str, assumed: list[str]) -> Survival:
        """A run that fails counts against the verdict."""
        if not assumed or claim.for_all or verdict == NOT_EVALUATED:
            return Survival()
        shares, example = {}, ""
        for varying in (*assumed, TOGETHER):
            block = self._block(varying)
            evaluator = Evaluator(block, self.scopes)
            lengths = None
            if claim.axis.range and varying in (TOGETHER, AXIS):
                unit = np.linspace(0, 1, ALONE) if varying else self.axis_units
                lengths = spread(unit, *claim.axis.range)
            stretch = 1.0 if lengths is None else lengths / claim.axis.length
            verdicts, values = evaluator.verdicts(claim, block[scenario], stretch)
            shares[varying] = float((verdicts == verdict).mean())
            if shares[varying] < 1 and not example:
                run = int((verdicts != verdict).argmax())
                inputs = {
                    block[key].scenario.shown(name): float(block[key].varied[name][run])
                    for key, name in sorted(evaluator.used)
                    if name in block[key].varied and name in block[key].scenario.assumed
                }
                inputs |= {} if lengths is None else {"axis length": float(lengths[run])}
                seen = evaluator.evidence(values, run) if claim.holds else values.text(run)
                example = f"{assignments(inputs)} gives {seen}: {verdicts[run]}"
        together = shares.pop(TOGETHER)
        return Survival(together, assignments(shares, 3), example)
