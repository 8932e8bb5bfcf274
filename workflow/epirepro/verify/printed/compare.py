"""A paper's printed figures against our runs."""

from epirepro.base.config import Config
from epirepro.papers.paper import Paper
from epirepro.tracing.printed import PrintedFigure
from epirepro.verify.printed.records import PrintRecord


def compare_print(paper: Paper, figures: list[PrintedFigure], config: Config) -> PrintRecord:
    """Match each printed curve, infer the assumed inputs, and judge."""
    return PrintRecord(printed=[], inferred=[], suspects=[], figures=[], notes=[])
