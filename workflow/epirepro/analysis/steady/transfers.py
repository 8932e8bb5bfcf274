"""Who moves where, and which moves are new infections. For bare equations, this is inferred."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cache
from itertools import combinations

import numpy as np
import sympy as sp
from sympy.utilities.iterables import connected_components

from epirepro.model.formulas.expressions import TIME, symbol
from epirepro.model.formulas.numeric import evaluate, names_in
from epirepro.model.system import Flow, System

MOST_SINKS = 10  # that share terms, since every subset of them is tried


@dataclass(frozen=True)
class Transfers:
    flows: tuple[Flow, ...]  # with their rates written out
    inferred: bool  # whether we chose the new infections
    tallies: frozenset[str]  # states that count events, and hold nobody

    @property
    def infections(self) -> list[Flow]:
        return [flow for flow in self.flows if flow.infection]

    @property
    def at_risk(self) -> set[str]:
        return {flow.source for flow in self.infections if flow.source}


def _typical(system: System, formula: sp.Expr, infected: float = 0.01) -> float:
    """At small positive values, at which 1 - p and N - I are positive too."""
    values = dict.fromkeys((*system.parameters, TIME.name), 0.1)
    values |= {state: infected if state in system.infected else 0.011 for state in system.states}
    return float(evaluate(formula, {name: np.float64(x) for name, x in values.items()}))


def needs_infection(system: System, rate: sp.Expr) -> bool:
    """Whether the rate vanishes when nobody is infected."""
    if names_in(rate).isdisjoint(system.infected):
        return False
    return not abs(_typical(system, rate, infected=0.0)) > 0


def _terms(system: System, rate: sp.Expr) -> list[sp.Expr]:
    """Products are multiplied out over sums of states, but 1 - p and N - I stay whole."""
    if rate.is_Add:
        return [term for part in rate.args for term in _terms(system, part)]
    if not rate.is_Mul:
        return [rate]
    for factor in rate.args:
        if factor.is_Add and factor.has(*system.symbols):
            moving = [part for part in factor.args if part.has(*system.symbols)]
            signs = {_typical(system, part) > 0 for part in moving}
            is_remainder = len(moving) < len(factor.args) and signs == {False}
            if not (is_remainder and all(part.as_coeff_Mul()[1].is_Symbol for part in moving)):
                rest = rate / factor
                return [term for part in factor.args for term in _terms(system, rest * part)]
    return [rate]


def sinks(system: System, rates: tuple[sp.Expr, ...]) -> list[str]:
    """The states, apart from infected ones, on which no other kind of state depends."""
    found: list[str] = []
    while True:
        pairs = zip(system.states, rates, strict=True)
        used = {name for state, rate in pairs if state not in found for name in names_in(rate)}
        more = [s for s in system.states if s not in {*used, *found, *system.infected}]
        if not more:
            return found
        found += more


# By the part of a term that holds the states: each state's coefficient of it.
Ledger = dict[sp.Expr, dict[str, sp.Expr]]


def _ledger(system: System) -> Ledger:
    ledger: Ledger = defaultdict(lambda: defaultdict(lambda: sp.S.Zero))
    for state, rate in system.equations.items():
        for term in _terms(system, system.written_out(rate)):
            coefficient, moving = term.as_independent(*system.symbols, as_Add=False)
            sign = 1 if _typical(system, moving) >= 0 else -1
            ledger[sign * moving][state] += sign * coefficient
    return ledger


def _tallies(system: System, ledger: Ledger) -> set[str]:
    """A sink holds people if what it gains is just what others lose."""
    ends = sinks(system, system.rates)
    fed = {flow.target for flow in system.flows if flow.source}
    found = {s for s in ends if s not in fed and system.rates[system.states.index(s)] != 0}
    gains = [{s: _typical(system, c) for s, c in terms.items()} for terms in ledger.values()]
    links = [(a, b) for row in gains for a in row for b in row if {a, b} <= found]
    for cluster in connected_components((sorted(found & set(system.equations)), links)):
        if len(cluster) > MOST_SINKS:
            continue
        sizes = range(len(cluster), 0, -1)
        for some in (some for size in sizes for some in combinations(cluster, size)):
            rows = (row for row in gains if not set(some).isdisjoint(row))
            counted = ([x for s, x in row.items() if s in some or s not in found] for row in rows)
            if all(abs(sum(row)) <= 1e-12 * max(map(abs, row)) for row in counted):
                found -= set(some)
                break
    return found


def _implied_flows(system: System, ledger: Ledger, tallies: set[str]) -> list[Flow]:
    """A term that one state gains and another loses is a flow between them."""
    flows = []
    for moving, terms in ledger.items():
        losers = [state for state, c in terms.items() if _typical(system, c) < 0]
        for state, coefficient in terms.items():
            if state not in tallies and state not in losers:
                source = min(losers, key=lambda s: (s not in system.infected, s), default=None)
                flows.append(Flow(source, state, coefficient * moving, False))
    return flows


@cache
def transfers(system: System) -> Transfers:
    ledger = _ledger(system)
    tallies = _tallies(system, ledger)
    declared = [replace(flow, rate=system.written_out(flow.rate)) for flow in system.flows]
    implied = _implied_flows(system, ledger, tallies)
    marked = any(flow.infection for flow in declared)

    def judged(flow: Flow) -> Flow:
        """New infections are gains of the infected that come by a contact, and not from them."""
        entering = flow.target in system.infected and flow.source not in system.infected
        if not (entering and needs_infection(system, flow.rate)):
            return flow
        slopes = (flow.rate.diff(symbol(state)) for state in system.infected)
        contact = flow.source is not None or any(s.has(*system.symbols) for s in slopes)
        births = flow.source is None and flow.rate.is_Add
        return replace(flow, infection=contact and not births)

    flows = [*(declared if marked else map(judged, declared)), *map(judged, implied)]
    inferred = sum(f.infection for f in flows) > sum(f.infection for f in declared)
    kept = tuple(flow for flow in flows if flow.target not in tallies)
    return Transfers(kept, inferred, frozenset(tallies))
