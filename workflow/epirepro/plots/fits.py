"""A fitted model against its data, with the residuals underneath."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, num2date

from epirepro.fitting.fit import Fit
from epirepro.model.system import System
from epirepro.plots.sheet import Sheet
from epirepro.plots.style import MUTED, look, time_label
from epirepro.plots.switches import Marks, mark_switches
from epirepro.plots.translation import translate
from epirepro.solve import trajectory

BAND_OPACITY = 0.2
MARKERS = "osD^v"
COUNT_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#882255")


def draw_estimated(fit: Fit, observed: Sequence[str]) -> Sheet:
    """The `observed` quantities are curves. A count stands at its row's time."""
    model = fit.model
    tables = fit.predictions
    solution = trajectory.solve_run(model, fit.until)
    times = trajectory.drawing_times(solution, trajectory.row_times(fit.until, None))
    curves = trajectory.tabulate(solution, model, times, model.system.derived)
    counts = [name for name in tables if name not in observed]
    marks = trajectory.marks_of(solution)
    sheet = _draw(model.system, curves, tables, counts, marks)
    if fit.calendar:
        _show_dates(sheet.axes[-1], *fit.calendar)
    return sheet


def _draw(
    system: System,
    curves: pd.DataFrame,
    tables: Mapping[str, pd.DataFrame],
    counts: Sequence[str],
    marks: Marks,
) -> Sheet:
    """Each count has its own panel, since cases and deaths differ in size."""
    panels = len(counts) + (len(counts) < len(tables))
    sheet = Sheet(panels + 1, height=2.6 + 2 * panels)
    below = sheet.axes[-1]
    for axes in sheet.axes[:-1]:
        axes.sharex(below)
        axes.tick_params(labelbottom=False)
        axes.set_ylabel(translate("Data and fitted model"))
    for index, (name, unsorted) in enumerate(tables.items()):
        table = unsorted.sort_values("t")
        marker = MARKERS[index % len(MARKERS)]
        style = look(system, name)
        above = sheet.axes[0]
        line = curves
        if name in counts:
            number = counts.index(name)
            colour = COUNT_COLOURS[number % len(COUNT_COLOURS)]
            label = translate(name).replace("$", r"\$")
            style = replace(style, colour=colour, dashes="-", label=label)
            above = sheet.axes[number - len(counts) - 1]
            line = table
            above.set_ylabel(translate("Count in each period"))
        if "low" in table:
            band = (table[column] for column in ("t", "low", "high"))
            shade = above.fill_between(*band, color=style.colour, alpha=BAND_OPACITY, linewidth=0)
            sheet.legend.setdefault(translate("95% prediction band"), shade)
        heights = table["model"] if name in counts else curves[name]
        above.plot(line["t"], heights, color=style.colour, linestyle=style.dashes, zorder=3)
        for axes, values in ((above, table["data"]), (below, table["data"] - table["model"])):
            axes.plot(
                table["t"],
                values,
                marker,
                color=style.colour,
                markersize=4 if len(table) < 100 else 2.5,
                markerfacecolor="white",
            )
        sheet.key(
            style.label,
            color=style.colour,
            linestyle=style.dashes,
            marker=marker,
            markerfacecolor="white",
        )
    below.axhline(0, color=MUTED, linewidth=0.8)
    below.set(xlabel=time_label(system), ylabel=translate("Data minus model"))
    mark_switches(sheet, dict.fromkeys(sheet.axes, marks))
    return sheet


def _show_dates(axes: Axes, origin: pd.Timestamp, days_per_unit: float) -> None:
    """The axis stays in the model's time, with its ticks on round dates."""
    limits = axes.get_xlim()
    unit = pd.Timedelta(days=days_per_unit)
    first, last = (origin + limit * unit for limit in limits)
    ticks = AutoDateLocator(minticks=3, maxticks=7).tick_values(
        first.floor("s").to_pydatetime(), last.floor("s").to_pydatetime()
    )
    dates = sorted({pd.Timestamp(num2date(tick).date()) for tick in ticks})
    labels = [date.strftime(translate("%Y-%m-%d")) for date in dates]
    axes.set_xticks([(date - origin) / unit for date in dates], labels)
    axes.set(xlim=limits, xlabel=translate("Date"))
