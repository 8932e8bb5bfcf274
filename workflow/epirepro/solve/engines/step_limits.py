"""Limits on a solver's step and on its tolerance, for states far below the population."""

from functools import cache
from typing import NamedTuple

import numpy as np
import sympy as sp

from epirepro.model.formulas.conditions import Choose, Magnitude
from epirepro.model.formulas.expressions import TIME, symbol
from epirepro.model.formulas.numeric import Array, evaluate, names_in
from epirepro.model.model import Batch
from epirepro.model.system import System
from epirepro.solve.engines.piece import Piece
from epirepro.solve.prepare.coordinates import Coordinates
from epirepro.solve.prepare.structure import structure

# A step may change a logarithm by this much. Past it, a Taylor series of order 10 to 20 cannot
# see a wave that returns from far below the tolerance, and steps over it.
LARGEST_LOG_STEP = 12.0
# In plain coordinates, a series of order 15 follows this much growth to one part in 10¹⁰.
LARGEST_PLAIN_STEP = 1.5
# It stands for no growth at all, and can be divided by.
SLOWEST_GROWTH = 1e-300
# The shares of a piece at which forced growth is sampled. The inner one is no simple fraction, so
# that a periodic rate is unlikely to be at one phase in all three.
FORCING_SAMPLES = (0, 0.37, 1)
# An inflow that is zero at this many even times of the first step counts as switched off.
INFLOW_SAMPLES = 4
# An inflow's rounding error, as a share of the size of its terms: a tenth of the unit roundoff.
INFLOW_ROUNDOFF = 1e-17


def longest_log_steps(batch: Batch) -> Array:
    """For each run, a step too short for any logarithm to rise past LARGEST_LOG_STEP."""
    return LARGEST_LOG_STEP / _fastest_growth(batch, _log_growth_rates(batch.system))


def longest_plain_steps(piece: Piece) -> Array:
    """A step in which a Taylor series keeps the digits of a plain infected state, however small."""
    batch = piece.batch()
    growth_rates = _plain_growth_rates(piece.coordinates)
    shares = FORCING_SAMPLES if batch.system.forced else (0,)
    fastest = [_fastest_growth(batch, growth_rates, share * piece.duration) for share in shares]
    return np.asarray(LARGEST_PLAIN_STEP / np.max(fastest, axis=0))


def least_tolerances(piece: Piece) -> Array:
    """The least absolute tolerance that each variable can meet, at the start of the piece.

    An inflow such as 1 - (t - 5)^2 is mostly rounding error where it begins, and a solver that
    asks for its relative digits there never gets past it.
    """
    coordinates = piece.coordinates
    names = (name.name for name in (*coordinates.variables, *coordinates.constants))
    values = dict(zip(names, (*piece.variables, *piece.constants), strict=True))
    first_step = np.minimum(piece.duration, piece.longest_step)
    tolerances = np.zeros(piece.variables.shape)
    for row, inflow, size_of_terms in _importations(coordinates):
        ahead = evaluate(inflow, values | {TIME.name: np.linspace(0, first_step, INFLOW_SAMPLES)})
        flowing = (ahead != 0).any(axis=0)
        roundoff = INFLOW_ROUNDOFF * first_step * evaluate(size_of_terms, values | {TIME.name: 0.0})
        tolerances[row] = np.where(flowing & np.isfinite(roundoff), roundoff, 0.0)
    return tolerances


def _fastest_growth(batch: Batch, growth_rates: list[sp.Expr], time: Array | float = 0.0) -> Array:
    """An estimate of the largest value that any of the growth rates takes in each run.

    It samples the start and the corners of the state space. At a corner, one compartment or none
    holds the whole population, and the shares are all 0 or all 1.
    """
    shares = set(structure(batch.system).logit_rates)
    counts = [state for state in batch.system.compartments if state not in shares]
    start = batch.values(time=time)
    empty = start | dict.fromkeys(counts, 0.0)
    fastest = np.full(len(batch), SLOWEST_GROWTH)
    for growth_rate in growth_rates:
        used = names_in(growth_rate)
        points = [start, empty]
        points += [empty | {state: batch.population} for state in counts if state in used]
        if used_shares := used & shares:
            points = [
                point | dict.fromkeys(used_shares, end) for point in points for end in (0.0, 1.0)
            ]
        for point in points:
            growth = evaluate(growth_rate, point)
            fastest = np.fmax(fastest, np.where(np.isfinite(growth), growth, 0.0))
    return fastest


@cache
def _log_growth_rates(system: System) -> list[sp.Expr]:
    """How fast each logarithm can rise. A logit has a trough at either end, so its sign is moot."""
    allowed = structure(system)
    growth_rates = [
        rate for state, rate in allowed.log_rates.items() if state not in allowed.logit_rates
    ]
    growth_rates += [Magnitude(rate) for rate in allowed.logit_rates.values()]
    for chain in allowed.chains:
        rate_of_total = sp.Add(*(system.rates[system.states.index(state)] for state in chain))
        growth_rates += [rate_of_total.diff(symbol(state)) for state in chain]
    return growth_rates


@cache
def _plain_growth_rates(coordinates: Coordinates) -> list[sp.Expr]:
    """For each plain infected state, the absolute sum of its row of the infected Jacobian."""
    system = coordinates.system
    return [
        sp.Add(*(Magnitude(system.rates[row].diff(symbol(state))) for state in system.infected))
        for row in coordinates.plain_infected
    ]


class _Importation(NamedTuple):
    """What flows into a plain infected state while all such states are empty."""

    row: int
    inflow: sp.Expr
    size_of_terms: sp.Expr


@cache
def _importations(coordinates: Coordinates) -> list[_Importation]:
    """The importations that change with time."""
    empty = {coordinates.variables[row]: sp.S.Zero for row in coordinates.plain_infected}
    importations = []
    for row in coordinates.plain_infected:
        inflow = coordinates.rates[row].xreplace(empty)
        if inflow.has(TIME):
            importations.append(_Importation(row, inflow, _size_of_terms(inflow)))
    return importations


def _size_of_terms(formula: sp.Expr) -> sp.Expr:
    """The formula as it would be if nothing cancelled. Its rounding error is in proportion."""
    if formula.is_Add or formula.is_Mul:
        return formula.func(*map(_size_of_terms, formula.args))
    if isinstance(formula, Choose):
        value, condition, otherwise = formula.args
        return Choose(_size_of_terms(value), condition, _size_of_terms(otherwise))
    if formula.is_Pow and formula.exp.is_positive:
        return _size_of_terms(formula.base) ** formula.exp
    return sp.S.One if isinstance(formula, sp.sin | sp.cos) else Magnitude(formula)
