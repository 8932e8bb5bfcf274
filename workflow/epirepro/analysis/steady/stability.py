"""The Jacobian's eigenvalues at a state, and what they say about its stability.

This is linear stability analysis: an equilibrium is stable if every eigenvalue has a negative real
part, and unstable if one has a positive real part. If the largest is zero, it does not decide.
"""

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
from epirepro.solve.prepare.structure import structure

Stability = Literal["stable", "unstable", "non-hyperbolic", "undetermined"]
Spectrum = NDArray[np.complex128]

# A real part this small, beside the largest eigenvalue or diagonal term, is rounding error.
NEGLIGIBLE = 1e-12
# A singular value this small, beside the largest term, may be zero. It is generous, because a
# false alarm only has a run solved by itself.
SINGULAR = 1e-9
# The share of the population that picks the infected side of a corner, and changes no other value.
TRACE_OF_INFECTION = 1e-100
# The shares of the population that take a state to a generic one, away from zeros and equalities.
GENERIC_SHIFTS = (0.1, 0.4)
# Rounding may take a state past its bound by this share of the population, or of one.
BOUND_ROUNDING = 1e-12
# A net rate this small, beside the flows that make it up, is zero. It allows for an inexact state.
RESTING = 1e-9
# In sizing those flows each state has this share of the population more, so that none is empty.
LEAST_SHARE = 1e-6


def totals(batch: Batch) -> Array:
    """The weights of the conserved totals, in reduced echelon form. A counter is one by itself."""
    weights = conserved_totals(exact_rates(batch))
    return np.array(weights, dtype=float).reshape(-1, len(batch.system.states))


@cache
def _has_corner_in_infected(system: System) -> bool:
    corners = (part for rate in system.rates for part in rate.atoms(Nonsmooth, sp.Min, sp.Max))
    return any(not names_in(corner).isdisjoint(system.infected) for corner in corners)


def values_for_derivatives(batch: Batch, state: Array) -> dict[str, Any]:
    """The values at which to differentiate at a state.

    A rate such as min(I, capacity) may have a corner where nobody is infected. A trace of
    infection then gives the one-sided derivative that an outbreak would meet.
    """
    values = batch.values(state)
    if _has_corner_in_infected(batch.system):
        trace = TRACE_OF_INFECTION * batch.population
        for name in batch.system.infected:
            values[name] = np.where(values[name] == 0, trace, values[name])
    return values


def full_jacobians(batch: Batch, state: Array, *, sizes: bool = False) -> Array:
    """The Jacobian of all states. With `sizes`, the sum of its terms' magnitudes instead."""
    system = batch.system
    return jacobian(
        system.rates, system.states, values_for_derivatives(batch, state), len(batch), sizes=sizes
    )


def reduced_jacobians(batch: Batch, state: Array, full: Array | None = None) -> Array:
    """A Jacobian for each run, without the directions that would change a conserved total.

    Each such direction adds a zero eigenvalue that says nothing about stability.
    """
    if full is None:
        full = full_jacobians(batch, state)
    is_state = np.reshape(np.isfinite(state).all(axis=0), (-1, 1, 1))
    return _reduced(np.where(is_state, full, np.nan), totals(batch))


def _reduced(full: Array, weights: Array) -> Array:
    """The Jacobians once each total has eliminated its first state, by the chain rule.

    Substituting states away keeps the exact zeros that a rotated basis would blur.
    """
    dependent = (weights != 0).argmax(axis=1)
    independent = np.setdiff1d(np.arange(full.shape[1]), dependent)
    rows = full[:, independent]
    with np.errstate(invalid="ignore"):
        reduced: Array = rows[:, :, independent] - rows[:, :, dependent] @ weights[:, independent]
    return reduced


def _diagonals(matrices: Array) -> Array:
    return np.diagonal(matrices, axis1=1, axis2=2)


def spectra(matrices: Array) -> Spectrum:
    """Each matrix's eigenvalues, the largest real part first; NaN where it is not finite."""
    result = np.full(matrices.shape[:2], np.nan, dtype=complex)
    finite = np.isfinite(matrices).all(axis=(1, 2))
    ascending = np.sort(np.linalg.eigvals(matrices[finite]).astype(complex))
    result[finite] = ascending[:, ::-1]
    return result


def eigenvalues(batch: Batch, state: Array, full: Array | None = None) -> Spectrum:
    """The eigenvalues of each run's reduced Jacobian, the largest real part first.

    They are NaN where there is no Jacobian. A run with fewer than the others is padded with -inf.
    `full` is the Jacobian of all states, if that is at hand.
    """
    spectrum = spectra(reduced_jacobians(batch, state, full))
    diagonal_terms = _diagonals(full_jacobians(batch, state, sizes=True))
    scale = np.hstack([np.abs(spectrum), diagonal_terms]).max(axis=1, keepdims=True)
    spectrum.real[np.abs(spectrum.real) <= NEGLIGIBLE * scale] = 0.0

    for run in np.flatnonzero(_may_conserve_more(batch, state, spectrum)):
        single = eigenvalues(batch[[run]], state[:, [run]])
        width = max(spectrum.shape[1], single.shape[1])
        spectrum = _padded(spectrum, width)
        spectrum[run] = _padded(single, width)[0]
    return spectrum


