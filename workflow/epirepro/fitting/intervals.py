"""95% intervals of a fit's inputs and of what follows from them, from the curvature at its best."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri, stdtrit

from epirepro.analysis.reproduction.frozen import frozen_batch
from epirepro.analysis.reproduction.next_generation import invasion
from epirepro.fitting.noise import Noise
from epirepro.fitting.problem import Problem
from epirepro.fitting.search import Guess
from epirepro.model.formulas.numeric import Array

# A direction in which the fit changes this little, beside the best-determined one, is flat.
FLAT = 1e-5
WIDEST_USEFUL = 100  # the ratio of an interval's ends


@dataclass(frozen=True)
class Estimate:
    """The value with its 95% interval. An end is None where the data set no bound."""

    value: float
    low: float | None
    high: float | None


def _estimate(value: float, ends: Array) -> Estimate:
    return Estimate(float(value), *(float(end) if np.isfinite(end) else None for end in ends))


class Uncertainty:
    def __init__(self, problem: Problem, best: Guess, noise: Noise) -> None:
        weighted = noise.weighted(best.means, best.slopes)
        _, strengths, directions = np.linalg.svd(weighted, full_matrices=False)
        flat = strengths <= FLAT * max(strengths[0], 1e-2)
        self.freedom = len(best.means) - int((~flat).sum())
        self.flat, self.root = directions[flat], directions[~flat] / strengths[~flat, None]
        if noise.normal.all():
            size = float(np.sqrt((noise.residuals(best.means) ** 2).sum() / self.freedom))
            self.root, noise = self.root * size, replace(noise, sigma=noise.sigma * size)
        known = set(noise.kinds) == {"poisson"}  # no scatter was estimated
        self.quantile = float(ndtri(0.975) if known else stdtrit(self.freedom, 0.975))
        self.problem, self.best, self.noise = problem, best, noise

    def variances(self, slopes: Array) -> Array:
        """Of quantities with these rows of slopes."""
        return np.asarray(((slopes @ self.root.T) ** 2).sum(axis=1))

    def margins(self, slopes: Array) -> Array:
        """Half of each interval; NaN for a quantity that moves along a flat direction."""
        along = np.abs(slopes @ self.flat.T) > 0.01 * np.linalg.norm(slopes, axis=1)[:, None]
        return np.where(along.any(axis=1), np.nan, self.quantile * np.sqrt(self.variances(slopes)))

    def estimates(self) -> dict[str, Estimate]:
        problem, point = self.problem, self.best.point
        ends = problem.values(self._ends().clip(problem.low, problem.high))
        return dict(zip(problem.free, map(_estimate, problem.values(point), ends.T), strict=True))

    def vague(self) -> list[str]:
        """The inputs that the data say little of. A user's bounds do not count as knowledge."""
        problem = self.problem
        low, high = problem.values(self._ends())
        useful = np.isfinite(high) & (high / WIDEST_USEFUL <= low) | (high < 0) & (low <= high)
        return [name for name, known in zip(problem.free, useful, strict=True) if not known]

    def _ends(self) -> Array:
        margins = self.margins(np.eye(len(self.best.point)))
        return np.array([self.best.point - margins, self.best.point + margins])

    def reproduction_numbers(self) -> dict[str, Estimate]:
        """Under the key "constant"; or "start" and "end", with a forced model's rates held then."""
        problem, point, found = self.problem, self.best.point, {}
        batch = problem.batch(problem.around(point))
        forced = batch.system.forced
        for label, time in (
            {"start": 0, "end": problem.times[-1]} if forced else {"constant": 0}
        ).items():
            held, errors = batch, dict[int, str]()
            if forced:
                held, errors = frozen_batch(batch, np.full(len(batch), float(time)), problem.engine)
            numbers = invasion(held).numbers
            if errors or not (np.isfinite(numbers) & (numbers > 0)).all():
                continue
            slopes = problem.slopes(point, np.log(numbers)[:, None])
            margin = self.margins(np.where(np.abs(slopes) > 1e-7, slopes, 0.0))[0]
            with np.errstate(over="ignore"):
                found[label] = _estimate(numbers[0], numbers[0] * np.exp([-margin, margin]))
        return found
