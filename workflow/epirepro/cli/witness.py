"""`epirepro witness`: judge one claim, and show the grounds of its verdict."""

from argparse import Namespace
from contextlib import chdir
from pathlib import Path

from epirepro.base import layout
from epirepro.base.accents import composed
from epirepro.base.config import load_config
from epirepro.base.errors import InputError, unknown
from epirepro.papers.paper import load_paper
from epirepro.verify.claims.spec import scenario_of
from epirepro.verify.judge import Judge


def witness(options: Namespace) -> None:
    project = layout.project_around(Path.cwd())
    if project is None:
        raise InputError(f"no folder from here up holds {layout.PAPERS}; go to your project")
    with chdir(project):
        _show(composed(options.paper), composed(options.claim))


def _show(paper: str, name: str) -> None:
    papers = sorted(composed(file.parent.name) for file in layout.PAPERS.glob("*/paper.yaml"))
    if paper not in papers:
        raise InputError(unknown("paper", paper, papers))
    judge = Judge(load_paper(paper), load_config()[0])
    if name not in judge.names:
        raise InputError(f"{paper}: {unknown('claim', name, judge.names)}")
    ruling = judge.ruling(name)
    claim = judge.spec.claims[name]
    lines = {
        "Claim": claim.statement,
        "Scenario": scenario_of(claim, judge.paper),
        "Documented": ruling.documented,
        "Accepted": ruling.tolerance,
        "Computed": ruling.computed,
        "Convention": ruling.convention,
        "Verdict": ruling.verdict,
    }
    if ruling.witness:
        lines["Witness"] = ruling.witness.place
        lines["First computation"] = ruling.witness.first
        lines["Second computation"] = ruling.witness.second
    for label, text in lines.items():
        if text:
            print(f"{label}: {text}")
