"""The plots among a page's frames, and their calibrated axes."""

import re
from dataclasses import dataclass, replace

import numpy as np

from epirepro.tracing.calibration import SLACK, calibrated
from epirepro.tracing.numbers import multiplier_and_offset, tick_value
from epirepro.tracing.printed import Axis, Box, UnreadableError
from epirepro.tracing.vector.frames import TOUCH, Frame, Kind, Rules
from epirepro.tracing.vector.geometry import area, common, extent, gap, grown, holds, meets, union
from epirepro.tracing.vector.ticks import Scale, Side, has_number_column, side_scale, unmarked_scale
from epirepro.tracing.vector.words import UNKNOWN, Phrase

SNAP = 0.3  # points: how far a program that draws on a grid of pixels may move a tick
SAME_FRAME = 0.6  # frames that share this much of the larger one are one
NEIGHBOURLY = 0.6  # of its size: the widest gap between the panels of one figure
LABEL_REACH = 2.5  # ems, from the ticks' labels to that of the axis, or from a frame to its title
# The start of a power of ten or an offset. A font may not say which character its × is.
FACTOR = re.compile(r"\(?(1[eE][-+\u2212]?\d|[^\w(]?\s?10\^|[x\u00d7]\s?10|[+\u2212]\s?\d)")
# A power that has run together with the last tick's label, or with that of the axis.
RUN_ON = re.compile(r"^[\d.,]+\^?\s?[x\u00d7]\s?10|[\w)] 1e[-\u2212]?\d+$")
UNKNOWN_TIMES = re.compile(r"^[^-+\u2212\d(\s]\s?(?=10\^)")
OFFSET_POWER = re.compile(r"(?<!\^)([+\u2212])\s?(?:([\d.,]+)\s?\S\s?)?10\^")
UNEVEN = 1.3  # the ratio of the steps between the ticks of a linear axis

Ends = tuple[float, float] | None


@dataclass(frozen=True, eq=False)
class Plot:
    """A frame that has ticks."""

    frame: Frame
    scales: dict[Side, Scale]

    @property
    def box(self) -> Box:
        return self.frame.box

    @property
    def labels(self) -> list[Phrase]:
        return [
            label for scale in self.scales.values() if scale.is_numbered for label in scale.labels
        ]

    @property
    def numbered_axes(self) -> int:
        return sum(self.main(side).is_numbered for side in (Side.BOTTOM, Side.LEFT))

    @property
    def is_marked(self) -> bool:
        return all(len(self.scales[side].marks) >= 2 for side in (Side.BOTTOM, Side.LEFT))

    def opposite(self, side: Side) -> Scale:
        return self.scales[Side.TOP if side is Side.BOTTOM else Side.RIGHT]

    def main(self, side: Side) -> Scale:
        """The scale at the bottom or the left, unless only the opposite one has numbers."""
        if not self.scales[side].is_numbered and self.opposite(side).is_numbered:
            return self.opposite(side)
        return self.scales[side]


def find_plots(
    frames: list[Frame], level: Rules, upright: Rules, phrases: list[Phrase]
) -> list[Plot]:
    """The frames with marks on both axes or numbers on one, each plot once."""
    candidates = []
    for frame in frames:
        near = [phrase for phrase in phrases if gap(frame.box, phrase.box) < 6 * phrase.size]
        scales = {
            side: side_scale(frame, side, upright if side.is_level else level, near)
            for side in Side
        }
        if scales[Side.LEFT].is_numbered and not scales[Side.BOTTOM].ticks:
            unmarked = unmarked_scale(frame, near)
            if unmarked.is_numbered and len(scales[Side.BOTTOM].marks) < 2:
                scales[Side.BOTTOM] = unmarked
        plot = Plot(frame, scales)
        if plot.numbered_axes or plot.is_marked:
            candidates.append(plot)
    boxed = [plot.box for plot in candidates if plot.frame.kind < Kind.AXES and plot.is_marked]
    # The lines of separate boxes may pass for the axes or the grid of a frame that is not there.
    candidates = [
        plot
        for plot in candidates
        if plot.frame.kind < Kind.AXES or not any(meets(plot.box, box) for box in boxed)
    ]
    candidates.sort(key=_doubt)
    plots: list[Plot] = []
    for plot in candidates:
        if not any(_is_same(plot, other) for other in plots):
            plots.append(plot)
    return [_without_others_labels(plot, plots) for plot in plots]


