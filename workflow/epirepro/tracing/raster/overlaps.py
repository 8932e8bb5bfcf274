"""Follows a curve where it runs beneath another."""

from dataclasses import replace

import numpy as np
from scipy import ndimage
from scipy.spatial import KDTree

from epirepro.tracing.printed import Array
from epirepro.tracing.raster.linking import dash_gap
from epirepro.tracing.raster.paths import heading, sampled, tangents, unit
from epirepro.tracing.raster.strokes import Stroke

ALONG = np.cos(np.radians(25))  # a curve that meets another more steeply crosses it, or ends
JOINS = np.cos(np.radians(15))  # the same, for one that is not seen to come out again
UNSEEN = 0.12  # the share of the frame for which a curve is followed with no sign of it
OWN = 0.1  # the share of a curve that must run clear of the others
TINT = 0.02  # the share of a stroke's ink, at its edges, that shows another colour beneath
TINT_WINDOW = 21  # points over which noise averages out


def is_fringe(stroke: Stroke, others: list[Stroke]) -> bool:
    """Whether it shows only along longer curves, whose colours may have blended into its own."""
    longer = [other.path for other in others if len(other.path) > len(stroke.path)]
    if not longer or stroke.is_dashed:
        return False
    distances, _ = KDTree(np.concatenate(longer)).query(stroke.path)
    return bool((distances > stroke.width + 1).mean() < OWN)


def with_overlaps(stroke: Stroke, others: list[Stroke], ink: Array) -> Stroke:
    """Adds the stretches where it is covered by a curve that it has joined tangentially."""
    hosts = [other for other in others if other.ink is not stroke.ink]
    steps = np.linalg.norm(np.diff(stroke.path, axis=0), axis=1)
    parts = np.split(stroke.path, np.flatnonzero(steps > dash_gap(stroke.width)) + 1)
    path = parts[0]
    for part in parts[1:]:
        path = np.concatenate([path, _between(path, part, stroke, hosts), part])
    columns = np.concatenate([each.path[:, 0] for each in [stroke, *hosts]])
    span = np.array([columns.min(), columns.max()])
    for _ in ("end", "start"):
        onward = [_beyond(path, stroke, host, ink, span) for host in hosts]
        path = np.concatenate([path, max(onward, key=len, default=path[:0])])[::-1]
    return replace(stroke, path=path)


def _ahead(path: Array, stroke: Stroke, host: Stroke, along: float = ALONG) -> Array:
    """The rest of the host, if the path ends by running into it."""
    distances = np.linalg.norm(host.path - path[-1], axis=1)
    nearest = int(distances.argmin())
    cosine = unit(heading(path, 4 * stroke.width + 4)) @ tangents(host.path)[nearest]
    if distances[nearest] > (host.width + stroke.width) / 2 + 1 or abs(cosine) < along:
        return path[:0]
    return host.path[nearest + 1 :] if cosine > 0 else host.path[:nearest][::-1]


def _between(before: Array, after: Array, stroke: Stroke, hosts: list[Stroke]) -> Array:
    """The stretch of a host that a curve goes under, and comes out from again."""
    for host in hosts:
        ahead = _ahead(before, stroke, host)
        if len(ahead) and len(_ahead(after[::-1], stroke, host)):
            distances = np.linalg.norm(ahead - after[0], axis=1)
            if distances.min() <= host.width + stroke.width:
                return ahead[: distances.argmin()]
    return before[:0]


def _beyond(path: Array, stroke: Stroke, host: Stroke, ink: Array, span: Array) -> Array:
    """The host beyond the path's end, for as long as the hidden colour tints its edges."""
    ahead = _ahead(path, stroke, host, JOINS)
    if not len(ahead):
        return ahead
    # Curves over one span of x end together, but one may end anywhere on another's flank.
    run, rise = np.ptp(ahead, axis=0)
    if len(ahead) <= UNSEEN * max(ink.shape):
        is_last = np.abs(span - ahead[-1, 0]).min() <= dash_gap(host.width)
        return ahead if run >= rise and is_last else ahead[:0]
    normals = tangents(ahead)[:, ::-1] * [1, -1]
    reach = round(host.width / 2 + 1)
    across = ahead[:, None] + np.arange(-reach, reach + 1)[:, None] * normals[:, None]
    sums = np.stack([sampled(ink[..., band], across).sum(axis=1) for band in range(3)], axis=1)
    sums = ndimage.uniform_filter1d(sums, TINT_WINDOW, axis=0)
    above, beneath = (sums @ np.linalg.pinv(np.array([host.ink.vector, stroke.ink.vector]))).T
    untinted = np.flatnonzero(beneath < TINT * above)
    # The average carries the tint on for up to a window's length.
    tinted = ahead[: max(0, untinted[0] - TINT_WINDOW)] if len(untinted) else ahead
    # A tint that soon fades is that of a curve that crosses, and is drawing away.
    return tinted if len(tinted) > UNSEEN * max(ink.shape) else ahead[:0]
