"""The ticks of a frame's sides, and the labels that stand at them."""

from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

import numpy as np

from epirepro.tracing.numbers import tick_value
from epirepro.tracing.printed import Array, Box
from epirepro.tracing.vector.frames import TOUCH, Frame, Kind, Rules
from epirepro.tracing.vector.geometry import common, gap, middle
from epirepro.tracing.vector.words import MINUS, Phrase

SECOND_AXIS = 0.3  # of the frame: how far from it the numbers of a detached axis may stand
# These lengths are in ems of the label.
FURTHEST = 2.2  # from the end of its tick
OFF_CENTRE = 0.45
RAGGED = 0.7  # how unevenly the labels of one axis may stand from it


class Side(Enum):
    BOTTOM = "bottom"
    LEFT = "left"
    TOP = "top"
    RIGHT = "right"

    @property
    def is_level(self) -> bool:
        return self in (Side.BOTTOM, Side.TOP)

    @property
    def outward(self) -> int:
        return 1 if self in (Side.BOTTOM, Side.RIGHT) else -1

    def line(self, frame: Frame) -> float:
        if self is Side.BOTTOM:
            return frame.x_line
        if self is Side.LEFT:
            return frame.y_line
        return frame.box.top if self is Side.TOP else frame.box.right

    def span(self, box: Box) -> tuple[float, float]:
        return (box.left, box.right) if self.is_level else (box.top, box.bottom)

    def centre(self, box: Box) -> float:
        return middle(box)[0 if self.is_level else 1]

    def distance(self, line: float, box: Box) -> float:
        """How far outside a line of this side a box begins."""
        low, high = (box.top, box.bottom) if self.is_level else (box.left, box.right)
        return low - line if self.outward > 0 else line - high


class Tick(NamedTuple):
    place: float
    label: Phrase

    @property
    def text(self) -> str:
        return self.label.text.replace(MINUS, "-")


@dataclass(frozen=True)
class Scale:
    """What one side of a frame shows."""

    side: Side
    line: float
    marks: Array  # the places of its ticks, or else of its grid lines
    ticks: list[Tick]

    @property
    def is_labelled(self) -> bool:
        """One text may stand at a tick by chance, and so may words opposite the axes."""
        if self.side in (Side.TOP, Side.RIGHT):
            return self.is_numbered
        return len(self.ticks) >= 2

    @property
    def is_numbered(self) -> bool:
        return sum(tick_value(tick.label.text) is not None for tick in self.ticks) >= 2

    @property
    def labels(self) -> list[Phrase]:
        return [tick.label for tick in self.ticks]


def side_scale(frame: Frame, side: Side, across: Rules, phrases: list[Phrase]) -> Scale:
    """`across` holds the page's segments that are at right angles to the side."""
    line = side.line(frame)
    start, end = side.span(frame.box)
    scales = []
    for marks in _marks(frame, side, across):
        ends = marks.end - line if side.outward > 0 else line - marks.start
        reach = float(ends.max(initial=0.0))
        row = [
            phrase
            for phrase in phrases
            if start - phrase.size < side.centre(phrase.box) < end + phrase.size
            and -0.1 < side.distance(line, phrase.box) < reach + _furthest(phrase, side)
        ]
        ticks = _labelled(marks, row, side, frame)
        scales.append(Scale(side, line, np.unique(marks.place.round(1)), ticks))
    none = Scale(side, line, np.empty(0), [])
    return max(scales, key=lambda scale: len(scale.ticks), default=none)


def unmarked_scale(frame: Frame, phrases: list[Phrase]) -> Scale:
    """An x axis with no marks, as spreadsheets draw: its numbers are centred on their places."""
    side, line = Side.BOTTOM, frame.x_line
    row = [
        phrase
        for phrase in phrases
        if phrase.angle == 0
        and 0 < side.distance(line, phrase.box) < 1.5 * phrase.size
        and frame.box.left - TOUCH < side.centre(phrase.box) < frame.box.right + TOUCH
        and tick_value(phrase.text) is not None
    ]
    ticks = [Tick(side.centre(phrase.box), phrase) for phrase in row]
    return Scale(side, line, np.empty(0), sorted(ticks, key=lambda tick: tick.place))


