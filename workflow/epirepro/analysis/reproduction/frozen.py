"""A forced model with its rates held as they are at one time."""

from dataclasses import replace
from functools import cache

import numpy as np
import sympy as sp

from epirepro.base.errors import InputError, SolveError
from epirepro.model.formulas.expressions import TIME, symbol
from epirepro.model.formulas.numeric import Array
from epirepro.model.model import Batch, Model
from epirepro.model.system import System
from epirepro.solve.ensemble import Engine, named

MOMENT = "#t"


@cache
def _held(system: System, time: sp.Expr) -> System:
    now = {TIME: time}
    return replace(
        system,
        parameters=(*system.parameters, time.name) if time.is_Symbol else system.parameters,
        derived={name: formula.xreplace(now) for name, formula in system.derived.items()},
        flows=tuple(replace(flow, rate=flow.rate.xreplace(now)) for flow in system.flows),
        equations={state: rate.xreplace(now) for state, rate in system.equations.items()},
        events=(),
    )


def frozen_batch(batch: Batch, times: Array, engine: Engine) -> tuple[Batch, dict[int, str]]:
    """The events up to each run's time have set the parameters. The start stays as it was."""
    system, values, errors = batch.system, batch.values(), {}
    if system.changing:
        visits = engine.visit(batch, times[None])
        values, errors = named(batch, visits.rows[:, 0]), visits.errors
    errors |= dict.fromkeys(np.flatnonzero(times < 0).tolist(), "that time is before the start")
    known = ~np.isin(np.arange(len(batch)), list(errors))
    rows = zip(system.parameters, batch.parameters, strict=True)
    parameters = np.vstack([*(np.where(known, values[name], row) for name, row in rows), times])
    formulas = batch.formulas
    if system.changing:  # after an event, a parameter may no longer equal its formula
        formulas = {name: formula for name, formula in formulas.items() if name in system.states}
    return Batch(_held(system, symbol(MOMENT)), parameters, batch.initial, formulas), errors


def frozen_model(model: Model, time: float) -> Model:
    if not 0 <= time < np.inf:
        raise InputError(f"the time must be zero or more, not {time:g}")
    run, errors = frozen_batch(model.batch(), np.array([time], dtype=float), Engine())
    if errors:
        raise SolveError(f"{model.name}: {errors[0]}")
    values = {name: float(x[0]) for name, x in run.values().items() if name in model.inputs}
    # Inputs that were worked out from a changed parameter keep the values that they had.
    changed = set(model.system.changing)
    numbers = {n: x for n, x in values.items() if model.inputs_behind({n}) & changed}
    held = replace(model, system=_held(model.system, sp.Rational(repr(float(time)))))
    return held.with_values(numbers)
