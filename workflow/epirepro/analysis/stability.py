"""Eigenvalues at a state, and what they say about its stability."""

from typing import Literal

import numpy as np
from numpy.typing import NDArray

from epirepro.analysis.exact import conserved_totals, exact_rates
from epirepro.model.model import Batch
from epirepro.model.numeric import Array, Mask, evaluate, evaluate_matrix
from epirepro.solve.coordinates import structure

Stability = Literal["stable", "unstable", "non-hyperbolic"]
Spectrum = NDArray[np.complex128]

# A real part this small, beside the largest eigenvalue, is rounding error.
NEGLIGIBLE = 1e-12


def totals(batch: Batch) -> Array:
    """The weights of the conserved totals, a row for each, in reduced echelon form."""
    alike = (batch.parameters == batch.parameters[:, :1]).all()
    rates = exact_rates(batch) if alike else batch.system.rates
    return np.array(conserved_totals(rates), dtype=float).reshape(-1, len(batch.system.states))


def jacobians(batch: Batch, state: Array) -> Array:
    """A Jacobian for each run, without the directions that would change a conserved total.

    Each such direction adds a zero eigenvalue that says nothing about stability.
    """
    full = evaluate_matrix(batch.system.jacobian, batch.values(state), len(batch))
    weights = totals(batch)
    if not len(weights):
        return full
    # Substituting states away keeps the exact zeros that a rotated basis would blur.
    dropped = (weights != 0).argmax(axis=1)
    kept = np.setdiff1d(np.arange(full.shape[1]), dropped)
    reduced: Array = full[:, kept][:, :, kept] - full[:, kept][:, :, dropped] @ weights[:, kept]
    return reduced


def spectra(matrices: Array) -> Spectrum:
    """Each matrix's eigenvalues, the largest real part first; NaN where it is not finite."""
    result = np.full(matrices.shape[:2], np.nan, dtype=complex)
    finite = np.isfinite(matrices).all(axis=(1, 2))
    result[finite] = np.sort(np.linalg.eigvals(matrices[finite]).astype(complex))[:, ::-1]
    return result


def eigenvalues(batch: Batch, state: Array) -> Spectrum:
    values = spectra(jacobians(batch, state))
    noise = NEGLIGIBLE * np.abs(values).max(axis=1, keepdims=True, initial=1e-3)
    values.real[np.abs(values.real) <= noise] = 0.0
    return values


def growth_rate(spectrum: Spectrum) -> Array:
    largest: Array = spectrum.real.max(axis=-1, initial=-np.inf)
    return largest


def classify(spectrum: Spectrum) -> Stability:
    growth = growth_rate(spectrum)
    return "stable" if growth < 0 else "unstable" if growth > 0 else "non-hyperbolic"


def feasible(batch: Batch, state: Array) -> Mask:
    """Whether no count is negative, and no share that starts within [0, 1] is above one."""
    system = batch.system
    inside = np.array(np.isfinite(state).all(axis=0))
    for name, values, start in zip(system.states, state, batch.initial, strict=True):
        if name not in system.spec.signed:
            inside &= values >= -1e-12 * batch.population
        if name in structure(system).logit_rates:
            inside &= (values <= 1 + 1e-12) | (start > 1)
    return inside


def at_rest(batch: Batch, state: Array) -> Mask:
    """Whether every derivative vanishes, beside the flows that make it up."""
    values = batch.values(state)
    slopes = np.abs(evaluate_matrix(batch.system.jacobian, values, len(batch)))
    sizes = np.einsum("nij,jn->in", slopes, np.abs(state) + 1e-6 * batch.population)
    resting = np.ones(len(batch), dtype=bool)
    for rate, size in zip(batch.system.rates, sizes, strict=True):
        resting &= np.abs(evaluate(rate, values)) <= 1e-9 * size
    return resting