def axis(
    plot: Plot, side: Side, box: Box, plots: list[Plot], phrases: list[Phrase], ends: Ends
) -> Axis:
    """The axis at the bottom or the left, with its values at the ends of `box`.

    `phrases` is the text that labels no tick. `ends` stand in for ticks that cannot be read.
    """
    name = "x" if side.is_level else "y"
    owner = plot if plot.main(side).is_labelled else _sharer(plot, side, plots) or plot
    scale = owner.main(side)
    label = _label(plot.box, plot.main(side), phrases) or _label(owner.box, scale, phrases)
    try:
        if not scale.is_labelled:
            raise UnreadableError(f"its {name} axis has no numbers")
        found = _calibrated(scale, box, _factor(owner.box, scale, phrases), label)
    except UnreadableError:
        if ends is None or plot.frame.kind >= Kind.AXES or not _is_even(scale):
            raise
        found = Axis(*ends, label=label)
    if not side.is_level and has_number_column(plot.box, _outside_others(plot, plots, phrases)):
        raise UnreadableError(
            "it has a second y axis or a colour bar, and a curve may belong to it"
        )
    second = plot.opposite(side)
    if second is scale or not second.is_labelled:
        return found
    if not _agree(found, second, box, _factor(plot.box, second, phrases)):
        raise UnreadableError(f"it has a second {name} axis, and a curve may belong to either")
    return found


def title(plot: Plot, plots: list[Plot], phrases: list[Phrase]) -> str:
    # The label of the panel above may stand as near as a title would.
    taken = [
        phrase
        for other in plots
        for phrase in _label_phrases(other.box, other.main(Side.BOTTOM), phrases)
    ]
    above = [
        phrase
        for phrase in phrases
        if phrase.angle == 0
        and 0 < plot.box.top - phrase.box.bottom < 1.5 * phrase.size
        and plot.box.left - 2 * phrase.size < phrase.box.left
        and phrase.box.right < plot.box.right + 2 * phrase.size
        and not FACTOR.match(phrase.text)
        and phrase not in taken
        and gap(plot.box, phrase.box) <= min(gap(other.box, phrase.box) for other in plots)
    ]
    return _text(_nearest_line(above, Side.TOP, plot.box.top))


def are_neighbours(one: Box, other: Box) -> bool:
    """Whether two frames look like panels of one figure."""
    is_alike = abs(one.width - other.width) < TOUCH or abs(one.height - other.height) < TOUCH
    return is_alike and gap(one, other) < NEIGHBOURLY * min(extent(one), extent(other))


def _doubt(plot: Plot) -> tuple[int, Kind, int]:
    """Ranks the frames that may be those of one plot, the likeliest first."""
    scales = [plot.scales[Side.BOTTOM], plot.scales[Side.LEFT]]
    numbered = [scale for scale in scales if scale.is_numbered]
    return -len(numbered), plot.frame.kind, -sum(len(scale.ticks) for scale in numbered)


def _is_same(plot: Plot, kept: Plot) -> bool:
    """Whether a frame is another view of a plot, or a mere part of it, and no inset."""
    shared = area(common(plot.box, kept.box))
    if shared > SAME_FRAME * max(area(plot.box), area(kept.box)):
        return True
    if shared < 0.1 * min(area(plot.box), area(kept.box)):
        return False
    taken = {label.box for label in kept.labels}
    if any(label.box in taken for label in plot.labels):
        return True
    is_nested = holds(grown(kept.box, -TOUCH), plot.box) or holds(plot.box, kept.box)
    return not plot.numbered_axes and not (is_nested and plot.frame.kind is Kind.CORNER)


def _without_others_labels(plot: Plot, plots: list[Plot]) -> Plot:
    """Drops, from the top and the right, the labels that are a neighbour's bottom or left."""
    taken = {
        label.box
        for other in plots
        if other is not plot
        for side in (Side.BOTTOM, Side.LEFT)
        if other.scales[side].is_labelled
        for label in other.scales[side].labels
        if side.distance(other.scales[side].line, label.box) < gap(plot.box, label.box) + label.size
    }
    scales = dict(plot.scales)
    for side in (Side.TOP, Side.RIGHT):
        ticks = [tick for tick in scales[side].ticks if tick.label.box not in taken]
        scales[side] = replace(scales[side], ticks=ticks)
    return Plot(plot.frame, scales)


def _outside_others(plot: Plot, plots: list[Plot], phrases: list[Phrase]) -> list[Phrase]:
    """The text that is not within another plot."""
    others = [other.box for other in plots if not holds(other.box, plot.box)]
    return [phrase for phrase in phrases if not any(holds(box, phrase.box) for box in others)]


def _sharer(plot: Plot, side: Side, plots: list[Plot]) -> Plot | None:
    """The nearest panel of its row or column that has the same marks, with numbers."""
    marks = plot.scales[side].marks
    in_line = [
        other
        for other in plots
        if other is not plot
        and np.allclose(side.span(other.box), side.span(plot.box), atol=TOUCH)
        and side.distance(side.line(plot.frame), other.box) > -TOUCH
    ]
    last = plot
    for other in sorted(in_line, key=lambda other: gap(other.box, plot.box)):
        theirs = other.scales[side].marks
        if not are_neighbours(last.box, other.box) or not len(marks) or len(theirs) != len(marks):
            return None
        if not np.allclose(theirs, marks, atol=SNAP):
            return None
        if other.scales[side].is_labelled:
            return other
        last = other
    return None


