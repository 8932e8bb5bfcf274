"""Figures of kind `sensitivity`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

from pydantic import Field

from epirepro.base.numbers import describe_runs
from epirepro.base.schema import Number, Slug
from epirepro.figures.drawing import Drawing, Request
from epirepro.figures.kind import OfEnsemble, Outcome
from epirepro.plots.translation import number, translate

if TYPE_CHECKING:
    from epirepro.figures.ensemble_runs import Design
    from epirepro.model.formulas.numeric import Array
    from epirepro.papers.paper import Paper


class Sensitivity(OfEnsemble):
    """Sobol's indices: each input's share of the variance of some outcomes."""

    kind: Literal["sensitivity"]
    inputs: list[str] = Field(min_length=2)
    spread: Number = Field(gt=0, lt=1, description="Each input varies by this share, up and down.")
    outcomes: dict[Slug, Outcome] = Field(min_length=1)

    def check(self, paper: Paper) -> None:
        paper.scenarios[self.scenario].model.require_inputs(*self.inputs)

    def design(self, request: Request) -> Design:
        from epirepro.analysis.runs.sensitivity import sobol_design
        from epirepro.figures.ensemble_runs import outcome_design

        scenario = request.paper.scenarios[self.scenario]
        samples = request.config.ensembles.samples

        def inputs(runs: range) -> dict[str, Array]:
            unit = sobol_design(len(self.inputs), samples, request.config.seed, runs)
            factors = 1 + self.spread * (2 * unit - 1)
            return {n: scenario.value(n) * row for n, row in zip(self.inputs, factors, strict=True)}

        # Two independent samples, and one mixture of the two for each input.
        size = samples * (len(self.inputs) + 2)
        return outcome_design(scenario, self.outcomes, size, inputs)

    def draw(self, request: Request) -> Drawing:
        import pandas as pd

        from epirepro.analysis.runs.sensitivity import sobol_table
        from epirepro.figures.ensemble_runs import require_all_solved
        from epirepro.figures.shards import ensemble_of
        from epirepro.figures.wording import assumptions
        from epirepro.model.typeset import plain_name
        from epirepro.plots.bars import draw_sensitivity

        config = request.config
        outcomes, tally = ensemble_of(request, self.design(request))
        require_all_solved(request, tally)
        tables = {}
        panels = {}
        notes = []
        for (name, outcome), values in zip(self.outcomes.items(), outcomes, strict=True):
            indices = sobol_table(self.inputs, values, config.seed)
            tables[name] = indices
            panels[translate(outcome.label)] = indices
            strongest = indices["input"][indices["total"].idxmax()]
            notes.append(f"{outcome.label}: {plain_name(strongest)} matters most.")
        assumed = assumptions([request.paper.scenarios[self.scenario]])
        return Drawing(
            draw_sensitivity(panels),
            pd.concat(tables, names=["outcome"]).reset_index(level=0),
            [*assumed, f"{translate('each input uniform within')} ±{number(100 * self.spread)}%"],
            [*notes, f"From {describe_runs(tally)}."],
            {"samples": config.ensembles.samples, "seed": config.seed},
        )
