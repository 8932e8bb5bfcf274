"""Legends: a short level line beside a text, and the curves that are drawn like it."""

from collections.abc import Callable
from itertools import chain
from typing import NamedTuple

import numpy as np

from epirepro.tracing.vector.geometry import STRAIGHT, gap, grown, holds, middle
from epirepro.tracing.vector.paths import Path, Pen
from epirepro.tracing.vector.words import UNKNOWN, Phrase

SHORTEST_SAMPLE = 3.0  # points
LONGEST_SAMPLE = 60.0
# These lengths are in ems.
FURTHEST_TEXT = 2.5
OFF_CENTRE = 0.45
WIDEST_SPACE = 1.3  # within the text of one entry, where a symbol is drawn and not typed
SAME_COLOUR = 6  # of 255
SAME_LENGTH = 0.2  # the relative difference of dashes or widths that are alike


class Entry(NamedTuple):
    phrases: list[Phrase]
    pen: Pen
    sample: Path

    @property
    def text(self) -> str:
        return " ".join(phrase.text for phrase in self.phrases)


def samples_among(lines: list[Path]) -> list[Path]:
    """The lines that have the shape of a legend's samples."""
    return [
        line
        for line in lines
        if line.box.height < 2 * STRAIGHT and SHORTEST_SAMPLE <= line.box.width <= LONGEST_SAMPLE
    ]


def legend_entries(lines: list[Path], phrases: list[Phrase]) -> list[Entry]:
    """`lines` holds no ticks, and `phrases` none of their labels."""
    upright = [phrase for phrase in phrases if phrase.angle == 0]
    samples = [
        sample
        for sample in samples_among(lines)
        if any(gap(sample.box, phrase.box) < FURTHEST_TEXT * phrase.size for phrase in upright)
        and not any(holds(grown(phrase.box, STRAIGHT), sample.box) for phrase in upright)
    ]
    entries = []
    for group in _groups(samples):
        # gnuplot writes the text on the left, and the others on the right.
        right = _entries(group, upright, samples, 1)
        left = _entries(group, upright, samples, -1)
        is_nearer = 2 * sum(space for space, _ in left) < sum(space for space, _ in right)
        is_left = len(left) > len(right) or (len(left) == len(right) and is_nearer)
        entries += left if is_left else right
    return [entry for _, entry in entries]


def names(pens: list[Pen], entries: list[Entry]) -> list[str]:
    """The legend's text for the pen of each curve; empty where there is none, or doubt."""
    found = []
    for pen in pens:
        fitting = [entry for entry in entries if _same_colour(entry.pen, pen)]
        for same in (_same_kind, _same_dashes, _same_width, _same_opacity):
            fitting = _narrowed(fitting, pen, pens, same)
        texts = {"" if entry.text == UNKNOWN else entry.text for entry in fitting}
        found.append(texts.pop() if len(texts) == 1 else "")
    return found


def same_pen(one: Pen, other: Pen) -> bool:
    return _same_colour(one, other) and _same_dashes(one, other) and _same_width(one, other)


def _groups(samples: list[Path]) -> list[list[Path]]:
    """The samples of each legend: they stand near each other, in columns and rows."""
    groups: list[list[Path]] = []
    for sample in samples:
        linked = [group for group in groups if any(_in_line(sample, other) for other in group)]
        groups = [group for group in groups if group not in linked]
        groups.append([*chain(*linked), sample])
    return groups


def _in_line(one: Path, other: Path) -> bool:
    across, down = abs(one.box.left - other.box.left), abs(one.box.top - other.box.top)
    return (across < 1 and down < LONGEST_SAMPLE / 2) or (down < 1 and across < 2 * LONGEST_SAMPLE)


def _narrowed(
    entries: list[Entry], pen: Pen, pens: list[Pen], same: Callable[[Pen, Pen], bool]
) -> list[Entry]:
    """The entries that are like the pen. Failing those, any that no other curve is more like."""
    alike = [entry for entry in entries if same(entry.pen, pen)]
    if alike or same is _same_kind:
        return alike
    return [
        entry
        for entry in entries
        if not any(
            _same_colour(entry.pen, other)
            and _same_kind(entry.pen, other)
            and same(entry.pen, other)
            for other in pens
        )
    ]


def _entries(
    group: list[Path], phrases: list[Phrase], samples: list[Path], way: int
) -> list[tuple[float, Entry]]:
    """The entries whose text is to the right (1) or the left (-1), each with its gap."""
    found = []
    for sample in group:
        y = sample.box.top
        edge = sample.box.right if way > 0 else sample.box.left
        row = [
            (phrase.box.left - edge if way > 0 else edge - phrase.box.right, phrase)
            for phrase in phrases
            if abs(middle(phrase.box)[1] - y) < OFF_CENTRE * phrase.size
        ]
        # The next sample of the row starts another entry.
        others = [way * (other.box.left - edge) for other in samples if abs(other.box.top - y) < 1]
        limit = min((other for other in others if other > 1), default=np.inf)
        row = sorted((item for item in row if -1 < item[0] < limit), key=lambda item: item[0])
        if not row or row[0][0] > FURTHEST_TEXT * row[0][1].size or sample.pen is None:
            continue
        parts, end = [], row[0][0]
        for distance, phrase in row:
            if distance - end > WIDEST_SPACE * phrase.size:
                break
            parts.append(phrase)
            end = distance + phrase.box.width
        found.append((row[0][0], Entry(parts[::way], sample.pen, sample)))
    return found


def _same_colour(one: Pen, other: Pen) -> bool:
    return all(
        abs(a - b) <= SAME_COLOUR for a, b in zip(one.colour[:3], other.colour, strict=False)
    )


def _same_opacity(one: Pen, other: Pen) -> bool:
    return abs(one.colour.opacity - other.colour.opacity) <= SAME_COLOUR


def _same_kind(one: Pen, other: Pen) -> bool:
    return bool(one.dashes) == bool(other.dashes)


def _same_dashes(one: Pen, other: Pen) -> bool:
    return len(one.dashes) == len(other.dashes) and all(map(_is_close, one.dashes, other.dashes))


def _same_width(one: Pen, other: Pen) -> bool:
    return _is_close(one.width, other.width)


def _is_close(one: float, other: float) -> bool:
    return abs(one - other) <= SAME_LENGTH * max(one, other) + 0.02
