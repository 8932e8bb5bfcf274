"""Equilibria by numerical search, for equations that algebra cannot solve quickly."""

import numpy as np

from epirepro.analysis.steady.stability import at_rest, feasible
from epirepro.analysis.steady.states import SteadyStates
from epirepro.base.progress import progress_bar
from epirepro.model.formulas.derivatives import jacobian
from epirepro.model.formulas.numeric import Array, Mask, evaluate
from epirepro.solve.prepare.coordinates import structure

SEED = 1927
STARTS, ITERATIONS = 150, 90


def _guesses(problem: SteadyStates, scale: Array, shares: Mask) -> Array:
    system, random = problem.batch.system, np.random.default_rng(SEED)
    counts = system.is_compartment & ~shares
    guesses = random.random((len(scale), STARTS)) ** random.choice([1, 4], STARTS)
    # Prevalence at an equilibrium may be of any order of magnitude.
    guesses[system.is_infected] *= 10 ** random.uniform(-4, 0, STARTS)
    guesses[counts] *= 10 ** random.uniform(-1, 1, STARTS) / np.maximum(guesses[counts].sum(0), 1)
    signed = system.mask(system.signed)
    guesses[signed] = random.uniform(-3, 3, (signed.sum(), STARTS))
    guesses[:, :2] = problem.start / scale
    return np.asarray(guesses * scale)


def search_equilibria(problem: SteadyStates) -> list[Array]:
    """The feasible equilibria of one run that Newton's method reaches from seeded starts.

    Half of the starts are damped, and so follow the flow to a stable state. The others can land
    on an unstable one too.
    """
    run, system = problem.batch, problem.batch.system
    counts = system.is_compartment[:, None]
    scale = np.where(counts, run.population, np.maximum(np.abs(run.initial), 1))
    shares = system.mask(structure(system).logit_rates)
    bounded = ~system.mask(system.signed)
    is_rate = np.array([e == r for e, r in zip(problem.equations, problem.rates, strict=True)])
    states, active = _guesses(problem, scale, shares), np.arange(STARTS)
    damping = np.where(active % 2, 1.0, 0.0)
    for _ in progress_bar(range(ITERATIONS), "Searching for equilibria", delay=2, leave=False):
        now = states[:, active]
        values = problem.values(now)
        misses = np.array(
            [evaluate(e, values) + np.zeros(len(active)) for e in problem.equations]
        ).T
        slopes = jacobian(problem.equations, system.states, values, len(active))
        sound = np.isfinite(slopes).all(axis=(1, 2)) & np.isfinite(misses).all(axis=1)
        active, now, misses, slopes = active[sound], now[:, sound], misses[sound], slopes[sound]
        fastest = np.abs(np.einsum("nii->ni", slopes) * is_rate).max(axis=1) + 1e-100
        slopes -= (fastest * (damping[active] + 1e-13))[:, None, None] * np.diag(is_rate)
        sound = np.linalg.slogdet(slopes).sign != 0
        active, now, misses, slopes = active[sound], now[:, sound], misses[sound], slopes[sound]
        after = now - np.linalg.solve(slopes, misses[..., None])[..., 0].T
        after[bounded] = np.maximum(after[bounded], 0.1 * now[bounded])
        after[shares] = np.minimum(after[shares], 1 - 0.1 * (1 - now[shares]))
        states[:, active], damping = after, 0.6 * damping
        moving = (np.abs(after - now) > 1e-13 * np.abs(after) + 1e-15 * scale).any(axis=0)
        if not len(active := active[moving]):
            break
    states[np.abs(states) < 1e-12 * scale] = 0.0
    copies = run[np.zeros(STARTS, dtype=int)]
    with np.errstate(invalid="ignore"):
        drift = np.abs(problem.weights @ states - problem.totals)
        good = (drift <= 1e-9 * np.abs(problem.weights) @ scale).all(axis=0)
    good &= feasible(copies, states) & at_rest(copies, states, problem.rates)
    found: list[Array] = []
    for state in states.T[good]:
        if not any(np.allclose(state / scale.T, other / scale.T, 1e-5, 1e-9) for other in found):
            found.append(state)
    return found
