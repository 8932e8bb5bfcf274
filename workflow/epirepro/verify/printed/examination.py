"""One printed figure: its best fit and, where that fails, whether we may say so."""

from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from epirepro.analysis.polylines import distances_to_line
from epirepro.base.numbers import readable
from epirepro.solve.ensemble import Engine
from epirepro.verify.printed.assignment import assigned
from epirepro.verify.printed.candidates import Candidates, OurFigure
from epirepro.verify.printed.curves import Curve, Match, by_run, with_runs
from epirepro.verify.printed.distances import Fit, Outcome, joined, measured, unknowns_of
from epirepro.verify.printed.misprints import Suspect, suspects_of
from epirepro.verify.printed.plausibility import confined, implausible, plausible_fit
from epirepro.verify.printed.search import Search, linked
from epirepro.verify.printed.units import fits_in_other_units
from epirepro.verify.printed.unknowns import Run, Unknown

STRAY_POINTS = 0.03  # of a curve in an image: so few may be a marker or a letter that it touches
CHECKED_POINTS = 200
OTHER_UNITS = "it fits if the printed axes have other units than the model"


@dataclass(frozen=True)
class Finding:
    """A figure's fit. `unanswered` has the reason for each curve that gets no verdict."""

    fit: Fit
    unanswered: dict[Curve, str] = field(default_factory=dict)
    suspects: list[Suspect] = field(default_factory=list)
    tried: list[Curve] = field(default_factory=list)  # those that were set against one of ours


