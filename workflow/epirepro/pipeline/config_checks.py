"""What config.yaml says about papers is checked against their files before any job starts."""

from collections.abc import Mapping
from pathlib import Path

from epirepro.base.config import Config, WhatIf
from epirepro.base.errors import unknown
from epirepro.base.yaml_file import Document, Key
from epirepro.papers.spec import PaperSpec, read_paper_spec


def check_papers(config: Config, document: Document, available: list[str]) -> None:
    for paper in config.papers or ():
        if paper not in available:
            raise document.error(("papers",), unknown("paper", paper, available))


def check_skipped(
    config: Config, document: Document, chosen: Mapping[str, PaperSpec], available: list[str]
) -> None:
    """A figure of a paper that this build leaves out is taken on trust."""
    known = [f"{paper}/{name}" for paper, spec in chosen.items() for name in spec.figures]
    left_out = set(available) - set(chosen)
    for entry in config.figures.skip:
        if entry not in known and entry.partition("/")[0] not in left_out:
            raise document.error(("figures", "skip"), unknown("figure", entry, known))


def check_comparisons(config: Config, document: Document, papers: list[str]) -> None:
    for name, entry in config.what_if.items():
        if entry.paper not in papers:
            raise document.error(("what_if", name, "paper"), unknown("paper", entry.paper, papers))
        _check_what_if(entry, document, ("what_if", name))
    for paper, data in config.observed.items():
        if paper not in papers:
            raise document.error(("observed", paper), unknown("paper", paper, papers))
        if not read_paper_spec(paper)[0].takes_observed_data:
            raise document.error(
                ("observed", paper), "its paper.yaml has no 'observed_rates' section"
            )
        if not Path(data.file).expanduser().is_file():
            raise document.error(("observed", paper), f"there is no file '{data.file}'")


def check_pdfs(config: Config, document: Document, papers: list[str]) -> None:
    for paper, given in config.pdf.items():
        if paper not in papers:
            raise document.error(("pdf", paper), unknown("paper", paper, papers))
        try:
            file = config.pdf_file(paper)
            if not file.is_file():
                raise document.error(("pdf", paper), f"there is no file '{given}'")
            file.open("rb").close()
        except OSError as error:
            cause = f"'{given}' cannot be read: {error.strerror}"
            raise document.error(("pdf", paper), cause) from None


def _check_what_if(entry: WhatIf, document: Document, place: Key) -> None:
    from epirepro.papers.paper import load_models  # slow to load, so only for those who ask

    spec, description = read_paper_spec(entry.paper)
    figures = [name for name, figure in spec.figures.items() if figure.scenarios]
    if entry.figure not in figures:
        raise document.error((*place, "figure"), unknown("figure with runs", entry.figure, figures))
    files = {spec.model_file(scenario) for scenario in spec.figures[entry.figure].scenarios}
    known = load_models(entry.paper, spec, description)
    if absent := files - set(known):
        raise description.error(("scenarios",), unknown("model", min(map(str, absent)), known))
    models = [model for file, model in known.items() if file in files]
    for name, value in entry.set.items():
        with document.at(*place, "set", name):
            having = [model for model in models if name in model.inputs]
            for model in having or [max(models, key=lambda model: len(model.inputs))]:
                model.require_inputs(name)
                if value < 0 and name in model.states:
                    model.with_values({name: value})
    if entry.events:
        _check_events(entry, document, place)


def _check_events(entry: WhatIf, document: Document, place: Key) -> None:
    from epirepro.papers.paper import load_paper

    paper = load_paper(entry.paper)
    runs = [paper.scenarios[name] for name in paper.spec.figures[entry.figure].scenarios]
    having = [run for run in runs if entry.adds_events_to(run.inputs)]
    for run in having or [max(runs, key=lambda run: len(run.inputs))]:
        with document.at(*place, "set"):
            changed = run.with_values({n: repr(v) for n, v in entry.set.items() if n in run.inputs})
        changed.with_events(entry.events, document, (*place, "events"))
