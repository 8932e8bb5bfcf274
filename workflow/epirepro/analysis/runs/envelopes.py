"""The least and the most that each state is over a stretch of time, from the dense output."""

from dataclasses import dataclass

import numpy as np

from epirepro.model.formulas.expressions import TIME
from epirepro.model.formulas.numeric import Array
from epirepro.model.model import Batch
from epirepro.solve.ensemble import Engine

# Shares of the later window, in no simple ratio, for a formula that itself changes with time.
OTHER_MOMENTS = np.sqrt([2, 3, 5, 7, 11, 13]) % 1


@dataclass(frozen=True)
class Envelopes:
    """Of runs over two windows, one after the other. NaN for a run that failed."""

    extremes: Array  # by window, then the least and the most, state and run
    # At the later window's extremes and `OTHER_MOMENTS`: the states, the parameters that events
    # change, and the time; by moment and run.
    swings: Array

    @classmethod
    def unknown(cls, batch: Batch) -> "Envelopes":
        states = len(batch.system.states)
        rows = states + len(batch.system.changing) + 1
        moments = 2 * states + len(OTHER_MOMENTS)
        return cls(
            np.full((2, 2, states, len(batch)), np.nan),
            np.full((rows, moments, len(batch)), np.nan),
        )


def envelopes(engine: Engine, batch: Batch, edges: Array) -> Envelopes:
    """`edges` holds the three times that bound the windows, for each run."""
    system = batch.system
    names = (*system.states, *system.changing, TIME.name)
    found = Envelopes.unknown(batch)
    for run, (early, middle, last) in enumerate(edges.T):
        # One at a time, since a long run has many steps to keep.
        solution = engine.solution(batch[np.array([run])], np.array([last]))
        if solution.errors:
            continue
        steps = solution.steps[solution.steps.start + solution.steps.length >= early]
        moments = []
        for row, state in enumerate(system.symbols):
            outline = steps.outline(state)
            times = steps.start[outline.step] + outline.share * steps.length[outline.step]
            for window, inside in enumerate((times < middle, times >= middle)):
                points = np.flatnonzero(inside)
                ends = points[[outline.value[points].argmin(), outline.value[points].argmax()]]
                found.extremes[window, :, row, run] = outline.value[ends]
            moments.append(steps.values(outline.step[ends], outline.share[ends]))
        moments.append(solution.at((middle + OTHER_MOMENTS * (last - middle))[:, None]))
        for row, name in enumerate(names):
            found.swings[row, :, run] = np.concatenate([np.ravel(each[name]) for each in moments])
    return found
