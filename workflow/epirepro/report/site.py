"""The reviewer's report: one folder that holds everything it links to."""

import shutil
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from epirepro.base import layout
from epirepro.base.files import replacing, write_text
from epirepro.base.markdown import figure_name
from epirepro.base.numbers import readable
from epirepro.gate.advice import ACCEPT
from epirepro.gate.decision import counted_verdicts
from epirepro.gate.records import Checks
from epirepro.report import gallery, labels, support
from epirepro.report.markup import mathml
from epirepro.report.notebook_page import notebook_html
from epirepro.report.overlay import overlay_of
from epirepro.report.results import FINDING_KINDS, FINDING_PARTS, Comparison, PaperResults

SIGNS = {
    "reproduced": "✓",
    "approximate": "≈",
    "contradicted": "✗",
    "untestable": "?",
    "not evaluated": "!",
}


def copy_into_report(file: Path) -> None:
    with replacing(layout.REPORT / file.relative_to(layout.RESULTS)) as scratch:
        shutil.copyfile(file, scratch)


def write_site(papers: list[PaperResults], comparisons: list[Comparison], checks: Checks) -> None:
    """The folder is made anew, so that nothing from an earlier build stays in it."""
    templates = Environment(
        loader=PackageLoader("epirepro.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= {"mathml": mathml, "figure_name": figure_name, "readable": readable}
    shared: dict[str, Any] = {
        "verdicts": counted_verdicts(checks),
        "signs": SIGNS,
        "kinds": FINDING_KINDS,
        "accept": ACCEPT,
        "finding_parts": FINDING_PARTS,
        "gallery": gallery,
        "labels": labels,
        "support": support,
        "overlay_of": overlay_of,
    }
    templates.globals |= {**shared, "papers": papers, "comparisons": comparisons, "checks": checks}

    def page(template: str, name: str, /, **values: Any) -> None:
        root = "../" * name.count("/")
        write_text(
            layout.REPORT / name, templates.get_template(template).render(root=root, **values)
        )

    shutil.rmtree(layout.REPORT, ignore_errors=True)
    diffs = [Path(failure["diff"]) for failure in checks["failures"] if failure.get("diff")]
    parts: list[PaperResults | Comparison] = [*papers, *comparisons]
    for file in (layout.CLAIMS, *diffs, *(file for part in parts for file in part.files)):
        copy_into_report(file)
    for paper in papers:
        page("paper.html", f"{paper.name}/index.html", paper=paper)
    for comparison in comparisons:
        page("comparison.html", f"{comparison.name}/index.html", comparison=comparison)
    notebooks = [(paper.name, name) for paper in papers for name in paper.notebooks]
    for folder, name in notebooks + [(each.name, each.name) for each in comparisons]:
        body = notebook_html(layout.executed_notebook(folder, name))
        page("notebook.html", f"{folder}/notebooks/{name}.html", name=name, body=body)
    page("index.html", "index.html")
