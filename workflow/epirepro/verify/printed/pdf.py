"""From a paper's PDF to the comparison of its figures with ours."""

from pathlib import Path

from epirepro.base.config import Config
from epirepro.base.errors import InputError
from epirepro.papers.paper import Paper
from epirepro.tracing.printed import PrintedFigure
from epirepro.tracing.read import read_figures, text_of
from epirepro.verify.printed.compare import compare_print
from epirepro.verify.printed.identity import another_paper
from epirepro.verify.printed.numbering import printed_numbers
from epirepro.verify.printed.records import PrintRecord


def compare_pdf(
    path: Path, paper: Paper, config: Config
) -> tuple[list[PrintedFigure], PrintRecord]:
    """The printed figures that we rebuild, and how they compare. No other figure is traced."""
    if reason := another_paper(paper, text_of(path)):
        raise InputError(f"{path}: this is not the paper '{paper.name}': {reason}")
    wanted = {
        number
        for name, number in printed_numbers(paper.spec).items()
        if paper.spec.figures[name].kind != "diagram"
        and f"{paper.name}/{name}" not in config.figures.skip
    }
    figures = read_figures(path, wanted)
    return figures, compare_print(paper, figures, config)
