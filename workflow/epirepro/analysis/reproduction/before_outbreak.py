"""The population before the outbreak: whoever the infection has moved is put back.

A model's start may already hold infected and recovered people. Setting them to zero would shrink
the population, and leaving the recovered would give the effective reproduction number, not the
basic one. So each is traced back, along the flows, to the susceptible class that they came from.
Nobody enters or leaves a conserved total, such as the beds of a ward, on the way.
The rules are our own, and rest on the graph of flows. A model can declare its state instead.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass
from functools import cache
from itertools import combinations

import sympy as sp

from epirepro.analysis.steady.exact import conserved_totals
from epirepro.analysis.steady.transfers import needs_infection, transfers
from epirepro.model.formulas.conditions import Choose, Less
from epirepro.model.formulas.expressions import substituted, symbol
from epirepro.model.system import System

# Susceptibilities are compared early in an outbreak, with this share in each infected state.
EARLY_PREVALENCE = sp.Rational(1, 1000)

Links = Mapping[str, list[str]]  # the neighbours of each state
Ties = tuple[tuple[sp.Symbol, sp.Expr], ...]  # parameters that are declared in terms of others


@dataclass(frozen=True)
class FlowGraph:
    """The flows between states, as a directed graph."""

    successors: Links
    predecessors: Links
    # Entered by a flow that needs a contact with the infected, as deaths on infection are.
    entered_by_contact: set[str]
    # Entered by any other flow from a class at risk: vaccination, as a rule, or ageing.
    vaccinated: set[str]


@dataclass(frozen=True)
class Origins:
    """Where the people whom the infection has moved were before it."""

    homes: dict[str, list[str]]  # for each state to be emptied, the classes that they go back to
    # Where the graph leaves it open, the condition on which a state is emptied.
    conditions: dict[str, sp.Expr]


def before_outbreak(system: System, formulas: Mapping[str, sp.Expr]) -> tuple[sp.Expr, ...]:
    """The size of each state before the outbreak, as a formula of the parameters and the start.

    In the result, a state's symbol stands for its initial value. `formulas` are the inputs that
    are declared in terms of others. People with several possible homes go back as those formulas
    imply or, failing that, in proportion to the sizes of the homes. Tallies are zero.
    """
    parameters = {symbol(name) for name in system.parameters}
    tied = [
        (symbol(name), formula) for name, formula in formulas.items() if name in system.parameters
    ]
    origins = _origins(system, tuple(pair for pair in tied if pair[1].free_symbols <= parameters))
    sizes = {name: symbol(name) for name in system.states}

    already_returned: set[str] = set()
    has_choice_of_home = any(len(homes) > 1 for homes in origins.homes.values())
    if has_choice_of_home and not origins.conditions:
        gains, already_returned = _returns_by_formulas(system, formulas, origins.homes)
        sizes |= {home.name: home + gain for home, gain in gains.items()}

    for name in origins.homes:
        leaving = Choose(symbol(name), origins.conditions.get(name, sp.S.One), 0)
        sizes[name] -= leaving
        if name not in already_returned:
            for home, share in _shares_by_size(origins, name).items():
                sizes[home] += leaving * share

    tallies = transfers(system).tallies
    return tuple(sp.S.Zero if name in tallies else sizes[name] for name in system.states)


@cache
def _origins(system: System, tied: Ties) -> Origins:
    """Which states hold people only because of the infection, and where those people came from."""
    graph = _flow_graph(system)
    infected = set(system.infected)
    at_risk = transfers(system).at_risk - infected

    # Follow the infected downstream, as far as the first class that is at risk again.
    first_affected = infected | (graph.entered_by_contact - at_risk)
    after_infection = _reachable(graph.successors, first_affected, stop_at=at_risk)

    # The classes at risk are of two kinds: those that were there before, and those of reinfection.
    reinfectable = _reinfectable(system, graph, at_risk, after_infection)
    susceptible = at_risk - reinfectable

    # Follow them on through the classes of reinfection. All but the susceptible are emptied.
    affected = (after_infection - at_risk) | reinfectable
    emptied = _reachable(graph.successors, affected, stop_at=susceptible) - susceptible
    homes = _homes(system, graph, emptied, susceptible, _head_counts(system, tied))

    # S → I → R → I and, with a leaky vaccine, V → I → S → I have the same graph. R is emptied
    # and S is not, because R is less susceptible than its home and S is more so.
    conditions = {
        state: _less_susceptible(system, state, homes[state])
        for state in sorted(reinfectable)
        if state in homes and _lies_on_cycle(graph, state)
    }
    return Origins(homes, conditions)


def _head_counts(system: System, tied: Ties) -> list[set[str]]:
    """The groups of states whose plain sum never changes.

    A weighted total, such as the one that a fixed ratio of deaths to recoveries makes, is no
    population. Nor is a sum with a tally in it.
    """
    tallies = transfers(system).tallies
    rates = tuple(
        sp.S.Zero if state in tallies else substituted(rate, dict(tied))
        for state, rate in zip(system.states, system.rates, strict=True)
    )
    # In echelon form, a plain sum may be split over several rows.
    rows = [sp.Matrix(weights) for weights in conserved_totals(rates)]
    totals = [*rows, *(one + other for one, other in combinations(rows, 2))]
    if rows:
        totals.append(sum(rows[1:], rows[0]))
    return [
        {state for state, weight in zip(system.states, total, strict=True) if weight}
        for total in totals
        if set(total) <= {sp.S.Zero, sp.S.One}
    ]


def _homes(
    system: System,
    graph: FlowGraph,
    affected: set[str],
    susceptible: set[str],
    totals: list[set[str]],
) -> dict[str, list[str]]:
    """The classes to which each affected state is emptied, within the totals that it is part of.

    A state whose people could only go back by changing a total holds bystanders, and stays.
    """
    membership = {state: [state in total for total in totals] for state in system.states}

    def fellows(state: str, among: Set[str]) -> set[str]:
        return {other for other in among if membership[other] == membership[state]}

    def upstream(state: str, among: set[str]) -> list[str]:
        return _nearest(graph.predecessors, state, among=among, through=affected)

    homes = {state: upstream(state, fellows(state, susceptible)) for state in sorted(affected)}
    barred = {
        state
        for state in affected
        if not homes[state] and (any(membership[state]) or upstream(state, susceptible))
    }
    bystanders = barred - set(system.infected)
    staying = (set(system.states) - affected) | bystanders
    for state in barred - bystanders:
        hosts = fellows(state, staying)
        homes[state] = _nearest(graph.successors, state, among=hosts, through=affected)
        if not homes[state] and any(membership[state]):
            homes[state] = sorted(hosts)
    return {state: classes for state, classes in homes.items() if state not in bystanders}


def _flow_graph(system: System) -> FlowGraph:
    movements = transfers(system)
    successors = defaultdict(list)
    predecessors = defaultdict(list)
    entered_by_contact = set()
    vaccinated = set()
    for flow in movements.flows:
        if not (flow.source and flow.target):
            continue
        successors[flow.source].append(flow.target)
        predecessors[flow.target].append(flow.source)
        if flow.source not in system.infected and needs_infection(system, flow.rate):
            entered_by_contact.add(flow.target)
        elif flow.source in movements.at_risk:
            vaccinated.add(flow.target)
    return FlowGraph(successors, predecessors, entered_by_contact, vaccinated)


def _reinfectable(
    system: System, graph: FlowGraph, at_risk: set[str], after_infection: set[str]
) -> set[str]:
    """The classes at risk of a second infection, such as R in S → I → R → I.

    Recovery leads to such a class, vaccination does not, and upstream of it lies a class of people
    who were never infected. So S is not one where immunity only wanes back to it.
    """
    at_risk_again = at_risk & after_infection
    downstream = _reachable(graph.successors, at_risk_again)
    vaccinated_after_recovery = graph.vaccinated & downstream
    never_infected = (at_risk - after_infection) - vaccinated_after_recovery
    candidates = at_risk_again - graph.vaccinated
    return {
        state
        for state in candidates
        if _nearest(graph.predecessors, state, among=never_infected, through=set(system.states))
    }


def _reachable(links: Links, starts: Iterable[str], stop_at: Set[str] = frozenset()) -> set[str]:
    """The starts and all that they lead to. A path may end in `stop_at`, but not pass through."""
    reached = set(starts)
    frontier = set(reached)
    while frontier:
        new = {neighbour for state in frontier for neighbour in links[state]} - reached
        reached |= new
        frontier = new - stop_at
    return reached


def _nearest(links: Links, start: str, among: set[str], through: set[str]) -> list[str]:
    """The states of `among` that are fewest links from `start`, by breadth-first search.

    A path may pass only through the states of `through`.
    """
    seen = {start}
    frontier = [start]
    while frontier:
        new = sorted({neighbour for state in frontier for neighbour in links[state]} - seen)
        if nearest := [state for state in new if state in among]:
            return nearest
        seen.update(new)
        frontier = [state for state in new if state in through]
    return []


def _lies_on_cycle(graph: FlowGraph, state: str) -> bool:
    return state in _reachable(graph.successors, graph.successors[state])


def _less_susceptible(system: System, state: str, others: list[str]) -> sp.Expr:
    """The condition that `state` is less susceptible than the `others` are on average."""
    susceptibilities = [_susceptibility(system, other) for other in others]
    return Less(_susceptibility(system, state), sp.Add(*susceptibilities) / len(others))


def _susceptibility(system: System, state: str) -> sp.Expr:
    """The incidence in `state`, were all uninfected classes of one size and infection rare."""
    incidence = sp.Add(*(f.rate for f in transfers(system).infections if f.source == state))
    population = sp.Add(*map(symbol, system.compartments))
    sizes = {
        symbol(name): population * EARLY_PREVALENCE if name in system.infected else population
        for name in system.compartments
    }
    return incidence.xreplace(sizes)


def _returns_by_formulas(
    system: System, formulas: Mapping[str, sp.Expr], emptied: Iterable[str]
) -> tuple[dict[sp.Symbol, sp.Expr], set[str]]:
    """What each home gains by the declared starts, and the emptied states that this accounts for.

    With S declared to start at 1 - V - I, the infected came from S and not from V. The formulas
    are heeded only if the homes gain just as many people as those states lose.
    """
    nobody = {symbol(state): sp.S.Zero for state in emptied}
    declared = {
        x: formulas[x.name] for x in system.symbols if x.name in formulas and x not in nobody
    }
    starts = {x: substituted(formula, declared) for x, formula in declared.items()}
    gains = {x: start.xreplace(nobody) - start for x, start in starts.items()}
    returned = {x for gain in gains.values() for x in gain.free_symbols if x in nobody}
    imbalance = sp.Add(*gains.values()) - sp.Add(*returned)
    if sp.expand(imbalance) != 0:
        return {}, set()
    return gains, {x.name for x in returned}


def _shares_by_size(origins: Origins, state: str) -> dict[str, sp.Expr]:
    """The share of `state` that each home takes: by its size, or evenly if all are empty."""
    homes = origins.homes[state]
    weights = {home: symbol(home) for home in homes}
    if state not in origins.conditions:
        # A class that turns out not to be emptied was there before, so it is a home too.
        for other, is_emptied in origins.conditions.items():
            if origins.homes[other] == homes:
                weights[other] = Choose(0, is_emptied, symbol(other))
    if len(weights) == 1:
        return dict.fromkeys(weights, sp.S.One)
    total = sp.Add(*weights.values())
    shares = {}
    for home, weight in weights.items():
        even_share = sp.Rational(1, len(homes)) if home in homes else sp.S.Zero
        shares[home] = Choose(weight / total, total, even_share)
    return shares
