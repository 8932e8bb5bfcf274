"""Who moves where, and which moves are new infections.

A model written with flows says so itself. For bare equations we infer it from the stoichiometry:
a term that one state loses and another gains is a flow between them.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import combinations

import numpy as np
import sympy as sp
from sympy.utilities.iterables import connected_components

from epirepro.model.formulas.expressions import TIME, symbol
from epirepro.model.formulas.numeric import evaluate, names_in
from epirepro.model.system import Flow, System

# The sign of a term is read at these values. They are small, so that 1 - p and N - I are positive
# too, and the states differ, so that S - I does not vanish.
TYPICAL_PARAMETER = 0.1
TYPICAL_INFECTED = 0.01
TYPICAL_UNINFECTED = 0.011

BALANCED = 1e-12  # gains and losses cancel if their sum is this small beside the largest
MOST_ABSORBING = 10  # states that share terms, since every subset of them is tried

# For each process, such as S·I, the coefficient with which it enters each state's equation.
Stoichiometry = dict[sp.Expr, dict[str, sp.Expr]]


@dataclass(frozen=True)
class Transfers:
    """The flows of a system, declared or inferred."""

    flows: tuple[Flow, ...]  # with their rates written out
    inferred: bool  # whether we chose the new infections
    tallies: frozenset[str]  # states that count events, and hold nobody

    @property
    def infections(self) -> list[Flow]:
        return [flow for flow in self.flows if flow.infection]

    @property
    def at_risk(self) -> set[str]:
        """The states that new infections come from."""
        return {flow.source for flow in self.infections if flow.source}


@cache
def transfers(system: System) -> Transfers:
    """The system's flows. If it marks any as a new infection, its declared flows stay as marked."""
    stoichiometry = _stoichiometry(system)
    tallies = _tallies(system, stoichiometry)
    declared = [replace(flow, rate=system.written_out(flow.rate)) for flow in system.flows]
    marked = sum(flow.infection for flow in declared)
    if not marked:
        declared = [_classified(system, flow) for flow in declared]
    implied = [_classified(system, flow) for flow in _implied_flows(system, stoichiometry, tallies)]
    flows = [*declared, *implied]
    return Transfers(
        flows=tuple(flow for flow in flows if flow.target not in tallies),
        inferred=sum(flow.infection for flow in flows) > marked,
        tallies=frozenset(tallies),
    )


def needs_infection(system: System, rate: sp.Expr) -> bool:
    """Whether the rate vanishes when nobody is infected. A rate that is then 0/0 does."""
    if names_in(rate).isdisjoint(system.infected):
        return False
    value = _typical_value(system, rate, infected=0.0)
    return value == 0 or bool(np.isnan(value))


def absorbing_states(system: System, rates: tuple[sp.Expr, ...]) -> list[str]:
    """The uninfected states on which no rate depends, but those of other absorbing states."""
    absorbing: list[str] = []
    while True:
        excluded = {*absorbing, *system.infected}
        for state, rate in zip(system.states, rates, strict=True):
            if state not in absorbing:
                excluded |= names_in(rate)
        more = [state for state in system.states if state not in excluded]
        if not more:
            return absorbing
        absorbing += more


def _typical_value(system: System, formula: sp.Expr, infected: float = TYPICAL_INFECTED) -> float:
    values = dict.fromkeys((*system.parameters, TIME.name), TYPICAL_PARAMETER)
    values |= dict.fromkeys(system.states, TYPICAL_UNINFECTED)
    values |= dict.fromkeys(system.infected, infected)
    return float(evaluate(formula, {name: np.float64(value) for name, value in values.items()}))


def _stoichiometry(system: System) -> Stoichiometry:
    """The bare equations as sums of processes. A process is positive; coefficients bear signs."""
    stoichiometry: Stoichiometry = defaultdict(lambda: defaultdict(lambda: sp.S.Zero))
    for state, rate in system.equations.items():
        for term in _terms(system, system.written_out(rate)):
            coefficient, process = term.as_independent(*system.symbols, as_Add=False)
            sign = 1 if _typical_value(system, process) >= 0 else -1
            stoichiometry[sign * process][state] += sign * coefficient
    return stoichiometry


def _terms(system: System, rate: sp.Expr) -> list[sp.Expr]:
    """The terms of a rate, multiplied out over sums of states. 1 - p and N - I stay whole."""
    if rate.is_Add:
        return [term for part in rate.args for term in _terms(system, part)]
    if not rate.is_Mul:
        return [rate]
    for factor in rate.args:
        if factor.is_Add and factor.has(*system.symbols) and not _stays_whole(system, factor):
            cofactor = rate / factor
            return [term for part in factor.args for term in _terms(system, cofactor * part)]
    return [rate]


