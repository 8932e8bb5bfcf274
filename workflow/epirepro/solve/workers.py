"""Share the runs of a batch among worker processes.

loky starts each worker as a new interpreter. That is safe on macOS, where a forked one can crash,
and unlike multiprocessing's "spawn" it does not run the user's script again.
"""

import pickle
from collections.abc import Callable
from functools import lru_cache
from typing import Any, TypeVar

import numpy as np

from epirepro.model.formulas.numeric import Array, Indices
from epirepro.model.model import Batch
from epirepro.model.system import System

# Fewer runs than this do not repay the start of a process.
FEWEST_PER_PROCESS = 100
Result = TypeVar("Result")


def in_processes(
    work: Callable[[Batch, Indices], Result], batch: Batch, runs: Indices, cores: int
) -> list[tuple[Indices, Result]]:
    """Each share of the runs, with what `work` made of it. A few runs stay in this process."""
    workers = min(cores, len(runs) // FEWEST_PER_PROCESS)
    if workers < 2:
        return [(runs, work(batch if len(runs) == len(batch) else batch[runs], runs))]
    from loky import get_reusable_executor  # most commands never need it

    pool = get_reusable_executor(workers)
    system = _pickled(batch.system)
    shares = np.array_split(runs, workers)
    jobs = [
        pool.submit(
            _work_on, work, system, batch.parameters[:, share], batch.initial[:, share], share
        )
        for share in shares
    ]
    return [(share, job.result()) for share, job in zip(shares, jobs, strict=True)]


# Compiled equations are cached by the system's identity, so a worker must keep its one copy.
_pickled: Callable[[System], bytes] = lru_cache(maxsize=32)(pickle.dumps)
_unpickled: Callable[[bytes], System] = lru_cache(maxsize=32)(pickle.loads)


def _work_on(
    work: Callable[[Batch, Indices], Any],
    system: bytes,
    parameters: Array,
    initial: Array,
    runs: Indices,
) -> Any:
    return work(Batch(_unpickled(system), parameters, initial), runs)
