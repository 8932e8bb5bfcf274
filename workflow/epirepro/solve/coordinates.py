"""Coordinates in which a solver stays right in deep troughs and at the bounds of a share.

Prevalence can fall to 1e-165 and come back. No absolute tolerance follows that, but its logarithm
is an ordinary number. The form of the equations says which coordinate suits each state:

- log, when the derivative is a multiple of the state itself;
- logit, when it is a multiple of x(1 - x);
- for a chain such as E → I, whose derivatives vanish together, the log of the chain's total,
  with each member as a share of that total.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from functools import cache

import numpy as np
import sympy as sp
from numpy.typing import NDArray
from scipy.special import expit, logit
from sympy.utilities.iterables import connected_components

from epirepro.model.expressions import TIME, symbol
from epirepro.model.model import Batch
from epirepro.model.numeric import Array, evaluate
from epirepro.model.system import System

SIGMOID = sp.Function("sigmoid")
# A step may change a logarithm by this much. Past it, a Taylor series of order 10 to 20 cannot
# see a wave that returns from far below the tolerance, and steps over it.
LARGEST_LOG_STEP = 12.0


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
class Chart:
    """The system as a solver sees it: variables u0, u1, … and constants c0, c1, ….

    There is a variable for each state and then one for each chain. The constants are the
    parameters and then the population, which divides head counts so that they are near one.
    """

    system: System
    kinds: tuple[Kind, ...]
    scaled: bool
    chains: tuple[tuple[int, ...], ...]
    variables: tuple[sp.Symbol, ...]
    constants: tuple[sp.Symbol, ...]
    rates: tuple[sp.Expr, ...]

    def units(self, batch: Batch) -> Iterator[Array | float]:
        for state in self.system.states:
            yield batch.population if self.scaled and state in self.system.compartments else 1.0

    def constant_values(self, batch: Batch) -> Array:
        return np.vstack([batch.parameters, batch.population])

    def encode(self, batch: Batch) -> Array:
        start = np.empty((len(self.variables), len(batch)))
        for row, (kind, unit) in enumerate(zip(self.kinds, self.units(batch), strict=True)):
            value = batch.initial[row]
            if kind is Kind.LOGIT:
                start[row] = logit(value)
            else:
                start[row] = np.log(value / unit) if kind is Kind.LOG else value / unit
        for row, members in enumerate(self.chains, len(self.kinds)):
            total = start[list(members)].sum(axis=0)
            start[list(members)] /= total
            start[row] = np.log(total)
        return start

    def decode(self, solution: Array, batch: Batch) -> Array:
        """States from variables. Both have the axes (variables, times, runs)."""
        states = solution[: len(self.kinds)].copy()
        with np.errstate(all="ignore"):
            for row, members in enumerate(self.chains, len(self.kinds)):
                states[list(members)] *= np.exp(solution[row])
            for row, (kind, unit) in enumerate(zip(self.kinds, self.units(batch), strict=True)):
                if kind is Kind.LOGIT:
                    states[row] = expit(states[row])
                elif kind is Kind.FIXED:
                    states[row] = batch.initial[row] + 0 * states[row]  # keeps a failure's NaN
                else:
                    states[row] = unit * (np.exp(states[row]) if kind is Kind.LOG else states[row])
        return states


def charts(batch: Batch) -> Iterator[tuple[Chart, NDArray[np.intp]]]:
    """Each chart that the starts in `batch` need, with the runs that need it."""
    system, form = batch.system, structure(batch.system)
    kinds = np.zeros(batch.initial.shape, dtype=np.int8)
    for row, (state, start) in enumerate(zip(system.states, batch.initial, strict=True)):
        if state in form.log_rates:
            kinds[row, start > 0] = Kind.LOG
            kinds[row, start == 0] = Kind.FIXED
        if state in form.logit_rates:
            kinds[row, (start > 0) & (start < 1)] = Kind.LOGIT
            kinds[row, start == 1] = Kind.FIXED
    for chain in form.chains:
        rows = [system.states.index(state) for state in chain]
        kinds[rows] = np.where(batch.initial[rows].sum(axis=0) > 0, Kind.CHAIN, Kind.FIXED)
    patterns = np.vstack([kinds, np.abs(np.log10(batch.population)) > 0.5])
    pending = np.ones(len(batch), dtype=bool)
    while pending.any():
        pattern = patterns[:, pending.argmax()]
        alike = (patterns == pattern[:, None]).all(axis=0)
        pending &= ~alike
        chart = _chart(system, tuple(map(Kind, pattern[:-1])), bool(pattern[-1]))
        yield chart, np.flatnonzero(alike)


@cache
def _chart(system: System, kinds: tuple[Kind, ...], scaled: bool) -> Chart:
    form = structure(system)
    chains = [c for c in form.chains if kinds[system.states.index(c[0])] is Kind.CHAIN]
    variables = sp.symbols(f"u:{len(kinds) + len(chains)}", real=True)
    constants = sp.symbols(f"c:{len(system.parameters) + 1}", real=True)
    units = [constants[-1] if scaled and s in system.compartments else 1 for s in system.states]
    meaning = dict(zip(map(symbol, system.parameters), constants, strict=False))
    for state, kind, u, unit in zip(system.symbols, kinds, variables, units, strict=False):
        meaning[state] = {Kind.LOG: unit * sp.exp(u), Kind.LOGIT: SIGMOID(u)}.get(kind, unit * u)
    members = tuple(tuple(map(system.states.index, chain)) for chain in chains)
    shares = dict(meaning)
    for rows, total in zip(members, variables[len(kinds) :], strict=True):
        for row in rows:
            meaning[system.symbols[row]] *= sp.exp(total)

    rates = []
    for state, kind, rate, unit in zip(system.states, kinds, system.rates, units, strict=True):
        own = {
            Kind.LOG: form.log_rates.get(state),
            Kind.LOGIT: form.logit_rates.get(state),
            Kind.PLAIN: rate / unit,
        }
        rates.append(own.get(kind, sp.S.Zero).xreplace(meaning))
    for chain, rows, total in zip(chains, members, variables[len(kinds) :], strict=True):
        local = meaning | {symbol(s): shares[symbol(s)] for s in chain} | {_TOTAL: sp.exp(total)}
        gains = [
            sp.S(_chain_rate(system.rates[row], chain)).xreplace(local) / units[row] for row in rows
        ]
        # Dividing by the sum of the shares keeps it at one; without that it drifts in a decline.
        growth = sp.Add(*gains) / sp.Add(*(variables[row] for row in rows))
        for row, gain in zip(rows, gains, strict=True):
            rates[row] = gain - variables[row] * growth
        rates.append(growth)
    return Chart(system, kinds, scaled, members, variables, constants, tuple(rates))


def longest_steps(batch: Batch) -> Array:
    """For each run, a step too short for any logarithm to rise past LARGEST_LOG_STEP.

    The fastest growth is estimated at the start and at the corners of the state space, where one
    compartment holds the whole population and each share is 0 or 1.
    """
    system, form = batch.system, structure(batch.system)
    growths = [rate for state, rate in form.log_rates.items() if state not in form.logit_rates]
    growths += [sp.Abs(rate, evaluate=False) for rate in form.logit_rates.values()]
    for chain in form.chains:
        total = sp.Add(*(system.rates[system.states.index(state)] for state in chain))
        growths += [total.diff(symbol(state)) for state in chain]
    start = batch.values()
    counts = [state for state in system.compartments if state not in form.logit_rates]
    fastest = np.zeros(len(batch))
    for growth in growths:
        used = {s.name for s in growth.free_symbols - {TIME}}
        empty = start | dict.fromkeys(counts, 0.0)
        corners = [start, empty] + [empty | {s: batch.population} for s in counts if s in used]
        if shares := used & set(form.logit_rates):
            corners = [c | dict.fromkeys(shares, end) for c in corners for end in (0.0, 1.0)]
        for corner in corners:
            value = evaluate(growth, corner)
            fastest = np.fmax(fastest, np.where(np.isfinite(value), value, 0.0))
    return LARGEST_LOG_STEP / np.maximum(fastest, 1e-300)
