"""Evaluate a measure or a condition on the runs of a paper's scenarios."""

import ast
import operator
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import IntEnum
from functools import partial, reduce
from itertools import pairwise

import numpy as np
import sympy as sp

from epirepro.base.errors import InputError
from epirepro.measures.arithmetic import calculated, equal, less
from epirepro.measures.equation_measures import EquationMeasures
from epirepro.measures.measurement import Measurement
from epirepro.measures.notation import Scope, name_among
from epirepro.measures.rounding import OF_INPUT
from epirepro.measures.run_measures import LongRunMeasures, Measures, TrajectoryMeasures
from epirepro.measures.scenario_runs import ScenarioRuns
from epirepro.model.formulas.expressions import (
    LOGIC,
    call_with_trees,
    symbol,
    syntax_tree,
    to_sympy,
)
from epirepro.model.formulas.numeric import Array
from epirepro.papers.spec import HORIZON
from epirepro.verify.claims.spec import ClaimSpec
from epirepro.verify.claims.tolerance import Verdicts, exact_verdicts, tolerance_of
from epirepro.verify.traced import follows_the_horizon, misses, traced_curves

FUNCTIONS: dict[str, type[Measures]] = {
    name: group
    for group in (TrajectoryMeasures, LongRunMeasures, EquationMeasures)
    for name in vars(group)
    if not name.startswith("_")
}
_PREDICATES = ("reaches", "exists", "stable", "unstable", "only")
_LIMITS = ("limit", "reaches")
_COMPARISONS: dict[type, Callable[[Measurement, Measurement], Measurement]] = {
    ast.Lt: less,
    ast.LtE: lambda left, right: ~less(right, left),
    ast.Gt: lambda left, right: less(right, left),
    ast.GtE: lambda left, right: ~less(left, right),
    ast.Eq: equal,
    ast.NotEq: lambda left, right: ~equal(left, right),
}
Step = Callable[[ast.expr, ScenarioRuns], Measurement]


class Effort(IntEnum):
    """The most that a claim asks for, from the quickest to the slowest."""

    ALGEBRA = 0
    SOLVE = 1
    LONG_RUN = 2
    FIT = 3


