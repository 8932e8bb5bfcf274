"""What is read from a printed figure."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


class UnreadableError(Exception):
    """A plot that we cannot read for sure. The message is the reason, as a clause."""


class Box(NamedTuple):
    """A rectangle on a page, from its top left corner, in points; in pixels for an image file."""

    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top


@dataclass(frozen=True)
class Axis:
    """The values at the two ends of a panel's frame: left and right, or bottom and top."""

    start: float
    end: float
    log: bool = False
    label: str = ""

    def values(self, shares: Array) -> Array:
        """The values at these shares of the way from the start to the end."""
        if self.log:
            return np.asarray(self.start * (self.end / self.start) ** shares)
        return self.start + (self.end - self.start) * shares

    def shares(self, values: Array) -> Array:
        """On a logarithmic axis, zero lies far outside the frame."""
        if self.log:
            positive = np.maximum(values, np.finfo(float).tiny)
            logarithms = np.log(positive) - np.log(self.start)
            return np.asarray(logarithms / np.log(self.end / self.start))
        return (values - self.start) / (self.end - self.start)


@dataclass(frozen=True)
class PrintedCurve:
    """One line of a plot, in the units of its axes."""

    points: Array  # a row for x and one for y, in the order in which the line runs
    legend: str = ""  # its text in the legend, if it has one
    colour: str = "#000000"


@dataclass(frozen=True)
class Panel:
    """One pair of axes, with its curves."""

    frame: Box
    x: Axis
    y: Axis
    curves: list[PrintedCurve]
    title: str = ""
    # How far a point may be off, as a share of the axes: a pixel or so of an image.
    resolution: float = 0.0
    omissions: list[str] = field(default_factory=list)  # curves that were left out, and why

    @property
    def names(self) -> list[str]:
        """For each curve, its legend's text, or else curve1, curve2 and so on."""
        return [curve.legend or f"curve{n}" for n, curve in enumerate(self.curves, 1)]


@dataclass(frozen=True)
class RefusedPanel:
    """A plot that was seen and not read. It keeps its place in the count of panels."""

    frame: Box
    reason: str


@dataclass(frozen=True)
class PrintedFigure:
    """The plots that belong to one caption."""

    number: str  # as in the caption, such as "3" or "4.2"; "1" in a file with no caption
    caption: str
    page: int  # from zero
    box: Box  # the whole figure, without its caption
    panels: list[Panel | RefusedPanel]  # in reading order
    turn: int = 0  # degrees clockwise by which a sideways page was turned before it was measured