def has_number_column(box: Box, phrases: list[Phrase]) -> bool:
    """Whether numbers stand at even steps up the side of a frame, as those of a y axis do."""
    numbers = [
        phrase
        for phrase in phrases
        if box.top - TOUCH - phrase.size < middle(phrase.box)[1] < box.bottom + phrase.size
        and 0 < gap(box, phrase.box) < SECOND_AXIS * box.width
        and tick_value(phrase.text) is not None
    ]
    for first in numbers:
        column = [
            other for other in numbers if common(first.box, other.box).width > -first.size / 2
        ]
        steps = np.diff(sorted(middle(other.box)[1] for other in column))
        if len(steps) >= 2 and steps.sum() > box.height / 2 and np.ptp(steps) < first.size / 2:
            return True
    return False


def _furthest(phrase: Phrase, side: Side) -> float:
    # Some programs align the labels of a y axis on the left.
    return phrase.size * (FURTHEST if side.is_level else FURTHEST + 1)


def _marks(frame: Frame, side: Side, across: Rules) -> list[Rules]:
    """The ticks of a side, and its grid lines, where it has two or more of them."""
    box, line = frame.box, side.line(frame)
    start, end = side.span(box)
    ticks = across.ticks_on(line, start, end)
    if ticks.grey.sum() >= 2:
        ticks = ticks.where(ticks.grey == 1)
    low, high = (box.top, box.bottom) if side.is_level else (box.left, box.right)
    spare = TOUCH if frame.kind is not Kind.GRID else (high - low) / 4
    grid = across.where(
        (np.abs(across.start - low) <= spare)
        & (np.abs(across.end - high) <= spare)
        & (across.place >= start - TOUCH)
        & (across.place <= end + TOUCH)
    )
    inner = (grid.place > start + TOUCH) & (grid.place < end - TOUCH)
    kinds = [ticks] if len(ticks.place) >= 2 else []
    return [*kinds, grid] if inner.any() else kinds


def _labelled(marks: Rules, row: list[Phrase], side: Side, frame: Frame) -> list[Tick]:
    """The row of labels nearest to the axis, each at its mark."""
    line = side.line(frame)
    ticks = []
    for phrase in row:
        # Crowded labels run together, and are told apart by their ticks.
        parts = [_at_mark(marks, word, side) for word in phrase.words] if side.is_level else []
        if parts and all(part and tick_value(part.label.text) is not None for part in parts):
            found = [part for part in parts if part]
            if len({part.place for part in found}) == len(found):
                ticks += found
                continue
        if tick := _at_mark(marks, phrase, side):
            ticks.append(tick)
    ticks.sort(key=lambda tick: side.distance(line, tick.label.box))
    if not ticks:
        return []
    nearest = ticks[0].label
    limit = side.distance(line, nearest.box) + RAGGED * nearest.size
    chosen: dict[float, Tick] = {}
    for tick in ticks:
        is_aligned = not side.is_level and abs(tick.label.box.left - nearest.box.left) < TOUCH
        if side.distance(line, tick.label.box) < limit or is_aligned:
            chosen.setdefault(round(tick.place, 1), tick)
    return sorted(chosen.values(), key=lambda tick: tick.place)


def _at_mark(marks: Rules, label: Phrase, side: Side) -> Tick | None:
    misses = np.abs(marks.place - side.centre(label.box))
    allowed = OFF_CENTRE * label.size
    if label.angle % 90:
        # A slanted label points at its tick with one end.
        tip = label.box.right if label.angle > 0 else label.box.left
        misses = np.minimum(misses, np.abs(marks.place - tip))
    near = np.flatnonzero(misses <= allowed)
    if not len(near):
        return None
    # A minor tick may be nearer to the label's middle than its own, which is longer.
    lengths = (marks.end - marks.start)[near]
    major = near[lengths > 0.9 * lengths.max()]
    return Tick(float(marks.place[major[misses[major].argmin()]]), label)
