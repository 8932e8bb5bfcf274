"""A paper's reading set against the curve that it was read from, for the report to draw."""

import ast
from typing import Any

import numpy as np
import sympy as sp

from epirepro.measures.notation import Scope
from epirepro.measures.scenario_runs import ScenarioRuns
from epirepro.model.formulas.expressions import TIME, syntax_tree
from epirepro.model.formulas.numeric import evaluate
from epirepro.verify.claims.spec import ClaimSpec
from epirepro.verify.claims.tolerance import Tolerance, tolerance_of

POINTS = 100


def reading_sketch(claim: ClaimSpec, cases: ScenarioRuns, scope: Scope) -> dict[str, Any] | None:
    """None if the reading is of no single point of a curve.

    `mark` is in the model's units. The rest is in shares of a small picture's width and height.
    """
    if claim.category != "reading" or not (read := _point_read(claim, cases, scope)):
        return None
    formula, moment = read
    if not moment >= 0:
        return None
    until = max(float(cases.runs.until[0]), moment)
    curve = cases.along(formula, np.linspace(0, until, POINTS)[:, None])[0][:, 0]
    if not np.isfinite(curve).all():
        return None
    tolerance = tolerance_of(claim)
    low, high = min(curve.min(), tolerance.low), max(curve.max(), tolerance.high)

    def scaled(values: Any) -> Any:
        return np.round((values - low) / (high - low), 4).tolist()

    return {
        "curve": scaled(curve),
        "time": round(moment / until, 4),
        "documented": scaled(tolerance.documented),
        "band": scaled(np.array([tolerance.low, tolerance.high])),
        "mark": _mark(formula, moment, tolerance, cases),
    }


def _point_read(
    claim: ClaimSpec, cases: ScenarioRuns, scope: Scope
) -> tuple[sp.Expr, float] | None:
    """The quantity that is read, and the time at which our run is compared with it."""

    def time_of_peak(height: sp.Expr) -> float:
        return float(cases.runs_for(height).curve(height).at_peak(TIME)[0])

    match syntax_tree(str(claim.measure)):
        case ast.Call(func=ast.Name(id="final"), args=[quantity]):
            return scope.read(quantity), float(cases.runs.until[0])
        case ast.Call(func=ast.Name(id="at"), args=[quantity, time]):
            return scope.read(quantity), float(cases.value(scope.read(time))[0])
        case ast.Call(func=ast.Name(id="peak" | "at_peak"), args=arguments):
            return scope.read(arguments[0]), time_of_peak(scope.read(arguments[-1]))
        case ast.Call(func=ast.Name(id="lowest"), args=[quantity]):
            return scope.read(quantity), time_of_peak(-scope.read(quantity))
        case ast.Call(func=ast.Name(id="peak_time"), args=[quantity]):
            return TIME, time_of_peak(scope.read(quantity))
    return None


def _mark(
    formula: sp.Expr, moment: float, tolerance: Tolerance, cases: ScenarioRuns
) -> dict[str, Any]:
    """`names` are the plottable quantities that equal the one read; `ours` is our run's point."""
    system = cases.batch.system
    plottable = {name: system.names[name] for name in (*system.states, *system.derived)}
    plottable[TIME.name] = TIME
    values = cases.visited(np.array([[moment]]))[0]
    ours = {name: float(np.ravel(evaluate(own, values))[0]) for name, own in plottable.items()}
    return {
        "scenario": cases.scenario.name,
        "names": [name for name, own in plottable.items() if sp.expand(own - formula) == 0],
        "documented": tolerance.documented,
        "band": [tolerance.low, tolerance.high],
        "ours": {name: float(f"{x:.8g}") for name, x in ours.items() if np.isfinite(x)},
    }
