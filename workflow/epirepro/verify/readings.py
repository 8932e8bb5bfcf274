"""A paper's reading set against the curve that it was read from, for the report to draw."""

import ast
from typing import Any

import numpy as np
import sympy as sp

from epirepro.base.numbers import significant
from epirepro.measures.conventions import Peak
from epirepro.measures.notation import Scope
from epirepro.measures.scenario_runs import ScenarioRuns
from epirepro.model.formulas.expressions import TIME, syntax_tree
from epirepro.model.formulas.numeric import evaluate
from epirepro.verify.claims.spec import ClaimSpec
from epirepro.verify.claims.tolerance import Tolerance, tolerance_of
from epirepro.verify.records import ReadingMark, ReadingSketch

# A sketch is about a hundred pixels wide, so neither more points nor more decimals would show.
POINTS = 100
DECIMALS = 4


def reading_sketch(claim: ClaimSpec, runs: ScenarioRuns, scope: Scope) -> ReadingSketch | None:
    """None if the claim is no reading of a single point of a curve."""
    if claim.category != "reading":
        return None
    point = _point_read(claim, runs, scope)
    if point is None:
        return None
    formula, moment = point
    if np.isnan(moment) or moment < 0:
        return None
    until = max(float(runs.horizons[0]), moment)
    curves, _ = runs.along(formula, np.linspace(0, until, POINTS)[:, None])
    curve = curves[:, 0]
    if not np.isfinite(curve).all():
        return None
    tolerance = tolerance_of(claim)
    bottom = min(curve.min(), tolerance.low)
    top = max(curve.max(), tolerance.high)

    def scaled(values: Any) -> Any:
        return np.round((values - bottom) / (top - bottom), DECIMALS).tolist()

    return ReadingSketch(
        curve=scaled(curve),
        time=round(moment / until, DECIMALS),
        documented=scaled(tolerance.documented),
        band=scaled(np.array([tolerance.low, tolerance.high])),
        mark=_mark(formula, moment, tolerance, runs),
    )


def _point_read(claim: ClaimSpec, runs: ScenarioRuns, scope: Scope) -> tuple[sp.Expr, float] | None:
    """The quantity that is read, and the time at which our run is compared with it."""

    def time_of_highest(height: sp.Expr) -> float:
        return float(runs.curve(height).at_peak(TIME)[0])

    def time_of_peak(height: sp.Expr) -> float:
        found = runs.peaks(height)
        state = found.in_window if Peak.IN_WINDOW.word in (claim.convention or ()) else found.state
        return float(state[TIME.name][0])

    match syntax_tree(str(claim.measure)):
        case ast.Call(func=ast.Name(id="final"), args=[quantity]):
            return scope.read(quantity), float(runs.horizons[0])
        case ast.Call(func=ast.Name(id="at"), args=[quantity, time]):
            return scope.read(quantity), float(runs.value(scope.read(time))[0])
        case ast.Call(func=ast.Name(id="peak" | "at_peak"), args=arguments):
            return scope.read(arguments[0]), time_of_peak(scope.read(arguments[-1]))
        case ast.Call(func=ast.Name(id="lowest"), args=[quantity]):
            return scope.read(quantity), time_of_highest(-scope.read(quantity))
        case ast.Call(func=ast.Name(id="highest"), args=[quantity]):
            return scope.read(quantity), time_of_highest(scope.read(quantity))
        case ast.Call(func=ast.Name(id="peak_time"), args=[quantity]):
            return TIME, time_of_peak(scope.read(quantity))
    return None


def _mark(formula: sp.Expr, moment: float, tolerance: Tolerance, runs: ScenarioRuns) -> ReadingMark:
    system = runs.system
    plottable = {name: system.names[name] for name in (*system.states, *system.derived)}
    plottable[TIME.name] = TIME
    values, _ = runs.visited(np.array([[moment]]))
    ours = {name: np.ravel(evaluate(quantity, values))[0] for name, quantity in plottable.items()}
    return ReadingMark(
        scenario=runs.scenario.name,
        names=[name for name, quantity in plottable.items() if sp.expand(quantity - formula) == 0],
        documented=tolerance.documented,
        band=[tolerance.low, tolerance.high],
        ours={name: significant(value, 8) for name, value in ours.items() if np.isfinite(value)},
    )
