"""What the notebooks of a user's own comparisons call. None of it touches a verdict."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import pandas as pd

from epirepro.base import layout
from epirepro.base.config import Config
from epirepro.base.files import write_json
from epirepro.base.markdown import figure_name
from epirepro.base.tables import write_table
from epirepro.figures.drawing import Drawing
from epirepro.figures.observed_rates import compare_rates, rates_of
from epirepro.figures.saving import drawing_for, save_drawing
from epirepro.figures.what_if import compare_what_if
from epirepro.notebook.display import open_project, show, show_figure, show_table
from epirepro.papers.figure_spec import FigureBase
from epirepro.papers.paper import load_paper
from epirepro.plots.translation import translate

Comparison = Callable[[], tuple[Drawing, pd.DataFrame]]


def show_what_ifs(settings: Mapping[str, Any] | None) -> None:
    config, records = open_project(settings), {}
    for name, spec in config.what_if.items():
        compare = partial(compare_what_if, load_paper(spec.paper), spec, config.solver.rtol)
        with drawing_for(spec.paper, config):
            original = figure_name(spec.figure).replace("Figure", translate("Figure"))
            title = spec.title or f"{translate('What if')}: {spec.paper}, {original}"
            records[name] = _present(layout.WHAT_IF, name, title, compare, config)
    _finish(layout.WHAT_IF, records)


def show_observed(settings: Mapping[str, Any] | None) -> None:
    config, records = open_project(settings), {}
    for name, source in config.observed.items():
        paper = load_paper(name)
        compare = partial(compare_rates, paper, source)
        with drawing_for(name, config):
            title = f"{translate(rates_of(paper).title)}: {name}"
            records[name] = _present(layout.REAL_DATA, name, title, compare, config)
    _finish(layout.REAL_DATA, records)


def _present(
    folder: str, name: str, title: str, compare: Comparison, config: Config
) -> dict[str, Any]:
    drawing, summary = compare()
    record = save_drawing(folder, name, drawing, FigureBase(title=title, ours=True), config)
    write_table(layout.summary_file(folder, name), summary)
    show_figure(folder, name, record)
    show_table(summary.drop(columns=["model", "equilibria", "assumed"], errors="ignore"))
    return record


def _finish(folder: str, records: dict[str, Any]) -> None:
    if not records:
        show(f"*config.yaml has nothing under `{folder}`.*")
    write_json(layout.notebook_record(folder, folder), {"figures": records})
