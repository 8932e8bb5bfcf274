"""Which states have a derivative that vanishes with them, as read from the form of the equations.

Such a state never reaches zero, and so can be integrated in its logarithm.
"""

from dataclasses import dataclass
from functools import cache

import sympy as sp
from sympy.utilities.iterables import connected_components

from epirepro.model.formulas.conditions import Choose
from epirepro.model.formulas.expressions import symbol
from epirepro.model.system import System

CHAIN_TOTAL = sp.Dummy("total", real=True)
# Multiplying out can reveal a factor, but its cost grows exponentially with the formula's size.
MOST_OPERATIONS_TO_EXPAND = 40


@dataclass(frozen=True)
class Structure:
    """The transformations that the equations allow, before any start is known."""

    log_rates: dict[str, sp.Expr]  # d(log x)/dt, the per-capita growth rate
    logit_rates: dict[str, sp.Expr]  # d(logit x)/dt
    chains: list[list[str]]  # infected states whose derivatives vanish together, as E and I do


@cache
def structure(system: System) -> Structure:
    """The states that can take a log or a logit, and the chains. A chain's member takes neither."""
    rates = dict(zip(system.states, system.rates, strict=True))
    chains = _chains(system, rates)
    chained = {state for chain in chains for state in chain}
    log_rates = {}
    logit_rates = {}
    for state, rate in rates.items():
        if state in chained or rate.is_zero:
            continue
        log_rate = _quotient(rate, symbol(state))
        if log_rate is None:
            continue
        log_rates[state] = log_rate
        logit_rate = _over_complement(log_rate, symbol(state))
        if logit_rate is not None:
            logit_rates[state] = logit_rate
    return Structure(log_rates, logit_rates, chains)


def rate_over_total(rate: sp.Expr, chain: list[str]) -> sp.Expr | None:
    """`rate / CHAIN_TOTAL`, with the members' names standing for their shares of that total.

    None if the total is not a factor.
    """
    as_shares = {symbol(state): CHAIN_TOTAL * symbol(state) for state in chain}
    return _quotient(rate.xreplace(as_shares), CHAIN_TOTAL)


def _chains(system: System, rates: dict[str, sp.Expr]) -> list[list[str]]:
    """Groups of infected states that the Jacobian couples while nobody is infected."""
    nobody_infected = {symbol(state): 0 for state in system.infected}
    couplings = [
        (state, other)
        for state in system.infected
        for other in system.infected
        if state != other and rates[state].diff(symbol(other)).xreplace(nobody_infected) != 0
    ]
    chains = []
    for group in connected_components((list(system.infected), couplings)):
        if len(group) > 1 and all(rate_over_total(rates[s], group) is not None for s in group):
            chains.append([state for state in system.infected if state in group])
    return chains


def _quotient(expression: sp.Expr, divisor: sp.Symbol) -> sp.Expr | None:
    """`expression / divisor` if the divisor is a factor of every term, and otherwise None."""
    if expression == divisor or expression.is_zero:
        return expression / divisor
    if expression.is_Pow and expression.exp.is_number and expression.exp >= 1:
        base = _quotient(expression.base, divisor)
        return None if base is None else base * expression.base ** (expression.exp - 1)
    quotients = [_quotient(part, divisor) for part in expression.args]
    if expression.is_Add and all(quotient is not None for quotient in quotients):
        return sp.Add(*quotients)
    if isinstance(expression, Choose):
        value, _, otherwise = quotients
        _, condition, _ = expression.args
        if value is not None and otherwise is not None:
            return Choose(value, condition, otherwise)
    if expression.is_Mul:
        for index, quotient in enumerate(quotients):
            if quotient is not None:
                return sp.Mul(*expression.args[:index], quotient, *expression.args[index + 1 :])
    return None


def _over_complement(log_rate: sp.Expr, state: sp.Symbol) -> sp.Expr | None:
    """`log_rate / (1 - state)` if that is a factor, and otherwise None."""
    complement = sp.Dummy(real=True)
    in_complement = log_rate.xreplace({state: 1 - complement})
    quotient = _quotient(in_complement, complement)
    if (
        quotient is None
        and log_rate.has(state)
        and sp.count_ops(log_rate) < MOST_OPERATIONS_TO_EXPAND
    ):
        quotient = _quotient(sp.expand_mul(in_complement), complement)
    return None if quotient is None else quotient.xreplace({complement: 1 - state})
