"""The reproduction number of each run: the spectral radius of the next-generation matrix F V⁻¹.

After van den Driessche and Watmough, Mathematical Biosciences 180 (2002).
"""

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
import sympy as sp

from epirepro.analysis.reproduction.disease_free import DiseaseFree, disease_free
from epirepro.analysis.steady.stability import at_rest, feasible, near_values, spectra
from epirepro.analysis.steady.transfers import transfers
from epirepro.base.numbers import readable
from epirepro.base.progress import progress_bar
from epirepro.model.formulas.derivatives import jacobian
from epirepro.model.formulas.numeric import Array, Mask, evaluate
from epirepro.model.model import Batch, Model
from epirepro.model.system import System

DECLARE = "declare one under 'disease_free' in the model file"
NO_STATE = f"with no infection the population settles in no state that we can find; {DECLARE}"
NEVER_ENDS = "nobody stops being infected"


@dataclass(frozen=True)
class Invasion:
    """By run. Where there is no number it is NaN, and `reasons` says why."""

    numbers: Array
    state: Array
    resting: Mask  # whether the state is an equilibrium
    reasons: list[str]
    notes: list[str]


def why_undefined(system: System) -> str | None:
    if system.forced:
        return "the rates change with t or by events; name a time at which to freeze them"
    if not system.infected:
        return "no state is listed under 'infected'; for SBML, name them with --infected A,B"
    if not transfers(system).infections:
        return "we see no new infections, which stop when nobody is infected; mark them as flows"
    return None


@cache
def new_infections(system: System) -> tuple[sp.Expr, ...]:
    """Into each infected state. One that leaves another infected state is a loss to that one."""
    flows = transfers(system).infections
    return tuple(sp.Add(*(f.rate for f in flows if f.target == s)) for s in system.infected)


def _matrices(batch: Batch, state: Array) -> tuple[Array, Array]:
    """F, for new infections, and V, for every other movement of the infected."""
    system, values = batch.system, near_values(batch, state)
    rates = [system.rates[system.states.index(name)] for name in system.infected]
    new = jacobian(new_infections(system), system.infected, values, len(batch))
    with np.errstate(invalid="ignore"):
        return new, new - jacobian(rates, system.infected, values, len(batch))


def _radii(batch: Batch, state: Array, growth: Array) -> tuple[Array, list[str]]:
    system = batch.system
    new, moves = _matrices(batch, state)
    moves += growth[:, None, None] * np.eye(len(system.infected))
    values = near_values(batch, state)
    rates = [system.rates[system.states.index(name)] for name in system.infected]
    others = [name for name in system.states if name not in system.infected]
    slopes = np.abs(jacobian(rates, others, values, len(batch)))
    carriers = np.array((slopes > 1e-40).any(axis=1))
    inflow = sum(np.abs(evaluate(rate, values)) for rate in rates) / batch.population
    finite = np.array(np.isfinite(np.hstack([new, moves])).all(axis=(1, 2)))
    # A state that never leads to a new infection, such as the isolated, has no part in the number.
    spreading: Mask = np.array((new != 0).any(axis=1))
    for _ in system.infected:
        spreading = spreading | np.any((moves != 0) & spreading[..., None], axis=1)
    both = spreading[:, None] & spreading[..., None] & finite[:, None, None]
    scale = np.abs(np.where(both, moves, 0.0)).max(axis=(1, 2))[:, None, None]
    filler = np.where(scale > 0, scale, 1.0) * np.eye(len(system.infected))
    kept, moves = np.where(both, new, 0.0), np.where(both, moves, filler)
    rounding = 1e-13 * (scale[:, 0, 0] + np.abs(kept).max(axis=(1, 2)))
    slowest = spectra(moves).real.min(axis=1)
    failures = {
        NO_STATE: ~feasible(batch, state),
        "the infected states change although nobody is infected, as they do with imports": inflow
        > 1e-40,
        "the incidence is infinitely steep at zero, so infection grows from any trace": (
            new == np.inf
        ).any(axis=(1, 2)),
        "the rates have no derivative at the disease-free state": ~finite,
        **{
            f"those in {name} become infected with no contact, so list it under 'infected'": hidden
            for name, hidden in zip(others, carriers.T, strict=True)
        },
        "a rate of new infections is negative": (kept < -rounding[:, None, None]).any(axis=(1, 2)),
        "the infected multiply even without the new infections; mark every such flow": slowest
        < -rounding,
    }
    reasons = np.select(list(failures.values()), list(failures), "")
    numbers = np.where(reasons == "", np.inf, np.nan)
    usable = (reasons == "") & (slowest > rounding)
    numbers[usable] = np.abs(spectra(kept[usable] @ np.linalg.inv(moves[usable]))).max(axis=1)
    return numbers, reasons.tolist()


