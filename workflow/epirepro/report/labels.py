"""Scenarios and inputs as a reader knows them, not as the files name them."""

import re

from epirepro.figures.records import InputRecord
from epirepro.model.typeset import plain_name
from epirepro.papers.spec import HORIZON
from epirepro.report.results import PaperResults
from epirepro.verify.claims.spec import AXIS
from epirepro.verify.records import ClaimRow


def symbol(name: str) -> str:
    """`beta` as β, and `I(0)` as itself."""
    stem = name.removesuffix("(0)")
    return "the horizon" if name == HORIZON else plain_name(stem) + name.removeprefix(stem)


def scenario_label(paper: PaperResults, name: str) -> str:
    """One with no label goes by the title of a figure that shows it alone, if there is one."""
    alone = (f.title for f in paper.spec.figures.values() if list(f.scenarios) == [name])
    return paper.spec.scenarios[name].label or next(alone, name.replace("_", " "))


def row_label(row: InputRecord) -> str:
    """For a row of the table of inputs."""
    name = row["input"]
    meaning = row["meaning"]
    if name == HORIZON:
        return "Horizon"
    stem = name.removesuffix("(0)")
    if meaning in ("", None, stem, plain_name(stem)):
        return symbol(name)
    return f"{meaning}{' at the start' * (stem != name)}, {symbol(name)}"


def input_label(paper: PaperResults, scenario: str, name: str) -> str:
    rows = (row for row in paper.inputs if (row["scenario"], row["input"]) == (scenario, name))
    return next(map(row_label, rows), symbol(name))


def inferred_label(paper: PaperResults, scenario: str, name: str) -> str:
    """inferred.csv names a start by its state alone."""
    is_start = any(
        (row["scenario"], row["input"]) == (scenario, f"{name}(0)") for row in paper.inputs
    )
    return input_label(paper, scenario, f"{name}(0)" if is_start else name)


def assumed_label(paper: PaperResults, claim: ClaimRow, name: str) -> str:
    """A claim does not say whose input it assumes; if that is in doubt, the symbol alone serves."""
    rows = [
        row
        for row in paper.inputs
        if row["status"] == "assumed" and row["input"].removesuffix("(0)") == name
    ]
    if name == AXIS and not rows:
        return "Length of the printed axis"
    figure = paper.spec.figures.get(claim["figure"])
    rows = [row for row in rows if figure and row["scenario"] in figure.scenarios] or rows
    labels = set(map(row_label, rows))
    return labels.pop() if len(labels) == 1 else symbol(name)


def robustness_by_input(paper: PaperResults, claim: ClaimRow) -> list[tuple[str, float]]:
    shares = re.findall(r"(\w+) = ([^\s,]+)", claim["robustness_by_input"])
    return [(assumed_label(paper, claim, name), float(share)) for name, share in shares]