def _calibrated(scale: Scale, box: Box, beside: str, label: str) -> Axis:
    start, end = scale.side.span(box)
    if not scale.side.is_level:
        start, end = end, start
    ticks = [((tick.place - start) / (end - start), tick.text) for tick in scale.ticks]
    slack = max(SLACK, SNAP / abs(end - start))
    return calibrated(ticks, beside=beside, label=label, slack=slack)


def _is_even(scale: Scale) -> bool:
    """Whether the marks could be those of a linear axis, or of the months on one."""
    steps = np.diff(scale.marks)
    return len(steps) < 2 or bool(steps.max() < UNEVEN * steps.min())


def _agree(found: Axis, second: Scale, box: Box, beside: str) -> bool:
    try:
        other = _calibrated(second, box, beside, "")
    except UnreadableError:
        return False
    shares = found.shares(np.array([other.start, other.end]))
    return other.log == found.log and bool(np.allclose(shares, [0, 1], atol=SLACK))


def _factor(box: Box, scale: Scale, phrases: list[Phrase]) -> str:
    """The power of ten or the offset at the far end of an axis."""
    em = max(label.size for label in scale.labels)
    if scale.side.is_level:
        place = Box(box.right - em, scale.line - em, box.right + 1.5 * em, scale.line + 3.5 * em)
    else:
        place = Box(scale.line - 1.5 * em, box.top - 1.5 * em, scale.line + 1.5 * em, box.top)
    for phrase in phrases:
        if not meets(place, phrase.box) or holds(box, phrase.box):
            continue
        text = UNKNOWN_TIMES.sub("\u00d7", phrase.text)
        text = OFFSET_POWER.sub(lambda match: f"{match[1]}{match[2] or 1}e", text)
        is_doubtful = phrase.is_drawn and re.fullmatch(rf"\S*[\d{UNKNOWN}]\S*", text)
        if is_doubtful or RUN_ON.search(text):
            return text  # unless it is a plain factor, the axis is refused
        if not FACTOR.match(text):
            continue
        # A title may follow on the same line.
        first = re.split(r" (?=\(?[^\W\d])", text)[0]
        if multiplier_and_offset(text) is None and multiplier_and_offset(first):
            return first
        return text
    return ""


def _label(box: Box, scale: Scale, phrases: list[Phrase]) -> str:
    return _text(_label_phrases(box, scale, phrases))


def _text(phrases: list[Phrase]) -> str:
    return " ".join(phrase.text for phrase in phrases if phrase.text != UNKNOWN)


def _label_phrases(box: Box, scale: Scale, phrases: list[Phrase]) -> list[Phrase]:
    side = scale.side
    start, end = side.span(box)
    inner = union([box, *(label.box for label in scale.labels)])
    edge = getattr(inner, side.value)
    beside = [
        phrase
        for phrase in phrases
        if -0.3 < side.distance(edge, phrase.box) / phrase.size < LABEL_REACH
        and abs(side.centre(phrase.box) - (start + end) / 2) < 0.3 * (end - start)
        and (phrase.angle == 0 if side.is_level else phrase.angle != 0 or len(phrase.text) < 8)
        and tick_value(phrase.text) is None
        and not FACTOR.match(phrase.text)
        and not re.match(r"Fig(\.|ur[ae])", phrase.text, re.IGNORECASE)
    ]
    if side.is_level:
        # Under a panel with no numbers stands the title of the next.
        return _nearest_line(beside, side, edge) if scale.is_labelled else []
    beside = [phrase for phrase in beside if not _is_in_prose(phrase, phrases)]
    line = _nearest_line(beside, side, edge)
    if not line or not line[0].angle:
        return line
    # A turned label may have a line before this one.
    edge = getattr(union(phrase.box for phrase in line), side.value)
    before = [
        phrase
        for phrase in phrases
        if phrase.angle == line[0].angle
        and phrase not in line
        and -0.3 < side.distance(edge, phrase.box) / phrase.size < 0.6
        and start < side.centre(phrase.box) < end
    ]
    return _nearest_line(before, side, edge) + line


def _is_in_prose(phrase: Phrase, phrases: list[Phrase]) -> bool:
    """Whether a word has text on several sides, as one that ends a line of the next column has."""
    around = [
        other
        for other in phrases
        if other is not phrase and other.angle == 0 and gap(other.box, phrase.box) < phrase.size
    ]
    return phrase.angle == 0 and len(around) > 1


def _nearest_line(phrases: list[Phrase], side: Side, edge: float) -> list[Phrase]:
    if not phrases:
        return []
    nearest = min(phrases, key=lambda phrase: side.distance(edge, phrase.box))
    limit = side.distance(edge, nearest.box) + nearest.size / 2
    line = [phrase for phrase in phrases if side.distance(edge, phrase.box) < limit]
    line.sort(key=lambda phrase: side.centre(phrase.box), reverse=nearest.angle == 90)
    return line
