"""Many runs at once with heyoka's Taylor integrator, a run in each SIMD lane.

Biscani and Izzo, Monthly Notices of the Royal Astronomical Society 504 (2021).
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from epirepro.model.formulas.numeric import Array, Indices
from epirepro.solve.engines.piece import Advance, Piece
from epirepro.solve.engines.step_limits import exposed_steps, longest_steps
from epirepro.solve.engines.taylor.job import MOST_KEPT_STEPS, Job, finite_runs, plain_values
from epirepro.solve.engines.taylor.program import LANES, compiled

# A run that needs more steps is stiff, and goes to SciPy.
MOST_STEPS = 200_000
# Errors add up over the steps, so a run that needs more than a few is done again more tightly.
FEW_STEPS, FEW_PIECES, TIGHT = 256, 8, 1e-12
# How far a state may drift from its plain copy, at the loose tolerance and at the tight one.
LOOSE_DRIFT, TIGHT_DRIFT = 1e-8, 1e-9
# The quick program suits runs with no trough. A few runs show whether these are of that sort.
WORTH_A_PILOT, PILOT_RUNS = 8192, 64
# Runs are grouped on a grid over their inputs, which more axes would make too coarse.
MOST_SORTED_INPUTS = 4
CANNOT = "heyoka cannot solve this run"


def attempts(tolerance: float, cores: int) -> list["Taylor"]:
    """Nearly all runs need no cap on the step, and are faster without one."""
    tight = [Taylor(min(tolerance, TIGHT), cores, capped) for capped in (False, True)]
    return [Taylor(tolerance, cores, False), *tight] if tolerance > TIGHT else tight


@dataclass(frozen=True)
class Taylor:
    tolerance: float
    cores: int
    capped: bool
    most_steps: int = MOST_KEPT_STEPS

    @property
    def loose(self) -> bool:
        return self.tolerance > TIGHT

    @property
    def most_pieces(self) -> float:
        return FEW_PIECES if self.loose else math.inf

    def advance(self, piece: Piece) -> Advance:
        coordinates, longest = piece.coordinates, piece.longest_step
        delicate = piece.block is not None or coordinates.exposed or np.isfinite(longest).any()
        if self.loose and delicate:
            return Advance.refused(piece, CANNOT)
        stepwise = piece.block is not None and piece.peaks_of is None
        program = compiled(
            coordinates, self.tolerance, stepwise=stepwise, peaks_of=piece.peaks_of or ()
        )
        if not program:
            return Advance.refused(piece, CANNOT)
        if coordinates.exposed:
            longest = np.minimum(longest, exposed_steps(piece))
        free = longest
        if self.capped:
            longest = np.minimum(longest, longest_steps(piece.batch()))
        start = np.vstack([piece.variables, plain_values(program, piece.variables)]) / program.units
        runs = _neighbours_together([*piece.variables, *piece.constants[:-2], piece.duration])
        usable = finite_runs(start) & (piece.duration < free * MOST_STEPS)
        drift, most = (LOOSE_DRIFT, FEW_STEPS) if self.loose else (TIGHT_DRIFT, MOST_STEPS)
        done = Advance(piece.variables.copy(), np.full(len(longest), np.nan))
        job = Job(program, drift, start, piece, longest, done)
        runs = runs[usable[runs]]
        if stepwise and piece.block is not None:
            job.by_steps(runs, piece.block)
        else:
            if self.loose and program.logs and len(runs) >= WORTH_A_PILOT:
                quick = replace(
                    job, program=compiled(coordinates, self.tolerance, quick=True) or program
                )
                pilot = runs[:: len(runs) // PILOT_RUNS]
                quick.to_the_end(pilot, most, 1)
                if np.isfinite(done.elapsed[pilot]).all():
                    quick.to_the_end(runs, most, self.cores)
                runs = runs[np.isnan(done.elapsed[runs])]
            elif self.capped:
                # The troughs that call for the cap may all lie in another piece.
                replace(job, longest=free).to_the_end(runs, most, self.cores)
                runs = runs[np.isnan(done.elapsed[runs])]
            job.to_the_end(runs, most, self.cores)
            job.keep_peaks()
        failed = np.flatnonzero(np.isnan(done.elapsed))
        done.elapsed[failed] = job.reached[failed]
        done.errors = dict.fromkeys(failed.tolist(), CANNOT)
        return done


def _neighbours_together(inputs: list[Array]) -> Indices:
    """A group takes as many steps as its slowest lane, so runs that are alike should share one."""
    count, ranges = len(inputs[0]), ((row, row.min(), row.max()) for row in inputs)
    varied = [(row, low, high) for row, low, high in ranges if -np.inf < low < high < np.inf]
    varied = varied[:MOST_SORTED_INPUTS]
    cells = round((count / LANES) ** (1 / max(len(varied), 1)))
    keys = np.zeros(count)
    for row, low, high in varied:
        keys = np.floor(keys) * (cells + 1) + cells * (row - low) / (high - low)
    return np.argsort(keys)
