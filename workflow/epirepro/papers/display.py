"""Output for a notebook, and the project that the notebook belongs to."""

import os
from base64 import b64encode
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd
from IPython.display import publish_display_data

from epirepro.base import layout, markdown
from epirepro.base.config import Config, load_config


def open_project(settings: Mapping[str, Any] | None) -> Config:
    """JupyterLab starts a notebook in its own folder, somewhere below the project's."""
    os.chdir(layout.project_around(Path.cwd()) or Path.cwd())
    return load_config()[0] if settings is None else Config.model_validate(settings)


def show(text: str) -> None:
    publish_display_data({"text/markdown": text, "text/plain": text})


def show_table(table: pd.DataFrame) -> None:
    filled = table.replace("", None).dropna(axis="columns", how="all").astype(object).fillna("")
    header = [column.replace("_", " ") for column in filled]
    show(markdown.table(header, filled.itertuples(index=False)))


def show_figure(folder: str, name: str, record: Mapping[str, Any]) -> None:
    image = b64encode(layout.figure_file(folder, name).read_bytes()).decode()
    publish_display_data(
        {"image/png": image, "text/plain": record["title"]},
        {"image/png": {"width": 700}, "figure": name},
    )
    heading = record["title"] if record["ours"] else markdown.figure_name(name)
    caption = " ".join([record["caption"], *record["notes"]])
    show(f"**{markdown.escape(heading)}.** {markdown.escape(caption)}")
