"""Runs of one scenario, solved when a measure first needs them."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any, TypeVar

import numpy as np
import pandas as pd
import sympy as sp

from epirepro.analysis.equilibria.listing import EquilibriumStates, equilibrium_states
from epirepro.analysis.reproduction.disease_free import starts_behind
from epirepro.analysis.reproduction.formulas import Invasion, invasion
from epirepro.analysis.runs.curves import Runs, undefined_with
from epirepro.analysis.runs.long_run import LongRun, long_run
from epirepro.analysis.steady.exact import counters, start_symbol
from epirepro.analysis.steady.stability import Spectrum, eigenvalues
from epirepro.base.errors import InputError, SolveError
from epirepro.fitting.fit import fit
from epirepro.measures.measurement import Measurement, Reasons, by_run
from epirepro.measures.rounding import OF_SOLVE
from epirepro.model.formulas.expressions import TIME, symbol
from epirepro.model.formulas.numeric import Array, Mask, evaluate, names_in
from epirepro.model.model import Batch, Model
from epirepro.papers.scenario import Scenario
from epirepro.papers.spec import HORIZON
from epirepro.solve.ensemble import Engine, named

FITTED_POINTS = 101
Kept = TypeVar("Kept")


@lru_cache(maxsize=256)
def _starts_behind(model: Model, fixed: tuple[tuple[str, float], ...]) -> set[str]:
    try:
        return starts_behind(model.with_values(dict(fixed)) if fixed else model)
    except InputError:  # with values that the model refuses, any start may matter
        return set(model.states)


@dataclass(frozen=True)
class ScenarioRuns:
    """The scenario itself or, with `varied`, one run for each sample of those inputs.

    `changes` names those of them that a `when` has set. If the runs are all copies of one,
    that is their `prototype`, and it is measured in their place.
    """

    scenario: Scenario
    engine: Engine
    varied: Mapping[str, Array] = field(default_factory=dict)
    changes: Mapping[str, Array] = field(default_factory=dict)
    prototype: "ScenarioRuns | None" = None

    def __len__(self) -> int:
        return max(map(len, self.varied.values()), default=1)

    @cached_property
    def _cache(self) -> dict[Hashable, Any]:
        return {}

    def _kept(self, key: Hashable, make: Callable[[], Kept]) -> Kept:
        if key not in self._cache:
            self._cache[key] = make()
        return self._cache[key]  # type: ignore[no-any-return]

    def copies(self, count: int) -> "ScenarioRuns":
        """This single run, to set beside `count` runs of another scenario."""
        horizons = np.full(count, self.scenario.until)
        return ScenarioRuns(self.scenario, self.engine, {HORIZON: horizons}, prototype=self)

    def changed(self, changes: Mapping[str, Array]) -> "ScenarioRuns":
        """A name that this model lacks is only passed on, for other scenarios."""
        own = {name: x for name, x in changes.items() if name in self.scenario.model.inputs}
        if not changes:
            return self
        return self._kept(
            ("when", *((name, values.tobytes()) for name, values in changes.items())),
            lambda: replace(
                self,
                varied={**self.varied, **own},
                changes={**self.changes, **changes},
                prototype=None,
            ),
        )

    @cached_property
    def batch(self) -> Batch:
        return self.scenario.model.batch(self.varied)

    @cached_property
    def runs(self) -> Runs:
        until = self.varied.get(HORIZON, np.full(len(self), self.scenario.until))
        return Runs(self.engine, self.batch, until)

    def runs_for(self, *formulas: sp.Expr) -> Runs:
        """The runs, in which each S(0) of the formulas is a parameter."""
        starts = self.with_starts(sp.Tuple(*formulas))
        used = {n: x for n, x in starts.items() if any(f.has(symbol(n)) for f in formulas)}
        return self._kept(("runs", *used), lambda: self.runs.knowing(used))

    def visited(self, times: Array) -> tuple[dict[str, Any], Reasons]:
        """Each name's values at times with the axes (times, runs), and why any run failed."""
        # Keeping every step of an ensemble pays only if something else has needed them.
        kept = not self.varied or "solution" in vars(self.runs)
        if kept and (times <= self.runs.until).all() and not self.runs.solution.errors:
            solution = self.runs.solution
        elif len(times) > 1:
            solution = self.engine.solution(self.batch, times.max(axis=0))
        else:
            visits = self._kept(times.tobytes(), lambda: self.engine.visit(self.batch, times))
            values = named(self.batch, visits.rows) | {TIME.name: times}
            return values, by_run(visits.errors, len(self))
        values, system = solution.at(times), self.batch.system
        # What is left below zero in an empty compartment is the solver's rounding.
        values |= {s: values[s].clip(0) for s in system.states if s not in system.signed}
        return values, by_run(solution.errors, len(self))

    def along(self, formula: sp.Expr, times: Array) -> tuple[Array, Reasons]:
        values, causes = self.visited(times)
        found = evaluate(formula, values | self.with_starts(formula))
        return undefined_with(values[self.batch.system.states[0]], found), causes

    def long_run(self, states: frozenset[str]) -> LongRun:
        horizon = np.full(len(self), self.scenario.until)
        return self._kept(states, lambda: long_run(self.engine, self.batch, horizon, states))

    @cached_property
    def invasion(self) -> Invasion:
        return invasion(self.batch)

    @cached_property
    def equilibria(self) -> EquilibriumStates:
        return equilibrium_states(self.batch)

    @cached_property
    def counters(self) -> Mask:
        """By state and run, whether the state only counts. This needs no equilibria."""
        system = self.batch.system
        aside = system.mask(() if system.forced else counters(self.batch))
        return np.tile(aside[:, None], len(self))

    @cached_property
    def starts_behind(self) -> set[str]:
        """The inputs that set the population's totals, which a `when` can make conserved."""
        scenario = self.scenario
        model, system = scenario.model, scenario.model.system
        # An assumed start counts for itself, even if it is written as a formula of others.
        fixed = {n: model.values[n] for n in scenario.assumed if n in system.states}
        fixed |= {n: x[0] for n, x in self.changes.items() if n in system.parameters}
        fixed = {
            n: x for n, x in fixed.items() if n in self.changes or model.inputs[n].free_symbols
        }
        return _starts_behind(model, tuple(fixed.items()))

    @cached_property
    def is_endemic(self) -> Mask:
        """For each equilibrium of each run."""
        system = self.batch.system
        infected = self.equilibria.states[:, system.is_infected].sum(axis=1)
        endemic: Mask = infected > 1e-12 * self.batch.population
        return endemic

    def eigenvalues(self, state: Array) -> Spectrum:
        return self._kept(("spectrum", state.tobytes()), lambda: eigenvalues(self.batch, state))

    def with_starts(self, formula: sp.Expr) -> dict[str, Array]:
        """The value of each S(0). Any other name in the formula must be the model's."""
        system = self.batch.system
        starts = {
            start_symbol(s).name: x for s, x in zip(system.states, self.batch.initial, strict=True)
        }
        if unvalued := names_in(formula) - {*system.names, *starts}:
            name = min(unvalued)
            raise InputError(f"'{name}' has no value, so it can only stand in a formula claim")
        return starts

    def value(self, formula: sp.Expr, state: Array | None = None) -> Array:
        """`formula` at the start, or at a state of each run."""
        values = self.batch.values(state) | self.with_starts(formula)
        return np.broadcast_to(evaluate(formula, values), len(self))

    def fitted(self, rival: "ScenarioRuns", quantity: str, until: Array, name: str) -> Measurement:
        """For each run, the input that makes another model fit its curve best.

        The other model takes the run's start, and every parameter that the two share.
        """
        self.scenario.model.require_quantities(quantity)
        times, model = np.linspace(0, until, FITTED_POINTS), rival.scenario.model
        curves, causes = self.along(self.batch.system.names[quantity], times)
        inputs, estimates = {**rival.varied, **self.batch.values()}, np.full(len(self), np.nan)
        for run in np.flatnonzero(np.isfinite(curves).all(axis=0)):
            alike = model.with_values({k: inputs[k][run] for k in model.inputs if k in inputs})
            data = pd.DataFrame({"t": times[:, run], quantity: curves[:, run]})
            try:
                estimates[run] = fit(alike, data, [name]).estimates[name].value
            except SolveError as error:
                causes[run] = str(error)
        return Measurement.of(estimates, causes, OF_SOLVE * np.abs(estimates))
