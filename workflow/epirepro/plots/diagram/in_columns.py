"""A flow diagram in columns. Lengths are in inches.

Each box and each label has a slot of its own in a column, and arrows rise and fall only between
columns, so none can strike a label.
"""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import lil_array

from epirepro.model.formulas.numeric import Array
from epirepro.plots.diagram.on_grid import BESIDE_BOX, BOX, GAP, STUB, Layout, Link, Rectangle
from epirepro.plots.diagram.ordering import Edge, Layers, Node

PORT = 0.13  # between arrows on one side of a box
CLEARANCE = 0.22  # between slots
HEAD = 0.1  # the level stretch beside a box, for an arrowhead
BETWEEN_POPULATIONS = 0.1

# The cost of an inch of rise or fall. An arrow should bend at its ends, and at one, not both.
COST_AT_LEFT_BOX = 1
COST_AT_RIGHT_BOX = 1.2
COST_MIDWAY = 3
HEIGHT_DECIMALS = 6  # drops the linear program's rounding, so that level arrows are exactly level

# The gap after a column widens with the largest rise across it, so that no arrow is too steep.
NARROWEST_GAP = 0.03
GAP_FOR_UNIT_RISE = 0.42
GAP_EXPONENT = 0.8

POINT_SPACING = 0.005  # along an arrow between boxes
STUB_POINTS = 40  # along the arrow of a birth or a death

Step = tuple[Node, Node]  # the part of an arrow between two neighbouring columns
LEFT, RIGHT = 0, 1  # the ends of a step
UP = np.array([0, 1])


class _Slot(NamedTuple):
    """The room that a node takes: its width, and its reach above and below its own line."""

    width: float
    above: float
    below: float


class _Span(NamedTuple):
    """The edges of a column."""

    left: float
    right: float


class _Constraint(NamedTuple):
    """The sum of each coefficient times its variable is at most `limit`."""

    coefficients: dict[int, int]
    limit: float


def layered_layout(populations: Sequence[Layers], sizes: Mapping[Link, Array]) -> Layout:
    """Each population goes under the one before. `sizes` are those of the arrows' labels."""
    whole = Layout({}, {})
    ceiling = 0.0
    for layers in populations:
        part = _Columns(layers, sizes).layout()
        _, (_, top) = part.extent
        shift = np.array([0, ceiling - top])
        whole.boxes |= {state: box.moved(shift) for state, box in part.boxes.items()}
        whole.labels |= {link: label.moved(shift) for link, label in part.labels.items()}
        whole.arrows |= {link: arrow + shift for link, arrow in part.arrows.items()}
        (_, bottom), _ = whole.extent
        ceiling = bottom - BETWEEN_POPULATIONS
    return whole


