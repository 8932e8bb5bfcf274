"""Whole lines, from the pieces and the separate dashes in which programs draw them."""

import math
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

import numpy as np

from epirepro.tracing.vector.geometry import STRAIGHT, bounds, distances_along, extent, union
from epirepro.tracing.vector.paths import Path

JOINED = 0.06  # points: pieces that end this close are one line
OUTLINE_ENDS = 3.0  # widths: what the middles of two outlines that touch may lack
WIDEST_GAP = 9.0  # points, between dashes
LONGEST_DASH = 20.0
SHARPEST_TURN = math.cos(math.radians(40))  # from a dash to the gap beside it
FEWEST_DASHES = 5  # of a line that bends; fewer may be letters or markers
MOST_BETWEEN = 3  # objects painted between two pieces of one line


def chained(paths: list[Path]) -> list[Path]:
    """The strokes among the paths, joined, in the order of painting."""
    by_pen = defaultdict(list)
    for path in paths:
        if path.pen and not (path.fill and path.is_closed):
            # The width that is measured on an outline varies, so it cannot be a key.
            by_pen[path.pen.colour, path.pen.dashes].append(path)
    lines = [line for pieces in by_pen.values() for line in _undashed(_joined(pieces))]
    return sorted(lines, key=lambda line: line.order)


def merged(pieces: list[Path]) -> Path:
    if len(pieces) == 1:
        return pieces[0]
    points = np.vstack([piece.points for piece in pieces])
    return replace(
        pieces[0],
        points=points,
        box=bounds(points),
        clip=union(piece.clip for piece in pieces),
        order=max(piece.order for piece in pieces),
        segments=sum(piece.segments for piece in pieces),
    )


def _is_alike(one: Path, other: Path) -> bool:
    widths = [path.pen.width for path in (one, other) if path.pen]
    return max(widths) <= 1.25 * min(widths) + 0.02


def _joined(pieces: list[Path]) -> list[Path]:
    chains: list[list[Path]] = []
    for drawn in pieces:
        # An outline does not show which way its line ran.
        is_backward = drawn.was_outline and drawn.points[0, 0] > drawn.points[-1, 0]
        piece = drawn.with_points(drawn.points[::-1]) if is_backward else drawn
        chain = chains[-1] if chains else []
        if not chain or not _is_alike(chain[-1], piece) or _is_furniture(chain[-1], piece):
            chains.append([piece])
        elif _meet(chain[-1], piece):
            chain.append(piece)
        elif _meet(piece, chain[0]):
            chain.insert(0, piece)
        elif (rest := _past_overlap(chain[-1], piece)) is not None:
            chain.append(rest)
        else:
            chains.append([piece])
    return [merged(chain) for chain in chains]


def _meet(first: Path, second: Path) -> bool:
    reach = JOINED
    if (
        first.was_outline
        and first.pen
        and max(extent(first.box), extent(second.box)) > LONGEST_DASH
    ):
        reach += OUTLINE_ENDS * first.pen.width
    return math.dist(first.points[-1], second.points[0]) < reach


def _is_furniture(last: Path, piece: Path) -> bool:
    """Whether one is a closed shape, or a spine that a curve happens to start from."""
    if last.is_closed or piece.is_closed:
        return True
    is_rule = last.segments == 1 and min(last.box.width, last.box.height) < STRAIGHT
    is_grey = last.pen is not None and last.pen.colour.is_grey
    return is_rule and is_grey and piece.segments > 1 and piece.order - last.order > MOST_BETWEEN


def _past_overlap(last: Path, piece: Path) -> Path | None:
    """The rest of a piece that begins by repeating the last segment of the one before."""
    if min(len(last.points), len(piece.points)) <= 2:
        return None
    repeats = np.abs(last.points[-2:] - piece.points[:2]).max() < JOINED
    return piece.with_points(piece.points[1:]) if repeats else None


def _undashed(pieces: list[Path]) -> list[Path]:
    runs: list[list[Path]] = []
    for piece in pieces:
        if runs and _is_next_dash(runs[-1][-1], piece):
            runs[-1].append(piece)
        else:
            runs.append([piece])
    lines = []
    for run in runs:
        is_level = union(piece.box for piece in run).height < STRAIGHT
        if len(run) >= FEWEST_DASHES or (len(run) > 1 and is_level):
            lines.append(_dashed(run))
        else:
            lines += run
    return lines


def _is_next_dash(last: Path, piece: Path) -> bool:
    if max(extent(last.box), extent(piece.box)) > LONGEST_DASH or last.is_closed or piece.is_closed:
        return False
    if piece.order - last.order > MOST_BETWEEN or not _is_alike(last, piece):
        return False
    step = piece.points[0] - last.points[-1]
    length = math.hypot(*step)
    if length > WIDEST_GAP:
        return False
    headings = (last.points[-1] - last.points[-2], piece.points[1] - piece.points[0])
    return any(step @ way >= SHARPEST_TURN * length * math.hypot(*way) for way in headings)


def _dashed(run: list[Path]) -> Path:
    """One line, whose pen has the longest and the shortest of the dashes, and their gap."""
    line = merged(run)
    if line.pen is None:
        return line
    # The last dash is cut short.
    lengths = [distances_along(piece.points)[-1] for piece in run[:-1]]
    gaps = [math.dist(one.points[-1], other.points[0]) for one, other in pairwise(run)]
    short, long = np.percentile(lengths, [15, 85], method="nearest").tolist()
    space = float(np.median(gaps))
    dashes = (long, space) if long < 1.5 * short else (long, space, short, space)
    return replace(line, pen=line.pen._replace(dashes=dashes))
