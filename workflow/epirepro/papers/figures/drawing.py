"""What every kind of figure receives and returns."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import pandas as pd

from epirepro.base.config import Config
from epirepro.model.typeset import plain_name
from epirepro.papers.paper import Paper
from epirepro.papers.scenario import Scenario
from epirepro.papers.spec import HORIZON
from epirepro.plots.sheet import Sheet
from epirepro.plots.words import number, say


@dataclass(frozen=True)
class Request:
    paper: Paper
    name: str
    config: Config


@dataclass(frozen=True)
class Drawing:
    sheet: Sheet
    table: pd.DataFrame
    assumed: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def assumptions(scenarios: Iterable[Scenario], apart_from: Iterable[str] = ()) -> list[str]:
    """The assumed inputs of `scenarios`, worded for a figure's footnote."""
    found, unused = [], set(apart_from)
    for scenario in scenarios:
        for name in (name for name in scenario.assumed if name not in unused):
            word = plain_name(name) + ("(0)" if name in scenario.model.states else "")
            word = say("horizon") if name == HORIZON else word
            found.append(f"{word} = {number(scenario.value(name))}")
    return list(dict.fromkeys(found))
