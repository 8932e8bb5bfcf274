"""One run at a time with SciPy's LSODA, which switches by itself to a stiff method.

It uses Adams methods while a problem is not stiff, and backward differentiation formulas while it
is. Petzold, SIAM Journal on Scientific and Statistical Computing 4 (1983).
"""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import scipy  # it loads `integrate` when that is first used, which ensembles seldom do

from epirepro.model.formulas.numeric import Array
from epirepro.solve.engines.lsoda.program import compile_rates
from epirepro.solve.engines.lsoda.scipy_internals import (
    odeint_succeeded,
    require_scipy_internals,
    step_polynomials,
)
from epirepro.solve.engines.piece import Piece, PieceResult, StepPolynomials
from epirepro.solve.engines.step_limits import least_tolerances, longest_log_steps
from epirepro.solve.prepare.coordinates import Coordinates, Kind

# A run that needs more steps is taken to explode.
MOST_LSODA_STEPS = 1_000_000
# The steps taken one by one, at a time, when the piece names no block.
DEFAULT_BLOCK = 1024

# SciPy raises any relative tolerance below 100 machine epsilons, with a warning.
LEAST_RELATIVE_TOLERANCE = 3e-14
# A plain count is under relative error control down to this share of the population.
SMALLEST_RESOLVED_COUNT = 1e-4
# The same for a system with `allow_negative`, whose absolute tolerance is thus a million times
# tighter. Such a system comes from SBML, whose species share no scale: one may peak at a millionth
# of a millionth of another. `allow_negative` also narrows what dense output rounds to zero.
SMALLEST_RESOLVED_SPECIES = 1e-10
# The absolute tolerance of a plain infected state, which keeps its digits nearly down to here.
PLAIN_INFECTED_TOLERANCE = 1e-200

# LSODA's own choice of a first step underflows if a variable and its tolerance are both below this.
VANISHING = 1e-100
# The first step is then this share of the longest, and the block is longer so that it can grow.
TINY_FIRST_STEP = 1e-110
STEPS_TO_GROW = 256

GAVE_UP = "the solver gave up at t = {t}; look for a state that explodes"


@dataclass(frozen=True)
class Lsoda:
    """The LSODA integrator.

    `capped` limits the rise of a logarithm in one step. Few runs need that, and it makes long ones
    much slower.
    """

    tolerance: float
    capped: bool = False
    most_steps: int = MOST_LSODA_STEPS
    most_pieces: float = math.inf

    def advance(self, piece: Piece) -> PieceResult:
        require_scipy_internals()
        coordinates = piece.coordinates
        longest_step = piece.longest_step
        if self.capped:
            longest_step = np.minimum(longest_step, longest_log_steps(piece.batch()))
            if not (piece.duration < longest_step * self.most_steps).all():
                return PieceResult.refused(piece, GAVE_UP)
        rates = compile_rates(coordinates)
        coefficients = piece.evaluate(rates.coefficients)
        relative, absolute = _tolerances(coordinates, self.tolerance)
        absolute = np.maximum(absolute[:, None], least_tolerances(piece))
        # The least tolerances hold for a while only, so a run that may have them comes back for
        # new ones after each block.
        may_import = bool(coordinates.plain_infected) and coordinates.system.forced
        in_blocks = piece.block is not None or may_import

        result = PieceResult(piece.variables.copy(), np.zeros(len(piece)))
        steps: list[Any] = []
        run_of_step: list[int] = []
        for run, start in enumerate(piece.variables.T):
            problem = _InitialValueProblem(
                rates=rates.bind(coefficients[:, run].tolist()),
                start=start.copy(),
                duration=float(piece.duration[run]),
                longest_step=float(longest_step[run]),
                relative_tolerance=relative,
                absolute_tolerance=absolute[:, run].copy(),
            )
            if in_blocks:
                stepped = problem.solve_by_steps(_block_size(piece, run, problem))
                error = stepped.error
            else:
                end, out_of_steps = problem.solve_at_once(self.most_steps)
                if end is not None:
                    result.variables[:, run] = end
                    result.elapsed[run] = problem.duration
                    continue
                # Single steps show where and why it failed.
                stepped = problem.solve_by_steps(DEFAULT_BLOCK)
                error = stepped.error
                if error is None and not stepped.finished:
                    error = GAVE_UP
                    if out_of_steps:  # an attempt with shorter steps would only need more
                        result.out_of_steps.add(run)
            result.variables[:, run] = stepped.variables
            result.elapsed[run] = stepped.elapsed
            if error is not None:
                result.errors[run] = error
            steps += stepped.steps
            run_of_step += [run] * len(stepped.steps)

        polynomials = step_polynomials(steps, len(coordinates.variables))
        result.steps = StepPolynomials(np.array(run_of_step, dtype=np.intp), *polynomials)
        _restore_fixed_states(piece, result.variables, result.steps)
        return result


