"""A forced model with its rates held as they are at one time.

The result is autonomous, so it has equilibria and a reproduction number. They describe that moment
alone, and are no threshold for the forced model.
"""

from dataclasses import replace
from functools import cache

import numpy as np
import sympy as sp

from epirepro.base.errors import InputError, SolveError
from epirepro.model.formulas.conditions import Relation
from epirepro.model.formulas.expressions import TIME, symbol
from epirepro.model.formulas.numeric import Array, Values, evaluate, names_in
from epirepro.model.model import Batch, Model
from epirepro.model.system import System
from epirepro.solve.ensemble import Engine, named

MOMENT = "#t"  # the parameter that holds each run's time; no model can use such a name


@cache
def _frozen_system(system: System, time: sp.Expr) -> System:
    """The system without events, and with `time` for t. A symbol becomes its last parameter."""
    parameters = (*system.parameters, time.name) if time.is_Symbol else system.parameters
    return replace(_with_replaced(system, {TIME: time}), parameters=parameters, events=())


def _with_replaced(system: System, parts: dict[sp.Expr, sp.Expr]) -> System:
    return replace(
        system,
        derived={name: formula.xreplace(parts) for name, formula in system.derived.items()},
        flows=tuple(replace(flow, rate=flow.rate.xreplace(parts)) for flow in system.flows),
        equations={state: rate.xreplace(parts) for state, rate in system.equations.items()},
    )


def _in_phase(system: System, values: Values) -> System:
    """The system with each condition on the time decided, so that only the active phase is left."""
    rates = (flow.rate for flow in system.flows)
    formulas = sp.Tuple(*system.derived.values(), *rates, *system.equations.values())
    decided = {}
    for condition in formulas.atoms(Relation):
        written = system.written_out(condition)
        if written.has(TIME) and names_in(written).isdisjoint(system.states):
            decided[condition] = sp.Integer(bool(np.all(evaluate(written, values))))
    return _with_replaced(system, decided)


def frozen_batch(batch: Batch, times: Array, engine: Engine) -> tuple[Batch, dict[int, str]]:
    """Each run frozen at its entry of `times`, and the error of each run that cannot be.

    The parameters are as the events up to that time have set them. The start stays as it was.
    """
    system = batch.system
    values = batch.values()
    formulas = batch.formulas
    errors = {}
    if system.changing:
        visits = engine.visit(batch, times[None])
        values = named(batch, visits.rows[:, 0])
        errors = visits.errors
        # After an event, a parameter may no longer equal its formula.
        formulas = {name: formula for name, formula in formulas.items() if name in system.states}
    errors |= dict.fromkeys(np.flatnonzero(times < 0).tolist(), "that time is before the start")

    failed = np.isin(np.arange(len(batch)), list(errors))
    parameters = [
        np.where(failed, at_start, values[name])
        for name, at_start in zip(system.parameters, batch.parameters, strict=True)
    ]
    frozen = _frozen_system(system, symbol(MOMENT))
    return Batch(frozen, np.vstack([*parameters, times]), batch.initial, formulas), errors


def frozen_model(model: Model, time: float) -> Model:
    """The model with its rates held as they are at `time`, and with its start as it was."""
    if not 0 <= time < np.inf:
        raise InputError(f"the time must be zero or more, not {time:g}")
    run, errors = frozen_batch(model.batch(), np.array([time], dtype=float), Engine())
    if errors:
        raise SolveError(f"{model.name}: {errors[0]}")
    # An input that was worked out from a changed parameter must not follow it, so it is pinned too.
    changed = set(model.system.changing)
    pinned = {
        name: float(row[0])
        for name, row in run.values().items()
        if name in model.inputs and model.inputs_behind({name}) & changed
    }
    exact_time = sp.Rational(repr(float(time)))
    system = _frozen_system(_in_phase(model.system, run.values(time=time)), exact_time)
    return replace(model, system=system).with_values(pinned)
