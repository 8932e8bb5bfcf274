"""What the reproduction number and the equilibria together say of the long run."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from scipy.ndimage import binary_dilation, distance_transform_edt

from epirepro.analysis.equilibria.endemic import is_endemic
from epirepro.analysis.equilibria.listing import equilibrium_states
from epirepro.analysis.reproduction.next_generation import invasion
from epirepro.analysis.steady.stability import eigenvalues, growth_rate
from epirepro.analysis.steady.states import SteadyStateProblem
from epirepro.model.formulas.numeric import Array, Indices, Mask
from epirepro.model.model import Batch

THRESHOLD = 1 + 1e-12  # a reproduction number up to this is one, with rounding error
COARSE_SIDE = 6  # cells along each side of the coarse grid that is always tried


class Fate(IntEnum):
    """What becomes of an infection in the long run."""

    DIES_OUT = 0
    PERSISTS = 1
    EITHER = 2  # a stable endemic state beside a stable disease-free one
    OUTBREAK = 3  # infection grows at first, and there is no endemic state
    UNKNOWN = 4
    NO_NUMBER = 5


@dataclass(frozen=True)
class FateMap:
    """The reproduction number and the `Fate` in each cell of a square grid."""

    numbers: Array  # NaN where there is no finite one
    fates: Indices
    searched: bool  # whether a numerical search may have missed an endemic state
    sampled: bool  # whether areas take their fate from the cells around them


def fate_map(batch: Batch, side: int) -> FateMap:
    """The fates of runs that make up a square grid, row by row.

    Where no formula gives the equilibria, each cell is a slow problem of its own. There a coarse
    grid is tried first, and then the cells where two fates meet, until no border moves.
    """
    shape = (side, side)
    invaded = invasion(batch)
    numbers = np.where(np.isfinite(invaded.numbers), invaded.numbers, np.nan).reshape(shape)
    numbered = np.isfinite(numbers)
    above = numbers > THRESHOLD
    below = numbered & ~above

    _, special = SteadyStateProblem(batch, batch.initial).generic()
    slow = special.reshape(shape)
    coarse_lines = np.isin(np.arange(side), np.linspace(0, side - 1, COARSE_SIDE).round())
    pending = numbered & (~slow | np.outer(coarse_lines, coarse_lines))

    fates = np.where(numbered, Fate.UNKNOWN, Fate.NO_NUMBER)
    tried = np.zeros(shape, dtype=bool)
    complete = np.zeros(shape, dtype=bool)
    while pending.any():
        runs = np.flatnonzero(pending)
        resting = invaded.resting[runs]
        fates[pending], complete[pending] = _fates(batch[runs], above[pending], resting)
        tried |= pending
        borders = _fill_from_nearest(fates, tried, above)
        borders |= _fill_from_nearest(fates, tried, below)
        mostly_searched = complete[tried & slow].sum() < (tried & slow).sum() / 2
        if mostly_searched:
            # A search takes too long to trace a border, and cannot rule a state out.
            half_coarse_cell = side // COARSE_SIDE // 2 + 1
            near_border = binary_dilation(borders, iterations=half_coarse_cell)
            unsure = near_border | (fates == Fate.DIES_OUT)
            fates[numbered & ~tried & unsure] = Fate.UNKNOWN
            break
        # The strip of a backward bifurcation lies along the threshold, and may be thin.
        just_below = below & binary_dilation(above)
        pending = (borders | just_below) & ~tried

    rim_cells = 4 * side  # a rate is often zero there, so they may be slow in any model
    sampled = (numbered & ~tried).sum() > rim_cells
    return FateMap(numbers, fates, searched=not complete[tried].all(), sampled=bool(sampled))


def _fill_from_nearest(fates: Indices, tried: Mask, cells: Mask) -> Mask:
    """Gives each of `cells` the fate of the nearest one that was tried.

    Returns those at which two fates meet, or all of them if none was tried.
    """
    if not (cells & tried).any():
        return cells.copy()
    _, nearest = distance_transform_edt(~(cells & tried), return_indices=True)
    fates[cells] = fates[tuple(nearest)][cells]
    borders = np.zeros_like(cells)
    for fate in np.unique(fates[cells]):
        beside_fate = binary_dilation(cells & (fates == fate))
        borders |= cells & (fates != fate) & beside_fate
    return borders


def _fates(batch: Batch, above: Mask, resting: Mask) -> tuple[Indices, Mask]:
    """The fate of each run, and whether all its equilibria are known.

    A run is `above` the threshold or not, and `resting` if its disease-free state is steady.
    """
    equilibria = equilibrium_states(batch)
    has_endemic = np.zeros(len(batch), dtype=bool)
    has_stable_endemic = np.zeros_like(has_endemic)
    has_stable_free = np.zeros_like(has_endemic)
    for state, in_family in zip(equilibria.states, equilibria.family, strict=True):
        endemic = is_endemic(batch, state)
        isolated = np.isfinite(state).all(axis=0) & ~in_family
        stable = np.zeros_like(isolated)
        if isolated.any():
            stable[isolated] = growth_rate(eigenvalues(batch[isolated], state[:, isolated])) < 0
        has_endemic |= endemic
        has_stable_endemic |= stable & endemic
        has_stable_free |= stable & ~endemic
    # In a population that never rests, infection may last with no equilibrium to show for it.
    cannot_last = ~has_endemic & equilibria.complete & resting
    can_die_out = has_stable_free | (resting & ~above)
    conditions = {  # the first that holds decides
        Fate.EITHER: has_stable_endemic & can_die_out,
        Fate.PERSISTS: has_endemic & above & ~has_stable_free,
        Fate.DIES_OUT: cannot_last & ~above,
        Fate.OUTBREAK: cannot_last & above,
    }
    fates = np.select(list(conditions.values()), list(conditions), Fate.UNKNOWN)
    return fates, equilibria.complete
