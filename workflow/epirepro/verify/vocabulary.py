"""What a claim can measure. Each public method is a function of the claims language.

A method receives the syntax trees of its arguments, and returns a number for each run. Truth is
1 or 0, and NaN stands for no answer.
"""

import ast
from dataclasses import dataclass

import numpy as np
from scipy.integrate import simpson

from epirepro.analysis import curves, stability
from epirepro.analysis.reproduction import threshold
from epirepro.model.expressions import TIME
from epirepro.model.numeric import Array, Mask
from epirepro.papers.scenario import CONVERGED, LONG_RUN
from epirepro.verify.cases import Cases
from epirepro.verify.notation import DISEASE_FREE, ENDEMIC, Scope, name_among

Tree = ast.expr


def truth(condition: Mask, *evidence: Array) -> Array:
    return np.where(np.any([np.isnan(values) for values in evidence], axis=0), np.nan, condition)


@dataclass
class Vocabulary:
    _cases: Cases
    _scope: Scope
    # What the last true-or-false answer rested on, for the reader.
    evidence: tuple[str, Array] | None = None

    def _curve(self, quantity: Tree) -> Array:
        return self._cases.along(self._scope.read(quantity))

    def _number(self, tree: Tree) -> Array:
        return self._cases.value(self._scope.read(tree))

    def _point(self, point: Tree) -> Array:
        name = self._scope.point_name(point)
        if name == DISEASE_FREE:
            return self._cases.invasion[1]
        if name == ENDEMIC:
            return self._cases.endemic
        return np.array([self._cases.value(entry) for entry in self._scope.points[name]])

    def _gap(self, state: Array, other: Array) -> Array:
        gap: Array = np.abs(state - other).max(axis=-2) / self._cases.batch.population
        return gap


class OfTrajectories(Vocabulary):
    """These depend on the start and on the horizon."""

    def final(self, quantity: Tree) -> Array:
        last: Array = self._curve(quantity)[-1]
        return last

    def peak(self, quantity: Tree) -> Array:
        curve = self._curve(quantity)
        return curves.at_peak(curve, curve)

    def peak_time(self, quantity: Tree) -> Array:
        return self.at_peak(ast.Name(TIME.name), quantity)

    def at_peak(self, quantity: Tree, peaking: Tree) -> Array:
        """A peak's place is far more sensitive to the grid than its height, so this zooms in."""
        cases, height = self._cases, self._scope.read(peaking)
        times, states, runs = cases.times, cases.paths, np.arange(len(cases))
        for _ in range(3):
            top = cases.value(height, states, times).argmax(axis=0)
            left, right = (times[(top + shift).clip(0, len(times) - 1), runs] for shift in (-1, 1))
            times = np.linspace(left, right, 41)
            states = cases.engine.solve(cases.batch, times)
        wanted = cases.value(self._scope.read(quantity), states, times)
        return curves.at_peak(wanted, cases.value(height, states, times))

    def lowest(self, quantity: Tree) -> Array:
        least: Array = self._curve(quantity).min(axis=0)
        return least

    def total(self, quantity: Tree) -> Array:
        area: Array = simpson(self._curve(quantity), x=self._cases.times, axis=0)
        return area

    def waves(self, quantity: Tree) -> Array:
        return curves.count_waves(self._curve(quantity))

    def lull(self, quantity: Tree, share_of_peak: Tree) -> Array:
        level = self._number(share_of_peak) * self.peak(quantity)
        return curves.longest_lull(self._curve(quantity), self._cases.times, level)


