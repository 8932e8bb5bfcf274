"""The population before the outbreak: whoever the infection has moved is put back."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cache

import sympy as sp

from epirepro.analysis.steady.transfers import needs_infection, transfers
from epirepro.model.formulas.conditions import Choose, Less
from epirepro.model.formulas.expressions import symbol
from epirepro.model.system import System

Links = Mapping[str, list[str]]


def _nearest(links: Links, start: str, wanted: set[str], through: set[str]) -> list[str]:
    """Those of `wanted` that are the fewest links away, by way of `through`."""
    seen, level = {start}, [start]
    while level:
        level = sorted({other for state in level for other in links[state]} - seen)
        if found := [state for state in level if state in wanted]:
            return found
        seen |= set(level)
        level = [state for state in level if state in through]
    return []


def _spread(links: Links, starts: Iterable[str], stops: set[str]) -> set[str]:
    found, level = set(starts), list(starts)
    while level:
        fresh = {other for state in level for other in links[state]} - found
        found |= fresh
        level = list(fresh - stops)
    return found


def _susceptibility(system: System, state: str) -> sp.Expr:
    rates = [flow.rate for flow in transfers(system).infections if flow.source == state]
    size = sp.Add(*map(symbol, system.compartments))
    return sp.Add(*rates).xreplace(
        {
            x: size / (1000 if x.name in system.infected else 1)
            for x in map(symbol, system.compartments)
        }
    )


@cache
def _origins(system: System) -> tuple[dict[str, list[str]], dict[str, sp.Expr]]:
    """Where those in each state came from, and a condition for states that only may have."""
    moves, infected = transfers(system), set(system.infected)
    onward, back = defaultdict(list), defaultdict(list)
    side_effects, vaccinated = set(), set()
    for flow in moves.flows:
        if flow.source and flow.target:
            onward[flow.source].append(flow.target)
            back[flow.target].append(flow.source)
            if flow.source not in infected and needs_infection(system, flow.rate):
                side_effects.add(flow.target)  # such as deaths on infection
            elif flow.source in moves.at_risk:
                vaccinated.add(flow.target)
    at_risk = moves.at_risk - infected
    reached = _spread(onward, infected | side_effects - at_risk, at_risk)
    naive = at_risk - reached - vaccinated.intersection(_spread(onward, at_risk & reached, set()))
    everywhere = set(system.states)
    # Those at risk of a second infection, as against those that recovery only leads back to.
    second = {s for s in at_risk & reached - vaccinated if _nearest(back, s, naive, everywhere)}
    moved = _spread(onward, reached - at_risk | second, at_risk - second) - (at_risk - second)
    origins = {state: _nearest(back, state, at_risk - second, moved) for state in sorted(moved)}
    doubts = {}
    for state in (s for s in second if s in _spread(onward, onward[s], set())):
        # S → I → R → I, and a leaky V → I → S → I, differ only in who is the more susceptible.
        rivals = [_susceptibility(system, origin) for origin in origins[state]]
        doubts[state] = Less(_susceptibility(system, state), sp.Add(*rivals) / len(rivals))
    return origins, doubts


def _by_formulas(
    system: System, formulas: Mapping[str, sp.Expr], moved: Iterable[str]
) -> tuple[dict[sp.Symbol, sp.Expr], set[str]]:
    """With S declared as 1 - V - I, the infected came from S. Returns the gains, and from whom."""
    nobody = {symbol(state): sp.S.Zero for state in moved}
    starts = {x: formulas[x.name] for x in system.symbols if x.name in formulas and x not in nobody}
    for _ in starts:
        starts = {x: formula.xreplace(starts) for x, formula in starts.items()}
    gains = {x: formula.xreplace(nobody) - formula for x, formula in starts.items()}
    returned = set().union(*(gain.free_symbols for gain in gains.values())) & set(nobody)
    if sp.expand(sp.Add(*gains.values()) - sp.Add(*returned)) != 0:
        return {}, set()
    return gains, {x.name for x in returned}


def before_outbreak(system: System, formulas: Mapping[str, sp.Expr]) -> tuple[sp.Expr, ...]:
    """Each state as a formula of the parameters and of the start, for which the states stand.

    Those with several origins go back in proportion to the origins' sizes.
    """
    origins, doubts = _origins(system)
    state = {name: symbol(name) for name in system.states}
    placed: set[str] = set()
    if any(len(homes) > 1 for homes in origins.values()) and not doubts:
        gains, placed = _by_formulas(system, formulas, origins)
        state |= {x.name: x + gain for x, gain in gains.items()}
    for name, homes in origins.items():
        leaving = Choose(symbol(name), doubts.get(name, sp.S.One), 0)
        state[name] -= leaving
        if name in placed:
            continue
        weights = {home: symbol(home) for home in homes}
        for rival, moved in doubts.items():
            if name not in doubts and origins[rival] == homes:
                weights[rival] = Choose(0, moved, symbol(rival))
        total = sp.Add(*weights.values())
        for home, weight in weights.items():
            even = sp.Rational(int(home in homes), len(homes))
            state[home] += leaving * (
                1 if len(weights) == 1 else Choose(weight / total, total, even)
            )
    return tuple(sp.S.Zero if s in transfers(system).tallies else state[s] for s in system.states)