def _place_of_label(path: Sequence[Node]) -> Node:
    """The middle one of the label columns that an arrow passes, or the left of the middle two."""
    in_label_columns = path[1::2]
    return in_label_columns[(len(in_label_columns) - 1) // 2]


class _Columns:
    """The layout of one population, whose nodes already have their columns and their order."""

    def __init__(self, layers: Layers, sizes: Mapping[Link, Array]) -> None:
        self.layers = layers
        self.sizes = sizes
        self.column = {node: n for n, nodes in enumerate(layers.columns) for node in nodes}
        self.row = {node: n for nodes in layers.columns for n, node in enumerate(nodes)}
        self.steps = [step for path in layers.paths.values() for step in pairwise(path)]
        self.labelled = {_place_of_label(path): edge for edge, path in layers.paths.items()}
        self.box_sizes = {node: BOX.copy() for node in self.column if isinstance(node, str)}
        # How far above its node's line each end of a step lies.
        self.ports = {step: np.zeros(2) for step in self.steps}
        for state in self.box_sizes:
            self._spread_ports(state, end=LEFT, far_end=RIGHT)
            self._spread_ports(state, end=RIGHT, far_end=LEFT)

    def layout(self) -> Layout:
        heights = self._heights()
        levels = {step: self.ports[step] + [heights[node] for node in step] for step in self.steps}
        spans = self._spans(levels)
        centres = {
            node: np.array([np.mean(spans[column]), heights[node]])
            for node, column in self.column.items()
        }
        layout = Layout({}, {})
        for state, size in self.box_sizes.items():
            layout.boxes[state] = Rectangle(centres[state], size)
            self._add_birth_and_death(layout, state)
        for node, edge in self.labelled.items():
            size = self.sizes[edge]
            layout.labels[edge] = Rectangle(centres[node] + UP * (size / 2 + GAP), size)
            layout.arrows[edge] = self._arrow(edge, centres, levels, spans)
        return layout

    def _spread_ports(self, state: str, end: int, far_end: int) -> None:
        """Space out the steps on one side of a box, uncrossed. The box grows to hold them."""
        steps = [step for step in self.steps if step[end] == state]
        steps.sort(key=lambda step: self.row[step[far_end]])
        size = self.box_sizes[state]
        size[1] = max(size[1], PORT * (len(steps) + 0.5))
        middle = (len(steps) - 1) / 2
        for index, step in enumerate(steps):
            self.ports[step][end] = PORT * (middle - index)

    def _slot(self, node: Node) -> _Slot:
        if node in self.labelled:
            width, height = self.sizes[self.labelled[node]]
            return _Slot(width, above=height + GAP, below=0)
        if not isinstance(node, str):  # an arrow that only passes
            return _Slot(0, 0, 0)
        width = BOX[0] + 2 * HEAD
        reaches = []
        for link in ((None, node), (node, None)):  # a birth goes above the box, a death below
            reach = self.box_sizes[node][1] / 2
            if link in self.sizes:
                label_width, label_height = self.sizes[link]
                width = max(width, label_width + 2 * GAP)
                reach += STUB + GAP + label_height
            reaches.append(reach)
        return _Slot(width, *reaches)

    def _heights(self) -> dict[Node, float]:
        """The heights with the least rise and fall that keep the slots of each column apart.

        The linear program has a variable for each node's height, and then one for each step,
        which is at least the step's rise and at least its fall.
        """
        variable = {node: n for n, node in enumerate(self.column)}
        costs = [0.0] * len(variable)
        constraints = []
        for nodes in self.layers.columns:
            for upper, lower in pairwise(nodes):
                distance = self._slot(upper).below + self._slot(lower).above + CLEARANCE
                constraints.append(
                    _Constraint({variable[lower]: 1, variable[upper]: -1}, -distance)
                )
        for left, right in self.steps:
            change = len(costs)
            costs.append(self._cost_of_bending(left, right))
            ports = self.ports[left, right]
            offset = float(ports[RIGHT] - ports[LEFT])
            for sign in (1, -1):
                coefficients = {variable[left]: sign, variable[right]: -sign, change: -1}
                constraints.append(_Constraint(coefficients, sign * offset))
        if not constraints:
            return dict.fromkeys(variable, 0.0)
        best = _minimise(costs, constraints)
        return {node: round(float(best[n]), HEIGHT_DECIMALS) for node, n in variable.items()}

    def _cost_of_bending(self, left: Node, right: Node) -> float:
        if left in self.box_sizes:
            return COST_AT_LEFT_BOX
        return COST_AT_RIGHT_BOX if right in self.box_sizes else COST_MIDWAY

    def _spans(self, levels: Mapping[Step, Array]) -> list[_Span]:
        """`levels` are the heights of the two ends of each step."""
        spans = []
        left = 0.0
        for column, nodes in enumerate(self.layers.columns):
            right = left + max((self._slot(node).width for node in nodes), default=0)
            spans.append(_Span(left, right))
            leaving = [step for step in self.steps if self.column[step[LEFT]] == column]
            rise = max((np.ptp(levels[step]) for step in leaving), default=0)
            left = right + NARROWEST_GAP + GAP_FOR_UNIT_RISE * rise**GAP_EXPONENT
        return spans

    def _add_birth_and_death(self, layout: Layout, state: str) -> None:
        box = layout.boxes[state]
        birth, death = (None, state), (state, None)
        for link, way in ((birth, UP), (death, -UP)):
            if link in self.sizes:
                foot = box.centre + way * (box.size / 2 + BESIDE_BOX)
                tip = box.centre + way * (box.size / 2 + STUB)
                outward = np.linspace(foot, tip, STUB_POINTS)
                layout.arrows[link] = outward if link == death else outward[::-1]
                size = self.sizes[link]
                layout.labels[link] = Rectangle(tip + way * (size / 2 + GAP), size)

    def _arrow(
        self,
        edge: Edge,
        centres: Mapping[Node, Array],
        levels: Mapping[Step, Array],
        spans: Sequence[_Span],
    ) -> Array:
        """Points from source to target: level in each column, and half a cosine in each gap."""
        path = self.layers.paths[edge]
        steps = list(pairwise(path))
        leftmost, rightmost = path[0], path[-1]
        beside = BOX[0] / 2 + BESIDE_BOX
        x = np.arange(centres[leftmost][0] + beside, centres[rightmost][0] - beside, POINT_SPACING)
        y = np.full_like(x, levels[steps[0]][LEFT])
        for left, right in steps:
            gap = spans[self.column[left]].right, spans[self.column[right]].left
            eased = (1 - np.cos(np.interp(x, gap, (0, np.pi)))) / 2
            y += np.diff(levels[left, right]) * eased
        rightward = np.column_stack([x, y])
        source, _ = edge
        return rightward if source == leftmost else rightward[::-1]


def _minimise(costs: Sequence[float], constraints: Sequence[_Constraint]) -> Array:
    """The variables, all zero or more, with the least total cost."""
    matrix = lil_array((len(constraints), len(costs)))
    for row, (coefficients, _) in enumerate(constraints):
        matrix[row, list(coefficients)] = list(coefficients.values())
    limits = [constraint.limit for constraint in constraints]
    return np.asarray(linprog(costs, matrix, limits).x)
