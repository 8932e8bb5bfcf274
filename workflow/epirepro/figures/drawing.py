"""What every kind of figure receives and returns."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import pandas as pd

from epirepro.base.config import Config
from epirepro.model.model import Model
from epirepro.model.typeset import plain_name
from epirepro.papers.paper import Paper
from epirepro.papers.scenario import Scenario
from epirepro.papers.spec import HORIZON
from epirepro.plots.translation import number, translate
from epirepro.solve.ensemble import Engine

if TYPE_CHECKING:  # a job that only solves an ensemble has no need of matplotlib
    from epirepro.plots.sheet import Sheet


@dataclass(frozen=True)
class Request:
    paper: Paper
    name: str
    config: Config
    sharded: bool = False  # whether the workflow has already solved the ensembles

    def engine(self, cores: int = 1) -> Engine:
        return Engine(self.config.ensembles.engine, self.config.solver.rtol, cores)


@dataclass(frozen=True)
class Drawing:
    sheet: "Sheet"
    table: pd.DataFrame
    assumed: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    # The settings of an ensemble that change its numbers, and so its baseline.
    sizes: dict[str, int] = field(default_factory=dict)


def input_name(model: Model, name: str) -> str:
    """For a reader: a state stands for its initial value."""
    return f"{plain_name(name)}(0)" if name in model.states else plain_name(name)


def assumptions(scenarios: Iterable[Scenario], apart_from: Iterable[str] = ()) -> list[str]:
    """The assumed inputs of `scenarios`, worded for a figure's footnote."""
    found, unused = [], set(apart_from)
    for scenario in scenarios:
        for name in scenario.assumed:
            if name in unused:
                continue
            word = translate("horizon") if name == HORIZON else input_name(scenario.model, name)
            found.append(f"{word} = {number(scenario.value(name))}")
    return list(dict.fromkeys(found))
