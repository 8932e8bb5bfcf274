"""Whether growth that a run has shown goes on for ever, judged by the rates at far larger sizes.

A population far below its carrying capacity grows for a long time as if it had none.
"""

import numpy as np

from epirepro.model.formulas.expressions import TIME
from epirepro.model.formulas.numeric import Array, Mask, evaluate_rows, names_in
from epirepro.model.model import Batch
from epirepro.solve.ensemble import named

FURTHER_SIZES = (1e2, 1e6, 1e12)  # times the present ones; no capacity lies beyond the last
TRACE = 1e-100  # of the population: the size at which a vanishing infection is tried


def lasts(
    batch: Batch, rows: Array, depths: Array, growing: Mask, vanishing: Mask, time: Array
) -> Mask:
    """For each run, whether the growing states still grow at those sizes, and no infection returns.

    `rows` are those of a stop, and `depths` the logarithms of its states.
    """
    lasting = np.ones(len(batch), dtype=bool)
    if not growing.any():
        return lasting
    system = batch.system
    count = len(system.states)
    acting = growing & system.mask(set().union(*map(names_in, system.rates)))[:, None]
    dying = vanishing & system.is_infected[:, None] & np.isfinite(depths)
    with np.errstate(all="ignore"):
        # The logarithms keep the infection's make-up where its states have underflowed.
        make_up = np.exp(depths - np.where(dying, depths, -np.inf).max(axis=0))
        states = np.where(dying, TRACE * batch.population * make_up, rows[:count])
        for size in FURTHER_SIZES:
            larger = np.vstack([np.where(acting, size * states, states), rows[count:]])
            values = named(batch, larger) | {TIME.name: time}
            rates = evaluate_rows(system.rates, values, len(batch))
            lasting &= np.where(acting, rates, 0.0).sum(axis=0) > 0
            lasting &= ~(dying & (rates > 0)).any(axis=0)
    return np.asarray(lasting | ~acting.any(axis=0))
