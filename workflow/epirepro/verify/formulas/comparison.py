"""Where the two sides of a formula claim agree, and what that adds up to."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from epirepro.analysis.steady.stability import Spectrum
from epirepro.base.numbers import complex_text
from epirepro.model.formulas.numeric import Array, Indices, Mask

ALIKE = 1e-9  # relative; far above rounding, and far below any slip in a formula
# A gap accuses only if it is this many times what is allowed, since errors are only estimated.
CLEAR = 100
FEWEST_SAMPLES = 12
# The share of samples whose gap may be unclear, as it is where a problem is ill-conditioned.
MOST_UNCLEAR = 0.1
DIGITS = range(4, 16)  # the fewest of these that tell two values apart are shown


@dataclass(frozen=True)
class Comparison:
    """The axes are (candidates, parts, samples): there may be several states or thresholds."""

    ours: Spectrum
    printed: Spectrum
    error: Array
    may_accuse: Mask  # by sample
    reason: str  # why a sample may have no number
    fits: bool = True  # whether the measure has as many parts as the formula

    @classmethod
    def misfit(cls, parts: int, count: int) -> "Comparison":
        nothing = np.full((1, parts, count), np.nan, dtype=complex)
        return cls(nothing, nothing, nothing.real, np.zeros(count, dtype=bool), "", fits=False)

    @cached_property
    def gaps(self) -> Array:
        """In units of what rounding allows."""
        with np.errstate(all="ignore"):
            gap = np.abs(self.ours - self.printed)
            allowed = ALIKE * np.maximum(np.abs(self.ours), np.abs(self.printed)) + self.error
            return np.where(gap == 0, 0.0, gap / allowed)

    @cached_property
    def _candidate_gaps(self) -> Array:
        return np.asarray(self.gaps.max(axis=1, initial=0))

    @cached_property
    def gap(self) -> Array:
        """By sample, that of the nearest candidate; NaN where a side has no number."""
        return np.asarray(np.fmin.reduce(self._candidate_gaps))

    @cached_property
    def candidates(self) -> Indices:
        return np.asarray(np.isfinite(self.ours).all(axis=1).sum(axis=0))

    @property
    def has_numbers(self) -> Mask:
        return np.asarray(~np.isnan(self.gap) & self.fits)

    @cached_property
    def _has_every_candidate(self) -> Mask:
        """Of several states, the one that the formula means may be absent from other samples."""
        return np.asarray(self.candidates == self.candidates[self.has_numbers].max(initial=0))

    @property
    def accusing(self) -> Mask:
        return np.asarray((self.gap > CLEAR) & self.may_accuse & self._has_every_candidate)

    @cached_property
    def counted(self) -> Mask:
        """The samples at which the formula must agree."""
        impossible = ((self.printed.real < 0) | (self.printed.imag != 0)).any(axis=(0, 1))
        absent = impossible & ~self._has_every_candidate & (self.gap > 1)
        counted = self.has_numbers & ~absent
        preferred = counted & self.may_accuse
        return np.asarray(preferred if preferred.sum() >= FEWEST_SAMPLES else counted)

    @property
    def agrees(self) -> bool:
        gaps = self.gap[self.counted]
        if len(gaps) < FEWEST_SAMPLES:
            return False
        return bool((gaps <= CLEAR).all() and (gaps > 1).mean() <= MOST_UNCLEAR)

    @property
    def doubt(self) -> str:
        """Why it neither agrees nor accuses."""
        if self.counted.sum() < FEWEST_SAMPLES:
            count = f"{self.counted.sum()} of {len(self.gap)} samples"
            return f"the two sides have numbers at only {count}; elsewhere, {self.reason}"
        if (self.gap[self.counted] <= CLEAR).all():
            return "the two sides differ, but by too little to rule out rounding"
        return (
            "the formula fails only where the state or threshold that it means may not exist. "
            "Say where it does with 'given'"
        )

    def nearest(self, sample: int) -> int:
        """The candidate that is nearest to the formula."""
        return int(np.nan_to_num(self._candidate_gaps[:, sample], nan=np.inf).argmin())

    def worst(self, sample: int) -> tuple[int, complex, complex]:
        """The part that differs most, with our value and the printed one."""
        candidate = self.nearest(sample)
        part = int(np.nan_to_num(self.gaps[candidate, :, sample]).argmax())
        return part, self.ours[candidate, part, sample], self.printed[candidate, part, sample]

    def text(self, sample: int) -> str:
        part, ours, printed = self.worst(sample)
        digits = next(
            (n for n in DIGITS if complex_text(ours, n) != complex_text(printed, n)), DIGITS[0]
        )
        which = f" for part {part + 1}" if self.ours.shape[1] > 1 else ""
        return (
            f"the model gives {complex_text(ours, digits)}{which} "
            f"and the printed formula {complex_text(printed, digits)}"
        )
