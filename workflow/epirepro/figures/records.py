"""What a notebook writes down about its figures and models, for the gate and the report to read.

This module loads no solver. A record is stored as JSON, in `records/notebook-<name>.json`.
"""

from typing import Literal, NotRequired, TypedDict

from epirepro.base import layout
from epirepro.base.files import read_json
from epirepro.papers.spec import read_paper_spec


class Rendering(TypedDict):
    """What decides a figure's pixels, besides its numbers."""

    drawing: int  # DRAWING_VERSION
    matplotlib: str
    freetype: str
    dpi: int
    language: str


class AxisGeometry(TypedDict):
    """One axis of a panel. Its `limits`, in the data's units, lie at its `ends` on the image."""

    names: list[str]  # of the quantities along it
    scale: str  # as matplotlib names it: "linear", "log"
    limits: list[float]
    ends: list[float]


class PanelGeometry(TypedDict):
    x: AxisGeometry
    y: AxisGeometry
    runs: list[str]


class Geometry(TypedDict):
    """Where a figure's panels lie, in points from the image's top left corner, as in SVG."""

    size: list[float]  # the width and the height
    panels: list[PanelGeometry]


class FigureRecord(TypedDict):
    """One saved figure."""

    title: str
    caption: str
    ours: bool
    assumed: list[str]  # as its footnote words them
    notes: list[str]
    rendering: Rendering
    geometry: Geometry
    sizes: dict[str, int]  # the settings of an ensemble that change its numbers
    checksums: dict[str, str]  # of its images and its table, by path
    error: NotRequired[str]  # why it has no run; its files then hold only this message


class PaperFigureRecord(FigureRecord):
    """A figure of a paper, with the name of the notebook that drew it."""

    notebook: str


class ModelRecord(TypedDict):
    name: str
    equations: list[str]  # in LaTeX, with the reproduction number last if it fits on a line


class InputRecord(TypedDict):
    """A row of parameters.csv. Only a value that is itself assumed has a range."""

    scenario: str
    input: str
    meaning: str
    value: float
    status: Literal["stated", "assumed"]
    source: str
    low: float | None
    high: float | None


class NotebookRecord(TypedDict):
    figures: dict[str, FigureRecord]


class MainNotebookRecord(NotebookRecord):
    """A paper's main notebook also describes the models and the inputs."""

    checksums: dict[str, str]  # of the summary tables and the SBML files, by path
    models: dict[str, ModelRecord]
    inputs: list[InputRecord]
    unsolved: dict[str, str]  # for each scenario with no run, the file, the line and the cause


def errors_in(record: NotebookRecord) -> list[str]:
    """Why each of a notebook's figures that has no run could not be drawn."""
    return [figure["error"] for figure in record["figures"].values() if "error" in figure]


def notebook_record(folder: str, notebook: str) -> NotebookRecord:
    """The record of a notebook of a paper, or of a comparison such as `what_if`."""
    record: NotebookRecord = read_json(layout.notebook_record(folder, notebook))
    return record


def figure_records(paper: str) -> dict[str, PaperFigureRecord]:
    """A paper's built figures, in the order of paper.yaml. Files left over have no record."""
    spec, _ = read_paper_spec(paper)
    built: dict[str, PaperFigureRecord] = {}
    for notebook in spec.figures_by_notebook():
        for name, record in notebook_record(paper, notebook)["figures"].items():
            built[name] = {**record, "notebook": notebook}
    return {name: built[name] for name in spec.figures if name in built}


def paper_record(paper: str) -> MainNotebookRecord:
    """The record of a paper's main notebook."""
    spec, _ = read_paper_spec(paper)
    record: MainNotebookRecord = read_json(layout.notebook_record(paper, spec.notebook))
    return record
