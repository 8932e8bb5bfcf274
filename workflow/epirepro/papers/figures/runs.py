"""The runs behind a figure, solved."""

import numpy as np
import pandas as pd

from epirepro.analysis.equilibria import find_equilibria
from epirepro.base.errors import SolveError
from epirepro.model.expressions import TIME
from epirepro.model.system import System
from epirepro.papers.figure_spec import PhasePlane, Trajectories
from epirepro.papers.figures.drawing import assumptions
from epirepro.papers.paper import Paper
from epirepro.papers.scenario import CONVERGED, LONG_RUN, Scenario
from epirepro.papers.summary_tables import REFINEMENT, peak_of
from epirepro.plots.trajectories import Run
from epirepro.plots.words import say
from epirepro.solve.trajectory import trajectory, with_derived


def run_assumptions(paper: Paper, spec: Trajectories | PhasePlane) -> list[str]:
    replaced = [name for start in spec.starts.at for name in start] if spec.starts else []
    found = assumptions((paper.scenarios[name] for name in spec.runs), replaced)
    return [*found, say("the starts")] if spec.starts and spec.starts.assumed else found


def solved(name: str, scenario: Scenario, tolerance: float, peak: str | None, limits: bool) -> Run:
    table = with_derived(scenario.solve(tolerance), scenario.model)
    highest = {}
    if peak:
        scenario.model.require_quantities(peak)
        fine = with_derived(scenario.solve(tolerance, REFINEMENT), scenario.model)
        highest = peak_of(fine, fine[peak])
    limit = _equilibrium_reached(scenario, tolerance) if limits else {}
    return Run(name, say(scenario.label), scenario.model.system, table, limit, highest)


def _equilibrium_reached(scenario: Scenario, tolerance: float) -> dict[str, float]:
    model, run = scenario.model, scenario.model.batch()
    end = trajectory(model, np.array([LONG_RUN * scenario.until]), tolerance).iloc[0]
    for point in [] if model.system.forced else find_equilibria(run).points:
        gap = max(abs(end[state] - value) for state, value in point.state.items())
        if gap < CONVERGED * run.population[0]:
            return point.state
    raise SolveError(
        f"{scenario.name} approaches no single equilibrium, so it has no limits to dot"
    )


def plotted_table(runs: list[Run], shown: list[str]) -> pd.DataFrame:
    """Every state, and each derived quantity shown that is more than a sum of states."""
    frames = []
    for run in runs:
        extra = [n for n in shown if n in run.system.derived and not _is_sum(run.system, n)]
        columns = [TIME.name, *run.system.states, *dict.fromkeys(extra)]
        frames.append(pd.DataFrame({"run": run.name, **run.table[columns]}))
    return pd.concat(frames, ignore_index=True)


def _is_sum(system: System, name: str) -> bool:
    terms = system.names[name].as_coefficients_dict()
    return all(term == 1 or term in system.symbols for term in terms)
