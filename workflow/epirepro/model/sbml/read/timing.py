"""SBML's events in our plainest terms: `at` and `every`, and only the options that matter."""

from dataclasses import replace

import sympy as sp

from epirepro.base.errors import InputError
from epirepro.model.events import followers_in_use
from epirepro.model.formulas.conditions import (
    AtMost,
    Both,
    Equal,
    Less,
    Relation,
    varies_smoothly,
)
from epirepro.model.formulas.expressions import TIME, symbol
from epirepro.model.formulas.numeric import evaluate, names_in
from epirepro.model.model import Model
from epirepro.model.system import Event, System


def timed(event: Event, model: Model) -> Event:
    """The event with `at` in place of `when`, if its trigger only waits for a fixed time."""
    system = model.system
    if (moment := _moment(event.when)) is not None:
        moving = {TIME.name, *system.states, *system.changing}
        moving &= names_in(system.written_out(moment))
        first = moment
        every = None
        changes = dict(event.changes)
        if len(moving) == 1 and _only_counts(counter := min(moving), event, model):
            first = moment.xreplace({symbol(counter): model.inputs[counter]})
            every = moment.diff(symbol(counter))
            moving = set()
            del changes[counter]
        if not moving and _comes(first, event, model) and (every is None or _repeats(every, model)):
            return replace(event, changes=changes, at=first, every=every, when=None, at_start=False)
    condition = system.written_out(event.when)
    flowing = [x for x, rate in zip(system.symbols, system.rates, strict=True) if rate != 0]
    if any(varies_smoothly(x, TIME, *flowing) for e in condition.atoms(Equal) for x in e.args):
        raise InputError("a trigger on an equality that holds for an instant is not supported")
    return event


def _moment(trigger: sp.Expr) -> sp.Expr | None:
    if isinstance(trigger, Both):  # our export says that a time before the start never comes
        guard = trigger.args[0]
        moment = _moment(trigger.args[1])
        return moment if moment is not None and guard == AtMost(0, moment) else None
    if isinstance(trigger, Relation) and trigger.args[1] == TIME:
        return trigger.args[0]
    return trigger.args[1] if isinstance(trigger, Equal) and trigger.args[0] == TIME else None


def _value(formula: sp.Expr, model: Model) -> float:
    return float(evaluate(model.system.written_out(formula), model.values))


def _comes(first: sp.Expr, event: Event, model: Model) -> bool:
    time = _value(first, model)
    return time > 0 or (time == 0 and (event.at_start or isinstance(event.when, Less)))


def _repeats(every: sp.Expr, model: Model) -> bool:
    return names_in(every).isdisjoint(model.system.changing) and _value(every, model) > 0


def _only_counts(name: str, event: Event, model: Model) -> bool:
    """Whether it is our export's count of the event's repeats."""
    system = model.system
    if not name.startswith("_repeats") or event.changes.get(name) != symbol(name) + 1:
        return False
    others = [other for other in system.events if other is not event]
    formulas = [*system.rates, *system.derived.values(), *model.inputs.values()]
    formulas += [f for other in others for f in (other.when, *other.changes.values())]
    formulas += [formula for target, formula in event.changes.items() if target != name]
    return (
        name in system.parameters
        and len(event.changes) > 1
        and names_in(model.inputs[name]).isdisjoint((*system.states, *system.changing))
        and not any(name in other.changes for other in others)
        and not any(name in names_in(formula) for formula in formulas)
    )


def with_needed_options(event: Event, model: Model) -> Event:
    """Two of the options tell only when another event at the same moment changes what is read."""
    system = model.system
    rivals = [other for other in system.events if other is not event and _may_meet(event, other)]
    changed = {name for other in rivals for name in other.changes}
    return replace(
        event,
        recheck=event.recheck and event.when is not None and _reads(system, changed, event.when),
        values_from_trigger=event.values_from_trigger
        and _reads(system, changed, *event.changes.values()),
        keep_followers=any(followers_in_use(name, model) for name in event.changes),
    )


def _may_meet(event: Event, other: Event) -> bool:
    fixed = all(e.at is not None and e.at.is_number and e.every is None for e in (event, other))
    return not fixed or bool(event.at == other.at)


def _reads(system: System, names: set[str], *formulas: sp.Expr) -> bool:
    return any(names & names_in(system.written_out(formula)) for formula in formulas)
