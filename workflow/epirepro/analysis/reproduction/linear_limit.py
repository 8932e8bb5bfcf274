"""Where a population goes in the long run if, without infection, it obeys x' = Ax + b.

It settles at the solution of Ax + b = 0 that has the conserved totals of its start. If it grows or
shrinks for ever, its shares settle instead, along the dominant eigenvector of A. We then give
those shares at the population's initial size, with the dominant eigenvalue as its rate of growth.
"""

from functools import cache

import numpy as np
import scipy
from sympy.utilities.iterables import connected_components

from epirepro.analysis.steady.stability import at_rest, feasible
from epirepro.analysis.steady.states import SteadyStateProblem
from epirepro.analysis.steady.transfers import transfers
from epirepro.model.formulas.derivatives import jacobian
from epirepro.model.formulas.numeric import Array, Indices, Mask, evaluate_rows
from epirepro.model.system import System

# What a small linear solve leaves of an exact zero, relative to the largest entry.
SOLVE_ROUNDING = 1e-13
# The same for an eigenvalue, which is less well conditioned.
EIGENVALUE_ROUNDING = 100 * SOLVE_ROUNDING
# Rates of growth that agree to this relative tolerance are one rate, computed twice.
SAME_GROWTH = 1e-9


def linear_limit(problem: SteadyStateProblem) -> tuple[Array, Array]:
    """The limit of each run from `problem.start`, and its population's rate of growth.

    The state is NaN where there is no feasible limit. The rate is NaN where populations, such as
    hosts and vectors, grow at different rates.
    """
    batch = problem.batch
    system = batch.system
    state = problem.start.copy()
    at_origin = batch.values(np.zeros(state.shape))
    matrix = jacobian(problem.rates, system.states, at_origin, len(batch))  # A
    inflow = evaluate_rows(problem.rates, at_origin, len(batch))  # b

    # LAPACK refuses a whole stack for one bad matrix, so such runs are zeroed until the end.
    valid = np.isfinite(matrix).all(axis=(1, 2)) & np.isfinite(inflow + state).all(axis=0)
    matrix[~valid] = 0.0
    inflow[:, ~valid] = 0.0
    state[:, ~valid] = 0.0

    at_risk = system.mask(transfers(system).at_risk)
    coupled = np.array(matrix.any(axis=0))  # in any run of the batch
    populations = []
    for rows in _independent_blocks(coupled):
        is_population = bool(at_risk[rows].any())
        state[rows], growth = _block_limit(system, rows, matrix, inflow, state, is_population)
        if is_population:
            populations.append((rows, growth))

    # Beside a population that lasts, one that shrinks, as vectors with no births do, dies out.
    one_lasts = np.any([growth >= 0 for _, growth in populations], axis=0)
    for rows, growth in populations:
        dies_out = one_lasts & (growth < 0)
        state[np.ix_(rows, dies_out)] = 0.0
        growth[dies_out] = 0.0

    growths = [growth for _, growth in populations] or [np.zeros(len(batch))]
    same_growth = np.isclose(growths, growths[0], rtol=SAME_GROWTH, atol=0).all(axis=0)
    changes_size = ~same_growth | (growths[0] != 0)

    state[np.abs(state) < SOLVE_ROUNDING * np.abs(state).max(axis=0)] = 0.0
    valid &= feasible(batch, state)
    valid &= at_rest(batch, state, problem.rates) | changes_size
    # A rate of zero may split a block in one run, and its parts may then grow at different rates.
    may_be_split = ((matrix != 0) != coupled).any(axis=(1, 2))
    valid &= ~(may_be_split & changes_size)
    return np.where(valid, state, np.nan), np.where(same_growth, growths[0], np.nan)


def _independent_blocks(coupled: Mask) -> list[Indices]:
    """The rows of each group of states that neither affects the rest nor is affected by it."""
    _, labels = scipy.sparse.csgraph.connected_components(coupled, directed=False)
    return [np.flatnonzero(labels == label) for label in np.unique(labels)]


