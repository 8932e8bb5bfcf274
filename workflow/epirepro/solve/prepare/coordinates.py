"""Coordinates in which a solver stays right in deep troughs and at the bounds of a share.

Prevalence can fall to 1e-165 and come back. No absolute tolerance follows that, but its logarithm
is an ordinary number. The form of the equations says which coordinate suits each state:

- log, when the derivative is a multiple of the state itself;
- logit, when it is a multiple of x(1 - x);
- for a chain such as E → I, whose derivatives vanish together, the log of the chain's total,
  with each member as a share of that total.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import IntEnum
from functools import cache, cached_property

import numpy as np
import sympy as sp
from numpy.typing import NDArray
from scipy.special import expit, logit
from sympy.utilities.iterables import connected_components

from epirepro.model.formulas.conditions import Choose, Sigmoid
from epirepro.model.formulas.expressions import symbol
from epirepro.model.formulas.numeric import Array, Mask
from epirepro.model.system import System

Kinds = NDArray[np.int8]


class Kind(IntEnum):
    PLAIN = 0
    LOG = 1
    LOGIT = 2
    CHAIN = 3
    FIXED = 4  # starts at exactly 0 or 1, where its derivative vanishes


def _quotient(expression: sp.Expr, divisor: sp.Symbol) -> sp.Expr | None:
    """`expression / divisor`, if the divisor is a factor of every term."""
    if expression == divisor or expression.is_zero:
        return expression / divisor
    if expression.is_Pow and expression.exp.is_number and expression.exp >= 1:
        base = _quotient(expression.base, divisor)
        return None if base is None else base * expression.base ** (expression.exp - 1)
    parts = [_quotient(part, divisor) for part in expression.args]
    if expression.is_Add and all(part is not None for part in parts):
        return sp.Add(*parts)
    if isinstance(expression, Choose) and parts[0] is not None and parts[2] is not None:
        return Choose(parts[0], expression.args[1], parts[2])
    if expression.is_Mul:
        for index, part in enumerate(parts):
            if part is not None:
                return sp.Mul(*expression.args[:index], part, *expression.args[index + 1 :])
    return None


def _over_complement(growth: sp.Expr, state: sp.Symbol) -> sp.Expr | None:
    """`growth / (1 - state)`, if that is a factor."""
    rest = sp.Dummy(real=True)
    flipped = growth.xreplace({state: 1 - rest})
    quotient = _quotient(flipped, rest)
    if quotient is None and growth.has(state) and sp.count_ops(growth) < 40:
        quotient = _quotient(sp.expand_mul(flipped), rest)
    return None if quotient is None else quotient.xreplace({rest: 1 - state})


@dataclass(frozen=True)
class Structure:
    """What the equations allow, before any start is known."""

    log_rates: dict[str, sp.Expr]
    logit_rates: dict[str, sp.Expr]
    chains: list[list[str]]


@cache
def structure(system: System) -> Structure:
    rates = dict(zip(system.states, system.rates, strict=True))
    log_rates, logit_rates = {}, {}
    for state, rate in rates.items():
        if not rate.is_zero and (growth := _quotient(rate, symbol(state))) is not None:
            log_rates[state] = growth
            if (odds_growth := _over_complement(growth, symbol(state))) is not None:
                logit_rates[state] = odds_growth
    healthy = {symbol(state): 0 for state in system.infected}
    links = [
        (state, other)
        for state in system.infected
        for other in system.infected
        if state != other and rates[state].diff(symbol(other)).xreplace(healthy) != 0
    ]
    chains = [
        [state for state in system.infected if state in group]
        for group in connected_components((list(system.infected), links))
        if len(group) > 1 and all(_chain_rate(rates[s], group) is not None for s in group)
    ]
    for state in (state for chain in chains for state in chain):
        log_rates.pop(state, None)
        logit_rates.pop(state, None)
    return Structure(log_rates, logit_rates, chains)


_TOTAL = sp.Dummy("total", real=True)


def _chain_rate(rate: sp.Expr, chain: list[str]) -> sp.Expr | None:
    """`rate` over the chain's total, with the members' names standing for their shares."""
    return _quotient(rate.xreplace({symbol(s): _TOTAL * symbol(s) for s in chain}), _TOTAL)


@dataclass(frozen=True, eq=False)
class Coordinates:
    """The system as a solver sees it: variables u0, u1, … and constants c0, c1, ….

    There is a variable for each state and then one for each chain. The constants are the
    parameters and then the population, which divides head counts so that they are near one.
    """

    system: System
    kinds: tuple[Kind, ...]
    scaled: bool
    chains: tuple[tuple[int, tuple[int, ...]], ...]  # the total's row, and the members'
    variables: tuple[sp.Symbol, ...]
    constants: tuple[sp.Symbol, ...]
    rates: tuple[sp.Expr, ...]

    @cached_property
    def exposed(self) -> tuple[int, ...]:
        """The infected states that have no coordinate of their own."""
        rows = map(self.system.states.index, self.system.infected)
        return tuple(row for row in rows if self.kinds[row] is Kind.PLAIN)

    @cached_property
    def per_head(self) -> tuple[bool, ...]:
        """Whether each state is divided by the population."""
        return tuple(
            self.scaled and state in self.system.compartments and kind is not Kind.FIXED
            for state, kind in zip(self.system.states, self.kinds, strict=True)
        )

    def encode(self, states: Array, population: Array) -> Array:
        start = np.zeros((len(self.variables), states.shape[1]))
        with np.errstate(all="ignore"):
            for row, (kind, value) in enumerate(zip(self.kinds, states, strict=True)):
                unit = population if self.per_head[row] else 1.0
                if kind is Kind.LOGIT:
                    start[row] = logit(value)
                else:
                    start[row] = np.log(value / unit) if kind is Kind.LOG else value / unit
            for row, members in self.chains:
                total = start[list(members)].sum(axis=0)
                start[list(members)] /= total
                start[row] = np.log(total)
        return start

    def decode(self, variables: Array, population: Array) -> Array:
        """States from variables. Both have the axes (variables, ..., runs)."""
        states = np.empty_like(variables[: len(self.kinds)])
        for row in range(len(states)):
            states[row] = self.decode_state(row, variables.__getitem__, population)
        return states

    def decode_state(self, row: int, variable: Callable[[int], Array], population: Array) -> Array:
        """One state, from only those variables that it needs."""
        kind, state = self.kinds[row], variable(row)
        with np.errstate(all="ignore"):
            if kind is Kind.LOGIT:
                return np.asarray(expit(state))
            if kind is Kind.LOG:
                state = np.exp(state)
            for total, members in self.chains:
                if row in members:
                    state = state * np.exp(variable(total))
            return state * population if self.per_head[row] else state


Chart = Coordinates  # its name in release 0.1.0


def kinds_for(system: System, states: Array) -> Kinds:
    """The coordinate of each state in each run, from where it stands."""
    form, kinds = structure(system), np.zeros(states.shape, dtype=np.int8)
    for row, (state, start) in enumerate(zip(system.states, states, strict=True)):
        if state in form.log_rates:
            kinds[row, start > 0] = Kind.LOG
            kinds[row, start == 0] = Kind.FIXED
        if state in form.logit_rates:
            kinds[row, (start > 0) & (start < 1)] = Kind.LOGIT
            kinds[row, start == 1] = Kind.FIXED
    for chain in form.chains:
        rows = [system.states.index(state) for state in chain]
        kinds[rows] = np.where(states[rows].sum(axis=0) > 0, Kind.CHAIN, Kind.FIXED)
    return kinds


def group_by_coordinates(
    system: System, kinds: Kinds, population: Array
) -> Iterator[tuple[Coordinates, Mask]]:
    """Each coordinate system that the runs need, and which of them need it."""
    patterns = np.vstack([kinds, (population < 0.316) | (population > 3.16)])
    pending = np.ones(len(population), dtype=bool)
    while pending.any():
        pattern = patterns[:, pending.argmax()]
        alike = (patterns == pattern[:, None]).all(axis=0)
        pending &= ~alike
        yield _coordinates(system, tuple(map(Kind, pattern[:-1])), bool(pattern[-1])), alike


def plain_coordinates(system: System) -> Coordinates:
    """The coordinates whose variables are the states themselves."""
    return _coordinates(system, (Kind.FIXED,) * len(system.states), False)


@cache
def _coordinates(system: System, kinds: tuple[Kind, ...], scaled: bool) -> Coordinates:
    form = structure(system)
    variables = sp.symbols(f"u:{len(kinds) + len(form.chains)}", real=True)
    constants = sp.symbols(f"c:{len(system.parameters) + 1}", real=True)
    units = [
        constants[-1] if scaled and s in system.compartments and kind is not Kind.FIXED else 1
        for s, kind in zip(system.states, kinds, strict=True)
    ]
    meaning = dict(zip(map(symbol, system.parameters), constants, strict=False))
    for state, kind, u, unit in zip(system.symbols, kinds, variables, units, strict=False):
        meaning[state] = {Kind.LOG: unit * sp.exp(u), Kind.LOGIT: Sigmoid(u)}.get(kind, unit * u)
    members = (tuple(map(system.states.index, chain)) for chain in form.chains)
    chains = tuple(c for c in enumerate(members, len(kinds)) if kinds[c[1][0]] is Kind.CHAIN)
    shares = dict(meaning)
    for total, rows in chains:
        for row in rows:
            meaning[system.symbols[row]] *= sp.exp(variables[total])

    rates = []
    for state, kind, rate, unit in zip(system.states, kinds, system.rates, units, strict=True):
        own = {
            Kind.LOG: form.log_rates.get(state),
            Kind.LOGIT: form.logit_rates.get(state),
            Kind.PLAIN: rate / unit,
        }
        rates.append(own.get(kind, sp.S.Zero).xreplace(meaning))
    rates += [sp.S.Zero] * len(form.chains)
    for total, rows in chains:
        chain = [system.states[row] for row in rows]
        local = meaning | {symbol(s): shares[symbol(s)] for s in chain}
        local[_TOTAL] = sp.exp(variables[total])
        gains = [
            sp.S(_chain_rate(system.rates[row], chain)).xreplace(local) / units[row] for row in rows
        ]
        # Dividing by the sum of the shares keeps it at one; without that it drifts in a decline.
        growth = sp.Add(*gains) / sp.Add(*(variables[row] for row in rows))
        for row, gain in zip(rows, gains, strict=True):
            rates[row] = gain - variables[row] * growth
        rates[total] = growth
    return Coordinates(system, kinds, scaled, chains, variables, constants, tuple(rates))
