"""The runs behind each kind of ensemble figure, and what is kept of each run."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from epirepro.analysis.runs.curves import Runs
from epirepro.analysis.runs.sensitivity import sobol_design
from epirepro.base.errors import InputError, unknown
from epirepro.figures.drawing import Request
from epirepro.model.formulas.expressions import parse
from epirepro.model.formulas.numeric import Array, evaluate
from epirepro.papers.figure_spec import Outcome, OutcomeMap, Sensitivity
from epirepro.papers.scenario import Scenario
from epirepro.solve.ensemble import RUNS_PER_SOLUTION, Engine

# A run has come to a named end when it is this near, as a share of the population.
NEAR = 1e-3
UNSETTLED = -1


@dataclass(frozen=True)
class Design:
    scenario: Scenario
    size: int
    inputs: Callable[[range], dict[str, Array]]
    until: float
    # From the runs to a row for each thing that is kept.
    reduce: Callable[[Runs], Array]
    peaks_of: tuple[str, ...] | None = None  # as in `Runs`

    def solve(self, runs: range, engine: Engine) -> Array:
        varied, parts = self.inputs(runs), []
        for first in range(0, max(len(runs), 1), RUNS_PER_SOLUTION):
            some = {n: x[first : first + RUNS_PER_SOLUTION] for n, x in varied.items()}
            batch = self.scenario.model.batch(some)
            until = np.full(len(batch), self.until)
            parts.append(self.reduce(Runs(engine, batch, until, self.peaks_of)))
        return np.hstack(parts)


def outcome_design(
    scenario: Scenario,
    outcomes: Mapping[str, Outcome],
    size: int,
    inputs: Callable[[range], dict[str, Array]],
) -> Design:
    formulas = [(o.take, parse(o.of, scenario.model.system.names)) for o in outcomes.values()]

    def reduce(runs: Runs) -> Array:
        takes = {"final": runs.final, "total": runs.total, "peak": runs.peak}
        return np.array([takes[take](formula) for take, formula in formulas])

    peaking = [str(formula) for take, formula in formulas if take == "peak"]
    peaks_of = tuple(peaking) if set(peaking) <= set(scenario.model.states) else None
    return Design(scenario, size, inputs, scenario.until, reduce, peaks_of)


def _sensitivity(request: Request, spec: Sensitivity) -> Design:
    scenario, config = request.paper.scenarios[spec.scenario], request.config
    scenario.model.require_inputs(*spec.inputs)
    samples = config.ensembles.samples

    def inputs(runs: range) -> dict[str, Array]:
        unit = sobol_design(len(spec.inputs), samples, config.seed, runs)
        factors = 1 + spec.spread * (2 * unit - 1)
        return {n: scenario.value(n) * row for n, row in zip(spec.inputs, factors, strict=True)}

    return outcome_design(scenario, spec.outcomes, samples * (len(spec.inputs) + 2), inputs)


def _outcome_map(request: Request, spec: OutcomeMap) -> Design:
    scenario, cells = request.paper.scenarios[spec.scenario], request.config.ensembles.resolution
    model = scenario.model
    model.require_inputs(*spec.axes)
    ends = [
        {s: parse(text, model.system.names) for s, text in e.items()} for e in spec.ends.values()
    ]
    if strangers := [state for end in ends for state in end if state not in model.states]:
        raise InputError(unknown("state", strangers[0], model.states))

    def inputs(runs: range) -> dict[str, Array]:
        """The middle of each cell, which keeps off the boundaries between regimes."""
        row, column = np.divmod(np.array(runs), cells)
        places = (np.array([column, row]) + 0.5) / cells
        pairs = zip(spec.axes.items(), places, strict=True)
        return {name: low + (high - low) * place for (name, (low, high)), place in pairs}

    def reduce(runs: Runs) -> Array:
        batch, final = runs.batch, runs.engine.values(runs.batch, runs.until[None])
        gaps = [
            np.max([np.abs(final[s] - evaluate(f, final)) for s, f in e.items()], 0) for e in ends
        ]
        nearest = np.nan_to_num(gaps, nan=np.inf).argmin(axis=0)
        reached = np.where(np.fmin.reduce(gaps) < NEAR * batch.population, nearest, UNSETTLED)
        return np.where(np.isnan(final[model.states[0]]), np.nan, reached)

    return Design(scenario, cells**2, inputs, spec.until, reduce)


def design_of(request: Request) -> Design:
    spec = request.paper.spec.figures[request.name]
    if isinstance(spec, Sensitivity):
        return _sensitivity(request, spec)
    assert isinstance(spec, OutcomeMap)
    return _outcome_map(request, spec)
