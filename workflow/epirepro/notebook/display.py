"""Output for a notebook: text, tables and images."""

from base64 import b64encode
from io import BytesIO
from pathlib import Path

import pandas as pd
from IPython.display import publish_display_data

from epirepro.analysis.summary import Analysis
from epirepro.base import layout, markdown
from epirepro.base.errors import InputError
from epirepro.figures.records import FigureRecord
from epirepro.plots.sheet import Sheet

IMAGE_WIDTH = 700  # pixels on the page
SCREEN_DPI = 150


def show(item: str | pd.DataFrame | Analysis) -> None:
    """Show Markdown, a table or the result of `analyse` in a notebook."""
    if isinstance(item, str):
        publish_display_data({"text/markdown": item, "text/plain": item})
    elif isinstance(item, pd.DataFrame):
        has_row_names = any(item.index.names) or not pd.api.types.is_integer_dtype(item.index)
        show_table(item.reset_index() if has_row_names else item)
    elif isinstance(item, Analysis):
        show(item._repr_markdown_())
    else:
        raise InputError(
            f"show takes text, a DataFrame or the result of analyse, not {type(item).__name__}"
        )


def show_table(table: pd.DataFrame) -> None:
    filled = table.replace("", None).dropna(axis="columns", how="all").astype(object).fillna("")
    header = [str(column).replace("_", " ") for column in filled]
    show(markdown.table(header, filled.itertuples(index=False)))


def show_sheet(sheet: Sheet, description: str) -> None:
    """Show a figure that has no file."""
    image = BytesIO()
    sheet.figure.savefig(image, format="png", dpi=SCREEN_DPI, metadata={"Software": None})
    _show_image(image.getvalue(), description)


def _show_image(png: bytes, description: str, **metadata: str) -> None:
    publish_display_data(
        {"image/png": b64encode(png).decode(), "text/plain": description},
        {"image/png": {"width": IMAGE_WIDTH}, **metadata},
    )


def show_figure(folder: str, name: str, record: FigureRecord, outputs: Path) -> None:
    """Show a saved figure, with its caption and notes."""
    image = layout.figure_file(folder, name, outputs=outputs)
    _show_image(image.read_bytes(), record["title"], figure=name)
    heading = record["title"] if record["ours"] else markdown.figure_name(name)
    caption = " ".join([record["caption"], *record["notes"]])
    show(f"**{markdown.escape(heading)}.** {markdown.escape(caption)}")
