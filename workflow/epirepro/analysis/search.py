"""Equilibria by numerical search, for equations that algebra cannot solve quickly."""

import numpy as np
import sympy as sp
from scipy.optimize import root

from epirepro.analysis.stability import at_rest, feasible, totals
from epirepro.model.model import Batch
from epirepro.model.numeric import Array
from epirepro.solve.coordinates import structure

SEED = 1927
STARTS = 150


def search_equilibria(run: Batch, *, disease_free: bool) -> list[Array]:
    """The feasible equilibria that a root finder reaches from seeded starts."""
    system = run.system
    infected = np.isin(system.states, system.infected)
    free = ~infected if disease_free else np.ones_like(infected)
    counts = np.isin(system.states, system.compartments)
    scale = np.where(counts, run.population[0], np.maximum(np.abs(run.initial[:, 0]), 1))
    weights, start = totals(run), run.initial[:, 0]
    names = sp.symbols(f"x:{len(system.states) + len(system.parameters)}", real=True)
    renamed = dict(
        zip(map(system.names.get, system.states + system.parameters), names, strict=True)
    )
    rates = sp.lambdify(names, [rate.xreplace(renamed) for rate in system.rates], cse=True)

    def whole(scaled: Array) -> Array:
        state = np.zeros(len(scale))
        state[free] = scaled * scale[free]
        return state

    def residual(scaled: Array) -> Array:
        state = whole(scaled)
        drift = weights @ (state - start) / run.population[0]
        return np.concatenate([np.array(rates(*state, *run.parameters[:, 0])) / scale, drift])

    random = np.random.default_rng(SEED)
    shares = np.isin(system.states, list(structure(system).logit_rates))
    signs = np.isin(system.states, system.spec.signed)
    guesses = [start / scale]
    for index in range(STARTS // 3 if disease_free else STARTS):
        # Prevalence at an equilibrium may be of any order of magnitude.
        guess = random.random(len(scale)) ** (1 if index % 2 else 4)
        guess *= np.where(infected, 10 ** random.uniform(-4, 0), 1)
        guess[counts & ~shares] *= 10 ** random.uniform(-1, 1) / max(guess[counts].sum(), 1)
        guesses.append(np.where(signs, random.uniform(-3, 3, len(scale)), guess))
    found: list[Array] = []
    for guess in guesses if free.any() else []:
        with np.errstate(all="ignore"):
            options = {"xtol": 1e-14, "ftol": 1e-14, "maxiter": 60 * len(scale)}
            state = whole(root(residual, guess[free], method="lm", options=options).x)
        state[np.abs(state) < 1e-12 * scale] = 0.0
        kept = np.allclose(weights @ state, weights @ start, rtol=1e-9, atol=1e-12)
        known = any(np.allclose(state / scale, other / scale, 1e-5, 1e-9) for other in found)
        if kept and not known and (feasible(run, state[:, None]) & at_rest(run, state[:, None]))[0]:
            found.append(state)
    return found
