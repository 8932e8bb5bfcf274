"""What a piece's dense output is searched for: a state that crosses a switch, or turns negative.

The search includes each turning point, so it also sees a crossing that is undone within one step.
"""

from functools import lru_cache

import numpy as np
import sympy as sp

from epirepro.model.formulas.expressions import TIME, symbol
from epirepro.model.formulas.numeric import Array, Indices, Values, evaluate, for_each_run
from epirepro.solve.prepare.constant_rows import PARAMETER_AND_MODE_ROWS, POPULATION_ROW
from epirepro.solve.prepare.coordinates import Coordinates, Kind
from epirepro.solve.prepare.intervals import Interval, bounds
from epirepro.solve.prepare.smooth import ORIGIN, SmoothSystem
from epirepro.solve.prepare.switches import Switch
from epirepro.solve.stepping.dense_output import DenseOutput, firsts
from epirepro.solve.stepping.run_state import lowest_count

# A switch is crossed once its argument is past the limit by this share of its terms. Without that,
# the solver's own error would cross it again and again in a run that rests on the limit.
HYSTERESIS = 1e-11


def until_first_switch(steps: DenseOutput, switches: list[Switch]) -> tuple[DenseOutput, Indices]:
    """The steps as far as each run's first crossing of a switch, and the runs that had one."""
    at_starts = steps.at_starts()
    crossed_at = np.full(len(steps), np.inf)  # the share of each step
    for switch in switches:
        np.minimum.at(crossed_at, *_first_crossings(steps, switch, at_starts))
    crossing_steps = firsts(steps.run, np.isfinite(crossed_at))
    switched = steps.run[crossing_steps]
    last_step_of_run = np.full(steps.run.max(initial=0) + 1, len(steps))
    last_step_of_run[switched] = crossing_steps
    kept = np.arange(len(steps)) <= last_step_of_run[steps.run]
    return steps[kept].shortened(np.minimum(crossed_at[kept], 1)), switched


def _first_crossings(
    steps: DenseOutput, switch: Switch, at_starts: Values
) -> tuple[Indices, Array]:
    """For each run that crosses the switch, the step in which it first does, and the share."""
    terms = sp.Add.make_args(switch.argument)
    size_of_terms = sum(np.abs(evaluate(term, at_starts)) for term in terms)
    margin = HYSTERESIS * np.nan_to_num(for_each_run(size_of_terms, len(steps)))
    low, high = switch.limits(at_starts[switch.name])
    outline = steps.outline(switch.argument)
    low_level = (low - margin)[outline.step]
    high_level = (high + margin)[outline.step]
    below = outline.value < low_level
    above = outline.value > high_level
    points = firsts(steps.run[outline.step], below | above)
    level = np.where(below, low_level, high_level)[points]
    return outline.step[points], steps.crossing(switch.argument, outline, points, level)


def may_turn_negative(
    smooth: SmoothSystem, coordinates: Coordinates, constants: Array
) -> list[sp.Expr]:
    """The counts and the radicands that interval bounds cannot prove to stay at zero or above.

    A count cannot turn negative if it has no net outflow when it is empty. This is the
    quasi-positivity of the equations.
    """
    parameters = constants[PARAMETER_AND_MODE_ROWS]
    lowest = tuple(parameters.min(axis=1).tolist())
    highest = tuple(parameters.max(axis=1).tolist())
    return _may_turn_negative(smooth, coordinates, lowest, highest)


@lru_cache(maxsize=1000)
def _may_turn_negative(
    smooth: SmoothSystem,
    coordinates: Coordinates,
    lowest: tuple[float, ...],
    highest: tuple[float, ...],
) -> list[sp.Expr]:
    system = coordinates.system
    values = dict(zip(system.parameters, np.array(lowest), strict=False))
    ranges: dict[str, Interval] = {TIME.name: (0.0, np.inf), ORIGIN.name: (0.0, np.inf)}
    for name, low, high in zip(system.parameters, lowest, highest, strict=False):
        if low != high:
            ranges[name] = (low, high)
    rates_of_counts = {}
    for state, kind, rate in zip(system.states, coordinates.kinds, system.rates, strict=True):
        if kind in (Kind.LOGIT, Kind.FIXED):
            ranges[state] = (0.0, 1.0)
        elif kind is Kind.LOG:
            ranges[state] = (0.0, np.inf)
        elif state in system.unbounded:
            ranges[state] = (-np.inf, np.inf)
        else:
            ranges[state] = (0.0, np.inf)
            rates_of_counts[state] = rate

    def never_negative(formula: sp.Expr, ranges: dict[str, Interval]) -> bool:
        low, _ = bounds(formula, ranges, values)
        return bool(low >= 0)

    counts = [
        symbol(state)
        for state, rate in rates_of_counts.items()
        if not never_negative(rate, ranges | {state: (0.0, 0.0)})
    ]
    radicands = [radicand for radicand in smooth.radicands if not never_negative(radicand, ranges)]
    return counts + radicands


def negative_runs(steps: DenseOutput, formulas: list[sp.Expr], tolerance: float) -> dict[int, str]:
    """The runs in which a count or a radicand turns negative, each with its first cause."""
    failures: dict[int, list[tuple[float, str]]] = {}
    for formula in formulas:
        cause_at = negative_count if formula in steps.system.symbols else _negative_radicand
        outline = steps.outline(formula)
        level = lowest_count(tolerance, steps.constants[POPULATION_ROW, outline.step])
        points = firsts(steps.run[outline.step], outline.value < level)
        shares = steps.crossing(formula, outline, points, level[points])
        step = outline.step[points]
        times = steps.start[step] + shares * steps.length[step]
        for run, time in zip(steps.run[step].tolist(), times, strict=True):
            failures.setdefault(run, []).append((time, cause_at(formula, time)))
    earliest = {run: min(of_run) for run, of_run in failures.items()}
    return {run: cause for run, (_, cause) in earliest.items()}


def negative_count(state: object, time: float) -> str:
    """The cause of a failure in which this state is negative by this time."""
    return (
        f"{state} is negative by t = {time:.6g}; a flow out of a compartment must stop when the "
        "compartment is empty"
    )


def _negative_radicand(_: object, time: float) -> str:
    return f"a rate has no real value from t = {time:.6g}: a root of a negative number"
