"""Limits on a solver's step and on its tolerance, for states far below the population."""

from functools import cache

import numpy as np
import sympy as sp

from epirepro.model.formulas.conditions import Choose, Magnitude
from epirepro.model.formulas.expressions import TIME, symbol
from epirepro.model.formulas.numeric import Array, evaluate
from epirepro.model.model import Batch
from epirepro.model.system import System
from epirepro.solve.engines.piece import Piece
from epirepro.solve.prepare.coordinates import Coordinates, structure

# A step may change a logarithm by this much. Past it, a Taylor series of order 10 to 20 cannot
# see a wave that returns from far below the tolerance, and steps over it.
LARGEST_LOG_STEP = 12.0
# In plain coordinates, a series of order 15 follows this much growth to one part in 10¹⁰.
LARGEST_PLAIN_STEP = 1.5


def _fastest(batch: Batch, growths: list[sp.Expr], time: Array | float = 0.0) -> Array:
    """Estimated at the start, and at the corners of the state space.

    There one compartment holds the whole population, and each share is 0 or 1.
    """
    system, form, start = batch.system, structure(batch.system), batch.values(time=time)
    counts = [state for state in system.compartments if state not in form.logit_rates]
    fastest = np.full(len(batch), 1e-300)
    for growth in growths:
        used = {s.name for s in growth.free_symbols - {TIME}}
        empty = start | dict.fromkeys(counts, 0.0)
        corners = [start, empty] + [empty | {s: batch.population} for s in counts if s in used]
        if shares := used & set(form.logit_rates):
            corners = [c | dict.fromkeys(shares, end) for c in corners for end in (0.0, 1.0)]
        for corner in corners:
            value = evaluate(growth, corner)
            fastest = np.fmax(fastest, np.where(np.isfinite(value), value, 0.0))
    return fastest


@cache
def _log_growths(system: System) -> list[sp.Expr]:
    form = structure(system)
    growths = [rate for state, rate in form.log_rates.items() if state not in form.logit_rates]
    growths += [Magnitude(rate) for rate in form.logit_rates.values()]
    for chain in form.chains:
        total = sp.Add(*(system.rates[system.states.index(state)] for state in chain))
        growths += [total.diff(symbol(state)) for state in chain]
    return growths


def longest_steps(batch: Batch) -> Array:
    """For each run, a step too short for any logarithm to rise past LARGEST_LOG_STEP."""
    return LARGEST_LOG_STEP / _fastest(batch, _log_growths(batch.system))


@cache
def _plain_growths(coordinates: Coordinates) -> list[sp.Expr]:
    system = coordinates.system
    return [
        sp.Add(*(Magnitude(system.rates[row].diff(symbol(x))) for x in system.infected))
        for row in coordinates.exposed
    ]


def exposed_steps(piece: Piece) -> Array:
    """A step in which a Taylor series keeps the digits of an infected state, however small."""
    batch, growths = piece.batch(), _plain_growths(piece.coordinates)
    shares = (0, 0.37, 1) if batch.system.forced else (0,)
    fastest = np.max([_fastest(batch, growths, share * piece.duration) for share in shares], axis=0)
    return np.asarray(LARGEST_PLAIN_STEP / fastest)


def _size_of_terms(formula: sp.Expr) -> sp.Expr:
    if formula.is_Add or formula.is_Mul:
        return formula.func(*map(_size_of_terms, formula.args))
    if isinstance(formula, Choose):
        value, condition, otherwise = formula.args
        return Choose(_size_of_terms(value), condition, _size_of_terms(otherwise))
    if formula.is_Pow and formula.exp.is_positive:
        return _size_of_terms(formula.base) ** formula.exp
    return sp.S.One if isinstance(formula, sp.sin | sp.cos) else Magnitude(formula)


@cache
def _imports(coordinates: Coordinates) -> list[tuple[int, sp.Expr, sp.Expr]]:
    """What flows into each exposed state while nobody is infected, and the size of its terms."""
    healthy = {coordinates.variables[row]: sp.S.Zero for row in coordinates.exposed}
    inflows = ((row, coordinates.rates[row].xreplace(healthy)) for row in coordinates.exposed)
    return [(row, inflow, _size_of_terms(inflow)) for row, inflow in inflows if inflow.has(TIME)]


def rounding_floors(piece: Piece) -> Array:
    """The least absolute tolerance of each variable, at the start of the piece.

    An import such as 1 - (t - 5)^2 is mostly rounding error where it begins, and a solver that
    asks for its relative digits there never gets past it.
    """
    coordinates, floors = piece.coordinates, np.zeros(piece.variables.shape)
    names = (each.name for each in (*coordinates.variables, *coordinates.constants))
    values = dict(zip(names, (*piece.variables, *piece.constants), strict=True))
    span = np.minimum(piece.duration, piece.longest_step)
    for row, inflow, size in _imports(coordinates):
        ahead = evaluate(inflow, values | {TIME.name: np.linspace(0, span, 4)})
        floor = 1e-17 * span * evaluate(size, values | {TIME.name: 0.0})
        floors[row] = np.where((ahead != 0).any(axis=0) & np.isfinite(floor), floor, 0.0)
    return floors
