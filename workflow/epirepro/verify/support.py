"""How much a figure's verdicts prove, and which one input would explain those that fail.

Both move one stated input at a time, between a tenth of its value and ten times it.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from epirepro.measures.evaluator import Effort, Evaluator
from epirepro.measures.measurement import Measurement
from epirepro.measures.notation import Scope
from epirepro.measures.scenario_runs import ScenarioRuns
from epirepro.model.formulas.numeric import Array, Indices, names_in
from epirepro.papers.paper import Paper
from epirepro.solve.ensemble import Engine
from epirepro.verify.claims.spec import NUMBERS, ClaimSpec, scenario_of
from epirepro.verify.claims.tolerance import Verdicts, tolerance_of

COLUMNS = ["figure", "scenario", "input", "value", "low", "high"]
# A place is the logarithm of the factor by which an input has moved.
FURTHEST = np.log(10)
OUTWARD = np.log([1.002, 1.01, 1.04, 1.15, 1.5, 2.5, 5, 10])
PARTS, REFINEMENTS = 4, 4
SCANNED, VALLEYS, ZOOMS = 41, 3, 14


@dataclass(frozen=True)
class Trial:
    """Some claims, judged with one input of one scenario moved in each run.

    `which` gives the index of that input. The claims come in stages, the quickest to judge first.
    """

    paper: Paper
    scopes: dict[str, Scope]
    unmoved: dict[str, ScenarioRuns]
    scenario: str
    inputs: list[str]
    stages: list[list[ClaimSpec]]

    def _judged(
        self, claims: list[ClaimSpec], which: Indices, places: Array
    ) -> list[tuple[Verdicts, Measurement]]:
        block = {name: run.copies(len(which)) for name, run in self.unmoved.items()}
        moved, engine = self.paper.scenarios[self.scenario], block[self.scenario].engine
        varied = {
            name: moved.value(name) * np.exp(np.where(which == index, places, 0.0))
            for index, name in enumerate(self.inputs)
        }
        block[self.scenario] = ScenarioRuns(moved, engine, varied)
        return [
            Evaluator(block, self.scopes).verdicts(claim, block[scenario_of(claim, self.paper)])
            for claim in claims
        ]

    def holds_for(self, which: Indices, places: Array) -> Indices:
        """For each row of places, how many hold before the first that fails.

        A place beyond one that has failed is left out of the later stages.
        """
        held = np.ones(places.shape, dtype=bool)
        for claims in self.stages:
            if held.any():
                judged = self._judged(claims, which[held.nonzero()[0]], places[held])
                held[held] = np.all([verdicts == "reproduced" for verdicts, _ in judged], axis=0)
                held = np.logical_and.accumulate(held, axis=1)
        return np.asarray(held.sum(axis=1))

    def misfit(self, which: Indices, places: Array) -> Array:
        """The worst claim's miss, which is one at the edge of what it accepts."""
        claims = [claim for stage in self.stages for claim in stage]
        pairs = zip(claims, self._judged(claims, which, places), strict=True)
        misses = [tolerance_of(claim).misfit(found.values) for claim, (_, found) in pairs]
        return np.asarray(np.nan_to_num(np.max(misses, axis=0), nan=np.inf, posinf=np.inf))


def edges(trial: Trial, which: Indices, tried: Array) -> Array:
    """For each row of places that begins with one that holds, the last before one that fails.

    NaN where none fails.
    """

    def bracket(rows: Indices, places: Array) -> tuple[Array, Array]:
        count = trial.holds_for(which[rows], places[:, 1:])
        padded, own = np.column_stack([places, np.full(len(rows), np.nan)]), np.arange(len(rows))
        return padded[own, count], padded[own, count + 1]

    good, bad = bracket(np.arange(len(which)), tried)
    if not len(rows := np.flatnonzero(np.isfinite(bad))):
        return bad
    for _ in range(REFINEMENTS):
        between = np.linspace(good[rows], bad[rows], PARTS, endpoint=False, axis=1)
        good[rows], nearer = bracket(rows, between)
        bad[rows] = np.where(np.isnan(nearer), bad[rows], nearer)
    return np.where(np.isnan(bad), np.nan, good)


def _both_edges(trial: Trial, which: Indices, middle: Array) -> Array:
    """A row for the lower edges, and one for the upper."""
    steps = np.append(0, OUTWARD)
    if middle.any():  # one end of the range is then further off than the last step
        steps = np.append(steps, 2 * FURTHEST)
    tried = np.vstack([middle[:, None] - steps, middle[:, None] + steps])
    return edges(trial, np.tile(which, 2), tried.clip(-FURTHEST, FURTHEST)).reshape(2, -1)


def _best_fits(trial: Trial) -> tuple[Indices, Array]:
    """The inputs and places at which every claim holds: a scan, then a zoom into its valleys."""
    count, scan = len(trial.inputs), np.linspace(-FURTHEST, FURTHEST, SCANNED)
    misfits = trial.misfit(np.arange(count).repeat(SCANNED), np.tile(scan, count))
    padded = np.pad(misfits.reshape(count, -1), ((0, 0), (1, 1)), constant_values=np.inf)
    here = padded[:, 1:-1]
    depths = np.where((here <= padded[:, :-2]) & (here < padded[:, 2:]), here, np.inf)
    deepest = np.argsort(depths, axis=1, kind="stable")[:, :VALLEYS]
    which, valley = np.nonzero(np.isfinite(np.take_along_axis(depths, deepest, axis=1)))
    places, best = scan[deepest[which, valley]], depths[which, deepest[which, valley]]
    width, open_ = scan[1] - scan[0], best > 1
    for _ in range(ZOOMS):
        if not len(rows := np.flatnonzero(open_)):
            break
        tried = (places[rows, None] + width * np.linspace(-1, 1, 9)).clip(-FURTHEST, FURTHEST)
        misfits = trial.misfit(which[rows].repeat(9), tried.ravel()).reshape(tried.shape)
        places[rows] = tried[np.arange(len(rows)), misfits.argmin(axis=1)]
        best[rows], width = misfits.min(axis=1), width / 4
        # A valley whose floor is well above its own walls' height cannot reach one.
        with np.errstate(invalid="ignore"):
            open_[rows] = (best[rows] > 1) & (misfits.max(axis=1) - best[rows] > best[rows] - 1)
    return which[best <= 1], places[best <= 1]


