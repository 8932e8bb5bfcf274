"""What each printed curve may show, by the user's corrections and the printed labels."""

from dataclasses import dataclass
from functools import cached_property

from epirepro.figures.kind import CurveMatch, OfOrbits
from epirepro.figures.kinds.phase_plane import PhasePlane
from epirepro.figures.kinds.trajectories import Trajectories
from epirepro.model.formulas.expressions import TIME
from epirepro.model.model import Model
from epirepro.papers.paper import Paper
from epirepro.plots.translation import read_glossary
from epirepro.verify.printed.curves import Curve, Match
from epirepro.verify.printed.labels import (
    Vocabulary,
    names_data,
    names_parts,
    names_time,
    quantities_of,
)
from epirepro.verify.printed.unknowns import Run, assumed_run, unknown_input

LONGEST_AXIS = 100  # times our longest horizon: a longer axis is hardly one of the run's time
SHORTEST_WORD = 3  # letters: a shorter label that names nothing may be a misread symbol


@dataclass(frozen=True)
class Candidates:
    """The matches that a curve's labels allow, or why there are none.

    With a `doubt`, a curve that fits none of them accuses nobody. A `slight` one is only a want of
    labels, which the shapes can make up for.
    """

    matches: list[Match]
    refusal: str = ""
    doubt: str = ""
    slight: bool = False


