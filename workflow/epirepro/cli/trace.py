"""`epirepro trace`: the curves of printed plots, as CSV. It loads no model, and so starts fast."""

import csv
import math
import sys
from argparse import Namespace
from collections import Counter
from contextlib import chdir
from pathlib import Path

from epirepro.base import layout
from epirepro.base.accents import composed
from epirepro.base.errors import InputError
from epirepro.base.numbers import parse_number, without_negative_zero
from epirepro.base.tables import inert
from epirepro.tracing.printed import Axis, Panel, PrintedFigure
from epirepro.tracing.read import Ends, read_figures

DIGITS = 7  # as many as a PDF's coordinates hold
UNKNOWN = "\N{REPLACEMENT CHARACTER}"


def trace(options: Namespace) -> int:
    path = Path(options.file).expanduser()
    if options.into is not None:
        return _adopt(path, options)
    plot = _plot_file(options.plot, path)
    x, y = _ends("--x", options.x), _ends("--y", options.y)
    figures = read_figures(path, options.figure, x, y)
    for number in options.figure or ():
        if number not in [figure.number for figure in figures]:
            raise InputError(f"{path}: no figure {number} was found; leave out --figure to see all")
    if plot and figures:
        from epirepro.tracing.overlay import save_overlay

        save_overlay(plot, path, figures)
    for figure in figures:
        _name_the_unread(figure)
    panels = [panel for figure in figures for panel in figure.panels if isinstance(panel, Panel)]
    _name_if_unused("--x", x, [panel.x for panel in panels])
    _name_if_unused("--y", y, [panel.y for panel in panels])
    if not any(panel.curves for panel in panels):
        print(f"{path}: no curve was read", file=sys.stderr)
        return 1
    _write_curves(figures)
    return 0


def _adopt(path: Path, options: Namespace) -> int:
    for name in ("figure", "plot", "x", "y"):
        if getattr(options, name) is not None:
            raise InputError(f"--into takes the whole comparison, so leave out --{name}")
    project = layout.project_around(Path.cwd())
    if project is None:
        raise InputError(f"no folder from here up holds {layout.PAPERS}; go to your project")
    from epirepro.verify.printed.adopt import adopt

    path = path.absolute()
    with chdir(project):
        print(adopt(path, composed(options.into)))
    return 0


def _plot_file(name: str | None, source: Path) -> Path | None:
    """Checked before the work, so that none is wasted."""
    if name is None:
        return None
    plot = Path(name)
    if plot.suffix.lower() not in (".png", ".pdf"):
        raise InputError(f"--plot {name}: the name must end in .png or .pdf")
    if plot.exists() and source.exists() and plot.samefile(source):
        raise InputError(f"--plot {name}: that would overwrite the file to trace")
    return plot


def _ends(option: str, text: str | None) -> Ends:
    if text is None:
        return None
    if text.count(":") != 1:
        raise InputError(f"{option} {text}: write the frame's two ends as A:B, such as 0:60")
    try:
        start, end = map(parse_number, text.split(":"))
    except InputError as error:
        raise InputError(f"{option}: {error}") from None
    if start == end:
        raise InputError(f"{option} {text}: the two ends must differ")
    return start, end


def _name_if_unused(option: str, ends: Ends, axes: list[Axis]) -> None:
    if ends is None:
        return
    if not any(all(map(math.isclose, ends, (axis.start, axis.end))) for axis in axes):
        reason = "the printed ticks were read" if axes else "no plot was read"
        print(f"{option} was not used, since {reason}", file=sys.stderr)


def _name_the_unread(figure: PrintedFigure) -> None:
    place = f"Figure {figure.number} (page {figure.page + 1})"
    if not figure.panels:
        print(f"{place}: no plot was seen", file=sys.stderr)
    for number, panel in enumerate(figure.panels, 1):
        if not isinstance(panel, Panel):
            print(f"{place}, panel {number}, was not read: {panel.reason}", file=sys.stderr)
            continue
        for omission in panel.omissions:
            print(f"{place}, panel {number}, left out: {omission}", file=sys.stderr)
        if any(UNKNOWN in name for name in panel.names):
            note = f"{UNKNOWN} in a curve's name stands for a sign that could not be read"
            print(f"{place}, panel {number}: {note}", file=sys.stderr)
        if not panel.curves and not panel.omissions:
            print(f"{place}, panel {number}: no curve was seen", file=sys.stderr)


def _write_curves(figures: list[PrintedFigure]) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(["figure", "panel", "curve", "x", "y"])
    for figure in figures:
        for number, panel in enumerate(figure.panels, 1):
            if not isinstance(panel, Panel):
                continue
            seen: Counter[str] = Counter()
            for name, curve in zip(panel.names, panel.curves, strict=True):
                seen[name] += 1  # several lines may share one entry of the legend
                unique = name if seen[name] == 1 else f"{name} ({seen[name]})"
                writer.writerows(
                    (figure.number, number, inert(unique), f"{x:.{DIGITS}g}", f"{y:.{DIGITS}g}")
                    for x, y in without_negative_zero(curve.points).T.tolist()
                )
