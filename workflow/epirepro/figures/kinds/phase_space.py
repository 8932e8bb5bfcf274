"""Figures of kind `phase_plane`, `phase_line` and `trace_determinant`."""

import numpy as np
import pandas as pd

from epirepro.analysis.steady.stability import feasible, stabilities, totals
from epirepro.base.errors import InputError, unknown
from epirepro.figures.drawing import Drawing, Request, assumptions
from epirepro.figures.runs import plotted_table, run_assumptions, solved, with_totals
from epirepro.model.formulas.numeric import evaluate
from epirepro.model.model import Model
from epirepro.papers.figure_spec import PhaseLine, PhasePlane, TraceDeterminant
from epirepro.papers.paper import figure_runs
from epirepro.papers.scenario import Scenario
from epirepro.papers.spec import HORIZON
from epirepro.plots.phase import EquilibriumPoint, Field, draw_phase_line, draw_phase_plane
from epirepro.plots.trace_determinant import draw_trace_determinant
from epirepro.plots.translation import translate
from epirepro.solve.prepare.coordinates import structure

GRID = 121
FAMILY_MARKS = 16


def phase_plane(request: Request, spec: PhasePlane) -> Drawing:
    """The flow and the nullclines are drawn when the figure has one scenario.

    Totals over groups do not fix the rates, so a plane of totals has neither.
    """
    scenarios = figure_runs(request.paper, spec)
    for scenario in scenarios.values():
        sums = scenario.model.system.totals
        _require_states(scenario.model, *(name for name in spec.axes if name not in sums))
    runs = [
        solved(name, scenario, request.config.solver.rtol, spec.peak, limits=False)
        for name, scenario in scenarios.items()
    ]
    declared = [request.paper.scenarios[name] for name in spec.runs]
    model = declared[0].model
    has_field = len(declared) == 1 and not model.system.forced and {*spec.axes} <= {*model.states}
    field = _field(model, spec.axes) if has_field else None
    equilibria = [mark for scenario in declared for mark in _equilibrium_marks(scenario)]
    sheet = draw_phase_plane(runs, spec.axes, field, equilibria)
    return Drawing(sheet, plotted_table(runs, []), run_assumptions(request.paper, spec))


def phase_line(request: Request, spec: PhaseLine) -> Drawing:
    scenario = request.paper.scenarios[spec.scenario]
    model, run = scenario.model, scenario.model.batch()
    _require_states(model, spec.state)
    _require_dimension(model, 1)
    weights, row = totals(run), model.states.index(spec.state)
    places = np.linspace(*spec.range, 201)
    # The conserved totals fix the other states.
    equations = np.vstack([weights, np.eye(len(model.states))[row]])
    conserved = np.repeat(weights @ run.initial, len(places), axis=1)
    states = np.linalg.solve(equations, np.vstack([conserved, places]))
    rates = evaluate(model.system.rates[row], run.values(states))
    sheet = draw_phase_line(model.system, spec.state, places, rates, _equilibrium_marks(scenario))
    table = pd.DataFrame({spec.state: places, f"d{spec.state}/dt": rates})
    return Drawing(sheet, table, assumptions([scenario], [HORIZON, *model.states]))


def trace_determinant(request: Request, spec: TraceDeterminant) -> Drawing:
    scenario = request.paper.scenarios[spec.scenario]
    model = scenario.model
    _require_dimension(model, 2)
    rows = [
        (
            sum(point.eigenvalues).real,
            (point.eigenvalues[0] * point.eigenvalues[1]).real,
            point.stability,
            "Endemic" if any(point.state[s] for s in model.system.infected) else "Disease-free",
        )
        for point in scenario.equilibria.points
        if point.eigenvalues
    ]
    sheet = draw_trace_determinant([(*row[:3], translate(row[3])) for row in rows])
    table = pd.DataFrame(rows, columns=["trace", "determinant", "stability", "equilibrium"])
    return Drawing(sheet, table, assumptions([scenario], [HORIZON, *model.states]))


def _require_dimension(model: Model, wanted: int) -> None:
    free = len(model.states) - len(totals(model.batch()))
    if free != wanted or model.system.forced:
        raise InputError(
            f"this figure needs constant rates and {wanted} free state(s) once conserved totals "
            f"are removed; {model.name} has {free}"
        )


def _require_states(model: Model, *names: str) -> None:
    if missing := [name for name in names if name not in model.states]:
        raise InputError(unknown("state", missing[0], model.states))


def _field(model: Model, ranges: dict[str, tuple[float, float]]) -> Field:
    """States off the two axes take their initial values, which may be formulas of those two."""
    system = model.system
    x, y = np.meshgrid(*(np.linspace(low, high, GRID) for low, high in ranges.values()))
    batch = model.batch(dict(zip(ranges, (x.ravel(), y.ravel()), strict=True)))
    inside = feasible(batch, batch.initial)
    rates = dict(zip(system.states, system.rates, strict=True))
    balances = rates | structure(system).log_rates
    dx, dy, balance_x, balance_y = (
        np.where(inside, evaluate(formulas[name], batch.values()), np.nan).reshape(x.shape)
        for formulas in (rates, balances)
        for name in ranges
    )
    return Field((x, y), (dx, dy), (balance_x, balance_y))


def _equilibrium_marks(scenario: Scenario) -> list[EquilibriumPoint]:
    model, marks = scenario.model, []
    run = model.batch()
    for members in scenario.equilibria.members:
        chosen = np.unique(np.linspace(0, members.shape[1] - 1, FAMILY_MARKS).astype(int))
        for state in members.T[chosen]:
            stability = stabilities(run, state[:, None])[0]
            named = dict(zip(model.states, state, strict=True))
            marks.append((with_totals(model.system, named), stability))
    return marks
