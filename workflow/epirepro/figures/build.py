"""Draw a figure of any kind, and save it with its table."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from epirepro.figures.drawing import Drawing, Request
from epirepro.figures.kinds.flows import diagram
from epirepro.figures.kinds.outcome_maps import outcome_map
from epirepro.figures.kinds.phase_space import phase_line, phase_plane, trace_determinant
from epirepro.figures.kinds.sensitivity import attribution, sensitivity
from epirepro.figures.kinds.thresholds import bifurcation, threshold_map
from epirepro.figures.kinds.time_series import time_series
from epirepro.figures.records import FigureRecord
from epirepro.figures.saving import drawing_for, save_drawing

KINDS: dict[str, Callable[[Request, Any], Drawing]] = {
    "trajectories": time_series,
    "phase_plane": phase_plane,
    "phase_line": phase_line,
    "trace_determinant": trace_determinant,
    "diagram": diagram,
    "threshold_map": threshold_map,
    "bifurcation": bifurcation,
    "attribution": attribution,
    "sensitivity": sensitivity,
    "outcome_map": outcome_map,
}


def build_figure(request: Request, outputs: Path) -> FigureRecord:
    paper, name = request.paper, request.name
    spec = paper.spec.figures[name]
    with drawing_for(paper, request.config):
        with paper.document.at("figures", name):
            drawing = KINDS[spec.kind](request, spec)
        if (starts := getattr(spec, "starts", None)) and starts.assumed:
            drawing.notes.append(f"The starts are assumed. {starts.assumed}")
        return save_drawing(paper.name, name, drawing, spec, request.config, outputs)
