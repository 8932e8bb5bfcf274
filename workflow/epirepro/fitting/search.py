"""The search for the inputs that make the data most likely."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from epirepro.base.errors import SolveError
from epirepro.fitting.noise import LEAST_MEAN, Noise
from epirepro.fitting.problem import Problem
from epirepro.model.formulas.numeric import Array

POLISHED = 4  # of the screened guesses, beside the model's own values
ROUGH, FINE = 0.05, 1e-5  # the fall in deviance that a further step must promise
MOST_STEPS, FAIR_TRIAL, MOST_ROUNDS = 80, 8, 12
LONGEST_STEP = 2.0  # in a logarithm


@dataclass
class Guess:
    point: Array
    means: Array
    slopes: Array
    converged: bool = False
    damping: float = 1e-4


def search(problem: Problem, noise: Noise, seed: int) -> tuple[Guess, Noise]:
    points = problem.guesses(seed)
    with np.errstate(over="ignore"):
        costs = (noise.residuals(problem.means(points)) ** 2).sum(axis=1)
    chosen = dict.fromkeys([0, *np.argsort(costs)[:POLISHED]])
    starts = points[[index for index in chosen if np.isfinite(costs[index])]]
    if not len(starts):
        name = problem.model.name
        raise SolveError(f"{name}: no start of the fit could be solved; give better values")
    if noise.normal.all():
        return _least_squares(problem, noise, starts), noise
    best = _descend(problem, noise, _guesses(problem, starts), ROUGH)
    for _ in range(MOST_ROUNDS):
        noise, before = noise.refitted(best.means, best.slopes), best.point
        best = _descend(problem, noise, [Guess(best.point, best.means, best.slopes)], FINE)
        if best.point is before or not best.converged:
            break
    return best, noise


def _guesses(problem: Problem, points: Array) -> list[Guess]:
    return [Guess(*each) for each in zip(points, *problem.linearised(points), strict=True)]


def _least_squares(problem: Problem, noise: Noise, starts: Array) -> Guess:
    latest: list[Guess] = []

    def at(point: Array) -> Guess:
        if not (latest and np.array_equal(latest[0].point, point)):
            latest[:] = _guesses(problem, point[None].copy())
        return latest[0]

    fits = [
        least_squares(
            lambda point: noise.residuals(at(point).means),
            start,
            lambda point: -at(point).slopes / noise.sigma,
            bounds=(problem.low, problem.high),
            ftol=1e-10,
            gtol=1e-12,
            max_nfev=100,
        )
        for start in starts
    ]
    # Among fits that are equally good, keep the first: the one from the model's own values.
    least = min(found.cost for found in fits)
    best = next(found for found in fits if found.cost <= least * (1 + 1e-6) + 1e-18)
    return Guess(best.x, at(best.x).means, at(best.x).slopes, bool(best.success))


def _descend(problem: Problem, noise: Noise, guesses: list[Guess], tolerance: float) -> Guess:
    """Damped Fisher scoring. The guesses step together, so that each step is one batch."""

    def cost(guess: Guess) -> float:
        return float(np.nan_to_num((noise.residuals(guess.means) ** 2).sum(), nan=np.inf))

    for count in range(MOST_STEPS):
        costs, moving = [cost(guess) for guess in guesses], {}
        for index, guess in enumerate(guesses):
            if guess.converged:
                continue
            point, promise = _step(problem, noise, guess)
            # Where no step helps, however short, the optimum is at a corner, as an event makes.
            guess.converged = promise < tolerance or guess.damping > 1e5
            hopeless = count > FAIR_TRIAL and costs[index] - 2 * promise > min(costs)
            if not (guess.converged or hopeless):
                moving[index] = point
        if not moving:
            break
        trials = _guesses(problem, np.array(list(moving.values())))
        for index, trial in zip(moving, trials, strict=True):
            if cost(trial) < costs[index]:
                trial.damping = max(guesses[index].damping / 10, 1e-9)
                guesses[index] = trial
            else:
                guesses[index].damping = max(guesses[index].damping * 10, 1e-3)
    return min(guesses, key=cost)


def _step(problem: Problem, noise: Noise, guess: Guess) -> tuple[Array, float]:
    """The next point to try, and the fall in deviance that an undamped step promises."""
    slopes = noise.weighted(guess.means, guess.slopes)
    misses = (noise.data - guess.means) / np.sqrt(noise.variance(guess.means))
    misses = np.where(noise.normal | (guess.means > LEAST_MEAN), misses, 0.0)
    score = slopes.T @ misses
    moving = np.where(score > 0, guess.point < problem.high, guess.point > problem.low)
    information, score = slopes[:, moving].T @ slopes[:, moving], score[moving]
    sizes = np.diag(np.diag(information) + 1e-3)
    step = np.zeros(len(moving))
    step[moving] = np.linalg.solve(information + guess.damping * sizes, score)
    step /= max(1.0, np.abs(step[problem.logged]).max(initial=0) / LONGEST_STEP)
    promise = score @ np.linalg.solve(information + 1e-3 * np.eye(len(score)) + 1e-9 * sizes, score)
    return (guess.point + step).clip(problem.low, problem.high), float(promise)
