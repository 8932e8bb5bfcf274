"""The match of each curve, chosen among its candidates by shape."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from epirepro.model.formulas.numeric import Array
from epirepro.verify.printed.curves import Match, by_run
from epirepro.verify.printed.distances import Fit, unknowns_of
from epirepro.verify.printed.gaps import FAR, Solved
from epirepro.verify.printed.search import Search
from epirepro.verify.printed.unknowns import Values

ASSIGNMENTS = 3  # the likeliest are each fitted, since a rough sample may favour a wrong one
UNSHOWN = 1e-3  # added to the gap of a quantity that our figure does not draw, to settle ties
FORBIDDEN = 1e3 * FAR


def assigned(candidates: list[list[Match]], shown: set[str], search: Search) -> Fit:
    """The best fit with at most one match for each curve, given as the list of its candidates."""
    lone = [each for each in candidates if each[0].run.own_start]
    rest = [each for each in candidates if each not in lone]
    chosen = [_by_its_own_shape(each, search) for each in lone]
    fits: dict[tuple[Match, ...], Fit] = {}
    known: Values = {}
    # The second round has the first's best values among its samples.
    for count in (ASSIGNMENTS, 1):
        for matches in _likeliest(rest, shown, search, known)[:count]:
            if matches not in fits:
                fits[matches] = search.best([*chosen, *matches], known)
            if not fits[matches].off:
                return fits[matches]
        best = min(fits.values(), key=lambda fit: fit.rank)
        known = best.values
    return best


def _by_its_own_shape(candidates: list[Match], search: Search) -> Match:
    """For a curve with a start of its own, which competes with no other curve."""
    if len(candidates) == 1:
        return candidates[0]
    gaps = {
        match: search.screened([match], search.samples(list(match.run.unknowns), {})).min()
        for match in candidates
    }
    return min(gaps, key=gaps.__getitem__)


def _likeliest(
    candidates: list[list[Match]], shown: set[str], search: Search, known: Values
) -> list[tuple[Match, ...]]:
    """The best assignment at each sample of the unknowns, from the best sample on, with no repeats.

    Crouse, IEEE Transactions on Aerospace and Electronic Systems 52 (2016), as SciPy has it.
    """
    matches = [match for each in candidates for match in each]
    if not matches:
        return [()]
    columns = search.samples(unknowns_of(matches), known)
    search.screened([each[0] for each in candidates if len(each) == 1], columns)
    gaps: dict[Match, Array] = {}
    for run, own in by_run(matches).items():
        solved = Solved(run, own, columns, search.engine)
        gaps |= {
            match: solved.rough_gaps(match) + UNSHOWN * (match.y not in shown) for match in own
        }
    # A panel shows a quantity of a run only once.
    slots = list(dict.fromkeys(map(_slot, matches)))
    costs = np.full((len(gaps[matches[0]]), len(candidates), len(slots)), FORBIDDEN)
    cells = {}
    for row, each in enumerate(candidates):
        for match in each:
            column = slots.index(_slot(match))
            costs[:, row, column] = np.sqrt(gaps[match])  # so that a stray displaces no curve
            cells[row, column] = match
    totals: dict[tuple[Match, ...], float] = {}
    for cost in costs:
        pairs = [cell for cell in zip(*linear_sum_assignment(cost), strict=True) if cell in cells]
        chosen = tuple(cells[cell] for cell in pairs)
        totals[chosen] = min(totals.get(chosen, np.inf), sum(cost[cell] for cell in pairs))
    return sorted(totals, key=totals.__getitem__)


def _slot(match: Match) -> tuple[object, ...]:
    return match.curve.panel_number, *match.subject
