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
from typing import NamedTuple

import numpy as np
import sympy as sp
from numpy.typing import NDArray
from scipy.special import expit, logit

from epirepro.model.formulas.conditions import Sigmoid
from epirepro.model.formulas.expressions import symbol
from epirepro.model.formulas.numeric import Array, Mask
from epirepro.model.system import System
from epirepro.solve.prepare.constant_rows import POPULATION_ROW
from epirepro.solve.prepare.structure import CHAIN_TOTAL, rate_over_total, structure

Kinds = NDArray[np.int8]  # the Kind of each state in each run

# A population within half a decade of one already suits the absolute tolerances. Any other
# divides the head counts.
SMALLEST_UNSCALED_POPULATION = 0.316
LARGEST_UNSCALED_POPULATION = 3.16


class Kind(IntEnum):
    """The coordinate in which one state is integrated."""

    PLAIN = 0
    LOG = 1
    LOGIT = 2
    CHAIN = 3  # a share of its chain's total
    FIXED = 4  # starts at exactly 0 or 1, where its derivative vanishes


class Chain(NamedTuple):
    """Where a chain lies among the variables."""

    total_row: int
    member_rows: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Coordinates:
    """The system as a solver sees it: variables u0, u1, … and constants c0, c1, ….

    There is a variable for each state, and then one for each chain's total. `constant_rows` gives
    the order of the constants.
    """

    system: System
    kinds: tuple[Kind, ...]
    per_head: tuple[bool, ...]  # whether each state is divided by the population
    chains: tuple[Chain, ...]  # those that are not empty
    variables: tuple[sp.Symbol, ...]
    constants: tuple[sp.Symbol, ...]
    rates: tuple[sp.Expr, ...]  # of the variables

    @cached_property
    def plain_infected(self) -> tuple[int, ...]:
        """The rows of the infected states that take no logarithm, as when cases are imported.

        The engines must take care of their own to keep such a state's digits in a trough.
        """
        rows = map(self.system.states.index, self.system.infected)
        return tuple(row for row in rows if self.kinds[row] is Kind.PLAIN)

    def rows_of(self, kind: Kind) -> list[int]:
        """The rows of the states that have this kind of coordinate."""
        return [row for row, other in enumerate(self.kinds) if other is kind]

    def encode(self, states: Array, population: Array) -> Array:
        """Variables from states. Both have a column for each run."""
        variables = np.zeros((len(self.variables), states.shape[1]))
        with np.errstate(all="ignore"):
            for row, (kind, state) in enumerate(zip(self.kinds, states, strict=True)):
                unit = population if self.per_head[row] else 1.0
                if kind is Kind.LOGIT:
                    variables[row] = logit(state)
                elif kind is Kind.LOG:
                    variables[row] = np.log(state / unit)
                else:
                    variables[row] = state / unit
            for chain in self.chains:
                members = list(chain.member_rows)
                total = variables[members].sum(axis=0)
                variables[members] /= total
                variables[chain.total_row] = np.log(total)
        return variables

    def decode(self, variables: Array, population: Array) -> Array:
        """States from variables. Both have the axes (rows, ..., runs)."""
        states = np.empty_like(variables[: len(self.kinds)])
        for row in range(len(states)):
            states[row] = self.decode_state(row, variables.__getitem__, population)
        return states

    def decode_state(self, row: int, variable: Callable[[int], Array], population: Array) -> Array:
        """One state. It asks `variable` for only those rows of the variables that it needs."""
        kind = self.kinds[row]
        state = variable(row)
        with np.errstate(all="ignore"):
            if kind is Kind.LOGIT:
                return np.asarray(expit(state))
            if kind is Kind.LOG:
                state = np.exp(state)
            for chain in self.chains:
                if row in chain.member_rows:
                    state = state * np.exp(variable(chain.total_row))
            return state * population if self.per_head[row] else state


def kinds_for(system: System, states: Array) -> Kinds:
    """The coordinate of each state in each run, given where the run stands."""
    allowed = structure(system)
    kinds = np.full(states.shape, Kind.PLAIN, dtype=np.int8)
    for row, (name, state) in enumerate(zip(system.states, states, strict=True)):
        if name in allowed.log_rates:
            kinds[row, state > 0] = Kind.LOG
            kinds[row, state == 0] = Kind.FIXED
        if name in allowed.logit_rates:
            kinds[row, (state > 0) & (state < 1)] = Kind.LOGIT
            kinds[row, state == 1] = Kind.FIXED
    for chain in allowed.chains:
        rows = [system.states.index(name) for name in chain]
        kinds[rows] = np.where(states[rows].sum(axis=0) > 0, Kind.CHAIN, Kind.FIXED)
    return kinds


