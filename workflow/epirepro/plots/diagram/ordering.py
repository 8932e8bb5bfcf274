"""The columns of a layered graph, after Sugiyama, ordered so that few arrows cross."""

import random
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from graphlib import TopologicalSorter
from itertools import combinations, pairwise

Edge = tuple[str, str]
Node = str | tuple[Edge, int]  # a state, or the place where an arrow passes a column

_EFFORT = 2500  # shuffles times nodes, so that a large model is not slow


@dataclass(frozen=True)
class Layers:
    """States take the even columns, which leaves the odd ones for labels."""

    columns: list[list[Node]]  # each from the top down
    paths: dict[Edge, list[Node]]  # each from left to right, whichever way it flows
    crossings: int


def ranks(states: Sequence[str], edges: Sequence[Edge]) -> dict[str, int]:
    """The longest path to each state, without the flows that close a cycle."""
    sources: dict[str, list[str]] = {}

    def visit(state: str, trail: tuple[str, ...]) -> None:
        sources[state] = []
        for target in (b for a, b in edges if a == state and b not in trail):
            if target not in sources:
                visit(target, (*trail, target))
            sources[target].append(state)

    for state in states:
        if state not in sources:
            visit(state, (state,))
    rank: dict[str, int] = {}
    for state in TopologicalSorter(sources).static_order():
        rank[state] = max((rank[source] + 1 for source in sources[state]), default=0)
    return {state: rank[state] for state in states}


def layered(rank: Mapping[str, int], edges: Sequence[Edge]) -> Layers:
    """A final state moves one column on if that lets arrows pass round its neighbours."""
    best = _ordered(rank, edges)
    for state in sorted(set(rank) - {source for source, _ in edges}):
        if best.crossings:
            moved = {**rank, state: rank[state] + 1}
            if (other := _ordered(moved, edges)).crossings < best.crossings:
                rank, best = moved, other
    return best


def _ordered(rank: Mapping[str, int], edges: Sequence[Edge]) -> Layers:
    columns: list[list[Node]] = [[] for _ in range(2 * max(rank.values()) + 1)]
    for state, place in rank.items():
        columns[2 * place].append(state)
    paths: dict[Edge, list[Node]] = {}
    before: dict[Node, list[Node]] = defaultdict(list)
    after: dict[Node, list[Node]] = defaultdict(list)
    for edge in edges:
        left, right = sorted(edge, key=rank.__getitem__)
        passed = range(2 * rank[left] + 1, 2 * rank[right])
        paths[edge] = [left, *((edge, column) for column in passed), right]
        for column in passed:
            columns[column].append((edge, column))
        for one, other in pairwise(paths[edge]):
            after[one].append(other)
            before[other].append(one)
    chance = random.Random(0)
    more_than_possible = len(edges) ** 2 * len(columns) + 1
    best = Layers(columns, paths, crossings=more_than_possible)
    for _ in range(1 + _EFFORT // sum(map(len, columns))):
        for sweep, neighbours in ((columns, before), (columns[::-1], after)) * 2:
            for fixed, free in pairwise(sweep):
                _follow(free, fixed, neighbours)
            if (crossings := _crossings(columns, after)) < best.crossings:
                best = Layers([list(nodes) for nodes in columns], paths, crossings)
        if not best.crossings:
            break
        for nodes in columns:
            chance.shuffle(nodes)
    return best


def _follow(free: list[Node], fixed: list[Node], neighbours: Mapping[Node, list[Node]]) -> None:
    """Sort by the mean row of each node's neighbours. A node with none keeps its row."""
    row = {node: index for index, node in enumerate(fixed)}
    mean = {n: sum(map(row.__getitem__, near)) / len(near) for n in free if (near := neighbours[n])}
    moved = iter(sorted(mean, key=mean.__getitem__))
    free[:] = [next(moved) if node in mean else node for node in free]


def _crossings(columns: list[list[Node]], after: Mapping[Node, list[Node]]) -> int:
    row = {node: index for column in columns for index, node in enumerate(column)}
    return sum(
        (a - c) * (b - d) < 0
        for column in columns
        for (a, b), (c, d) in combinations([(row[n], row[m]) for n in column for m in after[n]], 2)
    )
