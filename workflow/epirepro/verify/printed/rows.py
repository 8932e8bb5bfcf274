"""A figure's finding, as rows of the tables and as the record of its panels."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import cast

import numpy as np

from epirepro.base.numbers import readable, significant
from epirepro.model.formulas.numeric import Array
from epirepro.papers.scenario import Scenario
from epirepro.papers.spec import HORIZON
from epirepro.solve.ensemble import Engine
from epirepro.tracing.printed import Panel, PrintedFigure
from epirepro.verify.claims.tolerance import APPROXIMATE, CONTRADICTED, NOT_EVALUATED, REPRODUCED
from epirepro.verify.printed import records
from epirepro.verify.printed.curves import Curve, Match, by_run
from epirepro.verify.printed.distances import Estimate, Outcome
from epirepro.verify.printed.estimates import (
    orbits_horizon,
    printed_horizon,
    printed_start,
    rounded,
)
from epirepro.verify.printed.examination import Finding
from epirepro.verify.printed.unknowns import Unknown, one_column
from epirepro.verify.records import InputRange

WORST_FIRST = (CONTRADICTED, APPROXIMATE, REPRODUCED)
DIGITS = 6  # of a recorded point: far finer than any print
DISTANCE_DECIMALS = 5


@dataclass(frozen=True)
class Comparison:
    """One of our figures against its print. `estimates` has the unknowns that it determines."""

    name: str
    printed: PrintedFigure
    curves: list[Curve]
    unread: list[tuple[int, str]]  # a panel's number, and what was not read in it
    finding: Finding
    estimates: dict[Unknown, Estimate]

    @cached_property
    def _outcomes(self) -> dict[Curve, Outcome]:
        return {outcome.match.curve: outcome for outcome in self.finding.fit.outcomes}

    def verdict(self, curve: Curve) -> str:
        if curve in self.finding.unanswered or self._outcomes[curve].omission:
            return NOT_EVALUATED
        outcome = self._outcomes[curve]
        return CONTRADICTED if outcome.is_far else APPROXIMATE if outcome.is_off else REPRODUCED

    def printed_rows(self) -> list[records.PrintedRow]:
        rows = [self._empty_row(panel, "", reason) for panel, reason in self.unread]
        for curve in self.curves:
            row = self._empty_row(curve.panel_number, curve.name, self._note(curve))
            if outcome := self._outcomes.get(curve):
                row["quantity"] = outcome.match.y
                row["scenario"] = outcome.match.run.scenario.name
                row["verdict"] = self.verdict(curve)
                if np.isfinite(outcome.distance):
                    row["distance"] = round(outcome.distance, DISTANCE_DECIMALS)
            rows.append(row)
        return sorted(rows, key=lambda row: (row["panel"], not row["curve"]))

    def inferred_rows(self, engine: Engine) -> list[records.InferredRow]:
        answered = [curve for curve in self.curves if self.verdict(curve) != NOT_EVALUATED]
        matches = [self._outcomes[curve].match for curve in answered]
        rows = []
        for name in dict.fromkeys(match.run.scenario.name for match in matches):
            own = [match for match in matches if match.run.scenario.name == name]
            scenario = own[0].run.scenario
            found = self._inputs(own)
            if HORIZON in scenario.assumed and (horizon := self._horizon(own, engine)):
                found.append((HORIZON, horizon))
            rows += [self._inferred_row(scenario, *each) for each in found]
        return rows

    def suspect_rows(self) -> list[InputRange]:
        if CONTRADICTED not in map(self.verdict, self.curves):
            return []
        return [
            InputRange(
                figure=self.name,
                scenario=scenario.name,
                input=scenario.shown(suspect.name),
                value=scenario.value(suspect.name),
                low=rounded(suspect.estimate).low,
                high=rounded(suspect.estimate).high,
            )
            for suspect in self.finding.suspects
            for scenario in suspect.scenarios
        ]

    def record(self) -> records.FigureRecord:
        verdicts = set(map(self.verdict, self.curves))
        numbers = dict.fromkeys(curve.panel_number for curve in self.curves)
        return records.FigureRecord(
            figure=self.name,
            number=self.printed.number,
            caption=self.printed.caption,
            page=self.printed.page,
            box=list(map(float, self.printed.box)),
            verdict=next((each for each in WORST_FIRST if each in verdicts), NOT_EVALUATED),
            free=list(dict.fromkeys(unknown.name for unknown in self.finding.fit.values)),
            panels=[self._panel_record(number) for number in numbers],
        )

    def _inputs(self, matches: list[Match]) -> list[tuple[str, Estimate]]:
        """What was fitted or, in a run that does not fit, the starts that the print shows."""
        found: dict[Unknown, Estimate] = {}
        for run, own in by_run(matches).items():
            read = {match.y: printed_start(match) for match in own if not run.own_start}
            is_off = any(self._outcomes[match.curve].is_off for match in own)
            for unknown in run.unknowns:
                if estimate := read.get(unknown.name) if is_off else self.estimates.get(unknown):
                    found[unknown] = estimate
        return [(unknown.name, estimate) for unknown, estimate in found.items()]

    def _horizon(self, matches: list[Match], engine: Engine) -> Estimate | None:
        if not all(match.is_orbit for match in matches):
            return printed_horizon(matches)
        fit = self.finding.fit.of(matches)
        # An orbit's times follow from its rates, so those must be known.
        parameters = matches[0].run.scenario.model.system.parameters
        if fit.off or any(x.name in parameters and x not in self.estimates for x in fit.values):
            return None
        return orbits_horizon(fit, engine)

    def _note(self, curve: Curve) -> str:
        if reason := self.finding.unanswered.get(curve) or self._outcomes[curve].omission:
            return f"{reason[0].upper()}{reason[1:].rstrip('.')}."
        outcome = self._outcomes[curve]
        match = outcome.match
        sentences = [f"It shows {match.y} against {match.x}."] if match.is_orbit else []
        if match.run.own_start and not outcome.is_off:
            states = match.run.scenario.model.states
            known = (x for x in match.run.unknowns if x.name in states and x in self.estimates)
            starts = [f"{x.name}(0) = {readable(rounded(self.estimates[x]).value)}" for x in known]
            if starts:
                sentences.append(f"It starts at {' and '.join(starts)}.")
        if count := len(match.run.unknowns):
            inputs = "input" if count == 1 else "inputs"
            sentences.append(f"The fit was free to move {count} assumed {inputs}.")
        if outcome.is_far and count:
            sentences.append("No admissible values fit all the curves of the run.")
        if outcome.is_far:
            sentences += [suspect.sentence for suspect in self.finding.suspects]
        return " ".join(sentences)

    def _empty_row(self, panel: int, curve: str, note: str) -> records.PrintedRow:
        return records.PrintedRow(
            figure=self.name,
            panel=panel,
            curve=curve,
            quantity="",
            scenario="",
            distance=None,
            verdict=NOT_EVALUATED,
            note=note,
        )

    def _inferred_row(self, scenario: Scenario, name: str, found: Estimate) -> records.InferredRow:
        value, low, high = rounded(found)
        return records.InferredRow(
            figure=self.name,
            scenario=scenario.name,
            input=name,
            assumed=scenario.value(name),
            inferred=value,
            low=low,
            high=high,
        )

    def _panel_record(self, number: int) -> records.PanelRecord:
        curves = [curve for curve in self.curves if curve.panel_number == number]
        panel: Panel = curves[0].panel
        return records.PanelRecord(
            number=number,
            frame=list(map(float, panel.frame)),
            x=cast(records.AxisRecord, asdict(panel.x)),
            y=cast(records.AxisRecord, asdict(panel.y)),
            title=panel.title,
            curves=list(map(self._curve_record, curves)),
        )

    def _curve_record(self, curve: Curve) -> records.CurveRecord:
        record = records.CurveRecord(
            name=curve.name,
            colour=curve.printed.colour,
            printed=_listed(curve.printed.points),
            ours=[[], []],
            x="",
            y="",
            scenario="",
            inputs={},
            verdict=self.verdict(curve),
        )
        outcome = self._outcomes.get(curve)
        if outcome and outcome.line.size:
            match = outcome.match
            record["ours"] = _listed(outcome.line)
            record["x"], record["y"] = match.x, match.y
            record["scenario"] = match.run.scenario.name
            varied = match.run.varied(one_column(self.finding.fit.values))
            record["inputs"] = {name: float(column[0]) for name, column in varied.items()}
            record["inputs"][HORIZON] = float(outcome.times[-1])
        return record


def _listed(points: Array) -> list[list[float]]:
    finite = points[:, np.isfinite(points).all(axis=0)]
    return [[significant(value, DIGITS) for value in row] for row in finite]
