"""Measures of the Jacobian at a point."""

from collections.abc import Callable
from functools import partial
from typing import Literal

import numpy as np

from epirepro.analysis.steady import stability
from epirepro.analysis.steady.stability import Spectrum
from epirepro.measures.arguments import Number, Point
from epirepro.measures.conventions import Jacobian
from epirepro.measures.declaration import DependsOn, Returns, measure
from epirepro.measures.measurement import Measurement
from epirepro.measures.notation import DISEASE_FREE
from epirepro.measures.points import FORCED
from epirepro.measures.rounding import OF_ALGEBRA, OF_SOLVE
from epirepro.measures.scenario_runs import ScenarioRuns
from epirepro.model.formulas.numeric import Array

NO_JACOBIAN = "the equations have no Jacobian at {}"
ZERO_EIGENVALUE = "an eigenvalue at {} has a real part of zero, so the Jacobian does not decide"
# The error of the zero that a conserved total adds: enough that no strict comparison rests on it.
OF_ADDED_ZERO = np.finfo(float).tiny
MOVING = "the disease-free state is not an equilibrium, so it has no stability"
# From each run's eigenvalues to a number and its rounding error.
OfSpectrum = Callable[[Spectrum], tuple[Array, Array]]


@measure(Returns.NUMBER, DependsOn.EQUATIONS)
def growth_rate(runs: ScenarioRuns, point: Point, *, jacobian: Jacobian) -> Measurement:
    """The spectral abscissa: the largest real part of an eigenvalue."""

    def abscissa(spectrum: Spectrum) -> tuple[Array, Array]:
        growth = stability.growth_rate(spectrum)
        return growth, OF_ALGEBRA * np.abs(growth)

    return _of_spectrum(runs, point, jacobian, abscissa)


@measure(Returns.TRUTH, DependsOn.EQUATIONS)
def stable(runs: ScenarioRuns, point: Point) -> Measurement:
    """Whether the point is a feasible equilibrium whose eigenvalues all have negative real part."""
    return _classified(runs, point, "stable")


@measure(Returns.TRUTH, DependsOn.EQUATIONS)
def unstable(runs: ScenarioRuns, point: Point) -> Measurement:
    """Whether the point is an equilibrium, feasible or not, from which something grows."""
    return _classified(runs, point, "unstable")


@measure(Returns.NUMBER, DependsOn.EQUATIONS)
def trace(runs: ScenarioRuns, point: Point, *, jacobian: Jacobian) -> Measurement:
    """The sum of the eigenvalues."""

    def total(spectrum: Spectrum) -> tuple[Array, Array]:
        eigenvalues = _padded_with(0, spectrum)
        return eigenvalues.sum(axis=1).real, OF_ALGEBRA * np.abs(eigenvalues).sum(axis=1)

    return _of_spectrum(runs, point, jacobian, total)


@measure(Returns.NUMBER, DependsOn.EQUATIONS)
def determinant(runs: ScenarioRuns, point: Point, *, jacobian: Jacobian) -> Measurement:
    """The product of the eigenvalues."""

    def product(spectrum: Spectrum) -> tuple[Array, Array]:
        result = _padded_with(1, spectrum).prod(axis=1).real
        return result, OF_ALGEBRA * np.abs(result)

    return _of_spectrum(runs, point, jacobian, product)


@measure(Returns.NUMBER, DependsOn.EQUATIONS)
def eigenvalue_gap(
    runs: ScenarioRuns, point: Point, number: Number, *, jacobian: Jacobian
) -> Measurement:
    """The distance from a number to the nearest eigenvalue."""

    def gap(spectrum: Spectrum) -> tuple[Array, Array]:
        nearest = np.abs(spectrum - number.values[:, None]).min(axis=1, initial=np.inf)
        radius = np.abs(_padded_with(0, spectrum)).max(axis=1, initial=0.0)
        # A repeated eigenvalue is far less accurate than the matrix, so a solve's error is allowed.
        return nearest, 2 * OF_SOLVE * radius

    return _of_spectrum(runs, point, jacobian, gap).needing(number)


def _of_spectrum(
    runs: ScenarioRuns, point: Point, jacobian: Jacobian, function: OfSpectrum
) -> Measurement:
    if runs.system.forced:
        return Measurement.none(len(runs), FORCED)

    def at_state(state: Array) -> Measurement:
        values, error = function(_spectrum(runs, state, jacobian))
        if jacobian is Jacobian.FULL:
            error = np.maximum(error, OF_ADDED_ZERO)
        result = Measurement.of(values, NO_JACOBIAN.format(point.name), error)
        return _unless_moving(runs, point, result)

    return point.number(at_state)


def _spectrum(runs: ScenarioRuns, state: Array, jacobian: Jacobian) -> Spectrum:
    reduced = runs.eigenvalues(state)
    system = runs.system
    if jacobian is Jacobian.FULL:
        one_per_total = np.zeros((len(runs), len(system.states) - reduced.shape[1]))
        return np.hstack([_padded_with(0, reduced), one_per_total])
    if jacobian is Jacobian.COUPLED:
        rates = dict(zip(system.symbols, system.rates, strict=True))
        coupled = np.array([any(rates[y].has(x) for y in rates if y != x) for x in rates])
        if coupled.any() and not coupled.all():
            return stability.spectra(runs.jacobians(state)[:, coupled][:, :, coupled])
    return reduced


def _classified(
    runs: ScenarioRuns, point: Point, kind: Literal["stable", "unstable"]
) -> Measurement:
    if runs.system.forced:
        return Measurement.none(len(runs), FORCED)
    truth = point.truth(partial(_is_of_kind, runs, point, kind))
    abscissa = growth_rate(runs, point, jacobian=Jacobian.REDUCED)
    return truth.showing(f"largest real part at {point.name}", abscissa)


def _is_of_kind(runs: ScenarioRuns, point: Point, kind: str, state: Array) -> Measurement:
    growth = stability.growth_rate(runs.eigenvalues(state))
    if kind == "stable":
        eligible = point.is_feasible_equilibrium(state)
        truth = np.where(eligible, growth < 0, 0.0)
    else:
        eligible = point.is_equilibrium(state)
        truth = np.where(eligible, growth > 0, 0.0)
    # Infection may still be seen to grow from a state that has no Jacobian.
    no_jacobian = eligible & np.isnan(growth)
    if no_jacobian.any():
        kinds = np.array(stability.stabilities(runs.batch[no_jacobian], state[:, no_jacobian]))
        truth[no_jacobian] = np.where(kinds == "undetermined", np.nan, kinds == kind)
    result = Measurement.of(truth, NO_JACOBIAN.format(point.name))
    result = result.unless(eligible & (growth == 0), ZERO_EIGENVALUE.format(point.name))
    return _unless_moving(runs, point, result)


def _unless_moving(runs: ScenarioRuns, point: Point, result: Measurement) -> Measurement:
    if point.name != DISEASE_FREE:
        return result
    return result.unless(~runs.invasion.resting, MOVING)


def _padded_with(filler: float, spectrum: Spectrum) -> Spectrum:
    """A run with fewer eigenvalues than the others has minus infinity in their place."""
    return np.where(np.isneginf(spectrum.real), filler, spectrum)
