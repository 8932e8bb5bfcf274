"""How boxes lie on a page."""

from collections.abc import Iterable
from typing import Protocol, TypeVar

from epirepro.tracing.printed import Box


class Framed(Protocol):
    @property
    def frame(self) -> Box: ...


PanelT = TypeVar("PanelT", bound=Framed)


def in_reading_order(panels: Iterable[PanelT]) -> list[PanelT]:
    """Row by row, from the left. A row holds the panels that start above its first one's middle."""
    rows: list[list[PanelT]] = []
    for panel in sorted(panels, key=lambda panel: panel.frame.top):
        if rows and panel.frame.top < rows[-1][0].frame.top + rows[-1][0].frame.height / 2:
            rows[-1].append(panel)
        else:
            rows.append([panel])
    return [panel for row in rows for panel in sorted(row, key=lambda panel: panel.frame.left)]


def around(boxes: Iterable[Box]) -> Box:
    """The least box that holds them all."""
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return Box(min(lefts), min(tops), max(rights), max(bottoms))


def shared_width(one: Box, other: Box) -> float:
    """The width that both cover; if negative, the gap between them."""
    return min(one.right, other.right) - max(one.left, other.left)


def shared_height(one: Box, other: Box) -> float:
    """The height that both cover; if negative, the gap between them."""
    return min(one.bottom, other.bottom) - max(one.top, other.top)


def share_inside(box: Box, outer: Box) -> float:
    """The share of a box's area that lies in another."""
    shared = max(shared_width(box, outer), 0) * max(shared_height(box, outer), 0)
    return shared / (box.width * box.height) if shared else 0.0


def widened(box: Box, margin: float) -> Box:
    return Box(box.left - margin, box.top - margin, box.right + margin, box.bottom + margin)


def common(one: Box, other: Box) -> Box | None:
    """The part that both cover, if it has an area."""
    left, top = max(one.left, other.left), max(one.top, other.top)
    right, bottom = min(one.right, other.right), min(one.bottom, other.bottom)
    return Box(left, top, right, bottom) if left < right and top < bottom else None
