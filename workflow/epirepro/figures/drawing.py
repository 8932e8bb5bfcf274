"""What every kind of figure receives and returns."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import pandas as pd

from epirepro.base.config import Config
from epirepro.model.model import Model
from epirepro.model.typeset import plain_name
from epirepro.papers.paper import Paper
from epirepro.papers.scenario import Scenario, initial_mark
from epirepro.papers.spec import HORIZON
from epirepro.plots.translation import number, translate
from epirepro.solve.ensemble import Engine

if TYPE_CHECKING:  # a job that only solves an ensemble has no need of matplotlib
    from epirepro.plots.sheet import Sheet


@dataclass(frozen=True)
class Request:
    """Which figure of which paper to draw, and with what settings."""

    paper: Paper
    name: str
    config: Config
    sharded: bool = False  # whether the workflow has already solved the ensembles

    def engine(self, cores: int = 1) -> Engine:
        return Engine(self.config.ensembles.engine, self.config.solver.rtol, cores)


@dataclass(frozen=True)
class Drawing:
    """A figure before its title and footnotes, and the table of the numbers that it plots."""

    sheet: "Sheet"
    table: pd.DataFrame
    assumed: list[str] = field(default_factory=list)  # for the footnote
    notes: list[str] = field(default_factory=list)  # sentences that follow the caption
    # The settings of an ensemble that change its numbers, and so its baseline.
    sizes: dict[str, int] = field(default_factory=dict)


def input_name(model: Model, name: str) -> str:
    """An input's name for a figure: a state stands for its initial value."""
    return plain_name(name) + initial_mark(model, name)


def assumptions(scenarios: Iterable[Scenario], apart_from: Iterable[str] = ()) -> list[str]:
    """The assumed inputs of `scenarios`, worded for a figure's footnote."""
    unused = set(apart_from)
    phrases = []
    for scenario in scenarios:
        for name in scenario.assumed:
            if name in unused:
                continue
            word = translate("horizon") if name == HORIZON else input_name(scenario.model, name)
            phrases.append(f"{word} = {number(scenario.value(name))}")
    return list(dict.fromkeys(phrases))
