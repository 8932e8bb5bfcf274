"""A paper's readings and traced points, placed on the image of our figure."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from epirepro.report.results import PaperResults
from epirepro.verify.records import ClaimRow, ReadingMark

Point = tuple[float, float]
_SCALES: dict[str, Callable[[float], float]] = {"linear": float, "log": math.log}
# Of a panel. A traced zero may fall a pixel outside an axis that starts at zero.
OVERHANG = 0.01
BAND = 10.0  # points across


@dataclass(frozen=True)
class Scale:
    """One axis of a panel, as the figure's record describes it."""

    names: list[str]
    scale: str
    limits: list[float]
    ends: list[float]

    def _share(self, value: float) -> float:
        if self.scale not in _SCALES:
            return math.nan
        if self.scale == "log" and value <= 0:
            return -math.inf
        low, high, here = map(_SCALES[self.scale], (*self.limits, value))
        return (here - low) / (high - low)

    def _place(self, share: float) -> float:
        return round(self.ends[0] + share * (self.ends[1] - self.ends[0]), 2)

    def at(self, value: float) -> float | None:
        share = self._share(value)
        return self._place(share) if -OVERHANG <= share <= 1 + OVERHANG else None

    def cut(self, value: float) -> float:
        """The end of a band, which stops at the panel's edge."""
        return self._place(min(max(self._share(value), 0), 1))


@dataclass(frozen=True)
class Reading:
    claim: ClaimRow
    point: Point
    box: tuple[float, float, float, float]  # of its band: x, y, width and height


@dataclass
class Overlay:
    size: list[float]
    readings: list[Reading] = field(default_factory=list)
    traced: list[Point] = field(default_factory=list)
    left_off: int = 0  # readings and traced points that no panel has a place for


def overlay_of(paper: PaperResults, figure: str) -> Overlay:
    geometry = paper.figures[figure].get("geometry", {"size": [], "panels": []})
    overlay = Overlay(geometry["size"])

    def panels(scenario: str) -> list[tuple[Scale, Scale]]:
        own = (panel for panel in geometry["panels"] if scenario in panel["runs"])
        return [(Scale(**panel["x"]), Scale(**panel["y"])) for panel in own]

    for claim in paper.claims_of(figure):
        if claim["kind"] == "reading":
            sketch = paper.sketches.get(claim["claim"])
            mark = sketch["mark"] if sketch else None
            placed = list(_readings(claim, mark, panels(mark["scenario"]))) if mark else []
            overlay.readings += placed
            overlay.left_off += not placed
        elif trace := paper.traces.get(claim["claim"]):
            shown = panels(trace["scenario"])
            for curve in trace["curves"]:
                for point in curve["points"]:
                    found = list(_traced((curve["x"], curve["y"]), point, shown))
                    overlay.traced += found
                    overlay.left_off += not found
    return overlay


def _traced(
    names: tuple[str, str], point: list[float], panels: list[tuple[Scale, Scale]]
) -> Iterator[Point]:
    """Our phase plane may have the print's axes the other way round."""
    for across, up in panels:
        for first, second in ((0, 1), (1, 0)):
            if names[first] in across.names and names[second] in up.names:
                x, y = across.at(point[first]), up.at(point[second])
                if x is not None and y is not None:
                    yield x, y


def _readings(
    claim: ClaimRow, mark: ReadingMark, panels: list[tuple[Scale, Scale]]
) -> Iterator[Reading]:
    """A reading gives one coordinate. The other is that of the point it is judged against."""
    for across, up in panels:
        for read, other in ((up, across), (across, up)):
            beside = [mark["ours"][name] for name in other.names if name in mark["ours"]]
            if not set(mark["names"]) & set(read.names) or len(beside) != 1:
                continue
            along, aside = read.at(mark["documented"]), other.at(beside[0])
            if along is None or aside is None:
                continue
            start, end = sorted(map(read.cut, mark["band"]))
            edge, length = round(aside - BAND / 2, 2), round(end - start, 2)
            if read is up:
                yield Reading(claim, (aside, along), (edge, start, BAND, length))
            else:
                yield Reading(claim, (along, aside), (start, edge, length, BAND))
