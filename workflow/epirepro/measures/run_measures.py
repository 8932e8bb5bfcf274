"""What a claim can measure of a run. Each public method is a function of the claims language.

A method receives the syntax trees of its arguments.
"""

import ast
from dataclasses import dataclass, field

import numpy as np
import sympy as sp

from epirepro.analysis.runs.curves import Curve, undefined_with
from epirepro.analysis.runs.long_run import CONVERGED, states_behind
from epirepro.measures import points
from epirepro.measures.measurement import Measurement, Reasons, by_run
from epirepro.measures.notation import DISEASE_FREE, ENDEMIC, Scope
from epirepro.measures.rounding import OF_INPUT, OF_SOLVE, rounding
from epirepro.measures.scenario_runs import ScenarioRuns
from epirepro.model.formulas.expressions import TIME
from epirepro.model.formulas.numeric import Array, Mask, Values, evaluate
from epirepro.solve.ensemble import named
from epirepro.solve.solution import Solution

Tree = ast.expr


@dataclass
class Measures:
    _cases: ScenarioRuns
    _scope: Scope
    # What the last true-or-false answer rested on, for the reader.
    evidence: tuple[str, Measurement] | None = None
    # The names whose starting values the arguments took.
    taken: set[str] = field(default_factory=set)

    def _at_start(self, formula: sp.Expr) -> Array:
        self.taken |= {s.name for s in formula.free_symbols}
        return self._cases.value(formula)

    def _number(self, tree: Tree) -> Measurement:
        values = self._at_start(self._scope.read(tree))
        why = f"{ast.unparse(tree)} has no finite value"
        return Measurement.of(values, why, OF_INPUT * np.abs(values))

    def _time(self, tree: Tree) -> Measurement:
        time = self._number(tree)
        return time.unless(time.values < 0, f"the time {ast.unparse(tree)} is before the start")

    def _at_times(self, formula: sp.Expr, times: Array) -> Measurement:
        """At one time in each run."""
        cases = self._cases
        values, causes = cases.visited(times[None])
        values |= cases.with_starts(formula)
        found = undefined_with(values[cases.batch.system.states[0]], evaluate(formula, values))
        error = rounding(formula, values, OF_SOLVE) + np.zeros_like(found)
        return Measurement.of(found[0], causes, error[0])

    def _point(self, point: Tree) -> points.Point:
        name, cases = self._scope.point_name(point), self._cases
        if name not in (DISEASE_FREE, ENDEMIC):
            state = np.array([self._at_start(entry) for entry in self._scope.points[name]])
            return points.printed_point(name, state)
        if cases.batch.system.forced:
            return points.unknown_point(cases, points.FORCED)
        return (points.endemic_point if name == ENDEMIC else points.disease_free_point)(cases)

    def _counters(self, point: Tree) -> Mask:
        cases = self._cases
        listed = ast.unparse(point) == ENDEMIC and not cases.batch.system.forced
        return cases.equilibria.counters if listed else cases.counters

    def _gap(self, state: Array, other: Array, counters: Mask) -> Array:
        """As a share of the population, without the states that only count."""
        with np.errstate(invalid="ignore"):
            gaps = np.where(counters, 0.0, np.abs(state - other))
        return np.asarray(gaps.max(axis=-2) / self._cases.batch.population)


def _solved(values: Array, why: Reasons) -> Measurement:
    return Measurement.of(values, why, OF_SOLVE * np.abs(values))


def _causes(solution: Solution) -> Reasons:
    return by_run(solution.errors, len(solution.first))


def _with_terms(found: Array, why: Reasons, formula: sp.Expr, values: Values) -> Measurement:
    """For a solved formula, whose terms at these `values` may have cancelled."""
    return Measurement.of(found, why, rounding(formula, values, OF_SOLVE))