def _block_limit(
    system: System, rows: Indices, matrix: Array, inflow: Array, state: Array, is_population: bool
) -> tuple[Array, Array]:
    """The limit of the states in `rows`, with the axes (rows, runs), and their rate of growth."""
    block = matrix[:, rows][:, :, rows]
    if not (block.any() or inflow[rows].any()):
        return state[rows], np.zeros(len(block))
    start = state[rows].T
    # With births into another class, it is this class that shrinks and not the population.
    has_births = np.array(inflow[_same_species(system, int(rows[0]))].any(axis=0))
    end, growth = _limit(block, inflow[rows].T, start, is_population, has_births)
    counted = system.is_compartment[rows]
    with np.errstate(all="ignore"):
        to_initial_size = np.where(growth == 0, 1, (start @ counted) / (end @ counted))
    return end.T * to_initial_size, growth


@cache
def _same_species(system: System, row: int) -> Mask:
    """All compartments but those of other species than the state in `row`.

    A species is a group of states that flows join, and of which some are at risk.
    """
    movements = transfers(system)
    links = [(flow.source, flow.target) for flow in movements.flows if flow.source and flow.target]
    groups = connected_components((list(system.states), links))
    species = [group for group in groups if movements.at_risk & set(group)]
    others = {state for group in species if system.states[row] not in group for state in group}
    return system.mask(set(system.compartments) - others)


def _limit(
    matrix: Array, inflow: Array, start: Array, is_population: bool, has_births: Mask
) -> tuple[Array, Array]:
    """The limit of x' = Ax + b in each run, and its rate of growth r. Runs are the first axis.

    Where r is not zero, the limit is that of x·exp(-rt): a null vector of A - rI.
    """
    size = matrix.shape[1]
    identity = np.eye(size)
    scale = np.abs(matrix).max(axis=(1, 2))[:, None, None]
    scale = np.where(scale > 0, scale, 1.0)

    # A state that stays empty has no say in the growth. No eigenvalue exceeds size·scale in
    # modulus (Gershgorin's theorem), so one that decays twice as fast is never the dominant one.
    occupied = _ever_occupied(matrix, inflow, start)
    both_occupied = occupied[:, None] & occupied[..., None]
    matrix = np.where(both_occupied, matrix, -2 * size * scale * identity)

    dominant = np.linalg.eigvals(matrix).real.max(axis=1)
    rounding = EIGENVALUE_ROUNDING * scale[:, 0, 0]
    replenished = has_births | inflow.any(axis=1)
    grows = dominant > rounding
    shrinks = (dominant < -rounding) & ~replenished
    growth = np.where(is_population & occupied.any(axis=1) & (grows | shrinks), dominant, 0.0)

    # The equations are linear, so one Newton step solves them. It leaves the start's rounding,
    # which matters if the limit is far smaller, and a second step removes that.
    matrix = matrix - growth[:, None, None] * identity
    constant = inflow * (growth == 0)[:, None]
    held = _with_totals_held(matrix, scale)
    solvable = np.linalg.slogdet(held).sign != 0
    end = np.where(solvable[:, None], start, np.nan)
    for _ in range(2):
        residuals = (matrix @ end[..., None])[..., 0] + constant
        end[solvable] -= np.linalg.solve(held[solvable], residuals[solvable, :, None])[..., 0]
    # Bystanders that multiply for ever have an equilibrium too, but never come to it.
    end[grows & (growth == 0)] = np.nan
    return end * occupied, growth


def _ever_occupied(matrix: Array, inflow: Array, start: Array) -> Mask:
    """The states that start with someone, have an inflow, or are fed by a state that does."""
    occupied: Mask = (start != 0) | (inflow != 0)
    for _ in range(matrix.shape[1] - 1):  # no path is longer
        occupied |= ((matrix != 0) & occupied[:, None]).any(axis=2)
    return occupied


def _with_totals_held(matrix: Array, scale: Array) -> Array:
    """A + scale·WWᵀ, where the columns of W are the left null vectors of A.

    Those are the weights of the conserved totals, which make A singular. The added term makes it
    regular, and a step that is solved with it leaves each total as it was.
    """
    left_vectors, singular_values, _ = np.linalg.svd(matrix)
    is_null = singular_values < SOLVE_ROUNDING * matrix.shape[1] * scale[:, 0]
    weights = left_vectors * is_null[:, None]
    regular: Array = matrix + (scale * weights) @ weights.swapaxes(1, 2)
    return regular
