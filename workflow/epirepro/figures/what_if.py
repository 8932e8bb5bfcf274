"""A figure's runs with some inputs changed or events added, against the original runs."""

from dataclasses import replace

import pandas as pd

from epirepro.base.config import WhatIf
from epirepro.base.layout import CONFIG
from epirepro.base.yaml_file import Document
from epirepro.figures.drawing import Drawing, assumptions, input_name
from epirepro.figures.runs import plotted_table, solved
from epirepro.figures.summary_tables import result_tables
from epirepro.papers.figure_spec import Trajectories
from epirepro.papers.paper import Paper
from epirepro.plots.default_panels import MOST_STATES, default_panels
from epirepro.plots.trajectories import Panel, draw_trajectories
from epirepro.plots.translation import number, translate


def compare_what_if(paper: Paper, spec: WhatIf, tolerance: float) -> tuple[Drawing, pd.DataFrame]:
    """The figure, and the results of each run. A change applies to every run that has it."""
    figure, scenarios = paper.spec.figures[spec.figure], []
    names = list(dict.fromkeys(figure.scenarios))
    for original in (paper.scenarios[name] for name in names):
        if spec.until:
            original = replace(
                original, horizon=replace(original.horizon, text=repr(spec.until), range=None)
            )
        prefix = f"{translate(original.label)}: " if len(names) > 1 else ""
        scenarios.append(replace(original, label=prefix + translate("Original")))
        changes = {n: value for n, value in spec.set.items() if n in original.inputs}
        words = [f"{input_name(original.model, n)} = {number(v)}" for n, v in changes.items()]
        changed = original.with_values({name: repr(value) for name, value in changes.items()})
        if spec.adds_events_to(original.inputs):
            changed = changed.with_events(spec.events, Document(CONFIG, None), ("events",))
            words.append(translate("with events"))
        if words:
            label = prefix + "; ".join(words)
            scenarios.append(replace(changed, name=f"{original.name}_changed", label=label))
    runs = [solved(s.name, s, tolerance, peak=None, limits=False) for s in scenarios]
    panels = figure.panels if isinstance(figure, Trajectories) else []
    states = [state for run in runs for state in run.system.states]
    shown = [name for panel in panels for name in panel.show] or states
    # Past five, runs have no colours of their own, so each pair gets its own panels.
    groups = {"": runs}
    if len(runs) > 4:
        groups = {n: [r for r in runs if r.name in (n, f"{n}_changed")] for n in names}
    drawn = []
    for key, group in groups.items():
        title = translate(paper.scenarios[key].label) if key else ""
        chosen = [Panel(group, [name]) for name in dict.fromkeys(shown) if name in group[0].table]
        if not panels and len(chosen) > MOST_STATES:
            chosen = default_panels(group)
        drawn += [replace(panel, title=title) for panel in chosen]
    sheet = draw_trajectories(drawn)
    notes = [event.described() for event in spec.events]
    drawing = Drawing(sheet, plotted_table(runs, shown), assumptions(scenarios, spec.set), notes)
    return drawing, result_tables(scenarios, tolerance)[0]
