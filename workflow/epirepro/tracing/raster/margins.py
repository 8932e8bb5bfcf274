"""Where the tick labels, axis labels and multipliers of a frame stand. Nothing is read here.

Distances are in heights of the tick labels.
"""

from dataclasses import dataclass

import numpy as np

from epirepro.tracing.printed import Box
from epirepro.tracing.raster.frames import Frame
from epirepro.tracing.raster.lettering import grouped, middle, transposed, union, within

LETTER_GAP = 0.55  # between the glyphs of a number
WORD_GAP = 0.9  # between words, groups of thousands, or typewriter glyphs
TICK_REACH = 3.2  # from a spine to its tick labels
PROSE = 12  # a longer line is no tick label
MARK_GAP = 1.6  # pixels; a shape that is closer to the frame is a tick mark
LEAST_HEIGHT = 5  # pixels; smaller text cannot be read
TALLEST = 0.2  # of the frame's longer side: no glyph is larger


@dataclass(frozen=True)
class Margins:
    frame: Frame
    height: float  # of a digit, in pixels
    glyphs: list[Box]  # those around the frame

    def x_ticks(self, gap: float = LETTER_GAP) -> list[Box]:
        box, height = self.frame.box, self.height
        below = Box(box.left - 3 * height, box.bottom, box.right + 3 * height, np.inf)
        glyphs = [
            glyph for glyph in within(self.glyphs, below) if glyph.top > box.bottom + MARK_GAP
        ]
        tall = [glyph for glyph in glyphs if glyph.height > 0.7 * height]
        tall = within(tall, below._replace(left=box.left - height, right=box.right + height))
        first = min((glyph.top for glyph in tall), default=np.inf)
        if first > box.bottom + TICK_REACH * height:
            return []
        row = grouped([glyph for glyph in glyphs if glyph.top < first + 1.2 * height], gap * height)
        span = below._replace(left=box.left - height, right=box.right + height)
        return sorted(label for label in within(row, span) if label.height > 0.7 * height)

    def y_ticks(self, gap: float = LETTER_GAP, *, turned: bool = False) -> list[Box]:
        box, height = self.frame.box, self.height
        reach = (3 if turned else 1) * height
        glyphs = within(self.glyphs, Box(-np.inf, box.top - reach, box.left, box.bottom + reach))
        glyphs = [glyph for glyph in glyphs if glyph.right < box.left - MARK_GAP]
        labels = _upwards(glyphs, gap * height) if turned else grouped(glyphs, gap * height)
        span = Box(-np.inf, box.top - height / 2, box.left, box.bottom + height / 2)
        labels = [label for label in within(labels, span) if label.height > 0.6 * height]
        nearest = max((label.right for label in labels), default=-np.inf)
        if nearest < box.left - TICK_REACH * height:
            return []
        column = [label for label in labels if label.right > nearest - 0.9 * height]
        return sorted(column, key=lambda label: label.top)

    def has_y_ticks(self) -> bool:
        return max(len(self.y_ticks()), len(self.y_ticks(WORD_GAP, turned=True))) >= 2

    def x_label(self, ticks: list[Box]) -> Box | None:
        box, foot = self.frame.box, union(ticks).bottom
        glyphs = within(self.glyphs, Box(box.left, foot, box.right, foot + 4 * self.height))
        return self._central(grouped(glyphs, 1.5 * self.height, 0.2 * self.height), box)

    def y_label(self, ticks: list[Box]) -> Box | None:
        box, edge = self.frame.box, union(ticks).left
        glyphs = within(self.glyphs, Box(edge - 4 * self.height, box.top, edge, box.bottom))
        # Mirrored about the diagonal and turned over, so that it lies below like the x label.
        labels = [transposed(label) for label in _upwards(glyphs, 1.5 * self.height)]
        flipped = {Box(left, -bottom, right, -top) for left, top, right, bottom in labels}
        label = self._central(list(flipped), transposed(box))
        return label and Box(-label.bottom, label.left, -label.top, label.right)

    def title(self) -> Box | None:
        box = self.frame.box
        above = Box(-np.inf, box.top - 3 * self.height, np.inf, box.top)
        glyphs = within(self.glyphs, above)
        return self._central(grouped(glyphs, 1.5 * self.height, 0.2 * self.height), box)

    def by_x_end(self, ticks: list[Box]) -> list[Box]:
        """The labels that stand where programs print the multiplier of x."""
        box, height = self.frame.box, self.height
        top, bottom = box.bottom - 1.5 * height, union(ticks).bottom + 3 * height
        region = Box(box.right - 4 * height, top, box.right + 4 * height, bottom)
        return self._other_labels(region, ticks)

    def by_y_end(self, ticks: list[Box]) -> list[Box]:
        """The same for y: above the top left corner."""
        box, height = self.frame.box, self.height
        left = min(union(ticks).left, box.left - 3 * height)
        region = Box(left, box.top - 2.5 * height, box.left + 5 * height, box.top)
        return self._other_labels(region, ticks)

    def right_ticks(self, others: list["Margins"]) -> list[Box]:
        """A column of labels along the right side that is no neighbour's."""
        box, height = self.frame.box, self.height
        beside = Box(box.right, box.top - height / 2, np.inf, box.bottom + height / 2)
        glyphs = [glyph for glyph in within(self.glyphs, beside) if glyph.left > box.right]
        for other in others:
            if other.frame.box.left > box.right:
                glyphs = [glyph for glyph in glyphs if not within([glyph], other.frame.box)]
        labels = [
            label
            for label in grouped(glyphs, LETTER_GAP * height)
            if label.left < box.right + TICK_REACH * height and label.height > 0.6 * height
        ]
        for other in others:
            if other.frame.box.left > box.right and (ticks := other.y_ticks()):
                theirs = union([*ticks, other.y_label(ticks) or ticks[0]])
                if other.frame.box.left - theirs.right <= theirs.left - box.right + 2 * height:
                    labels = [label for label in labels if not within([label], theirs)]
        prose = [line for line in grouped(glyphs, WORD_GAP * height) if line.width > PROSE * height]
        labels = [label for label in labels if not any(within([label], line) for line in prose)]
        is_column = len(labels) >= 2 and union(labels).height > box.height / 2
        return labels if is_column else []

    def _other_labels(self, region: Box, ticks: list[Box]) -> list[Box]:
        glyphs = [
            glyph for glyph in self.glyphs if not any(within([glyph], tick) for tick in ticks)
        ]
        # A title or an axis label may run on from a multiplier, so either end counts.
        return [
            label
            for label in grouped(glyphs, WORD_GAP * self.height)
            if within([label._replace(right=label.left), label._replace(left=label.right)], region)
            and label.height > 0.5 * self.height
            and label.width > 0.5 * self.height
        ]

    def _central(self, labels: list[Box], box: Box) -> Box | None:
        """The topmost label that stands about the middle of the box."""
        central = [
            label
            for label in labels
            if abs(middle(label)[0] - middle(box)[0]) < 0.15 * box.width
            and label.height > 0.4 * self.height
        ]
        return min(central, key=lambda label: label.top, default=None)


