"""Equilibria against one input."""

from itertools import groupby
from typing import Any

import numpy as np

from epirepro.analysis.equilibria.bifurcations import BifurcationDiagram
from epirepro.model.system import System
from epirepro.plots.sheet import Sheet
from epirepro.plots.style import INK, MUTED, input_label, look
from epirepro.plots.translation import number, translate

_LINES = {"stable": ("Stable equilibrium", "-"), "unstable": ("Unstable equilibrium", "--")}
_UNDECIDED = ("Stability not decided", ":")
_LANDMARKS = {
    "fold": ("Fold", "o", INK),
    "hopf": ("Hopf point", "D", "white"),
    "forward": ("Forward bifurcation", "s", "white"),
    "backward": ("Backward bifurcation", "s", INK),
    "crossing": ("Branch point", "^", "white"),
}


def draw_bifurcation(
    system: System,
    diagram: BifurcationDiagram,
    name: str,
    state: str,
    crossing: float,
    own_value: float,
) -> Sheet:
    sheet = Sheet()
    row = system.states.index(state)
    style = look(system, state)
    axes = sheet.axes[0]
    sampled = diagram.sampled
    for branch in diagram.branches:
        first = 0
        for stability, stretch in groupby(branch.stability):
            last = first + len(list(stretch))
            label, dashes = _LINES.get(stability, _UNDECIDED)
            line: dict[str, Any] = {"color": style.colour, "linestyle": dashes}
            sheet.key(translate(label), **line)
            if len(branch.values) == 1:
                face = style.colour if stability == "stable" else "white"
                line |= {"marker": "o", "markersize": 3, "markerfacecolor": face, "clip_on": False}
            axes.plot(branch.values[first : last + 1], branch.states[row, first : last + 1], **line)
            first = last
    if sampled.family.any():
        slots, runs = np.nonzero(sampled.family)
        dots: dict[str, Any] = {"color": MUTED, "linestyle": "", "marker": ".", "markersize": 3}
        axes.plot(diagram.values[runs], sampled.states[slots, row, runs], clip_on=False, **dots)
        sheet.key(translate("Members of a family of equilibria"), **dots)
    for mark in diagram.landmarks:
        label, marker, face = _LANDMARKS[mark.kind]
        point: dict[str, Any] = {"marker": marker, "markerfacecolor": face, "linestyle": ""}
        axes.plot(mark.value, mark.state[row], color=INK, clip_on=False, zorder=6, **point)
        sheet.key(f"{translate(label)}: {number(mark.value)}", color=INK, **point)
    low, high = diagram.values[[0, -1]]
    lines = (("Threshold", crossing, INK, ":"), ("In the paper", own_value, MUTED, "-."))
    for label, place, colour, dashes in lines:
        if np.isfinite(place) and low <= place <= high:
            rule = axes.axvline(place, color=colour, linestyle=dashes, linewidth=0.9)
            sheet.legend[f"{translate(label)}: {number(place)}"] = rule
    across = input_label(system, name)
    axes.set(xlim=(low, high), xlabel=across, ylabel=style.label)
    return sheet