@dataclass(frozen=True)
class Evidence:
    """For each claim, `verdicts` holds its verdict, and `evaluators` what judging it took."""

    paper: Paper
    scopes: dict[str, Scope]
    engine: Engine
    claims: dict[str, ClaimSpec]
    verdicts: dict[str, str]
    evaluators: dict[str, Evaluator]

    @cached_property
    def used(self) -> dict[str, set[tuple[str, str]]]:
        return {name: evaluator.used for name, evaluator in self.evaluators.items()}

    @cached_property
    def _unmoved(self) -> dict[str, ScenarioRuns]:
        return {key: ScenarioRuns(each, self.engine) for key, each in self.paper.scenarios.items()}

    def _of_figures(self, kinds: tuple[str, ...]) -> dict[str, list[str]]:
        names = {figure: list[str]() for figure in self.paper.spec.figures}
        for name, claim in self.claims.items():
            if claim.figure in names and claim.category in kinds:
                names[claim.figure].append(name)
        return {figure: own for figure, own in names.items() if own}

    def _stated(self, key: str) -> list[str]:
        """A zero cannot be moved by a factor, and a formula follows the inputs that it names."""
        scenario = self.paper.scenarios[key]
        free = (name for name, formula in scenario.model.inputs.items() if not names_in(formula))
        return [name for name in free if name not in scenario.assumed and scenario.value(name)]

    def _trial(self, scenario: str, inputs: list[str], claims: list[str]) -> Trial:
        stages = [
            stage
            for effort in Effort
            if (stage := [self.claims[n] for n in claims if self.evaluators[n].effort is effort])
        ]
        return Trial(self.paper, self.scopes, self._unmoved, scenario, inputs, stages)

    def _row(self, figure: str, key: str, name: str, places: Any) -> dict[str, Any]:
        scenario = self.paper.scenarios[key]
        value = scenario.value(name)
        ends = [None if np.isnan(x) else float(f"{value * np.exp(x):.8g}") for x in places]
        cells = [figure, key, scenario.shown(name), value, *(ends if value > 0 else ends[::-1])]
        return dict(zip(COLUMNS, cells, strict=True))

    def support(self) -> list[dict[str, Any]]:
        rows = []
        for figure, names in self._of_figures((*NUMBERS, "condition")).items():
            held = [name for name in names if self.verdicts[name] == "reproduced"]
            keys = [scenario_of(self.claims[name], self.paper) for name in names]
            keys += [key for name in names for key, _ in sorted(self.used[name])]
            for key in dict.fromkeys(keys):
                found = self._supported(key, held)
                for name in self._stated(key):
                    rows.append(self._row(figure, key, name, found.get(name, [np.nan] * 2)))
        return rows

    def _supported(self, key: str, held: list[str]) -> dict[str, Array]:
        claims = [name for name in held if any(used == key for used, _ in self.used[name])]
        inputs = [x for x in self._stated(key) if any((key, x) in self.used[n] for n in claims)]
        if not inputs:
            return {}
        # A fit takes as long as hundreds of runs, so it is tried only at the others' edges.
        slow = [n for n in claims if self.evaluators[n].effort is Effort.FIT]
        which, found = np.arange(len(inputs)), np.full((2, len(inputs)), np.nan)
        if quick := [name for name in claims if name not in slow]:
            found = _both_edges(self._trial(key, inputs, quick), which, np.zeros(len(which)))
        if slow:
            ends = np.where(np.isnan(found), [[-FURTHEST], [FURTHEST]], found).ravel()
            tried = np.column_stack([np.zeros_like(ends), ends])
            nearer = edges(self._trial(key, inputs, slow), np.tile(which, 2), tried)
            found = np.where(np.isnan(nearer), found.ravel(), nearer).reshape(2, -1)
        return dict(zip(inputs, found.T, strict=True))

    def suspects(self) -> list[dict[str, Any]]:
        rows = []
        for figure, names in self._of_figures(NUMBERS).items():
            failing = [self.used[name] for name in names if self.verdicts[name] != "reproduced"]
            shared = set.intersection(*failing) if failing else set()
            for key in self.paper.scenarios:
                if inputs := [name for name in self._stated(key) if (key, name) in shared]:
                    found = self._suspected(self._trial(key, inputs, names))
                    rows += [self._row(figure, key, name, ends) for name, ends in found]
        return rows

    def _suspected(self, trial: Trial) -> list[tuple[str, Array]]:
        which, places = _best_fits(trial)
        found: list[tuple[str, Array]] = []
        ranges = _both_edges(trial, which, places).T if len(which) else np.empty((0, 2))
        for index, place, ends in zip(which, places, ranges, strict=True):
            name = trial.inputs[index]
            if not any(n == name and not (place < e[0] or place > e[1]) for n, e in found):
                found.append((name, ends))
        return found