class TrajectoryMeasures(Measures):
    """These depend on the start and on the horizon."""

    def _curve(self, formula: sp.Expr, *more: sp.Expr) -> Curve:
        return self._cases.runs_for(formula, *more).curve(formula)

    def _at_peak(self, wanted: sp.Expr, height: sp.Expr) -> Measurement:
        curve = self._curve(height, wanted)
        found = curve.at_peak(wanted)
        return _with_terms(found, _causes(curve.solution), wanted, curve.state_at_peak)

    def final(self, quantity: Tree) -> Measurement:
        return self._at_times(self._scope.read(quantity), self._cases.runs.until)

    def peak(self, quantity: Tree) -> Measurement:
        return self.at_peak(quantity, quantity)

    def peak_time(self, quantity: Tree) -> Measurement:
        return self._at_peak(TIME, self._scope.read(quantity))

    def at_peak(self, quantity: Tree, peaking: Tree) -> Measurement:
        return self._at_peak(self._scope.read(quantity), self._scope.read(peaking))

    def lowest(self, quantity: Tree) -> Measurement:
        formula = self._scope.read(quantity)
        trough = Curve(self._curve(formula).solution, -formula)
        return _with_terms(-trough.peak(), _causes(trough.solution), formula, trough.state_at_peak)

    def total(self, quantity: Tree) -> Measurement:
        formula = self._scope.read(quantity)
        runs = self._cases.runs_for(formula)
        causes = _causes(runs.curve(formula).solution)
        causes[causes == ""] = f"the solver could not integrate {ast.unparse(quantity)}"
        return _solved(runs.total(formula), causes)

    def waves(self, quantity: Tree) -> Measurement:
        curve = self._curve(self._scope.read(quantity))
        return Measurement.of(curve.waves(), _causes(curve.solution))

    def lull(self, quantity: Tree, share_of_peak: Tree) -> Measurement:
        curve, share = self._curve(self._scope.read(quantity)), self._number(share_of_peak)
        longest = curve.longest_lull(share.values * curve.peak())
        return _solved(longest, _causes(curve.solution)).needing(share)


class LongRunMeasures(Measures):
    """These depend on the start but not on the horizon."""

    def at(self, quantity: Tree, time: Tree) -> Measurement:
        formula, moment = self._scope.read(quantity), self._time(time)
        return self._at_times(formula, np.nan_to_num(moment.values)).needing(moment)

    def explained(self) -> Measurement:
        """The share of the variance of the scenario's observations that the run explains."""
        data = self._cases.scenario.observations()
        times, measured = (data[column].to_numpy()[:, None] for column in data)
        if not measured.var() > 0:
            return Measurement.none(len(self._cases), "the observations do not vary")
        times = np.broadcast_to(times, (len(data), len(self._cases)))
        predicted, causes = self._cases.along(self._scope.read(ast.Name(data.columns[1])), times)
        return _solved(1 - ((predicted - measured) ** 2).mean(axis=0) / measured.var(), causes)

    def limit(self, quantity: Tree) -> Measurement:
        cases, formula = self._cases, self._scope.read(quantity)
        system, starts = cases.batch.system, cases.with_starts(formula)
        run = cases.long_run(states_behind(system, formula))
        why = np.full(len(cases), f"{ast.unparse(quantity)} does not settle", dtype=object)
        for state, growing in zip(system.symbols, run.diverging, strict=True):
            if formula.has(state):
                why[growing] = f"{state} grows without bound"
        why[list(run.errors)] = list(run.errors.values())
        found = run.limit(formula, starts)
        ends = named(cases.batch, run.rows[:, -1]) | starts | {TIME.name: run.times[-1]}
        return _with_terms(found, why, formula, ends).unless(np.isnan(run.times[-1]), why)

    def reaches(self, point: Tree) -> Measurement:
        cases, target, aside = self._cases, self._point(point), self._counters(point)
        states = np.array(cases.batch.system.states)[~aside.all(axis=1)]
        run = cases.long_run(frozenset(states.tolist()))
        causes = by_run(run.errors, len(cases))

        def distance(state: Array) -> Measurement:
            gap = Measurement.of(self._gap(run.state, state, aside), "the run grows without bound")
            return gap.unless(causes != "", causes)

        def ends_at(state: Array) -> Measurement:
            near = self._gap(run.state, state, aside) < CONVERGED
            return Measurement.of(near).unless(causes != "", causes)

        self.evidence = (f"distance from {ast.unparse(point)}", target.number(distance))
        reached = target.truth(ends_at)
        if ast.unparse(point) != ENDEMIC or cases.batch.system.forced:
            return reached
        # A run that ends infected may be at an endemic state that is not among our candidates.
        system, found = cases.batch.system, cases.equilibria
        infected = run.state[system.is_infected].sum(axis=0)
        unlisted = ~found.complete | (found.family & cases.is_endemic).any(axis=0)
        why = "the run ends with infection, and the endemic equilibria could not all be listed"
        return reached.unless(reached.false & unlisted & (infected > 0), why)
