"""Points read from a plot against a curve, both ways. Both are in shares of the plot's axes.

Each array has a row for x and a row for y. The points may come in any order.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from epirepro.analysis.polylines import distances_to_line
from epirepro.model.formulas.numeric import Array

LANDMARK_EVERY = 16  # vertices
FEWEST_POINTS = 5  # fewer show no shape
# A point vouches for the curve this far around it. Twenty clicks on a wave lie so far apart.
REACH = 0.15
LEAST_COVERED = 2 / 3  # of the curves' length within the frame
COVERAGE_SAMPLES = 100
PROMINENCE = 0.05  # a smaller peak or trough is a ripple, which a tracing may pass over
# Points that skip a top lie under it by at most half their spacing, or this if they are uneven.
SKIPPED = 0.75
# They show the peak if they come within so many tolerances of its top. Else they must climb a share
# of it, with one on each flank to within a share of the peak's width.
NEAR_TOP = 3
LEAST_CLIMB = 0.5
ON_FLANK = 0.25
# Points turn below a peak if they cross over in steps under this share of its width, and stop
# short of it by this many of their own steps. Points that only skip the top do neither.
NARROW_STEP = 0.75
STEPS_SHORT = 1.5


@dataclass(frozen=True)
class Comparison:
    """How far apart the two are. With an `omission`, the points show too little to agree."""

    distance: float
    omission: str = ""


@dataclass(frozen=True)
class _Peak:
    """A peak of a curve whose x only rises. A trough is one with y negated."""

    name: str
    rise: Array  # the vertices from the trough before it to its tip
    fall: Array  # and from its tip to the trough after it
    points: Array  # those beside it, in the order of x

    @property
    def shortfall(self) -> float:
        return float(self.fall[1, 0] - self.points[1].max(initial=-np.inf))

    @property
    def base(self) -> float:
        return float(max(self.rise[1, 0], self.fall[1, -1]))

    @property
    def width(self) -> float:
        """At the height of the highest point."""
        level = self.points[1].max()
        ends = []
        for x, y in (self.rise[:, ::-1], self.fall):
            ends.append(np.interp(-level, -np.minimum.accumulate(y), x))
        return float(ends[1] - ends[0])

    @property
    def spacing(self) -> float:
        """From the highest point to the further of its two nearest neighbours."""
        highest = self.points[:, [self.points[1].argmax()]]
        return float(np.sort(np.hypot(*(self.points - highest)))[:3].max())

    def is_shown(self, tolerance: float) -> bool:
        """Whether the points pass from one flank to the other, and skip no more than the top."""
        if not self.points.size or self.shortfall > SKIPPED * self.spacing:
            return False
        if self.shortfall <= NEAR_TOP * tolerance:
            return True
        tip_x, tip_y = self.fall[:, 0]
        if self.shortfall > (1 - LEAST_CLIMB) * (tip_y - self.base):
            return False
        before = self.points[0] < tip_x
        for flank, beside in ((self.rise, before), (self.fall, ~before)):
            if not beside.any():
                return False
            points = self.points[:, beside]
            highest = points[:, [points[1].argmax()]]
            if distances_to_line(highest, flank)[0] > ON_FLANK * self.width:
                return False
        return True

    def is_undercut(self, tolerance: float) -> bool:
        """Whether the points have a peak of their own here, which is plainly lower."""
        heights = self.points[1]
        if not len(heights) or heights.max() < self.base + 2 * tolerance:
            return False
        top = int(heights.argmax())
        if top in (0, len(heights) - 1):
            return False
        steps = np.diff(self.points[:, top - 1 : top + 2])
        narrow = steps[0].max() < NARROW_STEP * self.width
        return bool(narrow and self.shortfall > STEPS_SHORT * np.hypot(*steps).max())


def compare(curves: Sequence[tuple[Array, Array]], tolerance: float) -> list[Comparison]:
    """The curves of one plot, each as its points and its line.

    Their coverage counts together, since one curve often hides behind another or on an axis.
    """
    each = [_compared(points, line, tolerance) for points, line in curves]
    if any(one.omission or not one.distance <= tolerance for one in each):
        return each
    thin = _thin_coverage(curves)
    return [Comparison(one.distance, thin) for one in each]


def _compared(points: Array, line: Array, tolerance: float) -> Comparison:
    """The furthest that a point lies from the line, or that the points turn short of its peaks.

    Distance alone would pass a peak of any lower height, if its flanks are steep enough.
    """
    distance = furthest_distance(points, line)
    if not distance <= 2 * tolerance:  # so far off that nothing else matters
        return Comparison(distance)
    framed = line[:, np.isfinite(line).all(axis=0)].clip(0, 1)
    is_graph = (np.diff(framed[0]) >= -np.finfo(float).eps).all()
    omission = "" if is_graph else _missed_bend(points, framed)
    for peak in _peaks(points, framed, tolerance) if is_graph else ():
        if peak.shortfall <= tolerance:
            continue
        if peak.is_undercut(tolerance):
            distance = max(distance, peak.shortfall)
        elif not peak.is_shown(tolerance):
            omission = omission or _missing(peak.name, peak.fall[0, 0])
    return Comparison(distance, omission if distance <= tolerance else "")


def furthest_distance(points: Array, line: Array) -> float:
    """The directed Hausdorff distance from points to a polyline, without trying every pair.

    The stretch around a point's nearest landmark gives an upper bound on its distance.
    """
    x, y = points[..., None] - line[:, None, ::LANDMARK_EVERY]
    nearest = LANDMARK_EVERY * (x**2 + y**2).argmin(axis=1)
    around = nearest[:, None] + np.arange(-LANDMARK_EVERY, LANDMARK_EVERY + 1)
    bounds = distances_to_line(points, line[:, around.clip(0, line.shape[1] - 1)])
    furthest = 0.0
    for point in np.argsort(-bounds):
        if bounds[point] <= furthest:
            break
        furthest = max(furthest, float(distances_to_line(points[:, [point]], line)[0]))
    return furthest


def _turns(values: Array) -> list[tuple[int, int]]:
    """The place of each prominent turn, in order, with 1 for a peak and -1 for a trough."""
    from scipy.signal import find_peaks  # slow to load

    return sorted(
        (int(place), sign)
        for sign in (1, -1)
        for place in find_peaks(sign * values, prominence=PROMINENCE)[0]
    )


def _peaks(points: Array, line: Array, tolerance: float) -> Iterator[_Peak]:
    points = points[:, points[0].argsort()]
    turns = _turns(line[1])
    places = [0, *(place for place, _ in turns), line.shape[1] - 1]
    for (tip, sign), first, last in zip(turns, places, places[2:], strict=False):
        upright = np.array([[1], [sign]])
        beside = (points[0] >= line[0, first] - tolerance) & (
            points[0] <= line[0, last] + tolerance
        )
        yield _Peak(
            name="peak" if sign > 0 else "trough",
            rise=upright * line[:, first : tip + 1],
            fall=upright * line[:, tip : last + 1],
            points=upright * points[:, beside],
        )


def _missed_bend(points: Array, orbit: Array) -> str:
    """An orbit turns along both axes, and needs a point within reach of each turn."""
    bends = orbit[:, [place for values in orbit for place, _ in _turns(values)]]
    missed = bends[0, _gaps(bends, points) > REACH]
    return _missing("bend", missed[0]) if len(missed) else ""


def _missing(feature: str, x: float) -> str:
    return f"the points miss the {feature} that our curve has {x:.0%} of the way along the x axis"


def _thin_coverage(curves: Sequence[tuple[Array, Array]]) -> str:
    if max(points.shape[1] for points, _ in curves) < FEWEST_POINTS:
        return f"fewer than {FEWEST_POINTS} points cannot show a curve"
    lengths, shares = np.transpose([_length_and_coverage(*curve) for curve in curves])
    if not lengths.any():
        return "our curve has no length within the axes"
    covered = np.average(shares, weights=lengths)
    return f"the points cover only {covered:.0%} of our curve" if covered < LEAST_COVERED else ""


def _length_and_coverage(points: Array, line: Array) -> tuple[float, float]:
    """The line's length within the frame, and the share of it that is within reach of a point."""
    line = line[:, np.isfinite(line).all(axis=0)]
    framed = line.clip(0, 1)
    outside = (framed != line).any(axis=0)
    lengths = np.where(outside[1:] & outside[:-1], 0.0, np.hypot(*np.diff(framed)))
    travelled = np.append(0.0, lengths.cumsum())
    evenly = np.linspace(0, travelled[-1], COVERAGE_SAMPLES)
    samples = np.array([np.interp(evenly, travelled, values) for values in framed])
    return travelled[-1], (_gaps(samples, points) <= REACH).mean()


def _gaps(places: Array, points: Array) -> Array:
    """From each place to the nearest point."""
    return np.asarray(np.hypot(*(places[..., None] - points[:, None])).min(axis=1))