def _stays_whole(system: System, total: sp.Expr) -> bool:
    """Whether a sum is one quantity: a remainder, or a force of infection such as 1 - exp(-I)."""
    parts_vanish = all(needs_infection(system, part) for part in total.args)
    return _is_remainder(system, total) or (needs_infection(system, total) and not parts_vanish)


def _is_remainder(system: System, total: sp.Expr) -> bool:
    """Whether a sum is a constant less some states, as N - I - R is where it stands for S."""
    variable = [part for part in total.args if part.has(*system.symbols)]
    has_constant = len(variable) < len(total.args)
    all_subtracted = not any(_typical_value(system, part) > 0 for part in variable)
    all_bare_states = all(part.as_coeff_Mul()[1].is_Symbol for part in variable)
    return has_constant and all_subtracted and all_bare_states


def _tallies(system: System, stoichiometry: Stoichiometry) -> set[str]:
    """The absorbing states that count events, as cumulative cases do, and hold nobody.

    Absorbing states hold people if a declared flow brings them from another state, or if what they
    gain is just what the other states lose, as with R and D together in SIRD.
    """
    fed_by_flow = {flow.target for flow in system.flows if flow.source}
    tallies = {
        state
        for state in absorbing_states(system, system.rates)
        if state not in fed_by_flow and system.rates[system.states.index(state)] != 0
    }
    processes = [
        {state: _typical_value(system, coefficient) for state, coefficient in column.items()}
        for column in stoichiometry.values()
    ]
    share_a_process = [
        (one, other)
        for process in processes
        for one in process
        for other in process
        if {one, other} <= tallies
    ]
    undecided = sorted(tallies & set(system.equations))
    for cluster in connected_components((undecided, share_a_process)):
        if len(cluster) > MOST_ABSORBING:
            continue
        for holders in _subsets_largest_first(cluster):
            if _balances(processes, holders, ignored=tallies - holders):
                tallies -= holders
                break
    return tallies


def _subsets_largest_first(states: list[str]) -> Iterator[set[str]]:
    for size in range(len(states), 0, -1):
        yield from map(set, combinations(states, size))


def _balances(processes: list[dict[str, float]], holders: set[str], ignored: set[str]) -> bool:
    """Whether every process that touches `holders` conserves people, the `ignored` states aside."""
    for process in processes:
        if holders.isdisjoint(process):
            continue
        changes = [change for state, change in process.items() if state not in ignored]
        cancels = abs(sum(changes)) <= BALANCED * max(map(abs, changes))
        if not cancels:
            return False
    return True


def _implied_flows(system: System, stoichiometry: Stoichiometry, tallies: set[str]) -> list[Flow]:
    """A flow into each state that gains by a process, from one that loses by it, if any does."""
    flows = []
    for process, column in stoichiometry.items():
        losers = [state for state in column if _typical_value(system, column[state]) < 0]
        infected_losers = [state for state in losers if state in system.infected]
        source = min(infected_losers or losers, default=None)
        for state, coefficient in column.items():
            if state not in tallies and state not in losers:
                origin = None if _is_shed(system, stoichiometry, process, state) else source
                flows.append(Flow(origin, state, coefficient * process, infection=False))
    return flows


def _is_shed(system: System, stoichiometry: Stoichiometry, process: sp.Expr, state: str) -> bool:
    """Whether the infected produce what `state` gains, as they do pathogens, and do not move there.

    The gain then has a rate of its own, and what has been produced goes on to no other state.
    """
    if not (process.is_Symbol and {process.name, state} <= set(system.infected)):
        return False
    column = stoichiometry[process]
    gain = names_in(column[state])
    loss = names_in(column.get(process.name, sp.S.Zero))
    goes_on = set(stoichiometry.get(symbol(state), ())) - {state}
    return bool(gain) and gain.isdisjoint(loss) and not goes_on


def _classified(system: System, flow: Flow) -> Flow:
    """The flow, marked as a new infection if it brings the uninfected in by a contact."""
    enters_infection = flow.target in system.infected and flow.source not in system.infected
    if not (enters_infection and needs_infection(system, flow.rate)):
        return flow
    if flow.source is not None:
        return replace(flow, infection=True)
    # With no source, a rate that is linear in the infected is shedding or birth, and so is a sum.
    derivatives = (flow.rate.diff(symbol(state)) for state in system.infected)
    by_contact = any(derivative.has(*system.symbols) for derivative in derivatives)
    return replace(flow, infection=by_contact and not flow.rate.is_Add)
