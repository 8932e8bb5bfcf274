"""Figures of kind `trajectories`."""

import pandas as pd

from epirepro.base.errors import InputError, unknown
from epirepro.figures.drawing import Drawing, Request
from epirepro.figures.runs import plotted_table, run_assumptions, solved
from epirepro.papers.figure_spec import Trajectories
from epirepro.papers.paper import figure_runs
from epirepro.plots.default_panels import default_panels
from epirepro.plots.trajectories import Panel, draw_observations, draw_trajectories
from epirepro.plots.translation import translate


def time_series(request: Request, spec: Trajectories) -> Drawing:
    scenarios = figure_runs(request.paper, spec)
    runs = [
        solved(name, scenario, request.config.solver.rtol, spec.peak, spec.limits)
        for name, scenario in scenarios.items()
    ]
    panels = [] if spec.panels else default_panels(runs)
    for panel in spec.panels:
        if missing := [name for name in panel.runs if name not in spec.runs]:
            raise InputError(unknown("run", missing[0], spec.runs))
        chosen = [run for run in runs if scenarios[run.name].name in (panel.runs or spec.runs)]
        known = dict.fromkeys(name for run in chosen for name in run.table.columns[1:])
        if missing := [name for name in (*panel.show, *panel.faint) if name not in known]:
            raise InputError(unknown("state or derived quantity", missing[0], known))
        title = translate(panel.title)
        panels.append(Panel(chosen, panel.show, panel.faint, title, panel.log, panel.until))
    for name in spec.at_peak:
        if not spec.peak or not any(name in panel.show for panel in panels):
            raise InputError(f"'at_peak' needs 'peak', and a panel that shows {name}")
    sheet = draw_trajectories(panels, spec.peak, spec.at_peak)
    table = plotted_table(runs, [name for p in panels for name in (*p.show, *p.faint)])
    for scenario in (request.paper.scenarios[name] for name in spec.runs):
        if observed := scenario.observed:
            data = scenario.observations()
            for axes, shown in zip(sheet.axes, panels, strict=True):
                if observed.of in shown.show:
                    draw_observations(
                        sheet, axes, data["t"], data[observed.of], translate(observed.label)
                    )
            table = pd.concat([table, data.assign(run="observed")], ignore_index=True)
    return Drawing(sheet, table, run_assumptions(request.paper, spec))
