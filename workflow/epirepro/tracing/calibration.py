"""From the ticks of an axis to its scale, which every one of them must confirm."""

from collections.abc import Sequence

import numpy as np

from epirepro.tracing.numbers import multiplier_and_offset, tick_numbers
from epirepro.tracing.printed import Array, Axis, UnreadableError

FEWEST_TICKS = 3  # any two lie on a line, so it takes a third to check it
SLACK = 0.002  # of the frame: programs snap ticks to a grid of about half a point
NARROWEST_SPAN = 0.2  # of the frame: from ticks closer than this, its ends are a guess
FEWEST_ROUNDED = 4  # among three, rounding would excuse a misread digit, as in 0, 5, 11
COARSEST_ROUNDING = 0.05  # of the ticks' range, as in 0, 3, 7, 10
FINE_ROUNDING = 0.02  # likewise: beyond it, only round ends tell rounding from a misread digit
LARGEST_DOUBT = 0.01  # of the axis: how far rounded ticks may leave its ends open
SLOPES_TRIED = 2001


def calibrated(
    ticks: Sequence[tuple[float, str]], *, beside: str = "", label: str = "", slack: float = SLACK
) -> Axis:
    """The linear or logarithmic axis on which all the ticks lie.

    A tick is its share of the way along the frame, from the left or the bottom, and its text.
    `beside` is a power of ten or an offset printed by the axis. `slack` is how far a tick's
    place may be off, as a share of the frame. Ticks in percent keep their numbers.
    """
    ticks = sorted(ticks)
    texts = [text for _, text in ticks]
    numbers = tick_numbers(texts)
    if len(ticks) < FEWEST_TICKS:
        raise UnreadableError(f"an axis has {len(ticks)} numbered ticks, too few to check a scale")
    shares = np.array([share for share, _ in ticks])
    values = np.array([number.value for number in numbers])
    listed = ", ".join(texts)
    if np.ptp(shares) < NARROWEST_SPAN:
        raise UnreadableError(f"its ticks {listed} cover too little of their axis")
    steps = np.diff(values)
    if not (np.all(steps > 0) or np.all(steps < 0)):
        raise UnreadableError(f"its ticks {listed} are out of order")

    ends, miss = _line(shares, values)
    log = False
    if np.all(values > 0):
        log_ends, log_miss = _line(shares, np.log(values))
        # Over a narrow range both fit, and then the linear scale is the likelier.
        if log_miss <= slack < miss:
            ends, miss, log = np.exp(log_ends), log_miss, True
    if miss > slack:
        last_places = np.array([number.last_place for number in numbers])
        rounded = _line_of_rounded(shares, values, last_places, slack)
        if rounded is None:
            raise UnreadableError(
                f"its ticks {listed} fit neither a linear nor a logarithmic scale,"
                " as on a broken axis"
            )
        ends = rounded

    factors = multiplier_and_offset(beside) if beside.strip() else (1.0, 0.0)
    if factors is None or (log and factors[1]):
        raise UnreadableError(f"the text '{beside}' beside an axis may change its scale")
    start, end = ends * factors[0] + factors[1]
    if not np.isfinite([start, end]).all() or start == end:
        raise UnreadableError(f"its ticks {listed} are beyond the range of our numbers")
    if any("%" in text for text in texts) and "%" not in label:
        label = f"{label} (%)".strip()
    return Axis(float(start), float(end), log, label)


def _line(shares: Array, values: Array) -> tuple[Array, float]:
    """The ends of the least-squares line, and its worst miss as a share of the frame."""
    centred = shares - shares.mean()
    slope = centred @ (values - values.mean()) / (centred @ centred)
    start = values.mean() - slope * shares.mean()
    miss = np.abs(start + slope * shares - values).max() / abs(slope)
    return np.array([start, start + slope]), float(miss)


def _line_of_rounded(
    shares: Array, values: Array, last_places: Array, slack: float
) -> Array | None:
    """The ends for evenly spaced ticks with rounded labels, such as 6, 13, 19, 25.

    Such ticks come of dividing a round range evenly, so round ends are tried first, of the frame
    and then of the ticks. Else it is the mean of all the lines that round to those labels, if
    they agree closely enough.
    """
    if len(shares) < FEWEST_ROUNDED:
        return None
    even = np.linspace(shares[0], shares[-1], len(shares))
    rounding = last_places.min() / 2
    if np.abs(shares - even).max() > 2 * slack or rounding > COARSEST_ROUNDING * np.ptp(values):
        return None
    even = _line(np.linspace(0, 1, len(shares)), shares)[0]
    places = np.linspace(even[0], even[1], len(shares))
    slope = (values[-1] - values[0]) / np.ptp(places)
    # The small excess lets 12.5 be printed as 12 or as 13.
    allowed = np.where(values == 0, 0.0, rounding) + rounding / 50
    outer = values[0] + slope * (np.array([0, 1]) - places[0])
    framed = np.round(_line(places, values)[0] / (2 * rounding)) * 2 * rounding
    for (start, end), play in ((framed, slack * abs(slope)), (outer, 0.0)):
        if np.all(np.abs(start + (end - start) * places - values) <= allowed + play):
            return np.array([start, end])
    if rounding > FINE_ROUNDING * np.ptp(values):
        return None
    slopes = slope + np.linspace(-2, 2, SLOPES_TRIED) * allowed.max() / np.ptp(places)
    starts = values - np.outer(slopes, places)
    lowest, highest = (starts - allowed).max(axis=1), (starts + allowed).min(axis=1)
    fits = highest > lowest
    if not fits.any():
        return None
    middles = (lowest + highest)[fits] / 2
    candidates = np.array([middles, middles + slopes[fits]])
    ends: Array = np.average(candidates, axis=1, weights=(highest - lowest)[fits])
    doubt = np.abs(candidates - ends[:, None]).max() / abs(slope)
    return ends if doubt <= LARGEST_DOUBT else None
