"""The inks of a plot, and how much of each lies on each pixel.

Ink is the background less the pixel, in red, green and blue. Anti-aliasing scales that vector and
keeps its direction, so a direction stands for a colour (colour lines: Omer and Werman 2004, CVPR).
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy import ndimage

from epirepro.tracing.printed import Array, UnreadableError
from epirepro.tracing.raster.paths import unit
from epirepro.tracing.raster.skeleton import Mask

GREY = np.ones(3) / np.sqrt(3)
FAINT = 0.08  # the length of an ink vector that may be noise; black has √3
VISIBLE = 0.3  # and of the palest stroke that is followed
GRID_INK = 0.9  # and of the darkest grey that may be a solid grid
CRISP_SPREAD = 7.0  # degrees within which the pixels of one colour lie
LOSSY_SPREAD = 12.0  # the same after JPEG
CHROMA_BLUR = 0.9  # pixels; JPEG halves the resolution of colour, and this does so for lightness
BLEND_ANGLE = 5.0  # degrees from the plane of two colours, within which a third may be their blend
MOST_COLOURS = 14  # more are a gradient, whose neighbours cannot be told apart
MOST_SAMPLES = 2500  # of pixels that are compared in pairs
TOUCHING = 4  # pixels
NEARNESS = 0.15  # degrees of misfit that a pixel of distance from a colour's pure pixels is worth
FAR = 40  # pixels, beyond which distance tells nothing more


@dataclass(frozen=True)
class Ink:
    """One colour of a plot."""

    vector: Array  # at the middle of its strokes
    coverage: Array  # of each pixel: about 1 at the middle of a stroke
    dominant: Mask  # where no other colour has more of the pixel


def is_grey(ink: Array) -> Mask:
    return np.asarray(unit(ink) @ GREY > np.cos(np.radians(LOSSY_SPREAD)))


def is_lossy(ink: Array) -> bool:
    """Whether the blank pixels beside strokes ring, as they do in a JPEG."""
    strength = np.linalg.norm(ink, axis=-1)
    stroke = strength > VISIBLE
    beside = ndimage.maximum_filter(stroke, 9) & ~ndimage.maximum_filter(stroke, 5)
    ringing = (strength > 0.01) & (strength < FAINT)
    return bool((ringing & beside).sum() > 0.3 * beside.sum())


def separated(ink: Array, usable: Mask, least: float) -> list[Ink]:
    """The colours that draw at least that many pixels of line where the image is usable."""
    lossy = is_lossy(ink)
    spread = LOSSY_SPREAD if lossy else CRISP_SPREAD
    strength = np.linalg.norm(ink, axis=-1)
    hues = unit(ndimage.gaussian_filter(ink, (CHROMA_BLUR, CHROMA_BLUR, 0)) if lossy else ink)
    ridge = _ridges(strength) & usable
    directions = _without_blends(_modes(hues[ridge], spread, least), hues, ridge, spread)
    if not directions:
        return []
    drawn = len(directions)
    if not is_grey(np.array(directions)).any():
        directions.append(GREY)  # of the frame and the grid, which curves run over
    amounts = _unmixed(hues, strength, np.array(directions), spread)
    strongest = amounts.argmax(axis=0)
    inks = []
    for index in range(drawn):
        dominant = (strongest == index) & (strength > FAINT)
        if (dominant & ridge).any():
            full = float(np.percentile(strength[dominant & ridge], 75))
            inks.append(Ink(directions[index] * full, amounts[index] / full, dominant))
    return inks


def _ridges(strength: Array) -> Mask:
    """The pixels along the middle of strokes, where the colour is purest."""
    return np.asarray((strength > VISIBLE) & (strength > 0.9 * ndimage.maximum_filter(strength, 3)))


def _modes(hues: Array, spread: float, least: float) -> list[Array]:
    """The most common directions, taken greedily, each with those around it."""
    stride = 1 + len(hues) // MOST_SAMPLES
    hues = hues[::stride]
    modes: list[Array] = []
    while len(hues):
        cosines = hues @ hues.T
        close = cosines > np.cos(np.radians(spread / 2))
        best = close.sum(axis=1).argmax()
        if close[best].sum() * stride < least:
            break
        modes.append(unit(np.median(hues[close[best]], axis=0)))
        hues = hues[cosines[best] < np.cos(np.radians(spread))]
    if len(modes) > MOST_COLOURS:
        raise UnreadableError("it has too many colours to tell its curves apart")
    return modes


def _without_blends(modes: list[Array], hues: Array, ridge: Mask, spread: float) -> list[Array]:
    """Leaves out the colours that arise only where two others overlap, or one lies on black."""
    if not modes:
        return []
    cosines = hues @ np.array(modes).T
    fitting = ridge & (cosines.max(axis=-1) > np.cos(np.radians(spread / 2)))
    places = [fitting & (cosines.argmax(axis=-1) == index) for index in range(len(modes))]
    near = [ndimage.maximum_filter(place, 6 * TOUCHING + 1) for place in places]
    kept = list(range(len(modes)))

    def stands_in(index: int, parent: int) -> bool:
        """Whether it meets the parent, which runs nowhere else in its columns."""
        columns = places[index].any(axis=0)
        beside = ndimage.maximum_filter(places[index], 2 * TOUCHING + 1)
        elsewhere = (places[parent] & ~beside).any(axis=0)
        return bool((places[index] & near[parent]).any() and elsewhere[columns].mean() < 0.3)

    for index in reversed(range(len(modes))):
        others = [other for other in kept if other != index]
        mode = modes[index]
        of_two = any(
            _pair_fit(mode[None], modes[first], modes[second])[1][0] < BLEND_ANGLE
            and stands_in(index, first)
            and stands_in(index, second)
            for first, second in combinations(others, 2)
            if first < index and not is_grey(np.array([modes[first], modes[second]])).any()
        )
        of_one = not is_grey(mode) and any(
            (
                mode @ modes[other] > np.cos(np.radians(2 * spread))
                or _pair_fit(mode[None], modes[other], GREY)[1][0] < BLEND_ANGLE
            )
            and not is_grey(modes[other])
            and stands_in(index, other)
            for other in others
            if other < index
        )
        if of_two or of_one:
            kept.remove(index)
    return [modes[index] for index in kept]


def _pair_fit(hues: Array, first: Array, second: Array) -> tuple[Array, Array]:
    """The amounts of two colours that come closest to each hue, and the misfit in degrees."""
    basis = np.array([first, second])
    amounts = np.maximum(hues @ np.linalg.pinv(basis), 0)
    cosines = (unit(amounts @ basis) * hues).sum(axis=1)
    return amounts, np.degrees(np.arccos(np.clip(cosines, -1, 1)))


def _unmixed(hues: Array, strength: Array, directions: Array, spread: float) -> Array:
    """For each colour, its ink on each pixel, which is taken to hold one colour or two."""
    inked = strength > FAINT
    seen = hues[inked]
    angles = np.degrees(np.arccos(np.clip(seen @ directions.T, -1, 1)))
    remoteness = np.zeros_like(angles)
    for index in range(len(directions)):
        pure = np.zeros_like(inked)
        pure[inked] = angles[:, index] < spread / 2
        distances = ndimage.distance_transform_cdt(~(pure & (strength > VISIBLE)))
        remoteness[:, index] = NEARNESS * np.where(distances < 0, FAR, distances)[inked].clip(
            0, FAR
        )
    shares = np.eye(len(directions))[angles.argmin(axis=1)]
    misfit = angles.min(axis=1)
    is_mixed = misfit > spread / 2
    misfit = misfit + NEARNESS * FAR
    for first, second in combinations(range(len(directions)), 2):
        amounts, pair_misfit = _pair_fit(seen, directions[first], directions[second])
        pair_misfit += remoteness[:, first] + remoteness[:, second]
        better = is_mixed & (pair_misfit < misfit)
        misfit[better] = pair_misfit[better]
        shares[better] = 0
        shares[better, first], shares[better, second] = amounts[better].T
    shares[misfit > 2 * spread + NEARNESS * FAR] = 0  # a colour too rare to be a curve's
    layers = np.zeros((len(directions), *strength.shape))
    layers[:, inked] = shares.T * strength[inked]
    return layers
