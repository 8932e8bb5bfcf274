"""The curves of one colour, told from guide lines, markers and text."""

from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from scipy import ndimage
from scipy.spatial import KDTree

from epirepro.tracing.printed import Array, UnreadableError
from epirepro.tracing.raster.colours import GRID_INK, Ink, is_grey
from epirepro.tracing.raster.linking import Chain, dash_gap, linked
from epirepro.tracing.raster.paths import (
    angle,
    centred,
    chord,
    length,
    sampled,
    tangents,
    with_tips,
)
from epirepro.tracing.raster.skeleton import EIGHT_WAYS, Mask, strands, thinned

STROKE = 0.35  # the coverage from which a pixel belongs to a stroke
STRONG_STROKE = 0.6  # above the edge of a translucent band
# Shares of the frame's longer side:
SHORTEST = 0.15  # the extent of a curve; less is a letter, an arrow or an error bar
NARROWEST = 0.06  # its extent along x; less is upright guide lines, or error bars
THICKEST = 0.02  # a line; more is a row of markers, or a band
MARKER = 0.01  # the least size of a marker; less is a dot of a dotted line
SYMBOL = 0.06  # the greatest size of a marker or a letter
HIDDEN = 0.2  # the longest stretch under other ink across which a line is recognised
GUIDE_GAP = 0.04  # the longest blank in a dashed guide line

SHALLOW = 25.0  # degrees; lines of one colour that meet at less may have swapped
SQUARE = 0.02  # the sine within which a line is level or upright
CUSP = 130.0  # degrees of sudden turn at which one line may be two that end together
APART = 0.7  # the share of each such line that must lie in one stretch of its own
EXPLAINED = 0.7  # the share of the ink joined to curves that must lie on them
STRAY = 3  # times its own ink: among more loose marks, a broken line may be chance
MOST_PIECES = 3000  # of one colour; more are a cloud of points

TOGETHER = "they run together, and cannot be told apart"
TANGLE = "they form a tangle of lines, markers, arrows or bars"


@dataclass(frozen=True)
class Stroke:
    """One curve, in pixels. It has no points where it is hidden for long."""

    path: Array
    ink: Ink
    width: float
    is_dashed: bool


def strokes(ink: Ink, usable: Mask, covered: Mask) -> tuple[list[Stroke], str]:
    """The curves of a colour, and a clause on anything in that colour that is left out."""
    try:
        return _strokes(ink, (ink.coverage > STROKE) & usable, covered)
    except UnreadableError as error:
        reason = f"all are left out: {error}"
    with suppress(UnreadableError):
        # A band, or a paler line, may be all that is in the way.
        found, _ = _strokes(ink, (ink.coverage > STRONG_STROKE) & usable, covered)
        pale = (ink.coverage > STROKE) & usable & ~_around(found, usable, margin=2)
        if found and pale.any() and np.percentile(ink.coverage[pale], 95) < STRONG_STROKE:
            return found, "the paler ones are left out"
    return [], reason


def _around(found: list[Stroke], like: Mask, margin: int) -> Mask:
    near = np.zeros_like(like)
    for stroke in found:
        columns, rows = np.round(stroke.path).astype(int).T
        near[rows.clip(0, len(near) - 1), columns.clip(0, near.shape[1] - 1)] = True
    width = max((stroke.width for stroke in found), default=0)
    return np.asarray(ndimage.maximum_filter(near, round(width) + 2 * margin + 1))


def _strokes(ink: Ink, mask: Mask, covered: Mask) -> tuple[list[Stroke], str]:
    """Raises UnreadableError if the lines cannot be told apart."""
    size = max(mask.shape)
    ruled = guides(mask)
    mask = mask & ~ruled
    marks = mask & ink.dominant & ~ndimage.maximum_filter(ruled, 5)
    mask = _without_symbols(_without_pinholes(mask), size)
    skeleton = thinned(mask)
    if not skeleton.any():
        return [], _rest(marks, ink, width=1)
    # A pixel of the skeleton stands for a little more than a pixel of length.
    width = max(1.0, 0.9 * float(mask.sum() / skeleton.sum()))
    width = min(width, 2 * float(np.median(ndimage.distance_transform_edt(mask)[skeleton])) + 1)
    pieces = strands(skeleton, spur=width + 1)
    if len(pieces) > MOST_PIECES:
        raise UnreadableError(TANGLE)
    cover = covered.astype(float)
    chains = linked(pieces, width, cover, HIDDEN * size)
    chains = [chain for chain in _assembled(chains, width, size) if _is_curve(chain, ink, width)]
    if not chains:
        return [], _rest(marks, ink, width)
    if width > max(THICKEST * size, 5):
        raise UnreadableError("they are markers or a band, not a line")
    _check_explained(chains, mask, skeleton, width)
    found = [_stroke(chain, ink, width, cover) for chain in chains]
    followed = _around(found, mask, margin=3)
    is_broken = all(len(chain) > 3 for chain in chains)
    if is_broken and (marks & ~followed).sum() > STRAY * (marks & followed).sum():
        raise UnreadableError(TANGLE)
    for stroke in found:
        _check_no_cusp(stroke.path, width)
    parted = [_apart(stroke, found) for stroke in found]
    if any(len(part.path) < len(whole.path) for part, whole in zip(parted, found, strict=True)):
        return parted, "the stretches where they run together are left out"
    return found, _rest(marks & ~followed, ink, width)


