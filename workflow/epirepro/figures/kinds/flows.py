"""Figures of kind `diagram`."""

import pandas as pd

from epirepro.base.errors import InputError, unknown
from epirepro.figures.drawing import Drawing, Request
from epirepro.model.typeset import plain
from epirepro.papers.figure_spec import Diagram
from epirepro.plots.diagram.draw import draw_diagram


def diagram(request: Request, spec: Diagram) -> Drawing:
    if spec.model not in request.paper.models:
        raise InputError(unknown("model", spec.model, request.paper.models))
    system = request.paper.models[spec.model].system
    if not system.flows:
        raise InputError(f"the model '{spec.model}' has no flows to draw")
    rows = [(flow.source, flow.target, plain(flow.rate)) for flow in system.flows]
    return Drawing(draw_diagram(system), pd.DataFrame(rows, columns=["from", "to", "rate"]))
