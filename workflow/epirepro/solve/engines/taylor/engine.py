"""Many runs at once with heyoka's adaptive Taylor method, a run in each SIMD lane.

Biscani and Izzo, Monthly Notices of the Royal Astronomical Society 504 (2021).
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from epirepro.model.formulas.numeric import Array, Indices
from epirepro.solve.engines.piece import Piece, PieceResult
from epirepro.solve.engines.step_limits import longest_log_steps, longest_plain_steps
from epirepro.solve.engines.taylor.job import MOST_KEPT_STEPS, Job, finite_runs
from epirepro.solve.engines.taylor.program import LANES, compile_system
from epirepro.solve.prepare.constant_rows import PARAMETER_AND_MODE_ROWS

# A run that needs more steps is stiff, and goes to SciPy.
MOST_TAYLOR_STEPS = 200_000
# Errors add up over the steps. So a looser tolerance than this serves only for a run of a few
# steps and pieces, and any other is solved again at this one.
TIGHT_TOLERANCE = 1e-12
MOST_LOOSE_STEPS = 256
MOST_LOOSE_PIECES = 8
# How far a state may drift from its plain copy, at a loose tolerance and at a tight one.
LOOSE_DRIFT = 1e-8
TIGHT_DRIFT = 1e-9
# The quick system suits runs with no trough. A pilot of a few runs shows whether these are of that
# sort, if there are enough of them to repay a second compilation.
FEWEST_RUNS_FOR_A_PILOT = 8192
PILOT_RUNS = 64
# Runs are grouped on a grid over their inputs, which more axes would make too coarse.
MOST_SORTED_INPUTS = 4

CANNOT_SOLVE = "heyoka cannot solve this run"


def attempts(tolerance: float, cores: int) -> list["Taylor"]:
    """The integrators to try in turn. Few runs need a cap on the step, which slows them."""
    tight = min(tolerance, TIGHT_TOLERANCE)
    integrators = [Taylor(tight, cores, capped=False), Taylor(tight, cores, capped=True)]
    if tolerance > TIGHT_TOLERANCE:
        integrators.insert(0, Taylor(tolerance, cores, capped=False))
    return integrators


@dataclass(frozen=True)
class Taylor:
    """The Taylor integrator. `capped` limits the rise of a logarithm in one step."""

    tolerance: float
    cores: int
    capped: bool
    most_steps: int = MOST_KEPT_STEPS

    @property
    def loose(self) -> bool:
        return self.tolerance > TIGHT_TOLERANCE

    @property
    def most_pieces(self) -> float:
        return MOST_LOOSE_PIECES if self.loose else math.inf

    def advance(self, piece: Piece) -> PieceResult:
        coordinates = piece.coordinates
        if self.loose and _needs_tight_tolerance(piece):
            return PieceResult.refused(piece, CANNOT_SOLVE)
        stepwise = piece.block is not None and piece.peaks_of is None
        system = compile_system(
            coordinates, self.tolerance, stepwise=stepwise, peaks_of=piece.peaks_of or ()
        )
        if system is None:
            return PieceResult.refused(piece, CANNOT_SOLVE)

        uncapped_step = piece.longest_step
        if coordinates.plain_infected:
            uncapped_step = np.minimum(uncapped_step, longest_plain_steps(piece))
        longest_step = uncapped_step
        if self.capped:
            longest_step = np.minimum(uncapped_step, longest_log_steps(piece.batch()))
        start = np.vstack([piece.variables, system.plain_values(piece.variables)]) / system.units
        feasible = finite_runs(start) & (piece.duration < uncapped_step * MOST_TAYLOR_STEPS)
        inputs = [*piece.variables, *piece.constants[PARAMETER_AND_MODE_ROWS], piece.duration]
        runs = _neighbours_together(inputs)
        runs = runs[feasible[runs]]

        result = PieceResult(piece.variables.copy(), elapsed=np.full(len(piece), np.nan))
        largest_drift = LOOSE_DRIFT if self.loose else TIGHT_DRIFT
        job = Job(system, piece, start, longest_step, largest_drift, result)
        if stepwise and piece.block is not None:
            job.solve_by_steps(runs, piece.block)
        else:
            self._solve_to_the_end(job, runs, uncapped_step)
        failed = np.flatnonzero(np.isnan(result.elapsed))
        result.elapsed[failed] = job.last_good_time[failed]
        result.errors = dict.fromkeys(failed.tolist(), CANNOT_SOLVE)
        return result

    def _solve_to_the_end(self, job: Job, runs: Indices, uncapped_step: Array) -> None:
        """Try any cheaper way first, and then the job as it is for the runs that remain."""
        most_steps = MOST_LOOSE_STEPS if self.loose else MOST_TAYLOR_STEPS
        if self.loose and job.system.log_rows and len(runs) >= FEWEST_RUNS_FOR_A_PILOT:
            quick_system = compile_system(job.piece.coordinates, self.tolerance, quick=True)
            quick = replace(job, system=quick_system or job.system)
            pilot = runs[:: len(runs) // PILOT_RUNS]
            quick.solve_to_the_end(pilot, most_steps, cores=1)
            if not len(job.unsolved(pilot)):
                quick.solve_to_the_end(runs, most_steps, self.cores)
            runs = job.unsolved(runs)
        elif self.capped:
            # The troughs that call for the cap may all lie in another piece.
            replace(job, longest_step=uncapped_step).solve_to_the_end(runs, most_steps, self.cores)
            runs = job.unsolved(runs)
        job.solve_to_the_end(runs, most_steps, self.cores)
        job.keep_peaks()


def _needs_tight_tolerance(piece: Piece) -> bool:
    """Whether the piece wants dense output, has a plain infected state, or lies in a pulse."""
    return bool(
        piece.block is not None
        or piece.coordinates.plain_infected
        or np.isfinite(piece.longest_step).any()
    )


def _neighbours_together(inputs: list[Array]) -> Indices:
    """An order of the runs in which neighbours have like inputs.

    A group takes as many steps as its slowest lane, so runs that are alike should share one. They
    are sorted by their cell in a grid over the inputs, which has about one group in each cell.
    """
    count = len(inputs[0])
    ranges = ((row, row.min(), row.max()) for row in inputs)
    varied = [(row, low, high) for row, low, high in ranges if -np.inf < low < high < np.inf]
    axes = varied[:MOST_SORTED_INPUTS]
    cells_per_axis = round((count / LANES) ** (1 / max(len(axes), 1)))
    keys = np.zeros(count)
    for row, low, high in axes:
        place_on_axis = cells_per_axis * (row - low) / (high - low)
        keys = np.floor(keys) * (cells_per_axis + 1) + place_on_axis
    return np.argsort(keys)
