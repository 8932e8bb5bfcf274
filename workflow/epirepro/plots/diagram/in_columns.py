"""A flow diagram in columns. Lengths are in inches.

Each box and each label has a slot of its own in a column, and arrows rise and fall only between
columns, so none can strike a label.
"""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import lil_array

from epirepro.model.formulas.numeric import Array
from epirepro.plots.diagram.on_grid import BOX, GAP, STUB, Layout, Link, Rectangle
from epirepro.plots.diagram.ordering import Layers, Node

PORT = 0.13  # between arrows on one side of a box
CLEARANCE = 0.22  # between slots
HEAD = 0.1  # the level stretch beside a box, for an arrowhead

Step = tuple[Node, Node]


def layered_layout(populations: Sequence[Layers], sizes: Mapping[Link, Array]) -> Layout:
    """Each population goes under the one before."""
    whole, top = Layout({}, {}), 0.0
    for layers in populations:
        part = _Columns(layers, sizes).layout()
        shift = np.array([0, top - part.extent[1, 1]])
        whole.boxes |= {s: Rectangle(r.centre + shift, r.size) for s, r in part.boxes.items()}
        whole.labels |= {k: Rectangle(r.centre + shift, r.size) for k, r in part.labels.items()}
        whole.arrows |= {link: arrow + shift for link, arrow in part.arrows.items()}
        top = whole.extent[0, 1] - 0.1
    return whole


class _Columns:
    def __init__(self, layers: Layers, sizes: Mapping[Link, Array]) -> None:
        self.layers, self.sizes = layers, sizes
        self.column = {node: n for n, nodes in enumerate(layers.columns) for node in nodes}
        self.steps = [step for path in layers.paths.values() for step in pairwise(path)]
        # A label goes in the odd column nearest the middle of its arrow.
        self.labelled = {p[(len(p) - 2) // 4 * 2 + 1]: edge for edge, p in layers.paths.items()}
        self.box = {node: BOX.copy() for node in self.column if isinstance(node, str)}
        self.ports = {step: np.zeros(2) for step in self.steps}
        row = {node: n for nodes in layers.columns for n, node in enumerate(nodes)}
        for state, size in self.box.items():
            for end in (0, 1):
                side = sorted((row[s[1 - end]], s) for s in self.steps if s[end] == state)
                size[1] = max(size[1], PORT * (len(side) + 0.5))
                for index, (_, step) in enumerate(side):
                    self.ports[step][end] = PORT * ((len(side) - 1) / 2 - index)

    def _slot(self, node: Node) -> tuple[float, float, float]:
        """Its width, and how far it reaches above and below its line."""
        if node in self.labelled:
            width, height = self.sizes[self.labelled[node]]
            return width, height + GAP, 0
        if not isinstance(node, str):
            return 0, 0, 0
        width, reaches = BOX[0] + 2 * HEAD, []
        for link in ((None, node), (node, None)):
            reaches.append(self.box[node][1] / 2)
            if link in self.sizes:
                width = max(width, self.sizes[link][0] + 2 * GAP)
                reaches[-1] += STUB + GAP + self.sizes[link][1]
        return width, reaches[0], reaches[1]

    def _heights(self) -> dict[Node, float]:
        """The least total rise and fall that keeps the slots of each column apart."""
        index = {node: n for n, node in enumerate(self.column)}
        stacked = [pair for nodes in self.layers.columns for pair in pairwise(nodes)]
        rows: list[tuple[dict[int, int], float]] = [
            ({index[low]: 1, index[up]: -1}, -self._slot(up)[2] - self._slot(low)[1] - CLEARANCE)
            for up, low in stacked
        ]
        costs = [0.0] * len(index)
        for left, right in self.steps:
            offset = float(np.diff(self.ports[left, right])[0])
            for sign in (1, -1):
                rows.append(
                    ({index[left]: sign, index[right]: -sign, len(costs): -1}, sign * offset)
                )
            # An arrow should bend at its ends, and at one rather than both.
            costs.append(1 if left in self.box else 1.2 if right in self.box else 3)
        if not rows:
            return dict.fromkeys(index, 0.0)
        matrix = lil_array((len(rows), len(costs)))
        for row, (terms, _) in enumerate(rows):
            matrix[row, list(terms)] = list(terms.values())
        best = linprog(costs, matrix, [limit for _, limit in rows]).x
        return {node: round(float(best[n]), 6) for node, n in index.items()}

    def layout(self) -> Layout:
        y, layout = self._heights(), Layout({}, {})
        levels = {step: self.ports[step] + [y[step[0]], y[step[1]]] for step in self.steps}
        spans, start = [], 0.0
        for n, nodes in enumerate(self.layers.columns):
            end = start + max((self._slot(node)[0] for node in nodes), default=0)
            spans.append((start, end))
            rises = [np.ptp(levels[step]) for step in self.steps if self.column[step[0]] == n]
            start = end + 0.03 + 0.42 * max(rises, default=0) ** 0.8
        centre = {n: np.array([np.mean(spans[at]), y[n]]) for n, at in self.column.items()}
        for state, size in self.box.items():
            layout.boxes[state] = Rectangle(centre[state], size)
            for link, way in (
                ((None, state), np.array([0, 1])),
                ((state, None), np.array([0, -1])),
            ):
                if link in self.sizes:
                    tip, label = centre[state] + way * (size / 2 + STUB), self.sizes[link]
                    stub = np.linspace(centre[state] + way * (size / 2 + 0.03), tip, 40)
                    layout.arrows[link] = stub if link[0] else stub[::-1]
                    layout.labels[link] = Rectangle(tip + way * (label / 2 + GAP), label)
        for node, edge in self.labelled.items():
            size, path = self.sizes[edge], self.layers.paths[edge]
            layout.labels[edge] = Rectangle(centre[node] + np.array([0, size[1] / 2 + GAP]), size)
            beside = BOX[0] / 2 + 0.03
            x = np.arange(centre[path[0]][0] + beside, centre[path[-1]][0] - beside, 0.005)
            height = np.full_like(x, levels[path[0], path[1]][0])
            for left, right in pairwise(path):
                gap = spans[self.column[left]][1], spans[self.column[right]][0]
                eased = (1 - np.cos(np.interp(x, gap, (0, np.pi)))) / 2
                height += np.diff(levels[left, right]) * eased
            layout.arrows[edge] = np.column_stack([x, height])[:: 1 if path[0] == edge[0] else -1]
        return layout
