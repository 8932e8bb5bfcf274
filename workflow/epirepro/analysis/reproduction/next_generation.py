"""The reproduction number of each run: the spectral radius of the next-generation matrix F V⁻¹.

At the disease-free state, F is the Jacobian of the new infections with respect to the infected
states, and V is that of their net outflow by every other transition. After van den Driessche and
Watmough (2002), Mathematical Biosciences 180, 29–48.
"""

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
import sympy as sp

from epirepro.analysis.reproduction.disease_free import (
    DiseaseFree,
    disease_free,
    state_before_outbreak,
)
from epirepro.analysis.steady.stability import at_rest, feasible, spectra, values_for_derivatives
from epirepro.analysis.steady.transfers import transfers
from epirepro.base.numbers import readable
from epirepro.base.progress import progress_bar
from epirepro.model.formulas.derivatives import jacobian
from epirepro.model.formulas.numeric import Array, Mask, evaluate
from epirepro.model.model import Batch, Model
from epirepro.model.system import System

# Far below any real rate, and far above what the trace in `values_for_derivatives` causes.
SMALLEST_REAL_RATE = 1e-40
# V is the difference of two Jacobians. This is its rounding error, relative to their entries.
MATRIX_ROUNDING = 1e-13
# Entries that agree to this relative tolerance are one number, computed twice.
SAME_ENTRY = 1e-9

DECLARE = "declare one under 'disease_free' in the model file"
NO_STATE = f"with no infection the population settles in no state that we can find; {DECLARE}"
IMPORTS = "the infected states change although nobody is infected, as they do with imports"
INFINITELY_STEEP = "the incidence is infinitely steep at zero, so infection grows from any trace"
NO_DERIVATIVE = "the rates have no derivative at the disease-free state"
NEGATIVE_INCIDENCE = "a rate of new infections is negative"
UNMARKED_INFECTIONS = "the infected multiply even without the new infections; mark every such flow"

NEVER_ENDS = "nobody stops being infected"
FOR_SHARE = "the population grows or shrinks, so the number is for the infected share of it"
FOR_INITIAL_SIZE = "the population grows or shrinks, and the number is for its size at the start"
FOR_MOMENT = "the declared state is not an equilibrium, so the number holds for that moment only"


@dataclass(frozen=True)
class Invasion:
    """Whether infection can invade each run: its reproduction number, and where that is taken."""

    numbers: Array  # NaN where there is none, and infinite where nobody stops being infected
    state: Array  # the disease-free state, with the axes (states, runs)
    resting: Mask  # whether that state is an equilibrium
    reasons: list[str]  # why a number is NaN; else empty
    notes: list[str]  # what a reader must know of a number; else empty


def invasion(batch: Batch) -> Invasion:
    """The reproduction number of each run. Of several disease-free states, the largest counts."""
    count = len(batch)
    undefined = why_undefined(batch.system)
    numbers = np.full(count, np.nan)
    state = np.full(batch.initial.shape, np.nan)
    reasons = np.full(count, undefined or NO_STATE, dtype=object)
    if undefined:
        return Invasion(numbers, state, np.zeros(count, dtype=bool), reasons.tolist(), [""] * count)

    healthy = disease_free(batch)
    dilution = np.zeros(count)
    for candidate in healthy.candidates:
        dilution = _dilution(batch, candidate, healthy.growth)
        radii, failures = _spectral_radii(batch, candidate, dilution)
        none_so_far = np.isnan(numbers) & feasible(batch, candidate)
        chosen = (radii > numbers) | none_so_far
        numbers[chosen] = radii[chosen]
        state[:, chosen] = candidate[:, chosen]
        reasons[chosen] = np.array(failures)[chosen]
    resting = at_rest(batch, state)
    notes = _notes(batch, healthy, state, numbers, dilution, resting)

    special = healthy.special
    if count > 1 and len(healthy.candidates) > 1:
        # With no positive number, the batch's formulas may have missed the state that matters.
        special = special | np.isnan(numbers) | (numbers <= 0)
    for run in progress_bar(
        np.flatnonzero(special), "Reproduction numbers", delay=5, mininterval=5, leave=False
    ):
        single = invasion(batch[[run]])
        numbers[run] = single.numbers[0]
        state[:, run] = single.state[:, 0]
        resting[run] = single.resting[0]
        reasons[run] = single.reasons[0]
        notes[run] = single.notes[0]
    return Invasion(numbers, state, resting, reasons.tolist(), notes)


