"""Eigenvalues at a state, and what they say about its stability."""

from functools import cache
from typing import Any, Literal

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from epirepro.analysis.steady.exact import conserved_totals, counters, exact_rates
from epirepro.model.formulas.conditions import Nonsmooth
from epirepro.model.formulas.derivatives import jacobian
from epirepro.model.formulas.numeric import Array, Mask, evaluate, names_in
from epirepro.model.model import Batch
from epirepro.model.system import System
from epirepro.solve.prepare.coordinates import structure

Stability = Literal["stable", "unstable", "non-hyperbolic", "undetermined"]
Spectrum = NDArray[np.complex128]

# A real part this small, beside the largest eigenvalue, is rounding error.
NEGLIGIBLE = 1e-12
SINGULAR = 1e-9  # a singular value this small, beside the largest slope, may be zero


def totals(batch: Batch) -> Array:
    """The weights of the conserved totals, in reduced echelon form. A counter is one by itself."""
    weights = conserved_totals(exact_rates(batch))
    return np.array(weights, dtype=float).reshape(-1, len(batch.system.states))


@cache
def _has_corner_at_zero(system: System) -> bool:
    corners = (part for rate in system.rates for part in rate.atoms(Nonsmooth, sp.Min, sp.Max))
    return any(not names_in(part).isdisjoint(system.infected) for part in corners)


def near_values(batch: Batch, state: Array) -> dict[str, Any]:
    """The values at a state; where a rate may have a corner, with a trace of infection."""
    values = batch.values(state)
    if _has_corner_at_zero(batch.system):
        trace = 1e-100 * batch.population
        values |= {s: np.where(values[s] == 0, trace, values[s]) for s in batch.system.infected}
    return values


def _full_jacobians(batch: Batch, state: Array, *, sizes: bool = False) -> Array:
    system = batch.system
    return jacobian(system.rates, system.states, near_values(batch, state), len(batch), sizes=sizes)


def jacobians(batch: Batch, state: Array) -> Array:
    """A Jacobian for each run, without the directions that would change a conserved total.

    Each such direction adds a zero eigenvalue that says nothing about stability.
    """
    full = _full_jacobians(batch, state)
    full[~np.isfinite(state).all(axis=0)] = np.nan
    return _reduced(full, totals(batch))


def _reduced(full: Array, weights: Array) -> Array:
    # Substituting states away keeps the exact zeros that a rotated basis would blur.
    dropped = (weights != 0).argmax(axis=1)
    kept = np.setdiff1d(np.arange(full.shape[1]), dropped)
    with np.errstate(invalid="ignore"):
        reduced: Array = full[:, kept][:, :, kept] - full[:, kept][:, :, dropped] @ weights[:, kept]
    return reduced


def spectra(matrices: Array) -> Spectrum:
    """Each matrix's eigenvalues, the largest real part first; NaN where it is not finite."""
    result = np.full(matrices.shape[:2], np.nan, dtype=complex)
    finite = np.isfinite(matrices).all(axis=(1, 2))
    result[finite] = np.sort(np.linalg.eigvals(matrices[finite]).astype(complex))[:, ::-1]
    return result


def eigenvalues(batch: Batch, state: Array) -> Spectrum:
    """NaN where there is no Jacobian. A run with fewer than the others is padded with -inf."""
    values = spectra(jacobians(batch, state))
    sizes = np.einsum("nii->ni", _full_jacobians(batch, state, sizes=True))
    noise = NEGLIGIBLE * np.hstack([np.abs(values), sizes]).max(axis=1, keepdims=True)
    values.real[np.abs(values.real) <= noise] = 0.0
    # Special values may conserve a total that the batch as a whole does not.
    doubtful = (values == 0).any(axis=1) & (batch.parameters != batch.parameters[:, :1]).any()
    if doubtful.any() and not counters(batch):
        doubtful[doubtful] = _singular_elsewhere(batch[doubtful], state[:, doubtful], totals(batch))
    for run in np.flatnonzero(doubtful):
        own = eigenvalues(batch[[run]], state[:, [run]])[0]
        if (missing := len(own) - values.shape[1]) > 0:
            values = np.pad(values, ((0, 0), (0, missing)), constant_values=-np.inf)
        values[run] = np.pad(own, (0, values.shape[1] - len(own)), constant_values=-np.inf)
    return values


def _singular_elsewhere(batch: Batch, state: Array, weights: Array) -> Mask:
    """A further conserved total makes the Jacobian singular at every state, and not just one."""
    shifts = np.random.default_rng(0).uniform(0.1, 0.4, (len(state), 1))
    elsewhere = state + shifts * batch.population
    slopes = _reduced(_full_jacobians(batch, elsewhere), weights)
    scale = np.nan_to_num(_full_jacobians(batch, elsewhere, sizes=True)).max(axis=(1, 2))
    # A matrix that is not finite counts as singular.
    slopes[~np.isfinite(slopes).all(axis=(1, 2))] = 0.0
    strengths = np.linalg.svd(slopes, compute_uv=False)
    return np.asarray(strengths[:, -1] <= SINGULAR * scale)


def growth_rate(spectrum: Spectrum) -> Array:
    largest: Array = spectrum.real.max(axis=-1, initial=-np.inf)
    return largest


def stabilities(batch: Batch, state: Array) -> list[Stability]:
    """With no Jacobian, a state is unstable if a trace of infection grows infinitely fast."""
    growth, system = growth_rate(eigenvalues(batch, state)), batch.system
    if np.isnan(growth).any():
        infected = system.is_infected
        slopes = _full_jacobians(batch, state)[:, infected][:, :, infected]
        steep = (np.einsum("nii->ni", slopes) == np.inf).any(axis=1)
        growth = np.where(steep & ~state[infected].any(axis=0), np.inf, growth)
    words = ["stable", "unstable", "non-hyperbolic"]
    return list(np.select([growth < 0, growth > 0, growth == 0], words, "undetermined").tolist())


def feasible(batch: Batch, state: Array) -> Mask:
    """Whether no count is negative, and no share that starts within [0, 1] is above one."""
    system = batch.system
    inside = np.array(np.isfinite(state).all(axis=0))
    for name, values, start in zip(system.states, state, batch.initial, strict=True):
        if name not in system.signed:
            inside &= values >= -1e-12 * batch.population
        if name in structure(system).logit_rates:
            inside &= (values <= 1 + 1e-12) | (start > 1)
    return inside


def at_rest(batch: Batch, state: Array, rates: tuple[sp.Expr, ...] | None = None) -> Mask:
    """Whether every derivative but a counter's vanishes, beside the flows that make it up."""
    system, values = batch.system, batch.values(state)
    if rates is None:
        aside = counters(batch)
        rates = tuple(r for s, r in zip(system.states, system.rates, strict=True) if s not in aside)
    slopes = np.nan_to_num(jacobian(rates, system.states, values, len(batch), sizes=True), posinf=0)
    units = np.where(system.is_compartment[:, None], batch.population, 1.0)
    resting = np.array(np.isfinite(state).all(axis=0))
    with np.errstate(all="ignore"):
        sizes = np.einsum("nij,jn->in", slopes, np.abs(state) + 1e-6 * units)
        for rate, size in zip(rates, sizes, strict=True):
            resting &= np.abs(evaluate(rate, values)) <= 1e-9 * size
    return resting
