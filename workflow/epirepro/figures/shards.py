"""A paper's large ensembles, solved in slices by separate jobs and joined for the notebook."""

from collections import Counter

import numpy as np

from epirepro.base import layout
from epirepro.base.config import Config
from epirepro.base.files import available_cores, replacing
from epirepro.figures.drawing import Request
from epirepro.figures.ensemble_runs import design_of
from epirepro.model.formulas.numeric import Array
from epirepro.papers.figure_spec import SHARDED
from epirepro.papers.paper import Paper

COUNTS = ("heyoka", "SciPy", "failed")


def _solve(request: Request, index: int, shards: int, cores: int) -> tuple[Array, Counter[str]]:
    design, engine = design_of(request), request.engine(cores)
    runs = range(design.size * (index - 1) // shards, design.size * index // shards)
    return design.solve(runs, engine), engine.tally


def write_shard(paper: Paper, config: Config, index: int, cores: int) -> None:
    arrays: dict[str, Array] = {}
    for name, spec in paper.spec.figures.items():
        if isinstance(spec, SHARDED) and f"{paper.name}/{name}" not in config.figures.skip:
            with paper.document.at("figures", name):
                kept, tally = _solve(
                    Request(paper, name, config), index, config.ensembles.shards, cores
                )
            arrays |= {f"{name}.kept": kept, f"{name}.tally": np.array([tally[c] for c in COUNTS])}
    path = layout.shard_file(paper.name, index, config.ensembles.shards)
    with replacing(path) as scratch, scratch.open("wb") as file:
        np.savez(file, allow_pickle=False, **arrays)


def ensemble_of(request: Request) -> tuple[Array, Counter[str]]:
    """What was kept of each run, a column for each, and the count of runs by solver."""
    if not request.sharded:
        return _solve(request, 1, 1, available_cores())
    parts, shards = [], request.config.ensembles.shards
    tally: Counter[str] = Counter()
    for index in range(1, shards + 1):
        path = request.paper.root / layout.shard_file(request.paper.name, index, shards)
        with np.load(path) as shard:
            parts.append(shard[f"{request.name}.kept"])
            tally.update(dict(zip(COUNTS, shard[f"{request.name}.tally"].tolist(), strict=True)))
    return np.hstack(parts), tally
