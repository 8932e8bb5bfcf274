"""The values of the unknowns that bring our curves nearest to the print."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.optimize import least_squares

from epirepro.model.formulas.numeric import Array
from epirepro.solve.ensemble import Engine
from epirepro.solve.sampling import unit_samples
from epirepro.verify.claims.tolerance import TRACED
from epirepro.verify.printed.curves import Match, by_run
from epirepro.verify.printed.distances import Fit, joined, measured, unknowns_of
from epirepro.verify.printed.gaps import Solved
from epirepro.verify.printed.unknowns import VALUE_FACTOR, Run, Unknown, Values

# The samples that are screened, and how many of the best are refined, usually and in a wide search.
SAMPLES, TRIES = 48, 2
WIDE_SAMPLES, WIDE_TRIES = 192, 5
BACKWARDS = 2.0  # times the gap of an orbit that runs against its drawing, as few do
MOST_EVALUATIONS = 30
SETTLED = 1e-3  # a fit ends once a step gains less than this share of its cost
STEP = 1e-6  # of a place, for derivatives
PULL = 1e-4  # per place, towards the first guess: it only holds an input that the print leaves free
DEFICIT_WEIGHT = 30.0  # a negative start must cost more than it can gain along a whole curve
FINEST = 1e-3  # of the axes: the error of a vector plot's points
MINIMAX_POWER = 4  # least squares of the gaps to this power all but minimise the largest
# SciPy's first step is as long as the first guess, so places are counted from well below zero.
ORIGIN = 1.0


@dataclass(frozen=True)
class Search:
    """Screens a Sobol sample, and refines the best by SciPy's trust-region least squares.

    Branch, Coleman and Li, SIAM Journal on Scientific Computing 21 (1999).
    """

    engine: Engine
    seed: int

    def best(
        self,
        matches: list[Match],
        known: Values,
        held: Collection[Unknown] = (),
        *,
        wide: bool = False,
    ) -> Fit:
        """`known` is one first guess, and the `held` unknowns keep their values in it."""
        groups = linked(matches, held)
        return joined([self._best_of_group(group, known, held, wide) for group in groups])

    def refined(
        self,
        matches: list[Match],
        guess: Values,
        held: Collection[Unknown] = (),
        *,
        minimax: bool = False,
    ) -> Fit:
        """The nearest minimum, of the gaps with a robust loss or of the largest gap."""
        values = {unknown: guess.get(unknown, unknown.value) for unknown in unknowns_of(matches)}
        free = [unknown for unknown in values if unknown not in held]
        if not free:
            return measured(matches, values, self.engine)
        first = np.array([unknown.place(values[unknown]) for unknown in free]) + ORIGIN
        bounds = np.array([unknown.place(np.array(unknown.limits)) for unknown in free]) + ORIGIN

        def at(places: Collection[float]) -> Values:
            pairs = zip(free, np.array(places) - ORIGIN, strict=True)
            return values | {each: float(np.clip(each.at(x), *each.limits)) for each, x in pairs}

        @lru_cache(maxsize=1)
        def problem(places: tuple[float, ...]) -> tuple[Array, Array]:
            gaps, slopes, tolerances = self.linearised(matches, at(places), free)
            if minimax:
                weights = np.abs(gaps / tolerances) ** (MINIMAX_POWER - 1)
                weights[np.isinf(tolerances)] = 1.0
                slopes = slopes * np.where(np.isinf(tolerances), 1, MINIMAX_POWER)[:, None]
            else:
                weights = _trust(tolerances)
            gaps, slopes = gaps * weights, slopes * weights[:, None]
            pulls = PULL * (np.array(places) - first)
            return np.append(gaps, pulls), np.vstack([slopes, PULL * np.eye(len(free))])

        result = least_squares(
            lambda places: problem(tuple(places))[0],
            first,
            lambda places: problem(tuple(places))[1],
            bounds=bounds.T,
            loss="linear" if minimax else "soft_l1",
            f_scale=TRACED,
            ftol=SETTLED,
            xtol=STEP,
            gtol=None,
            max_nfev=MOST_EVALUATIONS,
        )
        return measured(matches, at(result.x), self.engine)

    def linearised(
        self, matches: list[Match], values: Values, free: list[Unknown]
    ) -> tuple[Array, Array, Array]:
        """The gaps, their derivatives by the places of the free unknowns, and their tolerances."""
        gaps, slopes, tolerances = [], [], []
        for run, own in by_run(matches).items():
            moved = [unknown for unknown in run.unknowns if unknown in free]
            columns = {each: np.full(len(moved) + 1, values[each]) for each in run.unknowns}
            for column, unknown in enumerate(moved, 1):
                columns[unknown][column] = unknown.at(unknown.place(values[unknown]) + STEP)
            solved = Solved(run, own, columns, self.engine)
            parts = [(solved.residuals(match), match.curve.tolerance) for match in own]
            for rows, tolerance in (*parts, (DEFICIT_WEIGHT * solved.deficit[None], np.inf)):
                differences = (rows[:, 1:] - rows[:, :1]) / STEP
                slope = np.zeros((len(rows), len(free)))
                slope[:, [free.index(each) for each in moved]] = differences
                gaps.append(rows[:, 0])
                slopes.append(slope)
                tolerances.append(np.full(len(rows), tolerance))
        return np.concatenate(gaps), np.vstack(slopes), np.concatenate(tolerances)

    def samples(
        self, unknowns: list[Unknown], known: Values, *, wide: bool = False
    ) -> dict[Unknown, Array]:
        """The first is the known values. Half of a wide sample lies beyond the plausible ranges."""
        if not unknowns:
            return {}
        count = WIDE_SAMPLES if wide else SAMPLES
        unit = next(unit_samples(len(unknowns), count, self.seed, count))
        columns = {}
        for unknown, row in zip(unknowns, unit, strict=True):
            beyond = wide & (np.arange(count) >= count // 2)
            column = np.where(beyond, unknown.widely(row), unknown.at(row))
            column[0] = known.get(unknown, unknown.value)
            columns[unknown] = column.clip(*unknown.limits)
        return columns

    def screened(
        self, matches: list[Match], columns: dict[Unknown, Array], held: Collection[Unknown] = ()
    ) -> Array:
        """The rough gap of each sample. It sets the starts in `columns` to those in the print."""
        total = np.zeros(1)
        for run, own in by_run(matches).items():
            options = _with_printed_starts(run, own, columns, held)
            solved = [Solved(run, own, option, self.engine) for option in options]
            gaps = np.array([sum(map(each.rough_gaps, own)) for each in solved])
            gaps[1:] *= BACKWARDS
            for unknown in run.unknowns:
                columns[unknown] = gaps.argmin(axis=0).choose([x[unknown] for x in options])
            total = total + gaps.min(axis=0)
        return total

    def _best_of_group(
        self, matches: list[Match], known: Values, held: Collection[Unknown], wide: bool
    ) -> Fit:
        unknowns = unknowns_of(matches)
        if all(unknown in held for unknown in unknowns):
            return measured(matches, known, self.engine)
        columns = self.samples(unknowns, known, wide=wide)
        for unknown in set(unknowns).intersection(held):
            columns[unknown][:] = known[unknown]
        fits = []
        for sample in self.screened(matches, columns, held).argsort()[
            : WIDE_TRIES if wide else TRIES
        ]:
            guess = {unknown: float(column[sample]) for unknown, column in columns.items()}
            fits.append(self.refined(matches, guess, held))
            if not fits[-1].off:
                break
        return min(fits, key=lambda fit: fit.rank)


def linked(matches: list[Match], held: Collection[Unknown] = ()) -> list[list[Match]]:
    """Groups of matches that share no run and no free unknown, and so are fitted apart."""
    groups: list[list[Match]] = []
    for run, own in by_run(matches).items():
        free = set(run.unknowns).difference(held)
        touching = [group for group in groups if free.intersection(unknowns_of(group))]
        groups = [group for group in groups if group not in touching]
        groups.append([*(match for group in touching for match in group), *own])
    return groups


def _trust(tolerances: Array) -> Array:
    """A weight for each gap, so that a coarse image does not blur what a vector plot shows."""
    errors = tolerances - TRACED + FINEST
    return np.where(np.isinf(errors), 1.0, errors.min() / errors)


def _with_printed_starts(
    run: Run, matches: list[Match], columns: dict[Unknown, Array], held: Collection[Unknown]
) -> list[dict[Unknown, Array]]:
    """The run's columns for each end at which its orbits may start."""
    options = []
    for end in range(max(len(match.starts()) for match in matches)):
        read: dict[str, float] = {}
        for match in matches:
            starts = match.starts()
            read |= starts[end % len(starts)]
        option = {unknown: columns[unknown] for unknown in run.unknowns}
        for unknown in set(run.unknowns).difference(held):
            if unknown.name in read:
                start = np.full_like(columns[unknown], read[unknown.name])
                option[unknown] = (start / run.factor(VALUE_FACTOR, columns)).clip(*unknown.limits)
        options.append(option)
    return options
