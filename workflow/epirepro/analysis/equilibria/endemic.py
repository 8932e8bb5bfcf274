"""What makes an equilibrium endemic."""

from epirepro.model.formulas.numeric import Array, Mask
from epirepro.model.model import Batch

# Of the population. Rounding can leave less than this in the infected states of an equilibrium
# that is free of disease.
LEAST_ENDEMIC_SHARE = 1e-12


def is_endemic(batch: Batch, states: Array) -> Mask:
    """Whether the infected states add up to more than a negligible share of the population.

    `states` has the axes (..., states, runs), and the result (..., runs). NaN is not endemic.
    """
    infected = states[..., batch.system.is_infected, :].sum(axis=-2)
    endemic: Mask = infected > LEAST_ENDEMIC_SHARE * batch.population
    return endemic
