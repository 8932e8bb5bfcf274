"""What a claim can measure of the equations. Each public method is a function of the language."""

import ast
from collections.abc import Callable
from functools import partial

import numpy as np

from epirepro.analysis.reproduction.formulas import invasion, threshold
from epirepro.analysis.reproduction.frozen import frozen_batch
from epirepro.analysis.runs.long_run import CONVERGED
from epirepro.analysis.steady import stability
from epirepro.analysis.steady.exact import start_symbol
from epirepro.base.numbers import readable
from epirepro.measures.measurement import Measurement, by_run
from epirepro.measures.notation import DISEASE_FREE, ENDEMIC, name_among
from epirepro.measures.points import FORCED, SEARCHED, Point, counted, unknown_point
from epirepro.measures.rounding import OF_ALGEBRA, OF_SOLVE, rounding
from epirepro.measures.run_measures import Measures, Tree
from epirepro.model.formulas.numeric import Array, Mask

NO_JACOBIAN = "the equations have no Jacobian at {}"


class EquationMeasures(Measures):
    """These depend on the parameters, and on the start only through the population's totals."""

    def reproduction_number(self, time: Tree | None = None) -> Measurement:
        """With a time, the rates are frozen as they are then."""
        cases = self._cases
        if time is None:
            found = cases.invasion
            return Measurement.of(found.numbers, found.reasons, OF_ALGEBRA * np.abs(found.numbers))
        moment, system = self._time(time), cases.batch.system
        # Through an event that looks at a state, the rates come to rest on the whole start.
        parts = [f for e in system.events for f in (e.when, *e.changes.values()) if f is not None]
        if system.changing and any(system.written_out(f).has(*system.symbols) for f in parts):
            self.taken |= set(system.states)
        frozen, errors = frozen_batch(cases.batch, np.nan_to_num(moment.values), cases.engine)
        causes, numbers = by_run(errors, len(cases)), np.full(len(cases), np.nan)
        if (solved := causes == "").any():
            found = invasion(frozen[solved])
            numbers[solved], causes[solved] = found.numbers, found.reasons
        return Measurement.of(numbers, causes, OF_SOLVE * np.abs(numbers)).needing(moment)

    def threshold(self, name: Tree, low: Tree, high: Tree) -> Measurement:
        cases, ends = self._cases, (self._number(low), self._number(high))
        changing = name_among(name, "input", list(cases.scenario.model.inputs))
        ranges = np.array([end.values for end in ends]).T
        roots, why = np.full(len(cases), np.nan), np.full(len(cases), "", dtype=object)
        for first, last in np.unique(ranges[np.isfinite(ranges).all(axis=1)], axis=0):
            runs = (ranges == (first, last)).all(axis=1)
            varied = {key: column[runs] for key, column in cases.varied.items()}
            roots[runs] = threshold(cases.scenario.model, changing, first, last, varied)
            why[runs] = (
                f"the reproduction number was not found to cross one for {changing} "
                f"from {readable(first)} to {readable(last)}"
            )
        if np.isnan(roots).any():
            why = np.where(np.isnan(cases.invasion.numbers), cases.invasion.reasons, why)
        return Measurement.of(roots, why, OF_SOLVE * np.abs(roots)).needing(*ends)

    def equilibria(self) -> Measurement:
        if self._cases.batch.system.forced:
            return Measurement.none(len(self._cases), FORCED)
        return counted(self._cases, np.isfinite(self._cases.equilibria.states[:, 0]))

    def endemic_equilibria(self) -> Measurement:
        if self._cases.batch.system.forced:
            return Measurement.none(len(self._cases), FORCED)
        return counted(self._cases, self._cases.is_endemic)

    def only(self, *points: Tree) -> Measurement:
        """Whether each equilibrium is one of `points`, of which each names one state."""
        listed = [self._point(point) for point in points]
        if self._cases.batch.system.forced:
            return Measurement.none(len(self._cases), FORCED)
        found = self._cases.equilibria
        near = [
            self._gap(found.states, point.states[0], found.counters) < CONVERGED for point in listed
        ]
        others = np.isfinite(found.states[:, 0]) & (found.family | ~np.any(near, axis=0))
        self.evidence = ("other equilibria", counted(self._cases, others))
        alone = Measurement.of(~others.any(axis=0))
        for point in listed:
            alone = alone.unless(~point.found[0] & ~point.absent, point.why)
        return alone.unless(alone.true & ~found.complete, SEARCHED)

    def value(self, quantity: Tree, point: Tree) -> Measurement:
        cases, formula = self._cases, self._scope.read(quantity)
        system, starts = cases.batch.system, cases.with_starts(formula)
        self.taken |= {state for state in system.states if formula.has(start_symbol(state))}

        def at(state: Array) -> Measurement:
            error = rounding(formula, cases.batch.values(state) | starts, OF_ALGEBRA)
            return Measurement.of(cases.value(formula, state), error=error)

        result = self._point(point).number(at)
        if ast.unparse(point) in (DISEASE_FREE, ENDEMIC):
            for x, counts in zip(system.symbols, self._counters(point), strict=True):
                why = f"{x} only counts, so it has no value at an equilibrium"
                result = result.unless(counts & formula.has(x), why)
        return result

    def exists(self, point: Tree) -> Measurement:
        """Whether the point is an equilibrium and lies in the feasible region."""
        cases, target = self._cases, self._steady(point)
        if ast.unparse(point) == ENDEMIC and not cases.batch.system.forced:
            self.evidence = ("endemic equilibria", self.endemic_equilibria())
            return target.truth(lambda _: Measurement.of(np.ones(len(cases))))

        def fastest(state: Array) -> Measurement:
            rates = np.array([cases.value(rate, state) for rate in cases.batch.system.rates])
            return Measurement.of(np.where(cases.counters, 0.0, np.abs(rates)).max(axis=0))

        self.evidence = (f"largest derivative at {ast.unparse(point)}", target.number(fastest))
        return target.truth(lambda state: Measurement.of(self._inside(point, state)))

    def growth_rate(self, point: Tree) -> Measurement:
        def largest(spectrum: stability.Spectrum) -> tuple[Array, Array]:
            growth = stability.growth_rate(spectrum)
            return growth, OF_ALGEBRA * np.abs(growth)

        return self._spectral(point, largest)

    def stable(self, point: Tree) -> Measurement:
        return self._steady(point).truth(partial(self._is, "stable", point))

    def unstable(self, point: Tree) -> Measurement:
        """An equilibrium outside the feasible region can be unstable too."""
        return self._steady(point).truth(partial(self._is, "unstable", point))

    def trace(self, point: Tree) -> Measurement:
        def total(spectrum: stability.Spectrum) -> tuple[Array, Array]:
            own = _padded_with(0, spectrum)
            return own.sum(axis=1).real, OF_ALGEBRA * np.abs(own).sum(axis=1)

        return self._spectral(point, total)

    def determinant(self, point: Tree) -> Measurement:
        def product(spectrum: stability.Spectrum) -> tuple[Array, Array]:
            found = _padded_with(1, spectrum).prod(axis=1).real
            return found, OF_ALGEBRA * np.abs(found)

        return self._spectral(point, product)

    def eigenvalue_gap(self, point: Tree, number: Tree) -> Measurement:
        """The distance from a number to the nearest eigenvalue."""
        wanted = self._number(number)

        def gap(spectrum: stability.Spectrum) -> tuple[Array, Array]:
            nearest = np.abs(spectrum - wanted.values[:, None]).min(axis=1, initial=np.inf)
            size = np.abs(_padded_with(0, spectrum)).max(axis=1, initial=0.0)
            return nearest, 2 * OF_SOLVE * size

        return self._spectral(point, gap).needing(wanted)

    def _steady(self, point: Tree) -> Point:
        """Under forcing, not even a point that the paper prints can be an equilibrium."""
        target = self._point(point)
        return unknown_point(self._cases, FORCED) if self._cases.batch.system.forced else target

    def _resting(self, point: Tree, state: Array) -> Mask:
        name = ast.unparse(point)
        if name == ENDEMIC:
            return np.asarray(np.isfinite(state).all(axis=0))
        if name == DISEASE_FREE:
            return self._cases.invasion.resting
        return stability.at_rest(self._cases.batch, state)

    def _inside(self, point: Tree, state: Array) -> Mask:
        return self._resting(point, state) & stability.feasible(self._cases.batch, state)

    def _unless_moving(self, point: Tree, result: Measurement) -> Measurement:
        if ast.unparse(point) != DISEASE_FREE or self._cases.batch.system.forced:
            return result
        why = "the disease-free state is not an equilibrium, so it has no stability"
        return result.unless(~self._cases.invasion.resting, why)

    def _spectral(
        self, point: Tree, measure: Callable[[stability.Spectrum], tuple[Array, Array]]
    ) -> Measurement:
        def at(state: Array) -> Measurement:
            values, error = measure(self._cases.eigenvalues(state))
            found = Measurement.of(values, NO_JACOBIAN.format(ast.unparse(point)), error)
            return self._unless_moving(point, found)

        return self._steady(point).number(at)

    def _is(self, kind: str, point: Tree, state: Array) -> Measurement:
        cases, name = self._cases, ast.unparse(point)
        if cases.batch.system.forced:
            return Measurement.none(len(cases), FORCED)
        self.evidence = (f"largest real part at {name}", self.growth_rate(point))
        growth = stability.growth_rate(cases.eigenvalues(state))
        counts = (self._inside if kind == "stable" else self._resting)(point, state)
        truth = np.where(counts, growth < 0 if kind == "stable" else growth > 0, 0.0)
        # Infection may still be seen to grow from a state that has no Jacobian.
        if (rough := counts & np.isnan(growth)).any():
            kinds = np.array(stability.stabilities(cases.batch[rough], state[:, rough]))
            truth[rough] = np.where(kinds == "undetermined", np.nan, kinds == kind)
        return self._unless_moving(point, Measurement.of(truth, NO_JACOBIAN.format(name)))


def _padded_with(filler: float, spectrum: stability.Spectrum) -> stability.Spectrum:
    """A run with fewer eigenvalues than the others has minus infinity in their place."""
    return np.where(np.isneginf(spectrum.real), filler, spectrum)