def group_by_coordinates(
    system: System, kinds: Kinds, population: Array
) -> Iterator[tuple[Coordinates, Mask]]:
    """Each coordinate system that the runs need, and which of them need it."""
    scaled = population < SMALLEST_UNSCALED_POPULATION
    scaled |= population > LARGEST_UNSCALED_POPULATION
    pending = np.ones(len(population), dtype=bool)
    while pending.any():
        run = pending.argmax()
        alike = (kinds == kinds[:, run, None]).all(axis=0) & (scaled == scaled[run])
        pending &= ~alike
        yield _coordinates(system, tuple(map(Kind, kinds[:, run])), bool(scaled[run])), alike


def identity_coordinates(system: System) -> Coordinates:
    """The coordinates whose variables are the states themselves. They are never integrated."""
    return _coordinates(system, (Kind.FIXED,) * len(system.states), False)


@cache
def _coordinates(system: System, kinds: tuple[Kind, ...], scaled: bool) -> Coordinates:
    """Change the variables of the equations, by the chain rule."""
    allowed = structure(system)
    variables = sp.symbols(f"u:{len(kinds) + len(allowed.chains)}", real=True)
    constants = sp.symbols(f"c:{len(system.parameters) + 1}", real=True)
    per_head = tuple(
        scaled and state in system.compartments and kind is not Kind.FIXED
        for state, kind in zip(system.states, kinds, strict=True)
    )
    units = [constants[POPULATION_ROW] if divided else 1 for divided in per_head]
    chains = _chains_in_use(system, kinds)

    # Each of the user's names, in terms of the variables and the constants.
    decoded = dict(zip(map(symbol, system.parameters), constants, strict=False))
    for state, kind, variable, unit in zip(system.symbols, kinds, variables, units, strict=False):
        decoded[state] = _decoded(kind, variable, unit)
    before_totals = dict(decoded)
    for chain in chains:
        for row in chain.member_rows:
            decoded[system.symbols[row]] *= sp.exp(variables[chain.total_row])

    rates = [sp.S.Zero] * len(variables)
    for row, (name, kind) in enumerate(zip(system.states, kinds, strict=True)):
        if kind is Kind.LOG:
            rates[row] = allowed.log_rates[name].xreplace(decoded)
        elif kind is Kind.LOGIT:
            rates[row] = allowed.logit_rates[name].xreplace(decoded)
        elif kind is Kind.PLAIN:
            rates[row] = (system.rates[row] / units[row]).xreplace(decoded)

    # With a total T and shares s = x/T: (log T)' = Σ x'/T, and s' = x'/T - s (log T)'.
    for total_row, member_rows in chains:
        names = [system.states[row] for row in member_rows]
        as_shares = decoded | {symbol(name): before_totals[symbol(name)] for name in names}
        as_shares[CHAIN_TOTAL] = sp.exp(variables[total_row])
        over_total = [
            sp.S(rate_over_total(system.rates[row], names)).xreplace(as_shares) / units[row]
            for row in member_rows
        ]
        # Dividing by the sum of the shares keeps it at one; without that it drifts in a decline.
        growth = sp.Add(*over_total) / sp.Add(*(variables[row] for row in member_rows))
        for row, rate in zip(member_rows, over_total, strict=True):
            rates[row] = rate - variables[row] * growth
        rates[total_row] = growth
    return Coordinates(system, kinds, per_head, chains, variables, constants, tuple(rates))


def _decoded(kind: Kind, variable: sp.Symbol, unit: sp.Expr) -> sp.Expr:
    """A state as a formula of its variable, but for the factor of any chain's total."""
    if kind is Kind.LOG:
        return unit * sp.exp(variable)
    if kind is Kind.LOGIT:
        return Sigmoid(variable)
    return unit * variable


def _chains_in_use(system: System, kinds: tuple[Kind, ...]) -> tuple[Chain, ...]:
    """The chains that are not empty. An empty one keeps its row of the variables, unused."""
    chains = []
    for total_row, names in enumerate(structure(system).chains, len(kinds)):
        member_rows = tuple(map(system.states.index, names))
        if kinds[member_rows[0]] is Kind.CHAIN:
            chains.append(Chain(total_row, member_rows))
    return tuple(chains)
