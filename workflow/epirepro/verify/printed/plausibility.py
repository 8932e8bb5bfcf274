"""Whether a fit keeps to the plausible ranges. One beyond them only spares a curve."""

from dataclasses import replace

from epirepro.model.formulas.numeric import names_in
from epirepro.verify.printed.curves import Match, with_runs
from epirepro.verify.printed.distances import Fit, measured, unknowns_of
from epirepro.verify.printed.search import Search
from epirepro.verify.printed.unknowns import Run, Unknown


def implausible(fit: Fit) -> list[Unknown]:
    """The fitted inputs that lie outside their ranges."""
    return [
        unknown
        for unknown in _bound(fit.matches)
        if not unknown.plausible[0] <= fit.values[unknown] <= unknown.plausible[1]
    ]


def confined(matches: list[Match]) -> list[Match]:
    """The same matches, with unknowns that no search can take out of their ranges."""
    limited = {each: replace(each, limits=each.plausible) for each in _bound(matches)}

    def within(run: Run) -> Run:
        return run.with_unknowns(limited[each] for each in run.unknowns if each in limited)

    return with_runs(matches, within)


def plausible_fit(fit: Fit, search: Search) -> Fit:
    """The best fit within the ranges. An input that the print leaves free may have only drifted."""
    if not implausible(fit):
        return fit
    matches = confined(fit.matches)
    best = search.refined(matches, fit.values)
    if best.rank[:2] > fit.rank[:2]:
        best = min(best, search.best(matches, best.values), key=lambda each: each.rank)
    if best.rank[:2] > fit.rank[:2]:
        even = search.refined(matches, best.values, minimax=True)
        best = min(best, even, key=lambda each: each.rank[:2])
    return measured(fit.matches, best.values, search.engine)


def _bound(matches: list[Match]) -> list[Unknown]:
    """All the unknowns but the starts that are read off the print."""
    read = {each for match in matches for each in match.run.unknowns if _is_read(each, match)}
    return [unknown for unknown in unknowns_of(matches) if unknown not in read]


def _is_read(unknown: Unknown, match: Match) -> bool:
    system = match.run.scenario.model.system
    if unknown.name not in system.states:
        return False
    shown = {name for axis in (match.x, match.y) for name in names_in(system.names[axis])}
    # The range of one of many starts is only that of our own choice of them.
    return match.run.own_start or (unknown.name in shown and any(match.starts()))
