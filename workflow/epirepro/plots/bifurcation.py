"""Equilibria against one parameter."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from epirepro.model.system import System
from epirepro.plots.sheet import Sheet
from epirepro.plots.style import INK, MUTED, axis_label, look
from epirepro.plots.words import number, say


def draw_bifurcation(
    system: System, branches: Sequence[pd.DataFrame], crossing: float, own_value: float
) -> Sheet:
    """Each branch has the columns branch, the parameter, the state and stable."""
    sheet = Sheet()
    axes, (_, parameter, state, _) = sheet.axes[0], branches[0].columns
    style = look(system, state)
    for stable, label, dashes in (
        (1, "Stable equilibrium", "-"),
        (0, "Unstable equilibrium", "--"),
    ):
        for branch in branches:
            level = branch[state].where(branch["stable"] == stable)
            axes.plot(branch[parameter], level, color=style.colour, linestyle=dashes)
        sheet.key(say(label), color=style.colour, linestyle=dashes)
    low, high = branches[0][parameter].iloc[[0, -1]]
    lines = (("Threshold", crossing, INK, ":"), ("In the paper", own_value, MUTED, "-."))
    for label, place, colour, dashes in lines:
        if np.isfinite(place) and low <= place <= high:
            line = axes.axvline(place, color=colour, linestyle=dashes, linewidth=0.9)
            sheet.legend[f"{say(label)}: {number(place)}"] = line
    axes.set(xlim=(low, high), xlabel=axis_label(system, parameter), ylabel=style.label)
    return sheet
