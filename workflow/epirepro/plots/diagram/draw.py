"""A flow diagram, drawn from a model's declaration."""

import numpy as np
import sympy as sp
from matplotlib.font_manager import FontProperties
from matplotlib.patches import FancyBboxPatch, Patch
from matplotlib.textpath import text_to_path

from epirepro.model.formulas.numeric import Array
from epirepro.model.system import System
from epirepro.model.typeset import latex, latex_name, plain, plain_name
from epirepro.plots.diagram.in_columns import layered_layout
from epirepro.plots.diagram.on_grid import Layout, Link
from epirepro.plots.diagram.ordering import Edge, layered, ranks
from epirepro.plots.marks import arrowhead
from epirepro.plots.sheet import WIDTH, Sheet
from epirepro.plots.style import INK, look, tint
from epirepro.plots.translation import translate

RATE_SIZE = 10.5  # points
POINTS_PER_INCH = 72
BETWEEN_CHAINS = 1.6  # rows of the grid
LARGEST_ZOOM = 1.15  # of a diagram that is narrower than the page
USABLE_WIDTH = WIDTH - 0.12  # inches
UNDER_ARROWHEAD = 0.04  # inches at an arrow's end, which its shaft leaves to the head
# Matplotlib has no `cases` environment.
_CASES = {
    r"\begin{cases}": r"\left\{\substack{",
    r" & \text{otherwise}": r"\;\;\text{otherwise}",
    " & ": r"\;\;\text{if}\;\;",
    r"\end{cases}": r"}\right.",
}


def _label(rate: sp.Expr, system: System) -> tuple[str, Array]:
    """Typeset text and its size; plain text if matplotlib cannot typeset it."""
    font = FontProperties(size=RATE_SIZE)
    text = f"${latex(rate, system)}$"
    for usual, stacked in _CASES.items():
        text = text.replace(usual, stacked)
    try:
        size = text_to_path.get_text_width_height_descent(text, font, ismath=True)
    except ValueError:
        text = plain(rate)
        size = text_to_path.get_text_width_height_descent(text, font, ismath=False)
    return text, np.array([size[0], max(size[1], RATE_SIZE)]) / POINTS_PER_INCH


def arrange(system: System) -> tuple[Layout, dict[Link, str]]:
    """Flows with the same two ends share an arrow."""
    system = system.outline
    rates: dict[Link, sp.Expr] = {}
    for flow in system.flows:
        link = (flow.source, flow.target)
        rates[link] = rates.get(link, 0) + flow.rate
    labels = {link: _label(rate, system) for link, rate in rates.items()}
    sizes = {link: size for link, (_, size) in labels.items()}
    return _layout(system, sizes), {link: text for link, (text, _) in labels.items()}


def _layout(system: System, sizes: dict[Link, Array]) -> Layout:
    """With no positions, a chain of compartments is a row, and anything else is layered."""
    grid = dict(system.appearance.positions)
    graphs = []
    for group in system.populations:
        edges = [(a, b) for a, b in sizes if a and b and a in group]
        graphs.append((ranks([state for state in system.states if state in group], edges), edges))
    if not grid and not all(_is_chain(*graph) for graph in graphs):
        return layered_layout([layered(*graph) for graph in graphs], sizes)
    for rank, _ in graphs:
        row = min((y - BETWEEN_CHAINS for _, y in grid.values()), default=0.0)
        order = list(rank) if system.appearance.positions else sorted(rank, key=rank.__getitem__)
        unplaced = [state for state in order if state not in grid]
        grid |= {state: (float(column), row) for column, state in enumerate(unplaced)}
    return Layout(grid, sizes)


def _is_chain(rank: dict[str, int], edges: list[Edge]) -> bool:
    """Whether the states follow one another, with at most one arrow that skips some."""
    skips = sum(abs(rank[source] - rank[target]) > 1 for source, target in edges)
    return len(set(rank.values())) == len(rank) and skips <= 1


def draw_diagram(system: System) -> Sheet:
    transfers = system.groups.transfers if system.groups else ()
    system = system.outline
    layout, texts = arrange(system)
    low, high = layout.extent
    zoom = min(LARGEST_ZOOM, USABLE_WIDTH / (high[0] - low[0]))
    sheet = Sheet(height=zoom * (high[1] - low[1]) + 0.1)
    axes = sheet.axes[0]
    axes.set_axis_off()
    middle = (low[0] + high[0]) / 2
    half = USABLE_WIDTH / zoom / 2
    axes.set(xlim=(middle - half, middle + half), ylim=(low[1], high[1]))

    def write(place: Array, text: str, size: float) -> None:
        x, y = place
        typeset = text.startswith("$")
        axes.text(x, y, text, size=size * zoom, ha="center", va="center", parse_math=typeset)

    for state, box in layout.boxes.items():
        style = look(system, state)
        paint = Patch(facecolor=tint(style.colour, 0.82), edgecolor=style.colour, linewidth=1.4)
        x, y = box.corners[0]
        shape = FancyBboxPatch((x, y), box.size[0], box.size[1], "round,pad=0,rounding_size=0.07")
        shape.update_from(paint)
        shape.set_transform(axes.transData)
        axes.add_patch(shape)
        write(box.centre, f"${latex_name(state)}$", min(14, 50 / len(state)))
        if system.label(state):
            sheet.legend[style.label] = paint
    for link, arrow in layout.arrows.items():
        shaft = arrow[np.hypot(*(arrow - arrow[-1]).T) > UNDER_ARROWHEAD]
        axes.plot(*shaft.T, color=INK, linewidth=1.0 * zoom)
        arrowhead(axes, shaft[-1], arrow[-1], INK, 14 * zoom)
        write(layout.labels[link].centre, texts[link], RATE_SIZE)
    if moving := dict.fromkeys(plain_name(str(flow.source)) for flow in transfers):
        sheet.key(
            f"{translate('Flows between groups, not drawn')}: {', '.join(moving)}", linestyle=""
        )
    return sheet
