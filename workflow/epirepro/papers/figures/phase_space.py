"""Figures of kind `phase_plane`."""

import numpy as np

from epirepro.analysis.equilibria import find_equilibria
from epirepro.analysis.stability import classify, eigenvalues, feasible
from epirepro.base.errors import InputError, unknown
from epirepro.model.model import Model
from epirepro.model.numeric import evaluate
from epirepro.papers.figure_spec import PhasePlane
from epirepro.papers.figures.drawing import Drawing, Request
from epirepro.papers.figures.runs import figure_runs, plotted_table, run_assumptions, solved
from epirepro.plots.phase import Field, Rest, draw_phase_plane
from epirepro.solve.coordinates import structure

GRID = 121
FAMILY_MARKS = 16


def phase_plane(request: Request, spec: PhasePlane) -> Drawing:
    """The flow and the equilibria are drawn when the figure has one scenario."""
    scenarios = figure_runs(request.paper, spec)
    for scenario in scenarios.values():
        _require_states(scenario.model, *spec.axes)
    runs = [
        solved(name, scenario, request.config.solver.rtol, spec.peak, limits=False)
        for name, scenario in scenarios.items()
    ]
    model = request.paper.scenarios[spec.runs[0]].model
    steady = len(spec.runs) == 1 and not model.system.forced
    field = _field(model, spec.axes) if steady else None
    sheet = draw_phase_plane(runs, spec.axes, field, _rests(model) if steady else [])
    return Drawing(sheet, plotted_table(runs, []), run_assumptions(request.paper, spec))


def _require_states(model: Model, *names: str) -> None:
    for name in (name for name in names if name not in model.states):
        raise InputError(unknown("state", name, model.states))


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


def _rests(model: Model) -> list[Rest]:
    run, rests = model.batch(), []
    for members in find_equilibria(run).members:
        chosen = np.unique(np.linspace(0, members.shape[1] - 1, FAMILY_MARKS).astype(int))
        for state in members.T[chosen]:
            stability = classify(eigenvalues(run, state[:, None])[0])
            rests.append((dict(zip(model.states, state, strict=True)), stability))
    return rests
