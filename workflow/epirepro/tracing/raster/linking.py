"""Joins the pieces of strokes of one colour across dashes, crossings and other ink."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

from epirepro.tracing.printed import Array
from epirepro.tracing.raster.paths import angle, chord, heading, sampled, unit

WIDEST_TURN = 65.0  # degrees between two pieces of one line
WIDEST_AIM = 35.0  # degrees by which a piece may point past the next
UNKNOWN_TURN = 25.0  # what a dot, which has no direction, is charged
TURN_COST = 0.1  # widths of gap that a degree of turn is worth

Chain = list[Array]  # pieces in order, each running the same way


def dash_gap(width: float) -> float:
    """The longest blank in a dashed line, between middle lines that stop short of their ends."""
    return 6 * width + 3


def linked(pieces: list[Array], width: float, covered: Array, hidden: float) -> list[Chain]:
    """Greedy linking by good continuation, near ends first.

    A link is at most `hidden` long, and all but a dash's gap of it is `covered` by some ink.
    """
    chains = [[piece] for piece in pieces]
    for reach in (dash_gap(width), dash_gap(width), hidden):
        links = sorted(_links(chains, width, covered, reach))
        chains = _joined(chains, [(first, second) for _, first, second in links])
    return chains


def _links(
    chains: list[Chain], width: float, covered: Array, reach: float
) -> Iterator[tuple[float, int, int]]:
    """Each possible link, with its cost. Chain n has the ends 2n and 2n + 1."""
    paths = [np.concatenate(chain)[::way] for chain in chains for way in (-1, 1)]
    if not paths:
        return
    ends = np.array([path[-1] for path in paths])
    steps = np.array([heading(path, 2 * width + 4) for path in paths])
    is_aimed = np.linalg.norm(steps, axis=1) >= max(2.5, width)
    for first, second in KDTree(ends).query_pairs(reach):
        aimed = [end for end in (first, second) if is_aimed[end]]
        gap = ends[second] - ends[first]
        distance = float(np.linalg.norm(gap))
        if first // 2 == second // 2 or (len(aimed) < 2 and distance > dash_gap(width)):
            continue
        turn = angle(steps[first], -steps[second]) if len(aimed) == 2 else UNKNOWN_TURN
        # Measured from a little way back, since the last pixel of a piece may stray.
        aims = [
            angle(steps[end], (gap if end == first else -gap) + width * unit(steps[end]))
            for end in aimed
        ]
        if turn > WIDEST_TURN or max(aims, default=0) > WIDEST_AIM:
            continue
        if distance > dash_gap(width):
            blank = (1 - sampled(covered, chord(ends[first], ends[second]))).sum()
            if blank > dash_gap(width):
                continue
        yield distance / width + TURN_COST * (turn + max(aims, default=0)), first, second


def _joined(chains: list[Chain], links: list[tuple[int, int]]) -> list[Chain]:
    """Takes each link whose ends are still free, unless it closes a loop."""
    partner: dict[int, int] = {}
    far_end = {end: end ^ 1 for end in range(2 * len(chains))}
    for first, second in links:
        if first in partner or second in partner or far_end[first] == second:
            continue
        partner[first], partner[second] = second, first
        start, finish = far_end[first], far_end[second]
        far_end[start], far_end[finish] = finish, start
    joined = []
    for start in range(2 * len(chains)):
        if start in partner or far_end[start] < start:
            continue
        chain: Chain = []
        end: int | None = start
        while end is not None:
            pieces = chains[end // 2]
            chain += [piece[::-1] for piece in pieces[::-1]] if end % 2 else pieces
            end = partner.get(end ^ 1)
        joined.append(chain)
    return joined
