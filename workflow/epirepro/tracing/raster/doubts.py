"""The stretches of a traced curve that may not be the curve."""

from dataclasses import replace

import numpy as np
from scipy import ndimage
from scipy.spatial import KDTree

from epirepro.tracing.printed import Array
from epirepro.tracing.raster.linking import WIDEST_TURN
from epirepro.tracing.raster.paths import angle, sampled, unit
from epirepro.tracing.raster.skeleton import Mask
from epirepro.tracing.raster.strokes import STROKE, Stroke, guides

# Shares of the frame's longer side:
LETTER = 0.02  # the size of a letter or a marker
CLEAR = 0.04  # a stretch with no marks beside it that is longer than any space in a label
LABEL = 0.2  # the length of a label
EARLY = 0.06  # by how much a curve must fall short of the others to be said to stop early

MARKER = 1.4  # widths of a line: the side of a square that only its markers can hold
EDGE = 1.5  # pixels beside a stroke that its own blur may fill
BENT = np.cos(np.radians(40))  # more than the steps of the pixels turn a smooth line
SPECK = 3  # loose pixels that may be noise


def with_clear_ends(stroke: Stroke, found: list[Stroke], usable: Mask) -> Stroke:
    """Cut back from a label or a marker of its colour, through which any way can be found."""
    size = max(usable.shape)
    inked = (stroke.ink.coverage > STROKE) & usable
    inked &= stroke.ink.dominant & ~ndimage.maximum_filter(guides(inked), 5)
    pixels = np.argwhere(inked)[:, ::-1]
    traced = KDTree(np.concatenate([other.path for other in found]))
    loose = pixels[traced.query(pixels)[0] > stroke.width / 2 + EDGE]
    reach = stroke.width / 2 + EDGE + LETTER * size / 3
    # A way through letters uses up their ink, but it twists.
    reaches = np.where(_is_bent(stroke), reach + LETTER * size, reach)
    is_amid = KDTree(loose).query_ball_point(stroke.path, reaches, return_length=True) > SPECK
    stretch = np.ones(max(1, round(CLEAR * size)), dtype=bool)
    clear = np.flatnonzero(ndimage.binary_opening(~is_amid, stretch))
    if not len(clear):
        return stroke
    # Marks that go on for longer than a label are the curve's own markers.
    first = clear[0] if clear[0] < LABEL * size else 0
    last = clear[-1] if len(is_amid) - clear[-1] < LABEL * size else len(is_amid)
    return replace(stroke, path=stroke.path[first : last + 1])


def _is_bent(stroke: Stroke) -> Mask:
    """The points at which it turns suddenly."""
    step = round(stroke.width + 2)
    padded = np.pad(stroke.path, ((step, step), (0, 0)), mode="reflect", reflect_type="odd")
    arrives, leaves = stroke.path - padded[: -2 * step], padded[2 * step :] - stroke.path
    return np.asarray((unit(arrives) * unit(leaves)).sum(axis=1) < BENT)


def without_hidden_corners(stroke: Stroke, found: list[Stroke]) -> Stroke:
    """Drops each sharp turn under a marker of another colour: its tip may lie beyond."""
    path = stroke.path
    is_covered = np.zeros(len(path), dtype=bool)
    for other in found:
        if other.ink is not stroke.ink:
            inked = other.ink.dominant & (other.ink.coverage > STROKE)
            markers = ndimage.grey_opening(inked, round(MARKER * other.width) + 1)
            is_covered |= sampled(markers.astype(float), path) > 0
    reach = round(4 * stroke.width + 4)
    kept = np.ones(len(path), dtype=bool)
    for (run,) in ndimage.find_objects(ndimage.label(is_covered)[0]):
        before, after = run.start - reach, run.stop + reach
        if before < 0 or after >= len(path):
            continue
        if angle(path[run.start] - path[before], path[after] - path[run.stop]) > WIDEST_TURN:
            kept[run.start - reach // 2 : run.stop + reach // 2] = False
    return replace(stroke, path=path[kept])


def stops_early(stroke: Stroke, found: list[Stroke], inner: Mask) -> bool:
    """Whether it ends short of the others, on one of them or on the frame, which may hide it."""
    others = [other.path for other in found if other is not stroke]
    if not others:
        return False
    points = np.concatenate(others)
    rows = np.flatnonzero(inner.any(axis=1))
    reach = stroke.width + max(other.width for other in found) + EDGE

    def is_hidden(end: Array) -> bool:
        is_on_frame = not rows[0] + reach < end[1] < rows[-1] - reach
        return bool(is_on_frame or np.linalg.norm(points - end, axis=1).min() <= reach)

    for way in (-1, 1):
        furthest = (way * stroke.path[:, 0]).max()
        is_short = (way * points[:, 0]).max() - furthest > EARLY * max(inner.shape)
        ends = [end for end in stroke.path[[0, -1]] if way * end[0] > furthest - reach]
        if is_short and any(map(is_hidden, ends)):
            return True
    return False
