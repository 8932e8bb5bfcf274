"""What is written down about a paper's printed figures, for the tables and the report.

This module loads no solver. A record is stored as JSON.
"""

from typing import TypedDict

from epirepro.verify.records import InputRange


class PrintedRow(TypedDict):
    """A row of printed.csv. A plot that was not read has one row, with no curve."""

    figure: str  # our name
    panel: int  # from one, in the print's reading order
    curve: str
    quantity: str  # on the y axis; empty if the curve matches nothing
    scenario: str
    distance: float | None  # in shares of the axes
    verdict: str
    note: str


class InferredRow(TypedDict):
    """A row of inferred.csv. To first order, the print fits from `low` to `high`."""

    figure: str
    scenario: str
    input: str  # as paper.yaml has it, so a state stands for its start
    assumed: float
    inferred: float
    low: float
    high: float


class AxisRecord(TypedDict):
    """The fields of `tracing.printed.Axis`."""

    start: float
    end: float
    log: bool
    label: str


class CurveRecord(TypedDict):
    """A printed curve and ours, each as a list of x and a list of y in the units of the axes."""

    name: str
    colour: str
    printed: list[list[float]]
    ours: list[list[float]]  # two empty lists if the curve matches nothing
    x: str  # the quantities, with "t" for time; empty if the curve matches nothing
    y: str
    scenario: str
    inputs: dict[str, float]  # those in which our run differs from the scenario's, with `until`
    verdict: str


class PanelRecord(TypedDict):
    """A panel that was read."""

    number: int  # from one
    frame: list[float]  # left, top, right and bottom, in the units of the figure's box
    x: AxisRecord
    y: AxisRecord
    title: str
    curves: list[CurveRecord]


class FigureRecord(TypedDict):
    """A printed figure that is one of ours."""

    figure: str  # our name
    number: str  # the caption's
    caption: str
    page: int  # from zero
    box: list[float]  # left, top, right and bottom
    verdict: str  # the worst of its curves that have an answer
    free: list[str]  # the assumed inputs that were fitted, whether the print fixes them or not
    panels: list[PanelRecord]


class PrintRecord(TypedDict):
    """The whole comparison."""

    printed: list[PrintedRow]
    inferred: list[InferredRow]
    suspects: list[InputRange]
    figures: list[FigureRecord]
    notes: list[str]  # sentences about the comparison as a whole


PRINTED_COLUMNS = list(PrintedRow.__annotations__)
INFERRED_COLUMNS = list(InferredRow.__annotations__)
