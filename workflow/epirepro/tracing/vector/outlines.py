"""Lines that a publisher has turned into filled outlines, turned back into lines."""

from dataclasses import replace

import numpy as np

from epirepro.tracing.printed import Array
from epirepro.tracing.vector.geometry import at_distances, bounds, distances_along, extent
from epirepro.tracing.vector.paths import Path, Pen

WIDEST = 4.0  # points: a wider outline is a bar or a band
SLENDER = 2.2  # the least length of a line, in widths
SHORTEST_BENT = 12.0  # points: a smaller outline is a letter or a marker, unless it is straight
WINDING = 1.35  # half the perimeter of a straight dash is at most this, in diagonals
UNEVEN = 1.5  # a line's outline is nowhere wider than this, in its usual widths
COARSE_SAMPLES = 256
MOST_SAMPLES = 4000


def strokes(paths: list[Path]) -> list[Path]:
    """The paths, with each outline of a line replaced by the line along its middle."""
    return [_as_stroke(path) or path for path in paths]


def _as_stroke(path: Path) -> Path | None:
    if path.fill is None or len(path.points) < 4:
        return None
    if path.pen and path.pen.colour != path.fill:
        return None
    ring = path.points if path.is_closed else np.vstack([path.points, path.points[0]])
    is_bar = len(ring) == 5
    x, y = (ring - ring[0]).T
    area = abs(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2
    half = distances_along(ring)[-1] / 2
    if extent(path.box) < SHORTEST_BENT and half > WINDING * np.hypot(*np.ptp(ring, axis=0)):
        return None
    # The sides of the rectangle with this area and perimeter.
    width = (half - np.sqrt(max(half**2 - 4 * area, 0))) / 2
    if width > WIDEST or half - width <= SLENDER * width:
        return None
    line = _bar_middle(ring) if is_bar else _middle(ring, width)
    if line is None:
        return None
    pen = Pen(path.fill, round(float(width), 2))
    segments = max(1, path.segments // 2 - 1)
    return replace(
        path, points=line, box=bounds(line), pen=pen, fill=None, segments=segments, was_outline=True
    )


def _bar_middle(ring: Array) -> Array | None:
    sides = np.hypot(*np.diff(ring, axis=0).T)
    first = int(sides[0] + sides[2] > sides[1] + sides[3])
    if sides[first::2].max() > 2 * UNEVEN * sides[first::2].min():
        return None  # an arrowhead
    return np.asarray((ring[:-1] + ring[1:])[first::2] / 2)


def _middle(ring: Array, width: float) -> Array | None:
    """The line half way between the two sides of an outline, if they keep their distance."""
    perimeter = distances_along(ring)[-1]
    step = max(width / 2, perimeter / MOST_SAMPLES)
    count = max(int(perimeter / step), 16)
    samples = at_distances(ring, np.linspace(0, perimeter, count, endpoint=False))
    start, end = _folds(samples)
    samples = np.roll(samples, -start, axis=0)
    turn = (end - start) % count
    one, other = samples[: turn + 1], np.vstack([samples[:1], samples[: turn - 1 : -1]])
    if min(len(one), len(other)) < 3:
        return None
    # The outer side of a bend is the longer, so the partner of a point drifts.
    reach = np.arange(-16, 17)
    guesses = np.linspace(0, len(other) - 2, len(one)).astype(int)
    near = (guesses[:, None] + reach).clip(0, len(other) - 2)
    starts, steps = other[near], other[near + 1] - other[near]
    shares = ((one[:, None] - starts) * steps).sum(axis=2) / ((steps**2).sum(axis=2) + 1e-12)
    feet = starts + shares.clip(0, 1)[..., None] * steps
    gaps = np.linalg.norm(feet - one[:, None], axis=2)
    narrow, usual, wide = np.percentile(gaps.min(axis=1), [20, 50, 98])
    if wide > UNEVEN * usual + 0.05 or (count > 64 and narrow < usual / UNEVEN - 0.05):
        return None
    line: Array = (one + feet[np.arange(len(one)), gaps.argmin(axis=1)]) / 2
    # On a cap, the nearest point of the other side is the cap itself.
    return line[2:-2] if len(line) > 8 else line


def _folds(samples: Array) -> tuple[int, int]:
    """The two ends of the line: where the outline, folded, lies on itself."""
    count = len(samples)

    def best(places: Array, reaches: Array) -> int:
        at, by = places.astype(int)[:, None], reaches.astype(int)
        apart = samples[(at + by) % count] - samples[(at - by) % count]
        return int(at[np.linalg.norm(apart, axis=2).mean(axis=1).argmin(), 0])

    stride = max(1, count // COARSE_SAMPLES)
    rough = best(np.arange(0.0, count // 2, stride), np.linspace(1, count // 2, 32))
    around = np.arange(-1.0, 1.0, 1 / min(stride + 16, count // 4)) * min(stride + 16, count // 4)
    close = np.arange(1.0, min(9, count // 4))
    return best(rough + around, close) % count, best(rough + count // 2 + around, close) % count
