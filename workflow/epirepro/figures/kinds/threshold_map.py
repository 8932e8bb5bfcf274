"""Figures of kind `threshold_map`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

from pydantic import Field

from epirepro.base.errors import InputError
from epirepro.figures.drawing import Drawing, Request
from epirepro.figures.kind import OfOneScenario, Plane

if TYPE_CHECKING:
    from epirepro.papers.paper import Paper

GRID = 51  # points along each axis
BISTABLE = (
    "In part of the map, a stable endemic state exists beside a stable disease-free one, so the "
    "outcome depends on the start."
)
UNDECIDED = (
    "In part of the map, the equilibria that were found do not settle whether the disease dies out."
)
SEARCHED = "Endemic states come from a numerical search, which may have missed some."
SAMPLED = "The shades come from a sample of the cells, so a patch may be missing."


class ThresholdMap(OfOneScenario):
    """The reproduction number over planes of two inputs, and where the disease dies out."""

    kind: Literal["threshold_map"]
    planes: list[Plane] = Field(
        min_length=1, description="Two inputs and their ranges, a panel each."
    )
    mark: list[str] = Field([], description="Scenarios that differ only along the axes.")

    @property
    def scenarios(self) -> list[str]:
        return [self.scenario, *self.mark]

    def check(self, paper: Paper) -> None:
        from epirepro.analysis.reproduction.next_generation import why_undefined

        model = paper.scenarios[self.scenario].model
        if reason := why_undefined(model.system):
            raise InputError(f"{model.name} has no reproduction number to map: {reason}")
        for plane in self.planes:
            model.require_inputs(*plane)

    def draw(self, request: Request) -> Drawing:
        import numpy as np
        import pandas as pd

        from epirepro.analysis.equilibria.fates import Fate, fate_map
        from epirepro.figures.wording import assumptions_of_equations, labelled_inputs
        from epirepro.plots.maps import draw_threshold_maps

        scenario = request.paper.scenarios[self.scenario]
        grids = []
        tables = []
        notes: list[str] = []
        for panel, plane in enumerate(self.planes, 1):
            mesh = np.meshgrid(*(np.linspace(low, high, GRID) for low, high in plane.values()))
            inputs = {name: values.ravel() for name, values in zip(plane, mesh, strict=True)}
            cells = fate_map(scenario.model.batch(inputs), GRID)
            grids.append((plane, cells.numbers, cells.fates))
            columns = {"panel": panel, **inputs, "reproduction_number": cells.numbers.ravel()}
            tables.append(pd.DataFrame(columns))
            caveats = {
                BISTABLE: (cells.fates == Fate.EITHER).any(),
                UNDECIDED: (cells.fates == Fate.UNKNOWN).any(),
                SEARCHED: cells.searched,
                SAMPLED: cells.sampled,
            }
            notes += [note for note, applies in caveats.items() if applies and note not in notes]
        marks = labelled_inputs(request.paper, self.mark)
        sheet = draw_threshold_maps(scenario.model.system, grids, marks)
        return Drawing(sheet, pd.concat(tables), assumptions_of_equations(scenario), notes)
