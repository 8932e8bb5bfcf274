"""What an engine is asked to do: one smooth piece of some runs."""

from dataclasses import dataclass, field
from typing import Protocol

import numpy as np
import sympy as sp

from epirepro.model.formulas.numeric import Array, Indices, evaluate
from epirepro.model.model import Batch
from epirepro.solve.prepare.coordinates import Coordinates


@dataclass(frozen=True)
class Piece:
    """The last axis of each array is the run. The piece's clock starts at zero."""

    coordinates: Coordinates
    variables: Array
    constants: Array
    duration: Array
    longest_step: Array
    # If the steps themselves are wanted, how many to take before they are looked at.
    block: Indices | None = None
    # If only the peaks of the variables in these rows are wanted of the steps, an engine may give
    # a step of no length at each peak, and no others.
    peaks_of: tuple[int, ...] | None = None

    def evaluated(self, formulas: list[sp.Expr]) -> Array:
        """A row for each formula of the constants."""
        constants = {
            c.name: x for c, x in zip(self.coordinates.constants, self.constants, strict=True)
        }
        rows = np.empty((len(formulas), len(self.duration)))
        for row, formula in zip(rows, formulas, strict=True):
            row[:] = evaluate(formula, constants)
        return rows

    def batch(self) -> Batch:
        states = self.coordinates.decode(self.variables, self.constants[-1])
        return Batch(self.coordinates.system, self.constants[:-1], states)


@dataclass
class Advance:
    """How far each run came. The steps of one that failed are good as far as they go."""

    variables: Array
    elapsed: Array
    errors: dict[int, str] = field(default_factory=dict)
    too_long: set[int] = field(default_factory=set)  # failed only for want of more steps
    # The run, start, length and coefficients of each step, by run and then in order.
    steps: tuple[Indices, Array, Array, Array] | None = None

    @classmethod
    def refused(cls, piece: Piece, cause: str) -> "Advance":
        runs = range(len(piece.duration))
        return cls(piece.variables, np.zeros(len(runs)), dict.fromkeys(runs, cause))


class Integrator(Protocol):
    @property
    def tolerance(self) -> float: ...

    @property
    def most_pieces(self) -> float: ...

    @property
    def most_steps(self) -> int: ...

    def advance(self, piece: Piece) -> Advance: ...
