"""Seeded samples that meet a theorem's hypothesis, and what its conclusion gives in them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from epirepro.base.errors import SolveError
from epirepro.measures.arithmetic import TOO_CLOSE
from epirepro.measures.margins import MarginEvaluator
from epirepro.measures.measurement import Measurement
from epirepro.model.formulas.numeric import Array, Indices
from epirepro.verify.interpretations import Shown, agreement
from epirepro.verify.theorems.theorem import Theorem

SAMPLES = 200  # that must meet the hypothesis
DRAWS = 32768  # enough to find them if the hypothesis holds in 1% of the box
FIRST_CHUNK = 256  # draws tested at once; each later chunk is twice as large
MOST_UNDECIDED = 5 * SAMPLES  # beyond this, the hypothesis is taken to have no answer
# A gap that closes towards an edge is lost in rounding in a few samples. More suggest an equality.
MOST_TIES = SAMPLES // 50


@dataclass
class Samples:
    theorem: Theorem
    seed: int

    def __post_init__(self) -> None:
        self.draws = self.theorem.box.sample(DRAWS, self.seed)
        met, self.undecided = self._meeting()
        self.met = met
        self.points = self.draws[:, met]
        self.evaluator = MarginEvaluator.like(self.theorem.on(self.points))
        holds = self.theorem.claim.holds
        self.truth = self.theorem.truth(holds, self.evaluator) if len(met) else Measurement.of([])

    @cached_property
    def outside(self) -> Array:
        """The draws that were passed over."""
        return self.draws[:, np.setdiff1d(np.arange(self.met.max(initial=0)), self.met)]

    def _meeting(self) -> tuple[Indices, dict[int, str]]:
        """The first draws that meet it, and why it has no answer in any draw before their last."""
        theorem = self.theorem
        met = np.empty(0, dtype=int)
        undecided: dict[int, str] = {}
        self.tried = 0
        size = FIRST_CHUNK
        while self.tried < DRAWS and len(met) < SAMPLES and len(undecided) <= MOST_UNDECIDED:
            chunk = np.arange(self.tried, min(self.tried + size, DRAWS))
            self.tried += len(chunk)
            size *= 2
            chunk = chunk[theorem.box.admits(self.draws[:, chunk])]
            if not len(chunk):
                continue
            truth = theorem.truth(theorem.claim.given, theorem.on(self.draws[:, chunk]))
            met = np.append(met, chunk[truth.true])
            reasons = truth.reasons[truth.missing]
            undecided |= zip(chunk[truth.missing].tolist(), reasons, strict=True)
        if len(met) < SAMPLES:
            return met, undecided
        return met[:SAMPLES], {n: why for n, why in undecided.items() if n < met[SAMPLES - 1]}

    def in_support(self, shown: Shown) -> str:
        """The samples as grounds for the theorem. It is an error if they are not enough."""
        self._require_enough()
        truth = self._agreed(shown)
        ties = truth.reasons == TOO_CLOSE
        lacking = truth.missing & ~ties if ties.sum() <= MOST_TIES else truth.missing
        if lacking.any():
            run = int(lacking.argmax())
            raise SolveError(
                f"{truth.missing.sum()} of {SAMPLES} samples gave no answer. "
                f"At {self.theorem.place(self.points[:, [run]])}, {truth.reasons[run]}"
            )
        count = f"true in all {SAMPLES} samples"
        if ties.any():
            count += f" but {ties.sum()}, where the two sides tie within rounding"
        if self.undecided:
            self._require_true_where_undecided()
            count += f", and in {len(self.undecided)} more where the hypothesis has no answer"
        self._require_true_where_a_share_exceeds_one()
        if not self.theorem.box.admits(self.draws[:, :FIRST_CHUNK]).all():
            count += ". Part of the box is not admissible, and was left out"
        return count

    def _require_true_where_a_share_exceeds_one(self) -> None:
        """The claim's own range says that an input may be no share, whatever we inferred."""
        theorem = self.theorem
        draws = self.draws[:, :FIRST_CHUNK]
        points = draws[:, theorem.box.admits(draws, any_share=True) & ~theorem.box.admits(draws)]
        if not points.size:
            return
        meets = theorem.truth(theorem.claim.given, theorem.on(points)).true
        fails = meets & theorem.truth(theorem.claim.holds, theorem.on(points)).false
        if fails.any():
            raise SolveError(
                f"it fails at {theorem.place(points[:, [fails.argmax()]])}, where what seems to be "
                "a share is above one. If the paper excludes that, say so in 'given'"
            )

    def _require_enough(self) -> None:
        if len(self.met) == SAMPLES:
            return
        what = "meet the hypothesis" if self.theorem.claim.given else "are admissible"
        cause = f"only {len(self.met)} of {self.tried} samples {what}; {SAMPLES} must"
        if self.undecided:
            reason = next(iter(self.undecided.values()))
            cause += f". It has no answer in {len(self.undecided)}: {reason}"
        raise SolveError(cause)

    def _agreed(self, shown: Shown) -> Measurement:
        """Another convention casts no doubt on a sample that does not meet its own hypothesis."""
        claim = self.theorem.claim
        evaluator = self.theorem.on(self.points)
        evaluator.runs = self.evaluator.runs
        runs = self.theorem.runs_of(evaluator)
        truth = agreement(str(claim.holds), evaluator, runs, shown).truth
        disputed = truth.missing & self.truth.true
        if claim.given and disputed.any():
            implied = agreement(f"not ({claim.given}) or ({claim.holds})", evaluator, runs, shown)
            truth = truth.except_in(disputed & implied.truth.true, implied.truth)
        return truth.unless(truth.false, "it fails, but too narrowly to count")

    def _require_true_where_undecided(self) -> None:
        """Where the conclusion holds anyway, it does not matter whether the hypothesis does."""
        theorem = self.theorem
        draws = np.array(list(self.undecided))
        truth = theorem.truth(theorem.claim.holds, theorem.on(self.draws[:, draws]))
        if len(doubtful := draws[~truth.true]):
            raise SolveError(
                f"the hypothesis has no answer in {len(doubtful)} samples where the conclusion "
                f"may fail. At {theorem.place(self.draws[:, doubtful[:1]])}, "
                f"{self.undecided[doubtful[0]]}"
            )