@dataclass
class Evaluator:
    """Evaluates texts for one claim, noting what it saw and which inputs it depended on."""

    cases: dict[str, ScenarioRuns]  # by scenario, each with as many runs as the others
    scopes: dict[str, Scope]  # by model file
    seen: dict[str, Measurement] = field(default_factory=dict)
    used: set[tuple[str, str]] = field(default_factory=set)  # scenario and input
    effort: Effort = Effort.ALGEBRA

    def number(self, text: str, cases: ScenarioRuns) -> Measurement:
        own = self.scopes[cases.scenario.model_file].names
        words = tuple(word for word in LOGIC if word not in own)
        return self._arithmetic(syntax_tree(text, words), cases)

    def condition(self, text: str, cases: ScenarioRuns) -> Measurement:
        return self._logic(syntax_tree(text, LOGIC), cases)

    def verdicts(
        self, claim: ClaimSpec, cases: ScenarioRuns, stretch: Array | float = 1.0
    ) -> tuple[Verdicts, Measurement]:
        """The verdict on each run, and the value that it rests on."""
        if claim.holds:
            holds = self.condition(claim.holds, cases)
            return exact_verdicts(holds.values), holds
        found = (
            self.traced(claim, cases) if claim.traced else self.number(str(claim.measure), cases)
        )
        return tolerance_of(claim).verdicts(found.values, stretch), found

    def traced(self, claim: ClaimSpec, cases: ScenarioRuns) -> Measurement:
        """The distance of the furthest point from its curve. `seen` gets each curve's."""
        curves = traced_curves(claim, self.scopes[cases.scenario.model_file])
        self._use(cases, set(cases.scenario.model.inputs))
        if follows_the_horizon(curves):
            self._use(cases, {HORIZON})
        self.effort = max(self.effort, Effort.SOLVE)
        found = misses(claim, curves, cases)
        self.seen |= {curve.names[1]: own for curve, own in zip(curves, found, strict=True)}
        return Measurement.of(np.max([own.values for own in found], axis=0)).needing(*found)

    @property
    def assumed(self) -> list[str]:
        """The assumed inputs that the texts evaluated so far rest on."""
        return sorted({name for key, name in self.used if name in self.cases[key].scenario.assumed})

    def evidence(self, truth: Measurement, run: int) -> str:
        """What the conditions saw in one run or, if they have no answer there, the reason."""
        if truth.missing[run]:
            return truth.text(run)
        seen = ", ".join(found.labelled(label, run) for label, found in self.seen.items())
        return seen or ("true" if truth.true[run] else "false")

    def _logic(self, tree: ast.expr, cases: ScenarioRuns) -> Measurement:
        match tree:
            case ast.BoolOp(op=op, values=parts):
                joint = operator.or_ if isinstance(op, ast.Or) else operator.and_
                return reduce(joint, [self._logic(part, cases) for part in parts])
            case ast.UnaryOp(op=ast.Not(), operand=operand):
                return ~self._logic(operand, cases)
            case ast.Compare(left=left, ops=ops, comparators=rest) if all(
                type(op) in _COMPARISONS for op in ops
            ):
                sides = [self._side(side, cases) for side in (left, *rest)]
                pairs = zip(ops, pairwise(sides), strict=True)
                return reduce(operator.and_, [_COMPARISONS[type(op)](*pair) for op, pair in pairs])
            case ast.Call(func=ast.Name(id="under"), args=[scenario, inner]):
                return self._logic(inner, self._under(scenario, cases))
            case ast.Call(func=ast.Name(id="when"), args=[name, value, inner]):
                return self._when(name, value, inner, cases, self._logic)
            case ast.Call(func=ast.Name(id=name)) if name in _PREDICATES:
                return self._arithmetic(tree, cases)
        raise InputError(f"'{ast.unparse(tree)}' is not a condition; compare it with something")

    def _side(self, tree: ast.expr, cases: ScenarioRuns) -> Measurement:
        found = self._arithmetic(tree, cases)
        if any(isinstance(node, ast.Name) for node in ast.walk(tree)):
            self._note(ast.unparse(tree).replace(" ** ", "^"), found, cases)
        return found

    def _note(self, label: str, found: Measurement, cases: ScenarioRuns) -> None:
        earlier = self.seen.get(label, found)
        taken = not np.array_equal(earlier.values, found.values, equal_nan=True)
        self.seen[f"{label} in {cases.scenario.name}" if taken else label] = found

    def _under(self, scenario: ast.expr, cases: ScenarioRuns) -> ScenarioRuns:
        """What an enclosing `when` has changed holds in the other scenario too."""
        return self.cases[name_among(scenario, "scenario", list(self.cases))].changed(cases.changes)

    def _when(
        self, name: ast.expr, value: ast.expr, inner: ast.expr, cases: ScenarioRuns, step: Step
    ) -> Measurement:
        changing = name_among(name, "input", list(cases.scenario.model.inputs))
        wanted = self._arithmetic(value, cases)
        values = np.where(wanted.missing, cases.value(symbol(changing)), wanted.values)
        return step(inner, cases.changed({changing: values})).needing(wanted)

    def _arithmetic(self, tree: ast.expr, cases: ScenarioRuns) -> Measurement:
        scope = self.scopes[cases.scenario.model_file]
        measured: dict[str, Measurement] = {}

        def stand_in(found: Measurement) -> sp.Expr:
            measured[name := f"#{len(measured)}"] = found
            return symbol(name)

        def under(scenario: ast.expr, measure: ast.expr) -> sp.Expr:
            return stand_in(self._arithmetic(measure, self._under(scenario, cases)))

        def when(name: ast.expr, value: ast.expr, measure: ast.expr) -> sp.Expr:
            return stand_in(self._when(name, value, measure, cases, self._arithmetic))

        def fitted(
            scenario: ast.expr, quantity: ast.expr, until: ast.expr, name: ast.expr
        ) -> sp.Expr:
            rival, span = self._under(scenario, cases), self._arithmetic(until, cases)
            span = span.unless(span.values <= 0, "a fit needs a positive length of time")
            own, free = set(cases.scenario.model.inputs), ast.unparse(name)
            self.effort = Effort.FIT
            self._use(cases, own)
            self._use(rival, set(rival.scenario.model.inputs) - own - {free}, but=own)
            ends = np.where(span.missing, cases.runs.until, span.values)
            return stand_in(cases.fitted(rival, ast.unparse(quantity), ends, free).needing(span))

        def call(name: str, *arguments: ast.expr) -> sp.Expr:
            return stand_in(self._call(name, list(arguments), cases, scope))

        calls = {name: partial(call, name) for name in FUNCTIONS}
        formula = to_sympy(
            tree,
            scope.names,
            {**scope.calls, **calls, "under": under, "when": when, "fitted": fitted},
        )
        names = {s.name for s in formula.free_symbols}
        cancelled = [found for name, found in measured.items() if name not in names]
        names -= set(measured)
        self._use(cases, names)
        for name in names:
            values = cases.value(symbol(name))
            why = f"{name} is not a finite number"
            measured[name] = Measurement.of(values, why, OF_INPUT * np.abs(values))
        return calculated(formula, measured, len(cases)).needing(*cancelled)

    def _call(
        self, name: str, arguments: list[ast.expr], cases: ScenarioRuns, scope: Scope
    ) -> Measurement:
        group, scenario = FUNCTIONS[name], cases.scenario
        words = group(cases.prototype or cases, scope)
        found: Measurement = call_with_trees(name, getattr(words, name), arguments)
        if group is TrajectoryMeasures:
            self._use(cases, {*scenario.model.inputs, HORIZON})
        elif group is LongRunMeasures:
            self._use(cases, set(scenario.model.inputs))
        else:
            self._use(cases, {*scenario.model.system.parameters, *words.taken})
            self.used |= {(scenario.name, name) for name in cases.starts_behind}
        if group is not EquationMeasures:
            self.effort = max(self.effort, Effort.LONG_RUN if name in _LIMITS else Effort.SOLVE)
        if words.evidence:
            label, seen = words.evidence
            self._note(label, seen.broadcast(len(cases)), cases)
        return found.broadcast(len(cases))

    def _use(self, cases: ScenarioRuns, names: set[str], but: set[str] | None = None) -> None:
        names = {name.removesuffix("(0)") for name in names}
        behind = cases.scenario.model.inputs_behind(names) | (names & {HORIZON})
        self.used |= {(cases.scenario.name, name) for name in behind - (but or set())}
