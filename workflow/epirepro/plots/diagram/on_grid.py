"""Where the boxes, arrows and labels of a flow diagram go. Lengths are in inches."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from epirepro.model.formulas.numeric import Array

BOX = np.array([0.62, 0.44])
ROW = 1.2
STUB = 0.42
GAP = 0.05
BESIDE_BOX = 0.03  # between a box and the end of an arrow
NARROWEST_COLUMN = 1.5
AROUND_LABEL = 0.4  # the length by which an arrow exceeds its label
TWO_WAY_OFFSET = 0.07  # of each of two opposite arrows, to its left
BENDS = (0, -0.75, 0.75, -1.2, 1.2)  # of an arrow's middle, to its left, in order of preference
CLEAR_OF_BOX = 0.15  # for an arrow that passes it
CLEAR_OF_ARROW = 0.1  # for the arrow of a birth or a death
MARGIN = 0.1  # around the diagram
_COMPASS = {"left": (-1, 0), "right": (1, 0), "up": (0, 1), "down": (0, -1)}
_DIAGONALS = [(-1, 1), (1, 1), (1, -1), (-1, -1)]

Link = tuple[str | None, str | None]


@dataclass(frozen=True)
class Rectangle:
    centre: Array
    size: Array

    def holds(self, points: Array, margin: float = GAP) -> Array:
        return np.asarray((np.abs(points - self.centre) < self.size / 2 + margin).all(axis=-1))

    def meets(self, other: "Rectangle", margin: float = GAP) -> bool:
        return bool(Rectangle(self.centre, self.size + other.size).holds(other.centre, margin))

    def moved(self, shift: Array) -> "Rectangle":
        return Rectangle(self.centre + shift, self.size)

    @property
    def corners(self) -> Array:
        return np.array([self.centre - self.size / 2, self.centre + self.size / 2])


class Layout:
    """Arrows between boxes are routed first; each birth, death and label then takes free space."""

    def __init__(
        self, grid: Mapping[str, tuple[float, float]], sizes: Mapping[Link, Array]
    ) -> None:
        inner = [link for link in sizes if all(link)]
        column = max(
            [NARROWEST_COLUMN, *(BOX[0] + sizes[link][0] + AROUND_LABEL for link in inner)]
        )
        self.boxes = {s: Rectangle(np.array(at) * [column, ROW], BOX) for s, at in grid.items()}
        self.arrows: dict[Link, Array] = {}
        self.labels: dict[Link, Rectangle] = {}
        for link in inner:
            self.arrows[link] = self._route(str(link[0]), str(link[1]), link[::-1] in sizes)
        for link in inner:
            choices = list(_beside(self.arrows[link], sizes[link]))
            self.labels[link] = min(choices, key=self._crowding)
        for link in (link for link in sizes if not all(link)):
            self._add_stub(link, sizes[link])

    def _crowding(self, label: Rectangle) -> float:
        others = [*self.boxes.values(), *self.labels.values()]
        crossed = sum(label.holds(arrow, GAP / 2).any() for arrow in self.arrows.values())
        return float(sum(label.meets(other) for other in others) + crossed)

    def _route(self, source: str, target: str, two_way: bool) -> Array:
        """The straightest curve that passes through no other box."""
        start, end = self.boxes[source].centre, self.boxes[target].centre
        length = float(np.hypot(*(end - start)))
        left = np.array([start[1] - end[1], end[0] - start[0]]) / length
        along = np.linspace(0, 1, 300)[:, None]
        others = [box for name, box in self.boxes.items() if name not in (source, target)]
        line = start + along * (end - start) + left * TWO_WAY_OFFSET * two_way
        curves = (line + left * bend * 4 * along * (1 - along) for bend in BENDS)
        curve = min(curves, key=lambda c: sum(box.holds(c, CLEAR_OF_BOX).any() for box in others))
        return self._outside(curve, source, target)

    def _outside(self, curve: Array, *boxes: str) -> Array:
        hidden = np.any([self.boxes[name].holds(curve, BESIDE_BOX) for name in boxes], axis=0)
        return np.asarray(curve[~hidden])

    def _add_stub(self, link: Link, size: Array) -> None:
        state = str(link[0] or link[1])
        birth = link[0] is None
        order = ("left", "up", "right", "down") if birth else ("down", "up", "right", "left")
        choices = []
        for way in np.array([*(_COMPASS[name] for name in order), *_DIAGONALS], dtype=float):
            tip = self.boxes[state].centre + way * (BOX / 2 + STUB / np.hypot(*way))
            stub = self._outside(np.linspace(self.boxes[state].centre, tip, 60), state)
            label = Rectangle(tip + way * (size / 2 + GAP), size)
            rectangles = [*self.labels.values(), *(b for s, b in self.boxes.items() if s != state)]
            near = [
                np.hypot(*(stub[:, None] - arrow).T).min() < CLEAR_OF_ARROW
                for arrow in self.arrows.values()
            ]
            cost = self._crowding(label) + sum(near) + sum(r.holds(stub).any() for r in rectangles)
            choices.append((cost, stub[::-1] if birth else stub, label))
        _, self.arrows[link], self.labels[link] = min(choices, key=lambda choice: choice[0])

    @property
    def extent(self) -> Array:
        """The lower left corner, and the upper right."""
        rectangles = [*self.boxes.values(), *self.labels.values()]
        points = np.vstack([*(r.corners for r in rectangles), *self.arrows.values()])
        return np.array([points.min(axis=0) - MARGIN, points.max(axis=0) + MARGIN])


def _beside(
    arrow: Array, size: Array, shares: Sequence[float] = (0.5, 0.38, 0.62, 0.25, 0.75)
) -> Iterator[Rectangle]:
    for share in shares:
        index = int(share * (len(arrow) - 2))
        dx, dy = (arrow[index + 1] - arrow[index]) / np.hypot(*(arrow[index + 1] - arrow[index]))
        for normal in sorted((np.array([-dy, dx]), np.array([dy, -dx])), key=lambda n: -n[1]):
            yield Rectangle(arrow[index] + normal * (np.abs(normal) @ size / 2 + GAP + 0.01), size)
