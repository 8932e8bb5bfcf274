"""The trace–determinant plane, which classifies the equilibria of a planar system."""

from collections.abc import Sequence

import numpy as np

from epirepro.analysis.steady.stability import Stability
from epirepro.plots.marks import mark_equilibrium
from epirepro.plots.sheet import Sheet
from epirepro.plots.style import INK, MUTED, PALETTE, tint
from epirepro.plots.translation import translate


def draw_trace_determinant(points: Sequence[tuple[float, float, Stability, str]]) -> Sheet:
    """Each point is a trace, a determinant, its stability and its name."""
    sheet = Sheet(height=3.8)
    axes = sheet.axes[0]
    reach = 1.6 * max([max(abs(t), 2 * abs(d) ** 0.5) for t, d, _, _ in points], default=0) or 1
    traces = np.linspace(-reach, reach, 201)
    top = reach**2 / 4
    axes.set(
        xlim=(-reach, reach),
        ylim=(-0.6 * top, top),
        xlabel=translate("Trace"),
        ylabel=translate("Determinant"),
    )
    shade = axes.fill_between([-reach, 0], 0, top, color=tint(PALETTE["sky"][0], 0.8), linewidth=0)
    sheet.legend[translate("Asymptotically stable")] = shade
    (sheet.legend[f"{translate('Trace')}² = 4 × {translate('Determinant')}"],) = axes.plot(
        traces, traces**2 / 4, color=INK, linewidth=1.1
    )
    axes.axhline(0, color=INK, linewidth=0.8)
    axes.plot([0, 0], [0, top], color=INK, linewidth=0.8, linestyle="--")
    sheet.key(translate("Centres"), color=INK, linewidth=0.8, linestyle="--")
    regions = [
        (-0.38, 0.8, "Stable spirals"),
        (0.38, 0.8, "Unstable spirals"),
        (-0.78, 0.12, "Stable nodes"),
        (0.78, 0.12, "Unstable nodes"),
        (0, -0.5, "Saddles"),
    ]
    for x, y, name in regions:
        axes.text(x * reach, y * top, translate(name), ha="center", color=MUTED)
    for trace, determinant, stability, name in points:
        mark_equilibrium(sheet, axes, trace, determinant, stability)
        axes.annotate(name, (trace, determinant), (0, 8), textcoords="offset points", ha="center")
    return sheet
