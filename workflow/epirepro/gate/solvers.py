"""Solve each trajectory figure again with heyoka, and compare with the table that SciPy made."""

import numpy as np

from epirepro.base import layout
from epirepro.base.config import Config
from epirepro.base.tables import read_table
from epirepro.figures.kind import OfOrbits
from epirepro.figures.records import figure_records
from epirepro.gate.records import SolverCheck
from epirepro.papers.paper import Paper
from epirepro.solve.ensemble import Engine, heyoka_engine

LARGEST_DIFFERENCE = 1e-7  # as a share of the population, or of the run's largest value


def compare_solvers(paper: Paper, config: Config) -> dict[str, SolverCheck] | None:
    """The largest difference for each figure; None if heyoka is absent or turned off.

    `agree` is None for a figure that heyoka cannot solve.
    """
    if config.ensembles.engine == "scipy" or not heyoka_engine():
        return None
    drawn = [name for name, record in figure_records(paper.name).items() if "error" not in record]
    return {
        name: _compare(paper, name, spec)
        for name, spec in paper.spec.figures.items()
        if isinstance(spec, OfOrbits)
        and name in drawn
        and f"{paper.name}/{name}" not in config.figures.skip
    }


def _compare(paper: Paper, name: str, spec: OfOrbits) -> SolverCheck:
    engine = Engine("heyoka")
    gaps = []
    for run, scenario in spec.plotted_runs(paper).items():
        batch = scenario.model.batch()
        theirs = engine.solve(batch, scenario.times[:, None])[..., 0].T
        try:
            table = read_table(layout.table_file(paper.name, name))
            ours = table.loc[table["run"] == run, list(scenario.model.states)].to_numpy(dtype=float)
            gaps.append(np.abs(ours - theirs).max() / max(batch.population[0], np.abs(ours).max()))
        except (OSError, KeyError, ValueError):
            return {"agree": False, "difference": "an unknown amount, as the table is damaged"}
    if engine.tally["SciPy"]:
        return {"agree": None, "difference": "not checked, since heyoka cannot solve this model"}
    return {"agree": bool(np.max(gaps) <= LARGEST_DIFFERENCE), "difference": f"{np.max(gaps):.1e}"}
