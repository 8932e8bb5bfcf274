"""Read a paper's PDF for the build. Whatever is wrong with it, the build goes on."""

import shutil
import sys
from contextlib import suppress
from pathlib import Path

from epirepro.base import layout
from epirepro.base.config import Config
from epirepro.base.errors import InputError, SolveError
from epirepro.base.files import checksum
from epirepro.papers.paper import Paper
from epirepro.verify.printed.outcome import PdfOutcome
from epirepro.verify.printed.pdf import compare_pdf
from epirepro.verify.printed.pictures import write_pictures
from epirepro.verify.printed.records import PrintRecord


def outcome_of(path: Path, paper: Paper, config: Config) -> PdfOutcome:
    """Writes the pictures too."""
    nothing = PrintRecord(printed=[], inferred=[], suspects=[], figures=[], notes=[])
    outcome = PdfOutcome(
        paper=paper.name, file=path.name, sha256="", problem="", comparison=nothing
    )
    _empty(layout.print_pictures(paper.name))
    try:
        outcome["comparison"] = _compared_and_drawn(path, paper, config)
        outcome["sha256"] = checksum(path)
    except Exception as error:  # anyone may have made the PDF, and the gate must not wait on it
        foreseen = isinstance(error, InputError | SolveError)
        problem = str(error) if foreseen else f"{path}: we failed on it, with {error!r}"
        print(f"warning: pdf.{paper.name}: {problem}", file=sys.stderr)
        outcome["problem"] = _impersonal(problem, path)
        _empty(layout.print_pictures(paper.name))
    for row in outcome["comparison"]["printed"]:
        row["note"] = _impersonal(row["note"], path)
    notes = outcome["comparison"]["notes"]
    notes[:] = [_impersonal(note, path) for note in notes]
    return outcome


def _compared_and_drawn(path: Path, paper: Paper, config: Config) -> PrintRecord:
    figures, comparison = compare_pdf(path, paper, config)
    by_place = {(figure.number, figure.page): figure for figure in figures}
    for figure in comparison["figures"]:
        write_pictures(path, by_place[figure["number"], figure["page"]], figure, paper.name)
    return comparison


def _empty(folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)


def _impersonal(text: str, path: Path) -> str:
    """A report is sent to others, so it names neither the PDF's folder nor the user's home."""
    text = text.replace(str(path), path.name)
    home = Path("~")
    with suppress(RuntimeError):  # a user may have none
        home = home.expanduser()
    return text.replace(f"{home}/", "~/")
