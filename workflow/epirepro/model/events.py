"""Sudden changes of parameters and states: at a time, repeating, or on a condition."""

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from epirepro.base.errors import InputError, unknown
from epirepro.base.event_spec import EventSpec
from epirepro.base.yaml_file import Document, Key
from epirepro.model.formulas.conditions import Condition, Equal, as_condition, varies_smoothly
from epirepro.model.formulas.expressions import TIME, parse, symbol
from epirepro.model.model import Model
from epirepro.model.system import Event, System


def with_events(model: Model, specs: Sequence[EventSpec], document: Document, place: Key) -> Model:
    """The model with these events after its own. `place` is their list's, in `document`."""
    if not specs:
        return model
    system = model.system
    added = [_event(system, spec, document, (*place, n)) for n, spec in enumerate(specs)]
    system = replace(system, events=(*system.events, *added))
    model = replace(model, system=system)
    for index, event in enumerate(added):
        for name in () if event.keep_followers else event.changes:
            with document.at(*place, index, "set", name):
                _require_no_follower(name, model)
    return model


def check_followers(model: Model) -> None:
    """For a model whose parameters have been given other formulas."""
    for event in model.system.events:
        for name in () if event.keep_followers else event.changes:
            _require_no_follower(name, model)


def _event(system: System, spec: EventSpec, document: Document, place: Key) -> Event:
    formulas: dict[str, sp.Expr] = {}
    for key in ("at", "every", "when"):
        if (text := getattr(spec, key)) is not None:
            with document.at(*place, key):
                formulas[key] = (_condition if key == "when" else _time)(text, system)
    changes = {}
    for name, text in spec.set.items():
        with document.at(*place, "set", name):
            if name in system.derived:
                raise InputError(f"'{name}' is derived; set the parameters it is made from")
            if name not in system.states + system.parameters:
                known = system.states + system.parameters
                raise InputError(unknown("parameter or state", name, known))
            changes[name] = _declared(text, system)
    return Event(changes, **formulas, **spec.model_dump(exclude={"set", "at", "every", "when"}))


def _declared(text: str, system: System) -> sp.Expr:
    parse(text, system.names)  # the limits apply to the formula in full
    return parse(text, {name: symbol(name) for name in system.names})


def _time(text: str, system: System) -> sp.Expr:
    if parse(text, system.names).has(TIME, *system.symbols):
        raise InputError(
            "this is a number or a formula of parameters; for a state or t, use 'when'"
        )
    return _declared(text, system)


def _condition(text: str, system: System) -> sp.Expr:
    condition = parse(text, system.names)
    moving = (TIME, *system.symbols)

    if not isinstance(condition, Condition) and (
        varies_smoothly(condition, *moving) or condition.is_number
    ):
        raise InputError(f"'{text}' is not a condition that can change; write one such as I > 0.05")
    if any(
        varies_smoothly(side, *moving) for equal in condition.atoms(Equal) for side in equal.args
    ):
        raise InputError("'==' holds for no length of time; use '>=' or '<=', or 'at' for a time")
    return as_condition(_declared(text, system))


def followers_in_use(name: str, model: Model) -> list[str]:
    """The parameters in the rates that are worked out from `name`, and that no event sets."""
    system = model.system
    fixed = (other for other in model.followers(name) if other not in system.changing)
    return [other for other in fixed if any(rate.has(symbol(other)) for rate in system.rates)]


def _require_no_follower(name: str, model: Model) -> None:
    """A parameter's formula is worked out once, so a change behind it would have no effect."""
    if followers := followers_in_use(name, model):
        other = followers[0]
        raise InputError(
            f"the parameter '{other}' is worked out from '{name}' once, at the start; move "
            f"'{other}' under 'derived' so that it follows, or set it too"
        )
