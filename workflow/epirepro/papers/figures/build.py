"""Draw a figure of any kind, and save it with its table."""

import re
from collections.abc import Callable
from typing import Any

import matplotlib
import numpy as np
from matplotlib import ft2font

from epirepro.base import layout
from epirepro.base.errors import SolveError
from epirepro.base.files import checksum, write_text
from epirepro.base.tables import write_table
from epirepro.papers.figures.drawing import Drawing, Request
from epirepro.papers.figures.flows import diagram
from epirepro.papers.figures.influence import attribution, sensitivity
from epirepro.papers.figures.outcome_maps import outcome_map
from epirepro.papers.figures.phase_space import phase_line, phase_plane, trace_determinant
from epirepro.papers.figures.thresholds import bifurcation, threshold_map
from epirepro.papers.figures.time_series import time_series
from epirepro.plots.style import house_style
from epirepro.plots.words import say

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


def build_figure(request: Request) -> dict[str, Any]:
    """Write the figure's files, and return what later steps need to know about them."""
    paper, name = request.paper, request.name
    spec = paper.spec.figures[name]
    with house_style():
        with paper.document.at("figures", name):
            drawing = KINDS[spec.kind](request, spec)
        if np.isinf(drawing.table.select_dtypes("number").to_numpy(dtype=float)).any():
            raise SolveError(f"{paper.name} {name}: a plotted quantity is not finite")
        footnotes = [say("Our own analysis, not a figure of the paper.")] if spec.ours else []
        if drawing.assumed:
            footnotes.append(
                f"{say('Assumed, not stated in the paper')}: {'; '.join(drawing.assumed)}."
            )
        drawing.sheet.finish(say(spec.title), footnotes)
        for suffix in layout.FORMATS:
            drawing.sheet.save(
                layout.figure_file(paper.name, name, suffix), request.config.figures.dpi
            )
    write_table(layout.table_file(paper.name, name), drawing.table)
    # Snakemake reads a caption as a template and then as reStructuredText; escape it for both.
    caption = re.sub(
        r"([^\w\s]|_)", r"\\\1", " ".join([f"{spec.title}.", *spec.caption.split(), *footnotes])
    )
    write_text(layout.caption_file(paper.name, name), caption + "\n")
    starts = getattr(spec, "starts", None)
    return {
        "title": spec.title,
        "caption": spec.caption,
        "ours": spec.ours,
        "assumed": drawing.assumed,
        "notes": drawing.notes
        + ([f"The starts: {starts.assumed}"] if starts and starts.assumed else []),
        "rendering": {
            "matplotlib": matplotlib.__version__,
            "freetype": ft2font.__freetype_version__,
            "dpi": request.config.figures.dpi,
            "language": request.config.language,
        },
        "sizes": drawing.sizes,
        "checksums": {p.as_posix(): checksum(p) for p in layout.figure_files(paper.name, name)},
    }