@dataclass(frozen=True)
class OurFigure:
    """One of our figures of runs, and the curves of its print."""

    paper: Paper
    spec: OfOrbits
    curves: list[Curve]

    @cached_property
    def runs(self) -> list[Run]:
        starts = self.spec.starts
        if starts and not starts.assumed:
            given = {name for start in starts.at for name in start}
            plotted = self.spec.plotted_runs(self.paper)
            return [assumed_run(name, scenario, given) for name, scenario in plotted.items()]
        return [assumed_run(name, self.paper.scenarios[name]) for name in self.spec.runs]

    @cached_property
    def shown(self) -> set[str]:
        """The quantities that our own figure draws."""
        if isinstance(self.spec, PhasePlane):
            return set(self.spec.axes)
        if isinstance(self.spec, Trajectories) and self.spec.panels:
            return {name for panel in self.spec.panels for name in (*panel.show, *panel.faint)}
        return {state for run in self.runs for state in run.scenario.model.states}

    @cached_property
    def _vocabulary(self) -> Vocabulary:
        scenarios = [self.paper.scenarios[name] for name in self.spec.runs]
        return Vocabulary(scenarios, read_glossary("pt", self.paper.folder) or {})

    def correction(self, curve: Curve) -> CurveMatch:
        corrections = (each for each in self.spec.printed.curves if corrects(each, curve))
        return next(corrections, CurveMatch(curve=curve.name))

    def named_runs(self, curve: Curve) -> frozenset[str]:
        if run := self.correction(curve).run:
            return frozenset([run])
        texts = (curve.printed.legend, curve.panel.title, curve.panel.y.label)
        return next(filter(None, (self._vocabulary.read(x).runs for x in texts)), frozenset())

    def candidates(self, curve: Curve, *, by_labels: bool = True) -> Candidates:
        correction = self.correction(curve)
        legend = self._vocabulary.read(curve.printed.legend)
        own_names = {correction.shows} if correction.shows else set(legend.quantities)
        if correction.skip:
            return Candidates([], "it is skipped in paper.yaml")
        if not own_names and not self.named_runs(curve) and names_data(curve.printed.legend):
            return Candidates([], "its legend says that it shows data")
        if curve.is_upright or (curve.is_level and not own_names):
            return Candidates([], "it is a straight line, and no label names its quantity")
        names = own_names or set(self._vocabulary.read(curve.panel.y.label).quantities)
        title = self._vocabulary.read(curve.panel.title).quantities
        ups = (names or set(title)) if by_labels or correction.shows else set()
        runs = self.named_runs(curve) if by_labels or correction.run else frozenset()
        matches = [
            Match(curve, run, x, y)
            for run in self._runs_of(curve)
            if not runs or run.scenario.name in runs
            for x, y in self._planes(curve, run, ups)
        ]
        if not matches:
            return Candidates([], "its axes are those of none of the figure's runs")
        if by_labels and not correction.run:
            matches = [match for match in matches if match.run.scenario.name not in legend.denied]
        if not matches:
            return Candidates([], "its legend names the opposite of the run that our figure has")
        matches = [match for match in matches if not _is_in_other_parts(match)]
        if not matches:
            return Candidates([], "its axis is in other units than the model, such as per cent")
        is_corrected = bool(correction.shows or correction.run)
        if legend.foreign and not is_corrected:
            # A legend with a number in it may well name a run that our figure lacks.
            slight = not any(map(str.isdigit, curve.name))
            return Candidates(matches, doubt="its legend is no name that we know", slight=slight)
        if len(ups) != 1:
            label = curve.panel.y.label
            is_other = len(label) >= SHORTEST_WORD and self._vocabulary.read(label).foreign
            is_alone = len(curve.panel.curves) == 1
            slight = not (is_other and is_alone)
            return Candidates(matches, doubt="no label names its quantity", slight=slight)
        if not self._across(curve) and (curve.panel.x.label or matches[0].is_orbit):
            return Candidates(matches, doubt="no label names its x axis", slight=True)
        return Candidates(matches)

    def _across(self, curve: Curve) -> set[str]:
        """What the x axis is said to show."""
        if against := self.correction(curve).against:
            return {against}
        label = curve.panel.x.label
        named = set(self._vocabulary.read(label).quantities)
        return {TIME.name} if label == TIME.name or (names_time(label) and not named) else named

    def _planes(self, curve: Curve, run: Run, ups: set[str]) -> list[tuple[str, str]]:
        """The pairs of quantities that the axes may show."""
        quantities = quantities_of(run.scenario.model.system)
        plane = set(self.spec.axes) if isinstance(self.spec, PhasePlane) else set()
        acrosses = self._across(curve) or plane or {TIME.name}
        if not ups:
            ups = plane if acrosses <= plane else set(quantities)
        plausible = run.scenario.horizon.range or [run.scenario.until]
        if not 0 < curve.printed.points[0].max() <= LONGEST_AXIS * max(plausible):
            acrosses = acrosses - {TIME.name}
        xs = [x for x in (TIME.name, *quantities) if x in acrosses]
        return [(x, y) for x in xs for y in quantities if y in ups and y != x]

    def _runs_of(self, curve: Curve) -> list[Run]:
        """Where the paper does not list its many starts, each curve has a run of its own."""
        owner = f"{curve.figure} {self.curves.index(curve)}"
        runs = []
        for run in self.runs:
            model = run.scenario.model
            ranges = self._ranges_of_starts(curve, run)
            own = [unknown_input(model, name, owner, ends) for name, ends in ranges.items()]
            if own:
                run = Run(owner, run.scenario, run.with_unknowns(own).unknowns, own_start=True)
            runs.append(run)
        return runs

    def _ranges_of_starts(self, curve: Curve, run: Run) -> dict[str, tuple[float, float]]:
        model = run.scenario.model
        assumed = {each.name: each.plausible for each in run.unknowns if each.name in model.states}
        starts = self.spec.starts
        if not starts:
            lines = [each for each in self.curves if each.panel is curve.panel]
            orbits = [each for each in lines if not (each.is_level or each.is_upright)]
            is_portrait = isinstance(self.spec, PhasePlane) and len(orbits) > len(self.runs)
            return assumed if is_portrait else {}
        if not starts.assumed:
            return {}
        for name in dict.fromkeys(name for start in starts.at for name in start):
            values = [0.0, *(each.values[name] for each in self._started[run.name])]
            assumed[name] = (min(values), max(values) or 1.0)
        return assumed

    @cached_property
    def _started(self) -> dict[str, list[Model]]:
        """By run, its model at each of our own starts."""
        plotted = self.spec.plotted_runs(self.paper).values()
        return {run: [x.model for x in plotted if x.name == run] for run in self.spec.runs}


def _is_in_other_parts(match: Match) -> bool:
    """Whether an axis is in per cent or the like, and the model does not say that it is too."""
    system = match.run.scenario.model.system
    panel = match.curve.panel
    return any(
        names_parts(axis.label)
        and not names_parts(f"{system.label(name)}, {system.appearance.state_unit}")
        for axis, name in ((panel.x, match.x), (panel.y, match.y))
    )


def corrects(correction: CurveMatch, curve: Curve) -> bool:
    return correction.curve == curve.name and correction.panel in (None, curve.panel_number)
