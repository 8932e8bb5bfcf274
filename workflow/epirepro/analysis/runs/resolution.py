"""The smallest value of each state that a solved run tells from zero."""

import numpy as np

from epirepro.model.formulas.numeric import Array
from epirepro.model.model import Batch
from epirepro.solve.prepare.coordinates import Kind, kinds_for
from epirepro.solve.stepping.run_state import NOISE_OF_INFECTED, NOISE_OF_OTHERS

UNDERFLOW = 1e-300  # of the population: a state solved as a logarithm keeps its digits down to here


def resolution(batch: Batch) -> Array:
    """By state and run. It is zero for a state that cannot leave its start."""
    system = batch.system
    kinds = kinds_for(system, batch.initial)
    plain = np.where(system.is_infected[:, None], NOISE_OF_INFECTED, NOISE_OF_OTHERS)
    is_fixed = (kinds == Kind.FIXED) & (not system.events)
    shares = np.select([is_fixed, kinds == Kind.PLAIN], [0.0, plain], UNDERFLOW)
    return np.asarray(shares * batch.population)