def margins(frame: Frame, glyphs: list[Box]) -> Margins:
    box = frame.box
    size = max(box.width, box.height)
    reach = max(0.45 * size, 80)
    region = Box(box.left - reach, box.top - reach / 2, box.right + reach, box.bottom + reach / 2)
    inside = set(within(glyphs, box))
    around = [
        glyph
        for glyph in within(glyphs, region)
        if max(glyph.width, glyph.height) < max(TALLEST * size, 50) and glyph not in inside
    ]
    return Margins(frame, _digit_height(box, around), around)


def _upwards(glyphs: list[Box], gap: float) -> list[Box]:
    return [transposed(label) for label in grouped([transposed(glyph) for glyph in glyphs], gap)]


def _digit_height(box: Box, glyphs: list[Box]) -> float:
    """The usual height of the first row of glyphs below the frame, or the first column left."""
    tall = [glyph for glyph in glyphs if glyph.height >= LEAST_HEIGHT]
    below = within(tall, Box(box.left, box.bottom + 1, box.right, np.inf))
    left = within(tall, Box(-np.inf, box.top, box.left - 1, box.bottom))
    for gaps in (
        [(glyph.top - box.bottom, glyph.height) for glyph in below],
        [(box.left - glyph.right, glyph.height) for glyph in left],
    ):
        near = [(gap, height) for gap, height in gaps if 0 < gap < TICK_REACH * height]
        first = [height for gap, height in near if gap < min(near)[0] + height / 2]
        if len(first) >= 3:
            return float(np.median(first))
    return max(LEAST_HEIGHT, 0.03 * max(box.width, box.height))
