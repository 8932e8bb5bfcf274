"""The system of an SBML model, from its species, rules and reactions."""

from collections.abc import Iterable
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from typing import Any

import libsbml
import sympy as sp

from epirepro.base import limits
from epirepro.base.errors import InputError
from epirepro.model.formulas.expressions import TIME, checked, symbol
from epirepro.model.formulas.numeric import names_in
from epirepro.model.sbml.read.mathml import RateOf
from epirepro.model.sbml.read.reactions import flows_of, kinetic_law
from epirepro.model.sbml.read.scope import SbmlScope
from epirepro.model.system import Flow, System


class Equations:
    def __init__(self, scope: SbmlScope) -> None:
        self.scope = scope
        self.source = scope.source
        self.derived: dict[str, sp.Expr] = {}
        self.rate_rules: dict[str, sp.Expr] = {}
        self.rules: dict[str, Any] = {}
        for rule in self.source.model.getListOfRules():
            self._add_rule(rule)
        species = [scope.names[each.getId()] for each in scope.species]
        self.states = [
            n for n in dict.fromkeys([*species, *self.rate_rules]) if n not in self.derived
        ]
        if len(self.states) > limits.STATES:
            raise InputError(f"{self.source.path}: more states than the limit of {limits.STATES}")
        self.flows: list[tuple[Any, Flow]] = []
        for reaction in scope.reactions:
            self._add_reaction(reaction)
        self._in_full: dict[sp.Expr, sp.Expr] = {}
        self._resolving: set[sp.Expr] = set()
        self._sort_derived()

    def _add_rule(self, rule: Any) -> None:
        if rule.isAlgebraic():
            raise self.source.error(rule, "an algebraic rule is not supported")
        if not self.source.has_math(rule):
            return
        name = self.scope.target(rule)
        if name in self.rules:
            raise self.source.error(rule, "another rule sets the same id")
        self.rules[name] = rule
        size = self.scope.size(name)
        formula = self.scope.formula(rule) * size
        if rule.isAssignment():
            self.derived[name] = formula
        else:  # an amount is a concentration times a size, and both may change
            self.rate_rules[name] = formula + symbol(name) / size * RateOf(size)

    def _add_reaction(self, reaction: Any) -> None:
        """In a formula, a reaction's id means its rate."""
        rate = kinetic_law(self.scope, reaction)
        self.derived[self.scope.names[reaction.getId()]] = rate
        for flow in flows_of(self.scope, reaction, rate):
            if ruled := [name for name in (flow.source, flow.target) if name in self.rules]:
                cause = f"it changes '{ruled[0]}', which a rule sets; make that a boundary species"
                raise self.source.error(reaction, cause)
            self.flows.append((reaction, flow))

    def _sort_derived(self) -> None:
        """Writing each out in turn finds one that outgrows the limits before it is costly."""
        for name in self._ordered(self.derived):
            with self.source.at(self._owner(name)):
                self._in_full[symbol(name)] = self._written_out(self.derived[name])

    def _ordered(self, formulas: dict[str, sp.Expr]) -> list[str]:
        needs = {name: sorted(names_in(f) & formulas.keys()) for name, f in formulas.items()}
        try:
            return list(TopologicalSorter(needs).static_order())
        except CycleError as error:
            cause = f"circular definition {' → '.join(error.args[1])}"
            raise self.source.error(self._owner(error.args[1][0]), cause) from None

    def _owner(self, name: str) -> Any:
        return self.rules[name] if name in self.rules else self.scope.elements[name]

    def _written_out(self, formula: sp.Expr) -> sp.Expr:
        return checked(formula.xreplace(self._in_full))

    def in_full(self, formula: sp.Expr) -> sp.Expr:
        """In terms of states, parameters and time alone."""
        formula = self._written_out(formula)
        return self._written_out(self._resolved(formula)) if formula.has(RateOf) else formula

    def finished(self, formula: sp.Expr, element: Any) -> sp.Expr:
        """The formula with `rateOf` resolved. Its derived names stay, but count for the limits."""
        with self.source.at(element):
            self.in_full(formula)
            return self._resolved(formula)

    def _resolved(self, formula: sp.Expr) -> sp.Expr:
        if not formula.has(RateOf):
            return formula
        return formula.xreplace({r: self._rate_of(r.args[0]) for r in formula.atoms(RateOf)})

    def _rate_of(self, quantity: sp.Expr) -> sp.Expr:
        if quantity in self._resolving:
            raise InputError(f"the rateOf '{quantity}' depends on itself")
        self._resolving.add(quantity)
        whole = self.in_full(quantity)
        rate = whole.diff(TIME)
        for name in (name for name in self.states if name in names_in(whole)):
            gains = [flow.rate for _, flow in self.flows if flow.target == name]
            losses = [-flow.rate for _, flow in self.flows if flow.source == name]
            state_rate = self.rate_rules.get(name, sp.Add(*gains, *losses))
            rate += whole.diff(symbol(name)) * self.in_full(state_rate)
        self._resolving.remove(quantity)
        return rate

    def system(self, elsewhere: Iterable[sp.Expr]) -> System:
        """Without its parameters and events. `elsewhere` may use the ids of reactions."""
        flows = tuple(replace(f, rate=self.finished(f.rate, owner)) for owner, f in self.flows)
        reacting = {end for flow in flows for end in (flow.source, flow.target)}
        equations = {
            name: self.finished(self.rate_rules.get(name, sp.S.Zero), self._owner(name))
            for name in self.states
            if name not in reacting
        }
        # A model needs a state, so one made of formulas of time alone gets a clock.
        clock = {} if self.states else {self.scope.fresh("time"): sp.S.One}
        formulas = (*self.derived.values(), *self.rate_rules.values(), *elsewhere)
        used = set[str]().union(*map(names_in, (*formulas, *(flow.rate for flow in flows))))
        derived = {
            name: self.finished(formula, self._owner(name))
            for name, formula in self.derived.items()
            if name in used or not isinstance(self._owner(name), libsbml.Reaction)
        }
        model = self.source.model
        title = model.getName() or model.getId() or self.source.path.stem
        derived = {name: derived[name] for name in self._ordered(derived)}
        return System(title, (*self.states, *clock), (), derived, flows, equations | clock)
