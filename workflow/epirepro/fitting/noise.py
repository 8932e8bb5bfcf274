"""How data scatter around the model: normal, Poisson or negative binomial."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import betaln, xlog1py

from epirepro.model.formulas.numeric import Array, Indices, Mask

ERRORS = ("normal", "poisson", "negbin")
LEAST_MEAN = 1e-6  # so that a case where the model has none is unlikely, and not impossible
LEAST_EXCESS, FIRST_EXCESS, MOST_EXCESS = 1e-8, 0.1, 100.0


@dataclass(frozen=True)
class Noise:
    """A count's variance is mean + excess·mean², with k = 1/excess. Normal errors share `sigma`."""

    data: Array
    column: Indices  # of each datum
    kinds: Sequence[str]  # of each column
    excess: Array  # of each column
    sigma: float

    @classmethod
    def guessed(cls, columns: Sequence[Array], kinds: Sequence[str]) -> "Noise":
        column = np.repeat(np.arange(len(columns)), [len(each) for each in columns])
        excess = np.where(np.array(kinds) == "negbin", FIRST_EXCESS, 0.0)
        noise = cls(np.concatenate(columns), column, kinds, excess, 1.0)
        largest = float(np.abs(noise.data[noise.normal]).max(initial=0)) or 1.0
        return replace(noise, sigma=largest if noise.normal.all() else largest / 10)

    @property
    def normal(self) -> Mask:
        return np.asarray(np.array(self.kinds) == "normal")[self.column]

    def variance(self, means: Array) -> Array:
        means = np.maximum(means, LEAST_MEAN)
        return np.where(self.normal, self.sigma**2, means + self.excess[self.column] * means**2)

    def residuals(self, means: Array) -> Array:
        """Deviance residuals: the likelihood is greatest where their sum of squares is least."""
        data, excess = self.data, self.excess[self.column]
        with np.errstate(all="ignore"):
            mean, k = np.maximum(means, LEAST_MEAN), 1 / excess
            miss = data - mean
            rest = np.where(excess > 0, xlog1py(data + k, miss / (mean + k)), miss)
            deviance = 2 * (xlog1py(data, miss / mean) - rest)
            counts = np.sign(miss) * np.sqrt(np.maximum(deviance, 0))
            return np.where(self.normal, (data - means) / self.sigma, counts)

    def weighted(self, means: Array, slopes: Array) -> Array:
        """The slopes of the means, in standard deviations: a root of Fisher's information."""
        return np.asarray(slopes / np.sqrt(self.variance(means))[..., None])

    def refitted(self, means: Array, slopes: Array) -> "Noise":
        """The scatter around these means, allowing for the inputs that were fitted to them."""
        basis, strengths, _ = np.linalg.svd(self.weighted(means, slopes), full_matrices=False)
        basis = basis[:, strengths > 1e-7 * strengths[0]]
        sigma, excess, normal = self.sigma, self.excess.copy(), self.normal
        if normal.any():
            freedom = max(normal.sum() - (basis[normal] ** 2).sum(), 1)
            sigma = float(np.sqrt(((self.data - means)[normal] ** 2).sum() / freedom))
            sigma = max(sigma, 1e-6 * float(np.abs(self.data[normal]).max())) or 1.0
        for column in np.flatnonzero(np.array(self.kinds) == "negbin"):
            excess[column] = self._excess(self.column == column, means, basis)
        return replace(self, sigma=sigma, excess=excess)

    def _excess(self, own: Mask, means: Array, basis: Array) -> float:
        """By Cox and Reid's adjusted likelihood; the plain one makes the scatter too small."""
        data, mean = self.data[own], np.maximum(means[own], LEAST_MEAN)
        before, some = self.variance(means)[own], data > 0

        def cost(log_excess: float) -> float:
            k, weights = np.exp(-log_excess), np.ones(len(means))
            weights[own] = before / (mean + mean**2 / k)
            likelihood = -(k * np.log1p(mean / k) + data * np.log1p(k / mean)).sum()
            likelihood -= betaln(data[some], k).sum()
            return float(np.linalg.slogdet((basis.T * weights) @ basis)[1] / 2 - likelihood)

        ends = (np.log(LEAST_EXCESS), np.log(MOST_EXCESS))
        return float(np.exp(minimize_scalar(cost, bounds=ends, options={"xatol": 1e-3}).x))

    def band(self, means: Array, doubts: Array, quantile: float) -> tuple[Array, Array]:
        """Where 95% of new data would lie, if the means have the variances `doubts`."""
        from scipy.stats import nbinom  # slow to load, and only a plot needs it

        variance, mean = self.variance(means) + doubts, np.maximum(means, LEAST_MEAN)
        k = 1 / np.maximum((variance - mean) / mean**2, LEAST_EXCESS)
        low, high = nbinom.ppf([[0.025], [0.975]], k, k / (k + mean))
        margin, normal = quantile * np.sqrt(variance), self.normal
        return np.where(normal, means - margin, low), np.where(normal, means + margin, high)
