"""Figures of kind `trajectories`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

from pydantic import Field

from epirepro.base.errors import InputError
from epirepro.base.schema import Number, Strict
from epirepro.figures.drawing import Drawing, Request
from epirepro.figures.kind import OfOrbits, require_known
from epirepro.plots.translation import translate

if TYPE_CHECKING:
    from epirepro.papers.paper import Paper


class PanelSpec(Strict):
    show: list[str] = Field(min_length=1, description="States or derived quantities.")
    faint: list[str] = Field([], description="More of them, drawn thin.")
    runs: list[str] = Field([], description="All of the figure's runs if left out.")
    title: str = ""
    log: bool = False
    until: Number | None = Field(None, gt=0, description="Show only the time up to here.")


class Trajectories(OfOrbits):
    """States or derived quantities against time, with any observed values."""

    kind: Literal["trajectories"] = "trajectories"
    panels: list[PanelSpec] = []
    limits: bool = Field(False, description="Dot the equilibrium that each run approaches.")
    peak: str | None = Field(None, description="A quantity whose peak is marked.")
    at_peak: list[str] = Field([], description="Quantities to mark at the moment of that peak.")

    def check(self, paper: Paper) -> None:
        for panel in self.panels:
            require_known("run", panel.runs, self.runs)
            systems = [paper.scenarios[name].model.system for name in panel.runs or self.runs]
            known = dict.fromkeys(
                name for each in systems for name in (*each.states, *each.derived)
            )
            require_known("state or derived quantity", [*panel.show, *panel.faint], known)

    def draw(self, request: Request) -> Drawing:
        import pandas as pd

        from epirepro.figures.runs import plotted_table, run_assumptions, solved
        from epirepro.plots.default_panels import default_panels
        from epirepro.plots.trajectories import Panel, draw_observations, draw_trajectories

        scenarios = self.plotted_runs(request.paper)
        runs = [
            solved(name, scenario, request.config.solver.rtol, self.peak, self.limits)
            for name, scenario in scenarios.items()
        ]
        panels = [] if self.panels else default_panels(runs)
        for panel in self.panels:
            chosen = [run for run in runs if scenarios[run.name].name in (panel.runs or self.runs)]
            title = translate(panel.title)
            panels.append(Panel(chosen, panel.show, panel.faint, title, panel.log, panel.until))
        # `check` cannot see this, since the default panels depend on the solved runs.
        for name in self.at_peak:
            if not self.peak or not any(name in panel.show for panel in panels):
                raise InputError(f"'at_peak' needs 'peak', and a panel that shows {name}")
        sheet = draw_trajectories(panels, self.peak, self.at_peak)
        table = plotted_table(runs, [name for p in panels for name in (*p.show, *p.faint)])
        for scenario in (request.paper.scenarios[name] for name in self.runs):
            if not (observed := scenario.observed):
                continue
            data = scenario.observations()
            label = translate(observed.label)
            for axes, shown in zip(sheet.axes, panels, strict=True):
                if observed.of in shown.show:
                    draw_observations(sheet, axes, data["t"], data[observed.of], label)
            table = pd.concat([table, data.assign(run="observed")], ignore_index=True)
        return Drawing(sheet, table, run_assumptions(request.paper, self), self.notes_on_starts)
