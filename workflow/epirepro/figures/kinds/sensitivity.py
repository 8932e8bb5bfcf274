"""Figures of kind `sensitivity` and `attribution`."""

from collections import Counter
from functools import partial

import numpy as np
import pandas as pd

from epirepro.analysis.runs.sensitivity import shapley_values, sobol_table
from epirepro.base.errors import InputError, SolveError
from epirepro.base.numbers import describe_runs, readable
from epirepro.figures.drawing import Drawing, Request, assumptions
from epirepro.figures.ensemble_runs import outcome_design
from epirepro.figures.shards import ensemble_of
from epirepro.model.formulas.numeric import Array
from epirepro.model.typeset import plain_name
from epirepro.papers.figure_spec import Attribution, Sensitivity
from epirepro.papers.scenario import Scenario
from epirepro.plots.bars import draw_attribution, draw_sensitivity
from epirepro.plots.translation import number, translate
from epirepro.solve.ensemble import Engine


def _require_all_solved(request: Request, tally: Counter[str]) -> None:
    if tally["failed"]:
        raise SolveError(
            f"{request.paper.name} {request.name} needs every one of {describe_runs(tally)}"
        )


def sensitivity(request: Request, spec: Sensitivity) -> Drawing:
    outcomes, tally = ensemble_of(request)
    _require_all_solved(request, tally)
    config, tables = request.config, {}
    for name, values in zip(spec.outcomes, outcomes, strict=True):
        tables[name] = sobol_table(spec.inputs, values, config.seed)
    sheet = draw_sensitivity(
        {translate(spec.outcomes[name].label): t for name, t in tables.items()}
    )
    notes = [
        f"{spec.outcomes[name].label}: {plain_name(t['input'][t['total'].idxmax()])} matters most."
        for name, t in tables.items()
    ]
    assumed = assumptions([request.paper.scenarios[spec.scenario]])
    return Drawing(
        sheet,
        pd.concat(tables, names=["outcome"]).reset_index(level=0),
        [*assumed, f"{translate('each input uniform within')} ±{number(100 * spec.spread)}%"],
        [*notes, f"From {describe_runs(tally)}."],
        {"samples": config.ensembles.samples, "seed": config.seed},
    )


def attribution(request: Request, spec: Attribution) -> Drawing:
    scenarios, rows = request.paper.scenarios, []
    engine = Engine("scipy", request.config.solver.rtol)
    for name in spec.runs:
        mixtures = partial(_mixtures, scenarios[spec.against], scenarios[name], spec.causes)
        size = 2 ** len(spec.causes)
        design = outcome_design(scenarios[name], spec.outcomes, size, mixtures)
        for outcome, values in zip(spec.outcomes, design.solve(range(size), engine), strict=True):
            falls = zip(spec.causes, -shapley_values(values), strict=True)
            rows += [(outcome, name, cause, fall) for cause, fall in falls]
    _require_all_solved(request, engine.tally)
    table = pd.DataFrame(rows, columns=["outcome", "scenario", "cause", "fall"])
    panels, notes = {}, []
    for outcome, part in table.groupby("outcome", sort=False):
        wide = part.pivot(index="scenario", columns="cause", values="fall").loc[
            spec.runs, list(spec.causes)
        ]
        wide.index = [scenarios[name].label for name in spec.runs]
        panels[translate(spec.outcomes[outcome].label)] = wide.rename(
            index=translate, columns=translate
        )
        shares = 100 * wide.iloc[:, -1] / wide.sum(axis=1)
        notes.append(
            f"{spec.outcomes[outcome].label}: {wide.columns[-1].lower()} accounts for "
            f"{readable(shares.min(), 2)}% to {readable(shares.max(), 2)}% of the fall."
        )
    return Drawing(
        draw_attribution(panels), table, assumptions(scenarios[n] for n in spec.scenarios), notes
    )


def _events(scenario: Scenario) -> list[tuple[object, ...]]:
    return [(e.at, e.every, e.when, e.changes) for e in scenario.model.system.events]


def _mixtures(
    before: Scenario, after: Scenario, causes: dict[str, list[str]], runs: range
) -> dict[str, Array]:
    """Run n takes the later values for the causes whose bits are set in n."""
    listed = [name for names in causes.values() for name in names]
    if before.model_file != after.model_file or before.until != after.until:
        raise InputError(f"{before.name} and {after.name} must share a model and a horizon")
    if _events(before) != _events(after):
        raise InputError(
            f"{before.name} and {after.name} have different events, and a gain can only be shared "
            "among inputs; give both the same events, and let a parameter set their time or size"
        )
    after.model.require_inputs(*listed)
    for name, entry in after.inputs.items():
        if entry.text != before.inputs[name].text and listed.count(name) != 1:
            raise InputError(f"{name} differs in {after.name}, so exactly one cause must list it")
    return {
        name: np.where((np.array(runs) >> bit) & 1, after.value(name), before.value(name))
        for bit, names in enumerate(causes.values())
        for name in names
    }