def _rest(unfollowed: Mask, ink: Ink, width: float) -> str:
    is_grid = is_grey(ink.vector) and np.linalg.norm(ink.vector) < GRID_INK
    is_much = unfollowed.sum() > SYMBOL * max(unfollowed.shape) * max(width, 2) and not is_grid
    return "some marks are left out, which form no curve that can be followed" if is_much else ""


def guides(mask: Mask) -> Mask:
    """The rows and columns of guide lines."""
    return _guide_rows(mask)[:, None] | _guide_rows(mask.T)[None, :]


def _guide_rows(mask: Mask) -> Mask:
    """The rows of level lines, solid or dashed, that run from one side to the other."""
    gap = max(5, round(GUIDE_GAP * mask.shape[1]))
    bridged = ndimage.maximum_filter1d(mask, gap, axis=1)
    rows = bridged[:, gap // 2 : -(gap // 2)].all(axis=1) & (mask.mean(axis=1) > 0.3)
    # Steep lines side by side also fill a row, but they fill the rows around it too.
    return np.asarray(rows & ~ndimage.binary_opening(rows, np.ones(gap, dtype=bool)))


def _without_pinholes(mask: Mask) -> Mask:
    """Noise leaves holes of a pixel or two, around which a skeleton would fork."""
    holes, _ = ndimage.label(~mask)
    return np.asarray(mask | (np.bincount(holes.ravel()) <= 3)[holes])


def _without_symbols(mask: Mask, size: int) -> Mask:
    """Leaves out letters and markers: small shapes that are neither dashes nor dots."""
    labels, _ = ndimage.label(mask, EIGHT_WAYS)
    kept = mask.copy()
    for number, window in enumerate(ndimage.find_objects(labels), 1):
        shape = labels[window] == number
        if max(MARKER * size, 4) < max(shape.shape) < SYMBOL * size:
            across, along = np.linalg.eigvalsh(np.cov(np.argwhere(shape).T))
            if across > 0.4 * along:
                kept[window] &= ~shape
    return kept


def _extent(chain: Chain) -> float:
    return float(np.linalg.norm(np.ptp(np.concatenate(chain), axis=0)))


def _rightwards(chain: Chain) -> Chain:
    is_backwards = chain[0][0, 0] > chain[-1][-1, 0]
    return [piece[::-1] for piece in chain[::-1]] if is_backwards else chain


def _assembled(chains: list[Chain], width: float, size: int) -> list[Chain]:
    """The long chains. Those that follow each other along x are parts of one curve."""
    chains = sorted(map(_rightwards, chains), key=_extent, reverse=True)
    long = [chain for chain in chains if _extent(chain) >= SHORTEST * size]
    long = [chain for chain in long if not _is_upright(chain)]
    short = [chain for chain in chains if width < _extent(chain) < SHORTEST * size]
    if not long:
        return []
    spans = sorted((path[:, 0].min(), path[:, 0].max()) for path in map(np.concatenate, long))
    if any(start < end - 2 * width for (_, end), (start, _) in pairwise(spans)):
        return long
    parts = list(long)
    while near := [chain for chain in short if _continues(chain, parts, width)]:
        parts.append(near[0])
        short = [chain for chain in short if chain is not near[0]]
    parts.sort(key=lambda chain: np.concatenate(chain)[:, 0].mean())
    curves = [list(parts[0])]
    for part in parts[1:]:
        across, up = np.abs(part[0][0] - curves[-1][-1][-1])
        if up > across + SHORTEST * size:
            curves.append([])  # a jump: another curve
        curves[-1] += part
    return [curve for curve in curves if _extent(curve) >= SHORTEST * size]


def _continues(chain: Chain, parts: list[Chain], width: float) -> bool:
    """Whether a short chain starts at the end of a part, and has columns of its own."""
    path = np.concatenate(chain)
    is_near = False
    for other in map(np.concatenate, parts):
        shared = min(path[:, 0].max(), other[:, 0].max()) - max(path[:, 0].min(), other[:, 0].min())
        within = other[:, 0].min() + width < path[:, 0].mean() < other[:, 0].max() - width
        if shared > width or within:
            return False
        gaps = np.linalg.norm(path[[0, -1], None] - other[[0, -1]], axis=-1)
        is_near |= bool(gaps.min() <= dash_gap(width) / 2)
    return is_near


def _is_upright(chain: Chain) -> bool:
    return bool(np.ptp(np.concatenate(chain)[:, 0]) <= 2)


def _is_curve(chain: Chain, ink: Ink, width: float) -> bool:
    """It is no fringe of another colour, no short straight pointer, and no outline of a bar."""
    path = np.concatenate(chain)
    if sampled(ink.dominant.astype(float), path).mean() < 0.4:
        return False
    if np.ptp(path[:, 0]) < NARROWEST * ink.coverage.shape[1]:
        return False
    across, up = np.abs(tangents(path)).T
    is_upright, is_level = across < SQUARE, up < SQUARE
    if is_upright.mean() > 0.4 and (is_upright | is_level).mean() > 0.75:
        return False
    offsets = path - path.mean(axis=0)
    normal = np.linalg.eigh(offsets.T @ offsets)[1][:, 0]
    is_straight = np.percentile(np.abs(offsets @ normal), 95) <= max(1.0, width / 2)
    return not (is_straight and _extent(chain) < max(ink.coverage.shape) / 2)


def _check_explained(chains: list[Chain], mask: Mask, skeleton: Mask, width: float) -> None:
    """A way can be found through any tangle, but most of the tangle then lies off it."""
    points = np.concatenate([piece for chain in chains for piece in chain])
    labels, _ = ndimage.label(mask, EIGHT_WAYS)
    columns, rows = points.astype(int).T
    joined = np.argwhere(skeleton & np.isin(labels, labels[rows, columns]))[:, ::-1]
    distances, _ = KDTree(points).query(joined)
    if (distances <= width + 1).mean() < EXPLAINED:
        raise UnreadableError(TANGLE)


def _stroke(chain: Chain, ink: Ink, width: float, covered: Array) -> Stroke:
    seen = centred(np.concatenate(chain), ink.coverage, width)
    pieces = np.split(seen, np.cumsum([len(piece) for piece in chain])[:-1])
    filled = [pieces[0]]
    blanks = 0
    for before, after in pairwise(pieces):
        bridge = chord(before[-1], after[0])
        if len(bridge) <= dash_gap(width):
            filled.append(bridge)
            blanks += bool(len(bridge) and sampled(covered, bridge).min() < 0.5)
        filled.append(after)
    path = with_tips(np.concatenate(filled), ink.coverage, width)
    return Stroke(path, ink, width, is_dashed=blanks * 8 * dash_gap(width) > length(path))


def _apart(stroke: Stroke, found: list[Stroke]) -> Stroke:
    """Its longest stretch that runs beside no other: beyond that, it may be the other."""
    alongside = np.zeros(len(stroke.path), dtype=bool)
    for other in found:
        if other is not stroke:
            distances, nearest = KDTree(other.path).query(stroke.path)
            cosines = np.abs((tangents(stroke.path) * tangents(other.path)[nearest]).sum(axis=1))
            is_parallel = cosines > np.cos(np.radians(SHALLOW))
            alongside |= (distances < 1.5 * stroke.width + 2) & is_parallel
    if alongside.sum() <= stroke.width:
        return stroke
    stretches = [stroke.path[run] for run in ndimage.find_objects(ndimage.label(~alongside)[0])]
    longest = max(stretches, key=len, default=stroke.path[:0])
    if len(longest) < APART * len(stroke.path):
        raise UnreadableError(TOGETHER)
    return replace(stroke, path=longest)


def _check_no_cusp(path: Array, width: float) -> None:
    step = round(2 * width + 4)
    for before, at, after in zip(path, path[step:], path[2 * step :], strict=False):
        arrives, leaves = at - before, after - at
        turns_back = arrives[0] * leaves[0] < 0 and min(abs(arrives[0]), abs(leaves[0])) > 2
        if turns_back and angle(arrives, leaves) > CUSP:
            raise UnreadableError(TOGETHER)
