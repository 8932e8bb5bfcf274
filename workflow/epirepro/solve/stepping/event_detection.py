"""What the steps of a piece are searched for: a switch that a state trips, or a negative count."""

from functools import lru_cache

import numpy as np
import sympy as sp

from epirepro.model.formulas.expressions import TIME, symbol
from epirepro.model.formulas.numeric import Array, Indices, evaluate
from epirepro.solve.prepare.coordinates import Coordinates, Kind
from epirepro.solve.prepare.intervals import Interval, bounds
from epirepro.solve.prepare.smooth import ORIGIN, Smooth
from epirepro.solve.prepare.switches import Switch
from epirepro.solve.stepping.dense_output import Steps, firsts

# A switch trips once its argument is past the limit by this share of its terms. Without that, the
# solver's own error would trip it again and again in a run that rests on the limit.
HYSTERESIS = 1e-11


def until_tripped(steps: Steps, triggers: list[Switch]) -> tuple[Steps, Indices]:
    """The steps up to each run's first trip, and the runs that had one."""
    shares = np.full(len(steps), np.inf)
    every, start = np.arange(len(steps)), steps.at_starts()
    for switch in triggers:
        terms = sp.Add.make_args(switch.argument)
        margin = HYSTERESIS * np.nan_to_num(
            sum(np.abs(evaluate(term, start)) for term in terms) + np.zeros(len(steps))
        )
        low, high = switch.limits(
            steps.constants[steps.coordinate_systems[0].system.parameters.index(switch.name)]
        )
        outline = steps.outline(switch.argument)
        below, above = (low - margin)[outline.step], (high + margin)[outline.step]
        points = firsts(steps.run[outline.step], (outline.value < below) | (outline.value > above))
        level = np.where(outline.value < below, below, above)[points]
        found = steps.crossing(switch.argument, outline, points, level)
        np.minimum.at(shares, outline.step[points], found)
    tripped = firsts(steps.run, np.isfinite(shares))
    last = np.full(steps.run.max(initial=0) + 1, len(steps))
    last[steps.run[tripped]] = tripped
    kept = every <= last[steps.run]
    return steps[kept].shortened(np.minimum(shares[kept], 1)), steps.run[tripped]


def unproven(smooth: Smooth, coordinates: Coordinates, constants: Array) -> list[sp.Expr]:
    """The states and the bases of roots that the equations' signs do not keep from going negative.

    A count cannot turn negative if it has no net outflow when it is empty.
    """
    ends = (tuple(end.tolist()) for end in (constants[:-2].min(axis=1), constants[:-2].max(axis=1)))
    return _unproven(smooth, coordinates, *ends)


@lru_cache(maxsize=1000)
def _unproven(
    smooth: Smooth, coordinates: Coordinates, lowest: tuple[float, ...], highest: tuple[float, ...]
) -> list[sp.Expr]:
    system = coordinates.system
    ranges: dict[str, Interval] = {TIME.name: (0.0, np.inf), ORIGIN.name: (0.0, np.inf)}
    values = dict(zip(system.parameters, np.array(lowest), strict=False))
    for name, low, high in zip(system.parameters, lowest, highest, strict=False):
        if low != high:
            ranges[name] = (low, high)
    counts = []
    for state, kind, rate in zip(system.states, coordinates.kinds, system.rates, strict=True):
        signed = state in system.unbounded
        ranges[state] = (0.0, 1.0 if kind in (Kind.LOGIT, Kind.FIXED) else np.inf)
        if kind in (Kind.PLAIN, Kind.CHAIN):
            ranges[state] = (-np.inf if signed else 0.0, np.inf)
            counts += [] if signed else [(state, rate)]
    return [
        *(
            symbol(x)
            for x, rate in counts
            if not bounds(rate, ranges | {x: (0.0, 0.0)}, values)[0] >= 0
        ),
        *(root for root in smooth.roots if not bounds(root, ranges, values)[0] >= 0),
    ]


def negatives(steps: Steps, formulas: list[sp.Expr], tolerance: float) -> dict[int, str]:
    """For each run in which one of the formulas turns negative, when the first does."""
    found: dict[int, tuple[float, str]] = {}
    for formula in formulas:
        outline, count = (
            steps.outline(formula),
            formula in steps.coordinate_systems[0].system.symbols,
        )
        level = -100 * tolerance * steps.constants[-1, outline.step]
        points = firsts(steps.run[outline.step], outline.value < level)
        shares, own = steps.crossing(formula, outline, points, level[points]), outline.step[points]
        for run, time in zip(
            steps.run[own], steps.start[own] + shares * steps.length[own], strict=True
        ):
            cause = f"a rate has no real value from t = {time:.6g}: a root of a negative number"
            found[run] = min(
                found.get(run, (np.inf, "")),
                (time, negative_count(formula, time) if count else cause),
            )
    return {int(run): cause for run, (_, cause) in found.items()}


def negative_count(state: object, time: float) -> str:
    return (
        f"{state} is negative by t = {time:.6g}; a flow out of a compartment must stop when the "
        "compartment is empty"
    )