class OfTheLongRun(Vocabulary):
    """These depend on the start but not on the horizon."""

    def at(self, quantity: Tree, time: Tree) -> Array:
        moment = self._number(time)
        return self._cases.value(self._scope.read(quantity), self._cases.state_at(moment), moment)

    def explained(self) -> Array:
        """The share of the variance of the scenario's observations that the run explains."""
        data = self._cases.scenario.observations()
        times, measured = (data[column].to_numpy()[:, None] for column in data)
        times = np.broadcast_to(times, (len(data), len(self._cases)))
        states = self._cases.engine.solve(self._cases.batch, times)
        predicted = self._cases.value(self._scope.read(ast.Name(data.columns[1])), states, times)
        share: Array = 1 - ((predicted - measured) ** 2).mean(axis=0) / measured.var()
        return share

    def limit(self, quantity: Tree) -> Array:
        end = LONG_RUN * self._cases.scenario.until
        return self._cases.value(self._scope.read(quantity), self._cases.long_run, end)

    def reaches(self, point: Tree) -> Array:
        gap = self._gap(self._cases.long_run, self._point(point))
        self.evidence = (f"distance from {ast.unparse(point)}", gap)
        return truth(gap < CONVERGED, self._cases.long_run[0])


class OfTheEquations(Vocabulary):
    """These depend on the parameters, and on the start only through conserved totals."""

    def reproduction_number(self) -> Array:
        return self._cases.invasion[0]

    def threshold(self, name: Tree, low: Tree, high: Tree) -> Array:
        model, varied = self._cases.scenario.model, self._cases.varied
        changing = name_among(name, "input", list(model.inputs))
        return threshold(model, changing, self._number(low)[0], self._number(high)[0], varied)

    def equilibria(self) -> Array:
        count: Array = np.isfinite(self._cases.equilibria[:, 0]).sum(axis=0, dtype=float)
        return count

    def endemic_equilibria(self) -> Array:
        count: Array = self._cases.is_endemic.sum(axis=0, dtype=float)
        return count

    def only(self, *points: Tree) -> Array:
        """Whether each equilibrium that we find is one of `points`."""
        found = self._cases.equilibria
        listed = [self._gap(found, self._point(point)) < CONVERGED for point in points]
        others = (np.isfinite(found[:, 0]) & ~np.any(listed, axis=0)).sum(axis=0, dtype=float)
        self.evidence = ("other equilibria", others)
        return truth(others == 0, others)

    def value(self, quantity: Tree, point: Tree) -> Array:
        return self._cases.value(self._scope.read(quantity), self._point(point))

    def exists(self, point: Tree) -> Array:
        """Whether the point is an equilibrium and lies in the feasible region."""
        batch, state = self._cases.batch, self._point(point)
        rates = np.array([self._cases.value(rate, state) for rate in batch.system.rates])
        self.evidence = (f"largest derivative at {ast.unparse(point)}", np.abs(rates).max(axis=0))
        return (stability.feasible(batch, state) & stability.at_rest(batch, state)).astype(float)

    def growth_rate(self, point: Tree) -> Array:
        growth = stability.growth_rate(stability.eigenvalues(self._cases.batch, self._point(point)))
        self.evidence = (f"largest real part at {ast.unparse(point)}", growth)
        return growth

    def stable(self, point: Tree) -> Array:
        return np.where(self.exists(point) == 1, self.growth_rate(point) < 0, 0.0)

    def unstable(self, point: Tree) -> Array:
        """An equilibrium outside the feasible region can be unstable too."""
        resting = stability.at_rest(self._cases.batch, self._point(point))
        return np.where(resting, self.growth_rate(point) > 0, 0.0)

    def trace(self, point: Tree) -> Array:
        jacobians = stability.jacobians(self._cases.batch, self._point(point))
        total: Array = np.trace(jacobians, axis1=1, axis2=2)
        return total

    def determinant(self, point: Tree) -> Array:
        product: Array = stability.eigenvalues(self._cases.batch, self._point(point)).prod(1).real
        return product

    def eigenvalue_gap(self, point: Tree, number: Tree) -> Array:
        """The distance from a number to the nearest eigenvalue."""
        spectrum = stability.eigenvalues(self._cases.batch, self._point(point))
        gap: Array = np.abs(spectrum - self._number(number)[:, None]).min(axis=1)
        return gap


FUNCTIONS: dict[str, type[Vocabulary]] = {
    name: group
    for group in (OfTrajectories, OfTheLongRun, OfTheEquations)
    for name in vars(group)
    if not name.startswith("_")
}
