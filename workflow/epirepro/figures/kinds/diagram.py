"""Figures of kind `diagram`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

from epirepro.base.errors import InputError
from epirepro.figures.drawing import Drawing, Request
from epirepro.figures.kind import Kind, require_known

if TYPE_CHECKING:
    from epirepro.papers.paper import Paper


class Diagram(Kind):
    """A model's compartments, and the flows between them."""

    kind: Literal["diagram"]
    model: str

    def check(self, paper: Paper) -> None:
        require_known("model", [self.model], paper.models)
        if not paper.models[self.model].system.flows:
            raise InputError(f"the model '{self.model}' has no flows to draw")

    def draw(self, request: Request) -> Drawing:
        import pandas as pd

        from epirepro.model.typeset import plain
        from epirepro.plots.diagram.draw import draw_diagram

        system = request.paper.models[self.model].system
        rows = [(flow.source, flow.target, plain(flow.rate)) for flow in system.flows]
        return Drawing(draw_diagram(system), pd.DataFrame(rows, columns=["from", "to", "rate"]))