@cache
def _tolerances(coordinates: Coordinates, tolerance: float) -> tuple[Array, Array]:
    """The relative and the absolute tolerance of each variable.

    An absolute error in a logarithm is a relative error in the state. So a logarithm or a logit is
    under absolute control alone, as far as LSODA allows.
    """
    system = coordinates.system
    relative = np.full(len(coordinates.variables), LEAST_RELATIVE_TOLERANCE)
    absolute = np.full(len(coordinates.variables), tolerance)
    smallest = SMALLEST_RESOLVED_SPECIES if system.allow_negative else SMALLEST_RESOLVED_COUNT
    for row, (state, kind) in enumerate(zip(system.states, coordinates.kinds, strict=True)):
        if kind in (Kind.LOG, Kind.LOGIT):
            continue
        relative[row] = tolerance
        if state not in system.signed:  # one that passes through zero has no digits to keep there
            absolute[row] = tolerance * smallest
    absolute[list(coordinates.plain_infected)] = PLAIN_INFECTED_TOLERANCE
    return relative, absolute


def _block_size(piece: Piece, run: int, problem: "_InitialValueProblem") -> int:
    if piece.block is None:
        return DEFAULT_BLOCK
    return int(piece.block[run]) + (0 if problem.first_step() is None else STEPS_TO_GROW)


def _restore_fixed_states(piece: Piece, ends: Array, steps: StepPolynomials) -> None:
    """Undo the rounding that a stiff step's linear algebra leaks into states that cannot move."""
    fixed = piece.coordinates.rows_of(Kind.FIXED)
    ends[fixed] = piece.variables[fixed]
    steps.coefficients[:, fixed] = 0.0
    steps.coefficients[0, fixed] = piece.variables[fixed][:, steps.run]


class _Stepped(NamedTuple):
    """Where a run stands after some single steps."""

    variables: Array
    elapsed: float
    finished: bool
    steps: list[Any]  # SciPy's dense output of each
    error: str | None


@dataclass(frozen=True)
class _InitialValueProblem:
    """One run of a piece, as SciPy takes it."""

    rates: Callable[[float, Array], list[float]]
    start: Array
    duration: float
    longest_step: float
    relative_tolerance: Array
    absolute_tolerance: Array

    def first_step(self) -> float | None:
        """The length of the first step, or None if LSODA can choose it."""
        if (self.absolute_tolerance + np.abs(self.start) < VANISHING).any():
            return min(self.duration, self.longest_step) * TINY_FIRST_STEP
        return None

    def solve_at_once(self, most_steps: int) -> tuple[Array | None, bool]:
        """The variables at the end, or None on a failure; and whether the steps ran out.

        It gives no dense output, and is several times faster than single steps.
        """
        try:
            with warnings.catch_warnings(action="ignore", category=scipy.integrate.ODEintWarning):
                (_, end), report = scipy.integrate.odeint(
                    self.rates,
                    self.start,
                    [0.0, self.duration],
                    rtol=self.relative_tolerance,
                    atol=self.absolute_tolerance,
                    tcrit=[self.duration],  # the rates may have no value beyond the piece
                    # For these two, zero leaves the choice to LSODA.
                    h0=self.first_step() or 0.0,
                    hmax=self.longest_step if math.isfinite(self.longest_step) else 0.0,
                    mxstep=most_steps,
                    tfirst=True,
                    full_output=True,
                )
        except (ArithmeticError, ValueError):
            return None, False
        if odeint_succeeded(report) and np.isfinite(end).all():
            return end, False
        (steps_taken,) = report["nst"]
        return None, bool(steps_taken >= most_steps)

    def solve_by_steps(self, most_steps: int) -> _Stepped:
        """Take single steps, until the end, a failure or `most_steps` of them."""
        solver = scipy.integrate.LSODA(
            self.rates,
            0.0,
            self.start,
            self.duration,
            first_step=self.first_step() or None,  # it may have underflowed to zero
            max_step=self.longest_step,
            rtol=self.relative_tolerance,
            atol=self.absolute_tolerance,
        )
        steps: list[Any] = []
        error = None
        try:
            with warnings.catch_warnings(action="ignore"):  # the status says the same
                while solver.status == "running" and len(steps) < most_steps:
                    solver.step()
                    stuck = solver.status == "failed" or solver.t == solver.t_old
                    # For a few variables, Python's sum is quicker than a call of NumPy.
                    if stuck or not math.isfinite(sum(solver.y.tolist())):
                        error = GAVE_UP
                        break
                    steps.append(solver.dense_output())
        except (ArithmeticError, ValueError) as cause:
            error = f"a rate has no real value after t = {{t}} ({cause})"
        return _Stepped(solver.y, solver.t, solver.status == "finished", steps, error)