def reproduction_numbers(batch: Batch) -> Array:
    """The reproduction number of each run; NaN where there is none."""
    return invasion(batch).numbers


def invasion_at_start(batch: Batch, *, put_back: bool) -> Invasion:
    """The number in the population as it starts, with nobody infected and no time to settle.

    With `put_back`, those whom the infection has moved are first put back where they came from.
    """
    if why_undefined(batch.system) or batch.system.disease_free:
        return invasion(batch)
    uninfected = np.where(batch.system.is_infected[:, None], 0.0, batch.initial)
    state = state_before_outbreak(batch) if put_back else uninfected
    numbers, reasons = _spectral_radii(batch, state, np.zeros(len(batch)))
    return Invasion(numbers, state, at_rest(batch, state), reasons, [""] * len(batch))


@lru_cache(maxsize=16)
def model_invasion(model: Model) -> Invasion:
    """The invasion at a model's own inputs. Its number, formula and state all share this one."""
    return invasion(model.batch())


def why_undefined(system: System) -> str | None:
    """Why the system has no reproduction number whatever its inputs, or None if it may have one."""
    if system.forced:
        return "the rates change with t or by events; name a time at which to freeze them"
    if not system.infected:
        return "no state is listed under 'infected'; for SBML, name them with --infected A,B"
    if not transfers(system).infections:
        return "we see no new infections, which stop when nobody is infected; mark them as flows"
    return None


@cache
def new_infections(system: System) -> tuple[sp.Expr, ...]:
    """The rate of new infections into each infected state.

    A flow that leaves another infected state, as a superinfection does, is in that state's V.
    """
    flows = transfers(system).infections
    return tuple(
        sp.Add(*(flow.rate for flow in flows if flow.target == state)) for state in system.infected
    )


def infected_rates(system: System) -> list[sp.Expr]:
    """The right-hand side of each infected state."""
    return [system.rates[system.states.index(state)] for state in system.infected]


def f_and_v(batch: Batch, state: Array) -> tuple[Array, Array]:
    """The matrices F and V at `state`, each with the axes (runs, infected, infected)."""
    system = batch.system
    values = values_for_derivatives(batch, state)
    F = jacobian(new_infections(system), system.infected, values, len(batch))
    J = jacobian(infected_rates(system), system.infected, values, len(batch))
    with np.errstate(invalid="ignore"):
        return F, F - J


def _spectral_radii(batch: Batch, state: Array, dilution: Array) -> tuple[Array, list[str]]:
    """The spectral radius of F V⁻¹ in each run, and the first assumption that fails, if one does.

    The assumptions are, in effect, (A1) to (A5) of van den Driessche and Watmough: no infection
    arises from none, F is not negative, and infection dies out where F is zero.
    """
    F, V = f_and_v(batch, state)
    V += dilution[:, None, None] * np.eye(len(batch.system.infected))
    infinitely_steep = np.isposinf(F).any(axis=(1, 2))
    finite = np.array(np.isfinite(np.hstack([F, V])).all(axis=(1, 2)))

    # A state that never leads to a new infection, such as the isolated, has no part in the number.
    # It gets a plain outflow, so that V is regular even if nobody leaves that state.
    spreads = _leads_to_infection(F, V)
    relevant = spreads[:, None] & spreads[..., None] & finite[:, None, None]
    scale = np.abs(np.where(relevant, V, 0.0)).max(axis=(1, 2))
    plain_outflow = np.where(scale > 0, scale, 1.0)[:, None, None] * np.eye(V.shape[1])
    F = np.where(relevant, F, 0.0)
    V = np.where(relevant, V, plain_outflow)

    rounding = MATRIX_ROUNDING * (scale + np.abs(F).max(axis=(1, 2)))
    slowest_decay = spectra(V).real.min(axis=1)
    failures = {
        NO_STATE: ~feasible(batch, state),
        IMPORTS: _has_imports(batch, state),
        INFINITELY_STEEP: infinitely_steep,
        NO_DERIVATIVE: ~finite,
        **_unlisted_carriers(batch, state),
        NEGATIVE_INCIDENCE: F.min(axis=(1, 2)) < -rounding,
        UNMARKED_INFECTIONS: slowest_decay < -rounding,
    }
    reasons = np.select(list(failures.values()), list(failures), "")

    # Where V is singular, someone is infectious for ever and the number is infinite.
    defined = reasons == ""
    radii = np.where(defined, np.inf, np.nan)
    regular = defined & (slowest_decay > rounding)
    next_generation = F[regular] @ np.linalg.inv(V[regular])
    radii[regular] = np.abs(spectra(next_generation)).max(axis=1)
    return radii, reasons.tolist()


