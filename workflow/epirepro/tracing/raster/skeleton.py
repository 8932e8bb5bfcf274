"""The middle lines of the strokes in a mask."""

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from epirepro.tracing.printed import Array

Mask = NDArray[np.bool_]

EIGHT_WAYS = np.ones((3, 3), dtype=bool)
# A pixel's neighbours as (row, column), counterclockwise from the east.
RING = ((0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0), (1, 1))


def thinned(mask: Mask) -> Mask:
    """Thinning in two subiterations (Guo and Hall 1989, Commun. ACM 32, 359)."""
    padded = np.pad(mask, 1)
    while True:
        before = padded.sum()
        for turn in (0, 4):
            rows, columns = np.nonzero(padded)
            ring = np.array([padded[rows + down, columns + right] for down, right in RING])
            ring = np.roll(ring, turn, axis=0)
            sides, corners = ring[::2], ring[1::2]
            next_sides = np.roll(sides, -1, axis=0)
            is_simple = (~sides & (corners | next_sides)).sum(axis=0) == 1
            pairs = np.minimum((sides | corners).sum(axis=0), (corners | next_sides).sum(axis=0))
            is_exposed = ~((ring[1] | ring[2] | ~ring[7]) & ring[0])
            spare = is_simple & (pairs >= 2) & (pairs <= 3) & is_exposed
            padded[rows[spare], columns[spare]] = False
        if padded.sum() == before:
            return padded[1:-1, 1:-1]


def strands(skeleton: Mask, spur: float) -> list[Array]:
    """The unbranched pieces of a skeleton, as rows of (x, y), without spurs up to that length."""
    skeleton = skeleton.copy()
    neighbours = _neighbours(skeleton)
    beside_fork = ndimage.binary_dilation(neighbours > 2, EIGHT_WAYS)
    for path in _paths(skeleton & (neighbours <= 2)):
        rows, columns = path.T
        is_dead_end = (neighbours[rows, columns] == 1).any()
        if len(path) <= spur and is_dead_end and beside_fork[rows, columns].any():
            skeleton[rows, columns] = False
    skeleton = thinned(skeleton)
    paths = _paths(skeleton & (_neighbours(skeleton) <= 2))
    return [path[:, ::-1].astype(float) for path in paths]


def _neighbours(skeleton: Mask) -> NDArray[np.uint8]:
    counts = ndimage.convolve(skeleton.astype(np.uint8), EIGHT_WAYS, mode="constant")
    return np.where(skeleton, counts - 1, 0).astype(np.uint8)


def _paths(unbranched: Mask) -> list[NDArray[np.int64]]:
    """The pixels of each piece in order: from an end, or from anywhere on a loop."""
    left = {(row, column) for row, column in np.argwhere(unbranched).tolist()}
    ends = np.argwhere(unbranched & (_neighbours(unbranched) <= 1)).tolist()
    paths = []
    for row, column in [*ends, *sorted(left)]:
        path = []
        ahead = [(row, column)] if (row, column) in left else []
        while ahead:
            row, column = ahead[0]
            left.remove((row, column))
            path.append((row, column))
            around = [(row + down, column + right) for down, right in RING]
            ahead = [pixel for pixel in around if pixel in left]
        if path:
            paths.append(np.array(path))
    return paths
