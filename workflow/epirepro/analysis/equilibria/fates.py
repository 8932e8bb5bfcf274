"""What the reproduction number and the equilibria together say of the long run."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from scipy.ndimage import binary_dilation, distance_transform_edt

from epirepro.analysis.equilibria.endemic import is_endemic
from epirepro.analysis.equilibria.listing import equilibrium_states
from epirepro.analysis.reproduction.formulas import invasion
from epirepro.analysis.steady.stability import eigenvalues, growth_rate
from epirepro.analysis.steady.states import SteadyStates
from epirepro.model.formulas.numeric import Array, Indices, Mask
from epirepro.model.model import Batch

ONE = 1 + 1e-12  # a number this near to one is one, with rounding error
TICKS = 6  # cells a side that are always tried


class Fate(IntEnum):
    DIES_OUT = 0
    PERSISTS = 1
    EITHER = 2  # a stable endemic state beside a stable disease-free one
    OUTBREAK = 3  # infection grows at first, and there is no endemic state
    UNKNOWN = 4
    NO_NUMBER = 5


@dataclass(frozen=True)
class FateMap:
    numbers: Array  # NaN where there is no finite one
    fates: Indices
    searched: bool  # whether a numerical search may have missed an endemic state
    sampled: bool  # whether areas take their fate from the cells around them


def fate_map(batch: Batch, side: int) -> FateMap:
    """For runs that make up a square grid, row by row."""
    found, shape = invasion(batch), (side, side)
    numbers = np.where(np.isfinite(found.numbers), found.numbers, np.nan).reshape(shape)
    above, numbered = numbers > ONE, np.isfinite(numbers)
    sides = (above, numbered & ~above)
    fates = np.where(numbered, Fate.UNKNOWN, Fate.NO_NUMBER)
    tried, complete = np.zeros(shape, dtype=bool), np.zeros(shape, dtype=bool)
    # Where no formula gives the equilibria, each cell is a problem of its own, so few are tried.
    slow = SteadyStates(batch, batch.initial).generic()[1].reshape(shape)
    ticks = np.isin(np.arange(side), np.linspace(0, side - 1, TICKS).round())
    wanted = numbered & (~slow | np.outer(ticks, ticks))
    while wanted.any():
        runs = np.flatnonzero(wanted)
        fates[wanted], complete[wanted] = _fates(batch[runs], above[wanted], found.resting[runs])
        tried |= wanted
        wanted = _spread(fates, tried, sides)
        if complete[tried & slow].sum() < (tried & slow).sum() / 2:
            # A search takes too long to trace a border, and cannot rule a state out.
            unsure = binary_dilation(wanted, iterations=side // TICKS // 2 + 1)
            fates[numbered & ~tried & (unsure | (fates == Fate.DIES_OUT))] = Fate.UNKNOWN
            break
        # The strip of a backward bifurcation lies along the threshold, and may be thin.
        wanted = (wanted | (sides[1] & binary_dilation(above))) & ~tried
    sampled = (numbered & ~tried).sum() > 4 * side  # more than the rim, where a rate is zero
    return FateMap(numbers, fates, not complete[tried].all(), bool(sampled))


def _spread(fates: Indices, tried: Mask, sides: tuple[Mask, Mask]) -> Mask:
    """Gives each cell the nearest fate tried on its side of one. Returns where two fates meet."""
    borders = np.zeros_like(tried)
    for cells in sides:
        if not (cells & tried).any():
            borders |= cells
            continue
        nearest = distance_transform_edt(~(cells & tried), return_indices=True)[1]
        fates[cells] = fates[tuple(nearest)][cells]
        for fate in np.unique(fates[cells]):
            borders |= cells & (fates != fate) & binary_dilation(cells & (fates == fate))
    return borders


def _fates(batch: Batch, above: Mask, resting: Mask) -> tuple[Indices, Mask]:
    """The fate of each run, and whether all its equilibria are known."""
    found = equilibrium_states(batch)
    endemic, stable_endemic, stable_free = np.zeros((3, len(batch)), dtype=bool)
    for state, family in zip(found.states, found.family, strict=True):
        infected = is_endemic(batch, state)
        stable = np.isfinite(state).all(axis=0) & ~family
        if stable.any():
            stable[stable] = growth_rate(eigenvalues(batch[stable], state[:, stable])) < 0
        endemic |= infected
        stable_endemic |= stable & infected
        stable_free |= stable & ~infected
    # In a population that never rests, infection may last with no equilibrium to show for it.
    ruled_out = ~endemic & found.complete & resting
    cases = {
        Fate.EITHER: stable_endemic & (stable_free | (resting & ~above)),
        Fate.PERSISTS: endemic & above & ~stable_free,
        Fate.DIES_OUT: ruled_out & ~above,
        Fate.OUTBREAK: ruled_out & above,
    }
    return np.select(list(cases.values()), list(cases), Fate.UNKNOWN), found.complete
