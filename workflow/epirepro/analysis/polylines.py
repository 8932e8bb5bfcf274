"""The distance from points to a line of straight segments, in any number of dimensions."""

import numpy as np

from epirepro.model.formulas.numeric import Array

# Stands in for the squared length of a segment whose ends coincide.
SHORTEST_SEGMENT = 1e-300


def distances_to_line(points: Array, line: Array) -> Array:
    """From each point to the nearest segment of the line. Both have a row for each dimension.

    With the axes (dimensions, points, vertices), `line` holds a line of its own for each point.
    """
    _, squared_gaps = projections(points, line)
    # A segment with no finite end is NaN here, and is left out.
    return np.asarray(np.sqrt(np.fmin.reduce(squared_gaps, axis=1, initial=np.inf)))


def projections(points: Array, line: Array) -> tuple[Array, Array]:
    """By point and segment, how far along it the nearest place lies, and the squared gap."""
    if line.ndim == 2:
        line = line[:, None]
    with np.errstate(invalid="ignore"):
        offsets = points[..., None] - line[..., :-1]
        chords = np.diff(line)
        squared_lengths = np.maximum((chords**2).sum(axis=0), SHORTEST_SEGMENT)
        along = np.clip((offsets * chords).sum(axis=0) / squared_lengths, 0, 1)
        return along, ((offsets - along * chords) ** 2).sum(axis=0)
