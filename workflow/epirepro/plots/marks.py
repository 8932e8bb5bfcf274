"""Marks that several kinds of figure share."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from epirepro.analysis.steady.stability import Stability
from epirepro.model.formulas.numeric import Array
from epirepro.plots.sheet import Sheet
from epirepro.plots.style import INK
from epirepro.plots.translation import translate

_EQUILIBRIA: dict[Stability, tuple[str, dict[str, Any]]] = {
    "stable": ("Stable equilibrium", {"markerfacecolor": INK}),
    "unstable": ("Unstable equilibrium", {"markerfacecolor": "white"}),
    "undetermined": ("Equilibrium", {"markerfacecolor": "grey"}),
    "non-hyperbolic": (
        "Non-hyperbolic equilibrium",
        {"markerfacecolor": INK, "fillstyle": "left", "markerfacecoloralt": "white"},
    ),
}


def mark_equilibrium(sheet: Sheet, axes: Axes, x: float, y: float, stability: Stability) -> None:
    label, fill = _EQUILIBRIA[stability]
    style: dict[str, Any] = {"marker": "o", "markersize": 7, "linestyle": "", "color": INK, **fill}
    axes.plot(x, y, clip_on=False, zorder=6, **style)
    sheet.key(translate(label), **style)


def arrowhead(axes: Axes, tail: Array, head: Array, colour: Any, size: float = 13) -> None:
    properties = {"arrowstyle": "-|>", "color": colour, "lw": 0, "mutation_scale": size}
    arrow = axes.annotate(
        "", tuple(head), tuple(tail), arrowprops=properties | {"shrinkB": 0, "shrinkA": 0}
    )
    arrow.set_in_layout(False)


def show_direction(axes: Axes, x: Array, y: Array, colour: Any) -> None:
    """Put arrowheads along the visible part of a curve. The axes' limits must be final."""
    points = np.column_stack([x, y])
    shown = (axes.transLimits.transform(points)).clip(0, 1)
    along = np.concatenate([[0], np.hypot(*np.diff(shown, axis=0).T).cumsum()])
    for share in (0.25, 0.7) if along[-1] > 0.6 else (0.5,) if along[-1] > 0.05 else ():
        places = along[-1] * share + np.array([0, 0.004])
        tail, head = np.column_stack([np.interp(places, along, x), np.interp(places, along, y)])
        arrowhead(axes, tail, head, colour)
