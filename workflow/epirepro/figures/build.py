"""Draw a figure of any kind, and save it with its table."""

from pathlib import Path

from epirepro.figures.drawing import Drawing, Request
from epirepro.figures.records import FigureRecord
from epirepro.figures.saving import drawing_for, save_drawing


def draw_figure(request: Request) -> Drawing:
    """Check and draw a figure. An error in its input names its place in paper.yaml."""
    figure = request.paper.spec.figures[request.name]
    with request.paper.document.at("figures", request.name):
        figure.check(request.paper)
        return figure.draw(request)


def build_figure(request: Request, outputs: Path) -> FigureRecord:
    """Draw a figure in the house style, and write its files under `outputs`."""
    paper = request.paper
    with drawing_for(paper, request.config):
        drawing = draw_figure(request)
        heading = paper.spec.figures[request.name]
        return save_drawing(paper.name, request.name, drawing, heading, request.config, outputs)
