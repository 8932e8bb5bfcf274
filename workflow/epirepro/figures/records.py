"""What the notebooks recorded about a paper's figures and models, read back."""

from typing import Any

from epirepro.base import layout
from epirepro.base.files import read_json
from epirepro.papers.spec import read_paper_spec


def figure_records(paper: str) -> dict[str, dict[str, Any]]:
    """In the order of paper.yaml. Files left from an earlier build have no record."""
    spec = read_paper_spec(paper)[0]
    found = {
        name: {**record, "notebook": notebook}
        for notebook in spec.figures_by_notebook()
        for name, record in read_json(layout.notebook_record(paper, notebook))["figures"].items()
    }
    return {name: found[name] for name in spec.figures if name in found}


def paper_record(paper: str) -> dict[str, Any]:
    """The main notebook's record, which also describes the models and the inputs."""
    notebook = read_paper_spec(paper)[0].notebook
    record: dict[str, Any] = read_json(layout.notebook_record(paper, notebook))
    return record
