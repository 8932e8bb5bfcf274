"""What the notebooks of a user's own comparisons call. None of it touches a verdict."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from epirepro.base import layout
from epirepro.base.files import write_json
from epirepro.base.markdown import figure_name
from epirepro.base.tables import write_table
from epirepro.figures.drawing import Drawing
from epirepro.figures.kind import Heading
from epirepro.figures.observed_rates import compare_rates, rates_of
from epirepro.figures.records import FigureRecord
from epirepro.figures.saving import drawing_for, save_drawing
from epirepro.figures.summary_tables import DETAIL_COLUMNS
from epirepro.figures.what_if import compare_what_if
from epirepro.notebook.display import show, show_figure, show_table
from epirepro.notebook.workspace import Workspace, open_workspace
from epirepro.plots.translation import translate


def show_what_ifs(settings: Mapping[str, Any] | None = None) -> None:
    """Draw, save and show each entry of `what_if`, from `settings` or else from config.yaml."""
    workspace = open_workspace(settings)
    config = workspace.config
    records = {}
    for name, spec in config.what_if.items():
        paper = workspace.load_paper(spec.paper)
        with drawing_for(paper, config):
            original = figure_name(spec.figure).replace("Figure", translate("Figure"))
            title = spec.title or f"{translate('What if')}: {spec.paper}, {original}"
            drawing, summary = compare_what_if(paper, spec, config.solver.rtol)
            records[name] = _present(workspace, layout.WHAT_IF, name, title, drawing, summary)
    _finish(workspace, layout.WHAT_IF, records)


def show_observed(settings: Mapping[str, Any] | None = None) -> None:
    """Draw, save and show each entry of `observed`, from `settings` or else from config.yaml."""
    workspace = open_workspace(settings)
    records = {}
    for name, source in workspace.config.observed.items():
        paper = workspace.load_paper(name)
        with drawing_for(paper, workspace.config):
            title = f"{translate(rates_of(paper).title)}: {name}"
            drawing, summary = compare_rates(paper, source)
            records[name] = _present(workspace, layout.REAL_DATA, name, title, drawing, summary)
    _finish(workspace, layout.REAL_DATA, records)


def _present(
    workspace: Workspace,
    folder: str,
    name: str,
    title: str,
    drawing: Drawing,
    summary: pd.DataFrame,
) -> FigureRecord:
    outputs = workspace.outputs
    heading = Heading(title=title, ours=True)
    record = save_drawing(folder, name, drawing, heading, workspace.config, outputs)
    write_table(layout.summary_file(folder, name, outputs), summary)
    show_figure(folder, name, record, outputs)
    show_table(summary.drop(columns=DETAIL_COLUMNS, errors="ignore"))
    return record


def _finish(workspace: Workspace, folder: str, records: dict[str, FigureRecord]) -> None:
    if not records:
        show(f"*config.yaml has nothing under `{folder}`.*")
    write_json(layout.notebook_record(folder, folder, workspace.outputs), {"figures": records})
