"""What a measure gives for each run: a number or a truth, or no answer and the reason."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from epirepro.base.numbers import readable
from epirepro.model.formulas.numeric import Array, Mask
from epirepro.solve.solution import Solution

Reasons = NDArray[np.object_]
Why = str | Sequence[str] | Reasons
NOT_FINITE = "the formula has no finite value here"


@dataclass(frozen=True)
class Measurement:
    """A value for each run, which is NaN exactly where its reason is not empty.

    A truth is 1 or 0, and `~`, `&` and `|` follow Kleene's logic of three values. `error` is how
    far rounding may have moved a number. `bounds` is what may be known of one that has no answer,
    such as a count that is at least two; it is NaN where nothing is. A value that is only
    approached has bounds too, which reach out on the side from which it is approached.
    """

    values: Array
    reasons: Reasons
    error: Array
    bounds: tuple[Array, Array] | None = None
    evidence: "tuple[str, Measurement] | None" = None  # a labelled number behind a truth

    @classmethod
    def of(cls, values: Any, why: Why = NOT_FINITE, error: Any = 0.0) -> "Measurement":
        """`why` is the reason wherever a value is not finite."""
        values = np.asarray(values, dtype=float)
        missing = ~np.isfinite(values)
        reasons = np.full(len(values), "", dtype=object)
        if missing.any():
            given = np.broadcast_to(np.asarray(why, dtype=object), len(values))[missing]
            reasons[missing] = np.where(given == "", NOT_FINITE, given)
        error = np.where(missing, 0.0, error)
        return cls(np.where(missing, np.nan, values), reasons, error)

    @classmethod
    def none(cls, count: int, why: Why) -> "Measurement":
        return cls.of(np.full(count, np.nan), why)

    def __len__(self) -> int:
        return len(self.values)

    @property
    def missing(self) -> Mask:
        return np.isnan(self.values)

    @property
    def true(self) -> Mask:
        return np.asarray(self.values == 1)

    @property
    def false(self) -> Mask:
        return np.asarray(self.values == 0)

    @property
    def span(self) -> tuple[Array, Array]:
        """The least and the most that the number can be."""
        return self.bounds or (self.values, self.values)

    def broadcast(self, count: int) -> "Measurement":
        """The measurement of a single run, for each of `count` copies of it."""
        if len(self) == count:
            return self
        low, high = (end.repeat(count) for end in self.span)
        return Measurement(
            self.values.repeat(count),
            self.reasons.repeat(count),
            self.error.repeat(count),
            (low, high) if self.bounds else None,
        )

    def showing(self, label: str, number: "Measurement") -> "Measurement":
        """The same truth, with a number for the verdict to quote. Apply this last."""
        return replace(self, evidence=(label, number))

    def unless(self, runs: Mask, why: Why) -> "Measurement":
        """No answer in these runs, for this reason."""
        return self.except_in(runs, Measurement.none(len(self), why)) if runs.any() else self

    def needing(self, *others: "Measurement") -> "Measurement":
        """No answer where one of the others has none."""
        result = self
        for other in reversed(others):
            result = result.unless(other.missing, other.reasons)
        return result

    def except_in(self, runs: Mask, other: "Measurement") -> "Measurement":
        """The other measurement in these runs, and this one in the rest."""

        def chosen(theirs: Any, ours: Any) -> Any:
            return np.where(runs, theirs, ours)

        low, high = map(chosen, other.span, self.span)
        return Measurement(
            chosen(other.values, self.values),
            chosen(other.reasons, self.reasons),
            chosen(other.error, self.error),
            (low, high) if self.bounds or other.bounds else None,
        )

    def false_in(self, runs: Mask) -> "Measurement":
        return self.except_in(runs, Measurement.of(np.zeros(len(self))))

    def __invert__(self) -> "Measurement":
        return replace(self, values=1 - self.values)

    def __and__(self, other: "Measurement") -> "Measurement":
        """One false part settles it, even when the other has no answer."""
        both = Measurement.of(np.ones(len(self))).needing(self, other)
        return both.false_in(self.false | other.false)

    def __or__(self, other: "Measurement") -> "Measurement":
        return ~(~self & ~other)

    def text(self, run: int, digits: int = 4) -> str:
        reason = self.reasons[run]
        return f"no answer: {reason}" if reason else readable(self.values[run], digits)

    def labelled(self, label: str, run: int) -> str:
        """One run's number as `label = value`, or else what is known of it."""
        reason = self.reasons[run]
        least = self.span[0][run]
        if not reason:
            return f"{label} = {self.text(run)}"
        if least == np.inf:
            return f"{label} = infinitely many"
        known = f"≥ {readable(least)}" if np.isfinite(least) else "has no value"
        return f"{label} {known} ({reason})"


def by_run(causes: Mapping[int, str], count: int) -> Reasons:
    """The solver's causes, with "" for each run that has none."""
    reasons = np.full(count, "", dtype=object)
    reasons[list(causes)] = list(causes.values())
    return reasons


def failures(solution: Solution) -> Reasons:
    """Why each run of a solution failed, with "" for each that did not."""
    return by_run(solution.errors, len(solution.first))
