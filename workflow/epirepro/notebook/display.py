"""Output for a notebook, and the project that the notebook belongs to."""

import os
import sys
from base64 import b64encode
from collections.abc import Mapping
from io import BytesIO
from pathlib import Path
from typing import Any

import pandas as pd
from IPython.display import publish_display_data

from epirepro.analysis.summary import Analysis
from epirepro.base import layout, markdown
from epirepro.base.config import Config, load_config
from epirepro.base.errors import InputError
from epirepro.base.files import write_text
from epirepro.base.numbers import complex_text, readable
from epirepro.plots.sheet import Sheet

IMAGE_WIDTH = 700  # pixels on the page
SCREEN_DPI = 150
LONGEST_INLINE_FORMULA = 120  # characters


def in_pipeline() -> bool:
    """The pipeline sets this variable for its kernels. Any other run is a run by hand."""
    return os.environ.get("EPIREPRO_PIPELINE") == "1"


def open_project(settings: Mapping[str, Any] | None) -> Config:
    """Move to the project's folder, and keep a run by hand out of the results."""
    # JupyterLab starts a notebook in its own folder, somewhere below the project's.
    project = layout.project_around(Path.cwd())
    if project is None:
        raise InputError(
            f"{Path.cwd()} is not inside a project: no folder from here up holds {layout.PAPERS}"
        )
    os.chdir(project)
    config = load_config()[0] if settings is None else Config.model_validate(settings)
    layout.set_output_root(layout.RESULTS if in_pipeline() else layout.SCRATCH)
    if not in_pipeline():
        # A project of release 0.1 does not list the folder in its own .gitignore.
        write_text(layout.SCRATCH / ".gitignore", "*\n")
        show(f"*Run by hand, this notebook writes to `{layout.SCRATCH}/`, not to the results.*")
    return config


def say_where_written(paper: str) -> None:
    """On the kernel's own stream, which reaches the terminal of papermill or `jupyter execute`."""
    if not in_pipeline():
        folder = layout.output_folder(paper).resolve()
        print(f"The figures and tables are in {folder}", file=sys.__stdout__, flush=True)


def show(item: str | pd.DataFrame | Analysis) -> None:
    """Show Markdown, a table or the result of `analyse` in a notebook."""
    if isinstance(item, str):
        publish_display_data({"text/markdown": item, "text/plain": item})
    elif isinstance(item, pd.DataFrame):
        has_row_names = any(item.index.names) or not pd.api.types.is_integer_dtype(item.index)
        show_table(item.reset_index() if has_row_names else item)
    elif isinstance(item, Analysis):
        _show_analysis(item)
    else:
        raise InputError(
            f"show takes text, a DataFrame or the result of analyse, not {type(item).__name__}"
        )


def _show_analysis(analysis: Analysis) -> None:
    sentences = [markdown.escape(note) for note in analysis.notes]
    if analysis.reproduction_number is not None:
        formula, value = analysis.reproduction_formula, readable(analysis.reproduction_number)
        if formula and len(formula) <= LONGEST_INLINE_FORMULA:
            value = f"`{formula}` = {value}"
        sentences.insert(0, f"The reproduction number is {value}.")
    show(" ".join(sentences))
    if points := analysis.equilibria:
        about = {
            "equilibrium": [point.stability for point in points],
            "eigenvalues": [", ".join(map(complex_text, point.eigenvalues)) for point in points],
        }
        states = pd.DataFrame([point.state for point in points])
        show_table(pd.concat([pd.DataFrame(about), states], axis="columns"))


def show_table(table: pd.DataFrame) -> None:
    filled = table.replace("", None).dropna(axis="columns", how="all").astype(object).fillna("")
    header = [str(column).replace("_", " ") for column in filled]
    show(markdown.table(header, filled.itertuples(index=False)))


def show_sheet(sheet: Sheet, description: str) -> None:
    """A figure that has no file."""
    image = BytesIO()
    sheet.figure.savefig(image, format="png", dpi=SCREEN_DPI, metadata={"Software": None})
    publish_display_data(
        {"image/png": b64encode(image.getvalue()).decode(), "text/plain": description},
        {"image/png": {"width": IMAGE_WIDTH}},
    )


def show_figure(folder: str, name: str, record: Mapping[str, Any]) -> None:
    image = b64encode(layout.figure_file(folder, name).read_bytes()).decode()
    publish_display_data(
        {"image/png": image, "text/plain": record["title"]},
        {"image/png": {"width": IMAGE_WIDTH}, "figure": name},
    )
    heading = record["title"] if record["ours"] else markdown.figure_name(name)
    caption = " ".join([record["caption"], *record["notes"]])
    show(f"**{markdown.escape(heading)}.** {markdown.escape(caption)}")