def _growth_in_shares(batch: Batch, state: Array, growth: Array) -> Array:
    """The growth, where the rates of infection depend on shares alone; else zero."""
    if not growth.any():
        return growth
    counted = batch.system.is_compartment[:, None]
    pairs = zip(_matrices(batch, state), _matrices(batch, state * (1 + counted)), strict=True)
    same = np.all([np.isclose(*pair, rtol=1e-9, atol=0).all(axis=(1, 2)) for pair in pairs], axis=0)
    return np.where(same, np.nan_to_num(growth), 0.0)


def invasion(batch: Batch) -> Invasion:
    """Of several disease-free states, the number is taken at the one most open to invasion."""
    count, reason = len(batch), why_undefined(batch.system)
    numbers, state = np.full(count, np.nan), np.full(batch.initial.shape, np.nan)
    reasons = np.full(count, reason or NO_STATE, dtype=object)
    if reason:
        return Invasion(numbers, state, np.zeros(count, dtype=bool), reasons.tolist(), [""] * count)
    found, shift = disease_free(batch), np.zeros(count)
    for candidate in found.candidates:
        shift = _growth_in_shares(batch, candidate, found.growth)
        radii, why = _radii(batch, candidate, shift)
        better = (radii > numbers) | np.isnan(numbers) & feasible(batch, candidate)
        numbers[better], state[:, better] = radii[better], candidate[:, better]
        reasons[better] = np.array(why)[better]
    resting = at_rest(batch, state)
    notes = _notes(batch, found, state, numbers, shift, resting)
    alone = found.alone | (count > 1) & (len(found.candidates) > 1) & ~(numbers > 0)
    for run in progress_bar(
        np.flatnonzero(alone), "Reproduction numbers", delay=5, mininterval=5, leave=False
    ):
        one = invasion(batch[[run]])
        numbers[run], state[:, run], resting[run] = one.numbers[0], one.state[:, 0], one.resting[0]
        reasons[run], notes[run] = one.reasons[0], one.notes[0]
    return Invasion(numbers, state, resting, reasons.tolist(), notes)


@lru_cache(maxsize=16)
def model_invasion(model: Model) -> Invasion:
    """The invasion at a model's own inputs. Its number, formula and state all share this one."""
    return invasion(model.batch())


def _notes(
    batch: Batch, found: DiseaseFree, state: Array, numbers: Array, shift: Array, resting: Mask
) -> list[str]:
    at_risk = batch.system.mask(transfers(batch.system).at_risk)
    emptied = found.before[at_risk].any(axis=0) & ~state[at_risk].any(axis=0)
    notes = np.select(
        [np.isnan(numbers), np.isinf(numbers), shift != 0, found.growth != 0, ~resting],
        [
            "",
            NEVER_ENDS,
            "the population grows or shrinks, so the number is for the infected share of it",
            "the population grows or shrinks, and the number is for its size at the start",
            "the declared state is not an equilibrium, so the number holds for that moment only",
        ],
        "",
    ).astype(object)
    if (emptied := emptied & (numbers == 0)).any():
        at_first = _radii(batch, found.before, np.zeros(len(batch)))[0]
        for run in np.flatnonzero(emptied & np.isfinite(at_first)):
            notes[run] = (
                "with no infection, nobody stays susceptible in the end. In the population as it "
                f"starts the number is {readable(at_first[run], 6)}; to use that state, {DECLARE}"
            )
    return list(notes)
