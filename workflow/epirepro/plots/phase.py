"""Phase planes and phase lines."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes

from epirepro.analysis.steady.stability import Stability
from epirepro.model.formulas.numeric import Array
from epirepro.model.system import System
from epirepro.model.typeset import plain_name
from epirepro.plots.marks import arrowhead, mark_equilibrium, show_direction
from epirepro.plots.sheet import Sheet
from epirepro.plots.style import INK, MUTED, RULE, RUN_COLOURS, axis_label, look
from epirepro.plots.trajectories import Run, mark_peak, run_style
from epirepro.plots.translation import translate

EquilibriumPoint = tuple[dict[str, float], Stability]


@dataclass(frozen=True)
class Field:
    """Values on a square grid, NaN outside the feasible region, for each of the two axes."""

    places: tuple[Array, Array]
    rates: tuple[Array, Array]
    # The rates without a factor of the state itself, whose zero is just the axis.
    balances: tuple[Array, Array]


def draw_phase_plane(
    runs: Sequence[Run],
    ranges: dict[str, tuple[float, float]],
    field: Field | None,
    rests: Sequence[EquilibriumPoint],
) -> Sheet:
    sheet = Sheet(height=4.2)
    axes = sheet.axes[0]
    system = runs[0].system
    across, up = ranges
    sheet.shown[axes] = (across, [up], [run.name for run in runs])
    spans = [high - low for low, high in ranges.values()]
    (left, right), (bottom, top) = ranges.values()
    axes.set_xlim(left - 0.015 * spans[0], right + 0.015 * spans[0])
    axes.set_ylim(bottom - 0.025 * spans[1], top + 0.025 * spans[1])
    axes.set(xlabel=axis_label(system, across), ylabel=axis_label(system, up))
    labels = list(dict.fromkeys(run.label for run in runs))
    for run in runs:
        index = labels.index(run.label)
        line = run_style(INK, index, len(labels))
        line["linewidth"] = 1.1
        if 1 < len(labels) <= len(RUN_COLOURS):
            line["color"] = RUN_COLOURS[index]
        x, y = run.table[across].to_numpy(), run.table[up].to_numpy()
        axes.plot(x, y, zorder=3, **line)
        axes.plot(x[0], y[0], marker="s", markersize=2.5, color=line["color"])
        show_direction(axes, x, y, line["color"])
        sheet.key(run.label if len(labels) > 1 else translate("Trajectory"), **line)
        if run.peak:
            for guide, name in ((axes.axvline, across), (axes.axhline, up)):
                guide(run.peak[name], color=line["color"], linestyle=":", linewidth=0.8)
            marker = "D^vPX"[index % 5]
            mark_peak(sheet, axes, run.peak[across], run.peak[up], plain_name(across), marker)
    if field:
        _draw_field(sheet, axes, field, [(system, across), (system, up)], spans)
    for state, stability in rests:
        if left <= state[across] <= right and bottom <= state[up] <= top:
            mark_equilibrium(sheet, axes, state[across], state[up], stability)
    return sheet


def _draw_field(
    sheet: Sheet, axes: Axes, field: Field, names: list[tuple[System, str]], spans: list[float]
) -> None:
    sparse = (slice(3, None, 6), slice(3, None, 6))
    dx, dy = (rate[sparse] for rate in field.rates)
    with np.errstate(invalid="ignore", divide="ignore"):
        speed = np.hypot(dx / spans[0], dy / spans[1]) / 0.028
        arrows = (*(place[sparse] for place in field.places), dx / speed, dy / speed)
    axes.quiver(
        *arrows,
        color=RULE,
        angles="xy",
        scale_units="xy",
        scale=1,
        width=0.0022,
        pivot="mid",
        headwidth=4,
    )
    for (system, name), balance in zip(names, field.balances, strict=True):
        if np.nanmin(balance) < 0 < np.nanmax(balance):
            # Where a whole edge is at rest, a contour would trace only half of it.
            for edge in (balance[0], balance[:, 0]):
                if not np.nan_to_num(edge).any():
                    edge[:] = np.nan
            colour = look(system, name).colour
            dashes = "dashed" if name == names[0][1] else "dashdot"
            axes.contour(
                *field.places, balance, [0], colors=colour, linestyles=dashes, linewidths=1.1
            )
            sheet.key(f"d{plain_name(name)}/dt = 0", color=colour, linestyle=dashes, linewidth=1.1)


def draw_phase_line(
    system: System, name: str, places: Array, rates: Array, rests: Sequence[EquilibriumPoint]
) -> Sheet:
    sheet = Sheet(height=2.4)
    axes = sheet.axes[0]
    colour = look(system, name).colour
    derivative = f"d{plain_name(name)}/dt"
    axes.plot(places, rates, color=colour)
    sheet.key(derivative, color=colour)
    axes.axhline(0, color=MUTED, linewidth=1.2)
    axes.margins(0.03, 0.2)
    axes.set(xlabel=axis_label(system, name), ylabel=derivative)
    ends = sorted({places[0], places[-1], *(state[name] for state, _ in rests)})
    for low, high in pairwise(ends):
        for place in np.linspace(low, high, 5)[1:-1]:
            step = 0.01 * (high - low) * np.sign(np.interp(place, places, rates))
            arrowhead(axes, np.array([place - step, 0]), np.array([place + step, 0]), INK, 16)
    for state, stability in rests:
        mark_equilibrium(sheet, axes, state[name], 0, stability)
    return sheet