@dataclass(frozen=True)
class Examination:
    """`doubt` is one that falls on the whole figure, and `second` the solver that must agree."""

    figure: OurFigure
    search: Search
    second: Engine
    doubt: str = ""
    is_whole: bool = True  # whether every plot of the print was read

    def finding(self) -> Finding:
        fit = self._hardest(self._assigned(self._candidates))
        unanswered = {
            curve: each.refusal or "other curves of its panel are nearer to all that it could show"
            for curve, each in self._candidates.items()
            if curve not in (match.curve for match in fit.matches)
        }
        tried = [match.curve for match in fit.matches]
        doubts = {match.curve: self._doubt(match, fit) for match in fit.matches}
        suspects = suspects_of(fit, self.search) if fit.far else []
        if suspects:
            doubts = {curve: doubt for curve, doubt in doubts.items() if not doubt[1]}
        reasons = {curve: doubt for curve, (doubt, _) in doubts.items() if doubt}
        sure = self._without_strays(fit, reasons)
        if len(sure.matches) < len(fit.matches):
            for match in set(fit.matches).difference(sure.matches):
                unanswered[match.curve] = f"it fits none of our curves, and {reasons[match.curve]}"
            fit = self._hardest(sure)
            suspects = suspects_of(fit, self.search) if fit.far else []
        if fit.far:
            excuse = self._excuse(fit, suspects)
            for outcome in fit.far:
                curve = outcome.match.curve
                if reason := excuse or reasons.get(curve) or self._own_excuse(outcome, fit):
                    unanswered[curve] = reason
        parts = []
        for group in linked(fit.matches):
            part, beyond = self._within_ranges(fit.of(group))
            parts.append(part)
            unanswered |= beyond
        return Finding(joined(parts), unanswered, suspects, tried)

    def _within_ranges(self, fit: Fit) -> tuple[Fit, dict[Curve, str]]:
        """The fit to keep, and a reason for each curve that agrees only beyond the ranges."""
        near = [outcome.match for outcome in fit.outcomes if not outcome.is_far]
        if not near or not implausible(fit):
            return fit, {}
        agreeing = fit.of(near)
        plausible = plausible_fit(agreeing, self.search)
        if plausible.rank[:2] <= agreeing.rank[:2]:
            return fit if fit.far else plausible, {}
        needs = " and ".join(
            f"{each.name} = {readable(fit.values[each], 3)} (plausible from "
            f"{readable(each.plausible[0])} to {readable(each.plausible[1])})"
            for each in implausible(agreeing)
        )
        sentences = [f"it fits only with an assumed input outside its range: {needs}."]
        if not fit.far:
            sentences += self._explanations(plausible)
        return fit, dict.fromkeys((match.curve for match in near), " ".join(sentences))

    def _explanations(self, plausible: Fit) -> list[str]:
        """What else would make the curves fit, with the assumed inputs in their ranges."""
        fit = measured(confined(plausible.matches), plausible.values, self.search.engine)
        if fits_in_other_units(fit, self.search, only_likely=True):
            return [f"Within the ranges, {OTHER_UNITS}."]
        return [suspect.sentence for suspect in suspects_of(fit, self.search)]

    @cached_property
    def _candidates(self) -> dict[Curve, Candidates]:
        return {curve: self.figure.candidates(curve) for curve in self.figure.curves}

    def _assigned(self, candidates: dict[Curve, Candidates]) -> Fit:
        options = [each.matches for each in candidates.values() if each.matches]
        fit = assigned(options, self.figure.shown, self.search)
        if usurpers := self._usurpers(fit):
            kept = ([m for m in each if m.run.scenario.name not in usurpers] for each in options)
            return assigned([each for each in kept if each], self.figure.shown, self.search)
        return fit

    def _usurpers(self, fit: Fit) -> set[str]:
        """Runs that assume what another of the figure states, and took the place of that run.

        Such a run is our own inference. To let it stand in would move a stated input.
        """
        paper = self.figure.paper
        matched = {match.run.scenario.name for match in fit.matches}
        named = {run for curve in self.figure.curves for run in self.figure.named_runs(curve)}
        usurpers = set()
        for name in matched - named:
            entry = paper.spec.scenarios[name]
            if entry.like not in self.figure.spec.runs or entry.like in matched:
                continue
            stated = set(entry.set) - set(paper.scenarios[entry.like].assumed)
            only_assumes = all(each.assumed for each in entry.set.values())
            if stated and only_assumes and not (entry.events or entry.model):
                usurpers.add(name)
        return usurpers

    def _hardest(self, fit: Fit) -> Fit:
        """Each group of curves that is off, after every way of fitting it."""
        return joined([self._improved(fit.of(group)) for group in linked(fit.matches)])

    def _improved(self, fit: Fit) -> Fit:
        search = self.search
        for attempt in (self._with_starts_refitted, self._widely, self._apart):
            if fit.off and fit.values:
                fit = min(fit, attempt(fit), key=lambda each: each.rank)
        if fit.off and fit.values:
            # It spreads the gap over all the curves, so it is kept only for a better verdict.
            even = search.refined(fit.matches, fit.values, minimax=True)
            return min(fit, even, key=lambda each: each.rank[:2])
        return fit

    def _widely(self, fit: Fit) -> Fit:
        return self.search.best(fit.matches, fit.values, wide=True)

    def _with_starts_refitted(self, fit: Fit) -> Fit:
        """One sample seldom suits many starts at once, so each is searched alone."""
        lone = [outcome.match for outcome in fit.off if outcome.match.run.own_start]
        shared = _shared(fit.matches)
        if not lone or not shared:
            return fit
        starts = self.search.best(lone, fit.values, shared)
        return self.search.refined(fit.matches, fit.values | starts.values)

    def _apart(self, fit: Fit) -> Fit:
        """With no input shared between scenarios, if only that reproduces them."""
        if len({match.run.scenario.name for match in fit.matches}) == 1:
            return fit

        def alone(run: Run) -> Run:
            owner = f"{fit.matches[0].curve.figure} {run.scenario.name}"
            shared = set(run.unknowns).intersection(_shared(fit.matches))
            return run.with_unknowns(replace(unknown, owner=owner) for unknown in shared)

        apart = self._hardest(self.search.best(with_runs(fit.matches, alone), fit.values))
        return apart if len(apart.off) < len(fit.off) or not apart.far else fit

    def _doubt(self, match: Match, fit: Fit) -> tuple[str, bool]:
        """Why a match is in doubt, and whether a misprint that explains it would settle that."""
        curve = match.curve
        if self.doubt:
            return self.doubt, False
        matched = [each.curve for each in fit.matches]
        for other, each in self._candidates.items():
            is_left = other.panel is curve.panel and other not in matched
            if is_left and match.subject in (rival.subject for rival in each.matches):
                return "its panel has more curves than our figure has runs", False
        candidates = self._candidates[curve]
        is_run_unsure = len({each.run.scenario.name for each in candidates.matches}) > 1
        if is_run_unsure and not self.is_whole:
            return "no label names its run, and part of the figure was not read", False
        if candidates.doubt:
            # Free inputs and a misprint together could bend one of our curves to any one line.
            is_telling = len(fit.matches) > 1 or not fit.values
            is_ours = match.y in self.figure.shown
            return candidates.doubt, candidates.slight and is_telling and is_ours
        if sum(each.subject == match.subject for each in fit.matches) > 1:
            return "another panel shows the same quantity, perhaps of another run", True
        return "", True

    def _without_strays(self, fit: Fit, doubts: dict[Curve, str]) -> Fit:
        """Doubtful curves that are far off leave the fit, the furthest first."""
        count = len(fit.matches)
        while strays := [outcome for outcome in fit.far if outcome.match.curve in doubts]:
            stray = max(strays, key=lambda outcome: outcome.distance).match
            parts = []
            for group in linked(fit.matches):
                rest = [match for match in group if match is not stray]
                is_moved = len(rest) < len(group) and not stray.run.own_start
                parts.append(self.search.refined(rest, fit.values) if is_moved else fit.of(rest))
            fit = joined(parts)
        if fit.values and 2 * len(fit.matches) < count:
            # The few that are left may fit only because the inputs are free.
            return fit.of([match for match in fit.matches if match.curve not in doubts])
        return fit

    def _excuse(self, fit: Fit, suspects: list[Suspect]) -> str:
        """Another reading of the figure under which it is right, if there is one."""
        if self._fits_unlabelled(fit):
            return "the curves fit only if their labels are exchanged or misread"
        if self._fits_with_totals_kept(fit):
            return "it fits only if a stated start makes room for an assumed one"
        if fits_in_other_units(fit, self.search, only_likely=bool(suspects)):
            return OTHER_UNITS
        return ""

    def _fits_unlabelled(self, fit: Fit) -> bool:
        if any(match.run.own_start for match in fit.matches):
            return False
        curves = [match.curve for match in fit.matches]
        by_shape = {curve: self.figure.candidates(curve, by_labels=False) for curve in curves}
        other = self._assigned(by_shape)
        return len(other.matches) == len(curves) and not other.far

    def _fits_with_totals_kept(self, fit: Fit) -> bool:
        matches = with_runs(fit.matches, lambda run: replace(run, keeps_totals=True))
        columns = self.search.samples(unknowns_of(matches), {})
        runs = [run for run in by_run(matches) if run.unknowns]
        if all(len(run.varied(columns)) == len(run.unknowns) for run in runs):
            return False
        return not self.search.best(matches, fit.values).far

    def _own_excuse(self, outcome: Outcome, fit: Fit) -> str:
        match = outcome.match
        curve = match.curve
        if not np.isfinite(outcome.distance):
            return "our run cannot be solved as far as the curve goes"
        if curve.panel.resolution:
            points = curve.shares[:, :: 1 + curve.shares.shape[1] // CHECKED_POINTS]
            gaps = distances_to_line(points, curve.in_shares(outcome.line))
            if (gaps > curve.tolerance).mean() < STRAY_POINTS:
                return "only a few points are off, and the image may have been misread there"
        is_one_of_many = match.run.own_start and _shared(fit.matches)
        if is_one_of_many and not self.search.best([match], fit.values).far:
            return "it fits alone, but we found no inputs that fit all the starts at once"
        (again,) = measured([match], fit.values, self.second).outcomes
        if not again.is_far or not np.isfinite(again.distance):
            return "the second solver does not confirm the distance"
        return ""


def _shared(matches: list[Match]) -> list[Unknown]:
    """The unknowns of more than one run."""
    counts = Counter(unknown for run in by_run(matches) for unknown in run.unknowns)
    return [unknown for unknown, count in counts.items() if count > 1]
