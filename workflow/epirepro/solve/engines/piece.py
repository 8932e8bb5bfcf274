"""What an integrator is asked to solve, one smooth piece of some runs, and what it returns."""

from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

import numpy as np
import sympy as sp

from epirepro.model.formulas.numeric import Array, Indices, evaluate
from epirepro.model.model import Batch
from epirepro.solve.prepare.constant_rows import POPULATION_ROW, SMOOTH_PARAMETER_ROWS
from epirepro.solve.prepare.coordinates import Coordinates


@dataclass(frozen=True)
class Piece:
    """A smooth initial value problem for each of some runs, on a clock that starts at zero.

    The last axis of each array is the run.
    """

    coordinates: Coordinates
    variables: Array  # at the start
    constants: Array
    duration: Array
    longest_step: Array
    # If dense output is wanted, about how many steps to take before returning them.
    block: Indices | None = None
    # If only the peaks of the variables in these rows are wanted of the steps, an engine may give
    # a step of no length at each peak, and no others.
    peaks_of: tuple[int, ...] | None = None

    def __len__(self) -> int:
        return len(self.duration)

    def evaluate(self, formulas: list[sp.Expr]) -> Array:
        """A row for each formula of the constants."""
        names = (constant.name for constant in self.coordinates.constants)
        constants = dict(zip(names, self.constants, strict=True))
        rows = np.empty((len(formulas), len(self)))
        for row, formula in zip(rows, formulas, strict=True):
            row[:] = evaluate(formula, constants)
        return rows

    def batch(self) -> Batch:
        """The same runs in the model's own states."""
        states = self.coordinates.decode(self.variables, self.constants[POPULATION_ROW])
        return Batch(self.coordinates.system, self.constants[SMOOTH_PARAMETER_ROWS], states)


class StepPolynomials(NamedTuple):
    """An integrator's dense output. The last axis is the step, by run and then in order of time."""

    run: Indices
    start: Array
    length: Array
    coefficients: Array  # powers of the share of the step, variables, steps


@dataclass
class PieceResult:
    """How far each run of a piece came. The steps of one that failed are good as far as they go."""

    variables: Array
    elapsed: Array
    errors: dict[int, str] = field(default_factory=dict)  # `{t}` in each stands for the time
    out_of_steps: set[int] = field(default_factory=set)  # failed only for want of more steps
    steps: StepPolynomials | None = None

    @classmethod
    def refused(cls, piece: Piece, cause: str) -> "PieceResult":
        """Every run has failed where it began."""
        return cls(piece.variables, np.zeros(len(piece)), dict.fromkeys(range(len(piece)), cause))


class Integrator(Protocol):
    """A numerical method with its settings: one attempt at a run."""

    @property
    def tolerance(self) -> float:
        """The local error that a step may make."""

    @property
    def most_pieces(self) -> float:
        """A run that needs more pieces is left to the next attempt."""

    @property
    def most_steps(self) -> int:
        """So is a run that returns more steps of dense output."""

    def advance(self, piece: Piece) -> PieceResult:
        """Integrate each run to the end of the piece, or of its block of steps."""
