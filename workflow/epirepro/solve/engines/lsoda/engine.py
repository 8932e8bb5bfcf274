"""One run at a time with SciPy's LSODA, which switches by itself to a stiff method."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import scipy  # it loads `integrate` when that is first used, which ensembles seldom do

from epirepro.model.formulas.numeric import Array
from epirepro.solve.engines.lsoda.program import compiled
from epirepro.solve.engines.piece import Advance, Piece
from epirepro.solve.engines.step_limits import longest_steps, rounding_floors
from epirepro.solve.prepare.coordinates import Coordinates, Kind

MOST_STEPS = 1_000_000
# An infected state with no coordinate of its own is under relative error control down to here.
DEEPEST_PLAIN = 1e-200
POWERS = 13  # LSODA's highest order is 12
BLOCK = 256
# From powers of the time before a step's end to powers of the time since its start.
_RECENTRE = np.array(
    [[math.comb(k, j) * (-1.0) ** (j + k) for k in range(POWERS)] for j in range(POWERS)]
)
_SUCCESS = "Integration successful."  # odeint gives its status only in words
GAVE_UP = "the solver gave up at t = {t}; look for a state that explodes"


@cache
def _tolerances(coordinates: Coordinates, tolerance: float) -> tuple[Array, Array]:
    """An absolute error in a logarithm is a relative error in the state."""
    relative = np.full(len(coordinates.variables), 3e-14)  # the least that LSODA accepts
    absolute = np.full(len(coordinates.variables), tolerance)
    # SBML's species share no scale: one may peak at a millionth of a millionth of another.
    finest = 1e-10 if coordinates.system.allow_negative else 1e-4
    for row, (state, kind) in enumerate(
        zip(coordinates.system.states, coordinates.kinds, strict=True)
    ):
        if kind not in (Kind.LOG, Kind.LOGIT):
            relative[row] = tolerance
            absolute[row] = tolerance * (1 if state in coordinates.system.signed else finest)
    absolute[list(coordinates.exposed)] = DEEPEST_PLAIN
    return relative, absolute


@dataclass(frozen=True)
class Lsoda:
    """`capped` limits the step, which few runs need and which makes long ones much slower."""

    tolerance: float
    capped: bool = False
    most_steps: int = MOST_STEPS
    most_pieces: float = math.inf

    def advance(self, piece: Piece) -> Advance:
        coordinates, program = piece.coordinates, compiled(piece.coordinates)
        coefficients = piece.evaluated(program.coefficients)
        longest = piece.longest_step
        if self.capped:
            longest = np.minimum(longest, longest_steps(piece.batch()))
            if not (piece.duration < longest * self.most_steps).all():
                return Advance.refused(piece, GAVE_UP)
        relative, absolute = _tolerances(coordinates, self.tolerance)
        floors = np.maximum(absolute[:, None], rounding_floors(piece))
        done, taken = Advance(piece.variables.copy(), np.zeros(len(longest))), []
        for run, start in enumerate(piece.variables.T):
            # LSODA's own first step underflows when a state at zero has relative control.
            at_zero = (floors[:, run] + np.abs(start) < 1e-100).any()
            solve = _Run(
                program.bound(coefficients[:, run].tolist()),
                start.copy(),
                float(piece.duration[run]),
                float(longest[run]),
                float(min(piece.duration[run], longest[run])) * 1e-110 if at_zero else 0.0,
                relative,
                floors[:, run].copy(),
            )
            # A floor holds for a while only, so a run that has one comes back for the next.
            blocks = piece.block is not None or (coordinates.exposed and coordinates.system.forced)
            end, too_long = (None, False) if blocks else solve.at_once(self.most_steps)
            if end is not None:
                done.variables[:, run], done.elapsed[run] = end, piece.duration[run]
                continue
            count = 4 * BLOCK if piece.block is None else piece.block[run]
            if at_zero and piece.block is not None:  # the first steps are then very short
                count += BLOCK
            solver, steps, error = solve.by_steps(count)
            done.variables[:, run], done.elapsed[run] = solver.y, solver.t
            if error or (not blocks and solver.status == "running"):
                done.errors[run] = error or GAVE_UP
                if too_long and not error:  # shorter steps would only be more
                    done.too_long.add(run)
            taken += [(run, step) for step in steps]
        done.steps = _polynomials(taken, len(coordinates.variables))
        # A stiff step's linear algebra leaks rounding into states that cannot move.
        fixed = [row for row, kind in enumerate(coordinates.kinds) if kind is Kind.FIXED]
        runs, *_, powers = done.steps
        powers[:, fixed] = 0.0
        powers[0, fixed], done.variables[fixed] = (
            piece.variables[fixed][:, runs],
            piece.variables[fixed],
        )
        return done


@dataclass(frozen=True)
class _Run:
    rates: Callable[[float, Array], list[float]]
    start: Array
    duration: float
    longest_step: float
    first_step: float
    relative: Array
    absolute: Array

    def at_once(self, most_steps: int) -> tuple[Array | None, bool]:
        """The end alone, several times faster, or None; and whether the steps ran out."""
        try:
            with warnings.catch_warnings(action="ignore", category=scipy.integrate.ODEintWarning):
                states, report = scipy.integrate.odeint(
                    self.rates,
                    self.start,
                    [0.0, self.duration],
                    rtol=self.relative,
                    atol=self.absolute,
                    tcrit=[self.duration],
                    h0=self.first_step,
                    hmax=self.longest_step if math.isfinite(self.longest_step) else 0.0,
                    mxstep=most_steps,
                    tfirst=True,
                    full_output=True,
                )
        except (ArithmeticError, ValueError):
            return None, False
        if report["message"] == _SUCCESS and np.isfinite(states[1]).all():
            return states[1], False
        return None, bool(report["nst"][0] >= most_steps)

    def by_steps(self, count: int) -> tuple[Any, list[Any], str]:
        """The solver where it stopped, the dense output of each step, and any failure."""
        solver = scipy.integrate.LSODA(
            self.rates,
            0.0,
            self.start,
            self.duration,
            first_step=self.first_step or None,
            max_step=self.longest_step,
            rtol=self.relative,
            atol=self.absolute,
        )
        steps: list[Any] = []
        try:
            with warnings.catch_warnings(action="ignore"):  # the status says the same
                while solver.status == "running" and len(steps) < count:
                    solver.step()
                    stuck = solver.status == "failed" or solver.t == solver.t_old
                    if stuck or not math.isfinite(sum(solver.y.tolist())):
                        return solver, steps, GAVE_UP
                    steps.append(solver.dense_output())
        except (ArithmeticError, ValueError) as error:
            return solver, steps, f"a rate has no real value after t = {{t}} ({error})"
        return solver, steps, ""


def _polynomials(taken: list[tuple[int, Any]], size: int) -> tuple[Any, Array, Array, Array]:
    """LSODA's dense output is the Nordsieck array `yh`, in steps of `h` from the step's end."""
    nordsieck = np.zeros((len(taken), size, POWERS))
    for row, (_, step) in zip(nordsieck, taken, strict=True):
        row[:, : step.yh.shape[1]] = step.yh
    runs, start, end, unit = np.reshape([(n, s.t_old, s.t, s.h) for n, s in taken], (-1, 4)).T
    nordsieck *= ((end - start) / unit)[:, None, None] ** np.arange(POWERS)
    return runs.astype(np.intp), start, end - start, np.einsum("jk,nvk->jvn", _RECENTRE, nordsieck)