def _padded(spectrum: Spectrum, width: int) -> Spectrum:
    if width == spectrum.shape[1]:
        return spectrum
    return np.pad(spectrum, ((0, 0), (0, width - spectrum.shape[1])), constant_values=-np.inf)


def _may_conserve_more(batch: Batch, state: Array, spectrum: Spectrum) -> Mask:
    """The runs whose special values may conserve a total that the batch as a whole does not."""
    parameters_vary = (batch.parameters != batch.parameters[:, :1]).any()
    suspect: Mask = (spectrum == 0).any(axis=1) & parameters_vary
    if suspect.any() and not counters(batch):
        suspect[suspect] = _singular_elsewhere(batch[suspect], state[:, suspect], totals(batch))
    return suspect


def _singular_elsewhere(batch: Batch, state: Array, weights: Array) -> Mask:
    """Whether the Jacobian is singular at a generic state too, as a further total would make it."""
    shifts = np.random.default_rng(0).uniform(*GENERIC_SHIFTS, (len(state), 1))
    elsewhere = state + shifts * batch.population
    reduced = _reduced(full_jacobians(batch, elsewhere), weights)
    scale = np.nan_to_num(full_jacobians(batch, elsewhere, sizes=True)).max(axis=(1, 2))
    return np.asarray(least_singular_values(reduced) <= SINGULAR * scale)


def least_singular_values(matrices: Array) -> Array:
    """The least singular value of each matrix. One that is not finite counts as singular."""
    finite = np.isfinite(matrices).all(axis=(1, 2), keepdims=True)
    descending = np.linalg.svd(np.where(finite, matrices, 0.0), compute_uv=False)
    return np.asarray(descending[:, -1])


def growth_rate(spectrum: Spectrum) -> Array:
    """The spectral abscissa: the largest real part, at which a small disturbance grows."""
    largest: Array = spectrum.real.max(axis=-1, initial=-np.inf)
    return largest


def stabilities(batch: Batch, state: Array) -> list[Stability]:
    """The stability of each run's state.

    With no Jacobian it is undetermined, unless a trace of infection grows infinitely fast there,
    as it does with an incidence in √I.
    """
    growth = growth_rate(eigenvalues(batch, state))
    if np.isnan(growth).any():
        infected = batch.system.is_infected
        self_growth = _diagonals(full_jacobians(batch, state))[:, infected]
        infinitely_steep = np.isposinf(self_growth).any(axis=1)
        is_disease_free = ~state[infected].any(axis=0)
        growth = np.where(infinitely_steep & is_disease_free, np.inf, growth)
    cases = {"stable": growth < 0, "unstable": growth > 0, "non-hyperbolic": growth == 0}
    return list(np.select(list(cases.values()), list(cases), "undetermined").tolist())


def feasible(batch: Batch, state: Array) -> Mask:
    """Whether no count is negative, and no share that starts within [0, 1] is above one."""
    system = batch.system
    inside = np.array(np.isfinite(state).all(axis=0))
    for name, values, start in zip(system.states, state, batch.initial, strict=True):
        if name not in system.signed:
            inside &= values >= -BOUND_ROUNDING * batch.population
        if name in structure(system).logit_rates:
            inside &= (values <= 1 + BOUND_ROUNDING) | (start > 1)
    return inside


def at_rest(batch: Batch, state: Array, rates: tuple[sp.Expr, ...] | None = None) -> Mask:
    """Whether each of `rates` vanishes, beside the flows that make it up.

    By default they are the rates of all states but the counters.
    """
    system = batch.system
    values = batch.values(state)
    if rates is None:
        counting = counters(batch)
        pairs = zip(system.states, system.rates, strict=True)
        rates = tuple(rate for name, rate in pairs if name not in counting)
    term_sizes = jacobian(rates, system.states, values, len(batch), sizes=True)
    term_sizes = np.nan_to_num(term_sizes, posinf=0)
    units = np.where(system.is_compartment[:, None], batch.population, 1.0)
    resting = np.array(np.isfinite(state).all(axis=0))
    with np.errstate(all="ignore"):
        # The gross flow of a rate f is about the sum of |∂f/∂x|·|x|, with no term cancelling.
        gross_flows = np.einsum("nij,jn->in", term_sizes, np.abs(state) + LEAST_SHARE * units)
        for rate, gross_flow in zip(rates, gross_flows, strict=True):
            resting &= np.abs(evaluate(rate, values)) <= RESTING * gross_flow
    return resting