def _leads_to_infection(F: Array, V: Array) -> Mask:
    """By run and infected state: whether it is infectious, or leads to a state that is."""
    spreads: Mask = np.array((F != 0).any(axis=1))
    for _ in range(V.shape[1]):  # no path is longer
        spreads = spreads | np.any((V != 0) & spreads[..., None], axis=1)
    return spreads


def _has_imports(batch: Batch, state: Array) -> Mask:
    """Whether an infected state changes at the disease-free state."""
    values = values_for_derivatives(batch, state)
    change = sum(np.abs(evaluate(rate, values)) for rate in infected_rates(batch.system))
    return np.asarray(change / batch.population > SMALLEST_REAL_RATE)


def _unlisted_carriers(batch: Batch, state: Array) -> dict[str, Mask]:
    """For each uninfected state, a complaint and the runs in which it feeds an infected one."""
    system = batch.system
    uninfected = [name for name in system.states if name not in system.infected]
    derivatives = jacobian(
        infected_rates(system), uninfected, values_for_derivatives(batch, state), len(batch)
    )
    feeds_infected = np.array((np.abs(derivatives) > SMALLEST_REAL_RATE).any(axis=1))
    return {
        f"those in {name} become infected with no contact, so list it under 'infected'": runs
        for name, runs in zip(uninfected, feeds_infected.T, strict=True)
    }


def _dilution(batch: Batch, state: Array, growth: Array) -> Array:
    """The rate at which the population's growth thins out the infected share, to be added to V.

    The shares obey equations of their own only if F and V do not depend on the population's size,
    which we test by doubling it. Elsewhere the result is zero. See Busenberg and van den Driessche
    (1990), Journal of Mathematical Biology 28, 257–270.
    """
    if not growth.any():
        return growth
    doubled = state * np.where(batch.system.is_compartment[:, None], 2, 1)
    matrices = np.hstack(f_and_v(batch, state))
    when_doubled = np.hstack(f_and_v(batch, doubled))
    same = np.isclose(matrices, when_doubled, rtol=SAME_ENTRY, atol=0).all(axis=(1, 2))
    return np.where(same, np.nan_to_num(growth), 0.0)


def _notes(
    batch: Batch, healthy: DiseaseFree, state: Array, numbers: Array, dilution: Array, resting: Mask
) -> list[str]:
    """For each run, the first caveat that applies to its number."""
    caveats = {
        "": np.isnan(numbers),  # it has a reason instead
        NEVER_ENDS: np.isinf(numbers),
        FOR_SHARE: dilution != 0,
        FOR_INITIAL_SIZE: healthy.growth != 0,
        FOR_MOMENT: ~resting,
    }
    notes: list[str] = np.select(list(caveats.values()), list(caveats), "").tolist()

    # Vaccination that never wanes leaves nobody at risk. Zero is then right, but seldom meant.
    at_risk = batch.system.mask(transfers(batch.system).at_risk)
    some_at_first = healthy.before[at_risk].any(axis=0)
    none_in_the_end = ~state[at_risk].any(axis=0)
    depleted = some_at_first & none_in_the_end & (numbers == 0)
    if depleted.any():
        at_first, _ = _spectral_radii(batch, healthy.before, np.zeros(len(batch)))
        for run in np.flatnonzero(depleted & np.isfinite(at_first)):
            notes[run] = (
                "with no infection, nobody stays susceptible in the end. In the population as it "
                f"starts the number is {readable(at_first[run], 6)}; to use that state, {DECLARE}"
            )
    return notes
