"""The measures of a Jacobian that a formula may give, each with its rounding error."""

from collections.abc import Callable, Mapping

import numpy as np

from epirepro.analysis.steady.differences import difference_jacobians
from epirepro.analysis.steady.stability import Spectrum, full_jacobians, reduced_jacobians, spectra
from epirepro.measures.conventions import Jacobian
from epirepro.measures.rounding import OF_ALGEBRA
from epirepro.model.formulas.expressions import TIME, symbol
from epirepro.model.formulas.numeric import Array
from epirepro.model.model import Batch
from epirepro.model.system import System
from epirepro.verify.formulas.statement import bare_system

PERTURBATIONS = 3
MARGIN = 10  # so few perturbations may all fall short of the worst
MOMENT = "#t"


def batch_of(system: System, values: Mapping[str, Array], count: int) -> Batch:
    def rows(names: tuple[str, ...]) -> Array:
        return np.array([values[name] for name in names]).reshape(len(names), count)

    return Batch(system, rows(system.parameters), rows(system.states))


def jacobians_at(
    system: System, values: Mapping[str, Array], *, by_differences: bool
) -> tuple[Array, Array]:
    """The Jacobian of each sample, and the sizes of the terms in its entries."""
    if system.forced:
        frozen = (rate.xreplace({TIME: symbol(MOMENT)}) for rate in system.rates)
        system = bare_system(system, dict(zip(system.states, frozen, strict=True)))
    time = values[TIME.name]
    batch = batch_of(system, {**values, MOMENT: time}, len(time))
    compute = difference_jacobians if by_differences else full_jacobians
    # A state that should be empty may hold the rounding of the others.
    blurred = np.abs(batch.initial) + np.abs(batch.initial).max(axis=0)
    sizes = (full_jacobians(batch, state, sizes=True) for state in (batch.initial, blurred))
    return compute(batch, batch.initial), np.fmax(*sizes)


def under_convention(jacobian: Jacobian, runs: Batch, full: Array) -> Array:
    system = runs.system
    if jacobian is Jacobian.REDUCED:
        return reduced_jacobians(runs, runs.initial, full)
    if jacobian is Jacobian.COUPLED:
        rates = dict(zip(system.symbols, system.rates, strict=True))
        coupled = np.array([any(rates[y].has(x) for y in rates if y != x) for x in rates])
        if coupled.any():
            return full[:, coupled][:, :, coupled]
    return full


def measured(
    name: str, full: Array, sizes: Array, reduce: Callable[[Array], Array]
) -> tuple[Spectrum, Array]:
    """Values and errors, with the axes (parts, samples).

    The error is how far the values move when the entries are perturbed as rounding would, after
    Vignes (1993), Mathematics and Computers in Simulation 35, 233–261.
    """
    measure = _MEASURES[name]
    generator = np.random.default_rng(0)
    error = 0.0
    with np.errstate(all="ignore"):
        values = measure(reduce(full))
        for _ in range(PERTURBATIONS):
            moved = measure(reduce(full + OF_ALGEBRA * sizes * generator.normal(size=full.shape)))
            if name == "eigenvalues":
                moved = paired(moved.T, values.T).T
            error = np.maximum(error, MARGIN * np.abs(moved - values))
    if name == "eigenvalues":
        error += OF_ALGEBRA * np.abs(values).max(axis=1, keepdims=True, initial=0)
    return values.T, np.transpose(error)


def pairing(roots: Spectrum, others: Spectrum) -> np.ndarray:
    """For each sample, the order that puts each root beside the nearest of the others."""
    from scipy.optimize import linear_sum_assignment  # slow to load

    distances = np.nan_to_num(np.abs(others.T[:, :, None] - roots.T[:, None, :]), posinf=0)
    # With square roots, a root that agrees is never given up to bring two others closer.
    orders = [linear_sum_assignment(np.sqrt(each))[1] for each in distances]
    return np.array(orders).T


def paired(roots: Spectrum, others: Spectrum) -> Spectrum:
    return np.take_along_axis(roots, pairing(roots, others), axis=0)


def _coefficients(matrices: Array) -> Array:
    """Of the characteristic polynomial, after its leading 1."""
    return np.array([np.atleast_1d(np.poly(roots))[1:].real for roots in spectra(matrices)])


_MEASURES: dict[str, Callable[[Array], np.ndarray]] = {
    "jacobian": lambda matrices: matrices.reshape(len(matrices), -1),
    "trace": lambda matrices: np.trace(matrices, axis1=1, axis2=2)[:, None],
    "determinant": lambda matrices: np.linalg.det(matrices)[:, None],
    "eigenvalues": spectra,
    "coefficients": _coefficients,
}
