"""The design of an ensemble: its runs, and what is kept of each."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from epirepro.analysis.runs.curves import Runs
from epirepro.base.errors import SolveError
from epirepro.base.numbers import describe_runs
from epirepro.figures.drawing import Request
from epirepro.figures.kind import Outcome
from epirepro.model.formulas.expressions import parse
from epirepro.model.formulas.numeric import Array
from epirepro.papers.scenario import Scenario
from epirepro.solve.ensemble import RUNS_PER_SOLUTION, Engine


@dataclass(frozen=True)
class Design:
    """`size` runs of a scenario. `inputs` gives the varied inputs of any range of them."""

    scenario: Scenario
    size: int
    inputs: Callable[[range], dict[str, Array]]
    until: float
    # From the runs to a row for each thing that is kept.
    reduce: Callable[[Runs], Array]
    peaks_of: tuple[str, ...] | None = None  # as in `Runs`

    def solve(self, runs: range, engine: Engine) -> Array:
        """What is kept of these runs, a column for each."""
        varied = self.inputs(runs)
        parts = []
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
    """A design that keeps the named outcomes of each run."""
    formulas = [(o.take, parse(o.of, scenario.model.system.names)) for o in outcomes.values()]

    def reduce(runs: Runs) -> Array:
        takes = {"final": runs.final, "total": runs.total, "peak": runs.peak}
        return np.array([takes[take](formula) for take, formula in formulas])

    peaking = [str(formula) for take, formula in formulas if take == "peak"]
    peaks_of = tuple(peaking) if set(peaking) <= set(scenario.model.states) else None
    return Design(scenario, size, inputs, scenario.until, reduce, peaks_of)


def require_all_solved(request: Request, tally: Counter[str]) -> None:
    if tally["failed"]:
        raise SolveError(
            f"{request.paper.name} {request.name} needs every one of {describe_runs(tally)}"
        )
