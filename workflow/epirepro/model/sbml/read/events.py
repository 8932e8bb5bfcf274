"""SBML's events as conditions and changes, in the order of their priorities."""

from typing import Any

import sympy as sp

from epirepro.model.formulas.conditions import as_condition
from epirepro.model.sbml.read.equations import Equations
from epirepro.model.sbml.read.scope import SbmlScope
from epirepro.model.system import Event


def read_events(equations: Equations) -> dict[Event, Any]:
    """Each event, with its element."""
    scope = equations.scope
    source = equations.source
    events = {}
    priorities: dict[Event, sp.Expr] = {}
    for element in source.model.getListOfEvents():
        if _optional(scope, element.getDelay()) not in (None, 0):
            raise source.error(element, "an event with a delay is not supported")
        trigger = element.getTrigger()
        changes = _changes(equations, element)
        if trigger is None or not trigger.isSetMath() or not changes:
            source.warn(element, "it has no trigger or no assignment, and so no effect")
            continue
        own_id = "" if scope.exported else element.getId()
        event = Event(
            changes,
            when=as_condition(equations.finished(scope.formula(trigger), trigger)),
            label=element.getName() or own_id,
            at_start=not trigger.getInitialValue(),
            recheck=not trigger.getPersistent(),
            values_from_trigger=element.getUseValuesFromTriggerTime(),
        )
        events[event] = element
        if (priority := _optional(scope, element.getPriority())) is not None:
            if not priority.is_number:
                raise source.error(element, "an event priority that is a formula is not supported")
            if priority in priorities.values():
                cause = "events of equal priority, which take a random order, are not supported"
                raise source.error(element, cause)
            priorities[event] = priority
    return {e: events[e] for e in sorted(events, key=lambda e: -priorities.get(e, -sp.oo))}


def _optional(scope: SbmlScope, element: Any) -> sp.Expr | None:
    return scope.formula(element) if element is not None and element.isSetMath() else None


def _changes(equations: Equations, element: Any) -> dict[str, sp.Expr]:
    scope = equations.scope
    source = equations.source
    changes = {}
    for assignment in filter(source.has_math, element.getListOfEventAssignments()):
        name = scope.target(assignment)
        if name in changes or name in equations.derived:
            raise source.error(assignment, "a rule or another assignment sets the same id")
        changes[name] = equations.finished(scope.formula(assignment) * scope.size(name), assignment)
    return changes
