"""The same model as other authors would write it. A spelling that does not apply gives None."""

import math
from dataclasses import replace

from tests.catalogue.expressions import evaluate, substituted, tidied

POPULATION = 5000
DAYS_IN_A_YEAR = 365
AMOUNTS = ("value(", "limit(", "peak(", "at_peak(", "start(", "final(")


def as_written(entry):
    return entry


def counts(entry):
    """Numbers of people, with the total typed as a parameter."""
    if not entry.shares:
        return None
    shares = {state: f"{state}/N" for state in entry.states}

    def amount(text):
        return f"N*({substituted(text, shares)})"

    def changed(event):
        return event | {"set": {state: tidied(amount(new)) for state, new in event["set"].items()}}

    initial = {
        state: tidied(amount(start), multiply_out=True)
        for state, start in entry.model["initial"].items()
    }
    seeds = {state: entry.values()[state] * POPULATION for state in entry.model["infected"]}
    model = entry.model | {
        "parameters": entry.parameters | {"N": POPULATION},
        "flows": [flow | {"rate": tidied(amount(flow["rate"]))} for flow in entry.model["flows"]],
        "events": [changed(event) for event in entry.model.get("events", [])],
        "initial": initial | seeds,
    }
    forms = {
        measure: amount(form) if measure.startswith(AMOUNTS) else substituted(form, shares)
        for measure, form in entry.forms.items()
    }
    reproduction = substituted(entry.reproduction, shares)
    return replace(entry, model=model, forms=forms, reproduction=reproduction)


def derived_total(entry):
    """Numbers of people, with the total as the sum of the states."""
    if not entry.shares or not _is_one_constant_population(entry):
        return None
    typed = counts(entry)
    model = typed.model | {
        "parameters": entry.parameters,
        "derived": {"N": " + ".join(entry.states)},
        "initial": {
            state: tidied(substituted(start, {"N": POPULATION}))
            for state, start in typed.model["initial"].items()
        },
    }
    return replace(typed, model=model, totals={"N": POPULATION})


def equal_rates(entry):
    if not entry.equal:
        return None
    first, second = entry.equal
    return _with_parameters(entry, {first: entry.parameters[second]})


def zero_rate(entry):
    if not entry.zero:
        return None
    box = {name: ends for name, ends in entry.box.items() if name != entry.zero}
    return replace(_with_parameters(entry, {entry.zero: 0}), box=box)


def years(entry):
    def converted(name, value):
        if name in entry.pure:
            return value
        return value / DAYS_IN_A_YEAR if name in entry.durations else value * DAYS_IN_A_YEAR

    parameters = {name: converted(name, value) for name, value in entry.parameters.items()}
    box = {name: [converted(name, end) for end in ends] for name, ends in entry.box.items()}
    return replace(_with_parameters(entry, parameters), box=box, until=entry.until / DAYS_IN_A_YEAR)


def bare_equations(entry):
    """Derivatives with no flows, and the states in reverse order."""
    model = {key: value for key, value in entry.model.items() if key != "flows"}
    states = entry.states[::-1]
    equations = {state: tidied(derivative(entry, state)) for state in states}
    return replace(entry, model=model | {"states": states, "equations": equations})


SPELLINGS = [as_written, counts, derived_total, equal_rates, zero_rate, years, bare_equations]


def spellings_of(entry):
    respelt = {spelling.__name__: spelling(entry) for spelling in SPELLINGS}
    return {name: each for name, each in respelt.items() if each}


def derivative(entry, state):
    if "equations" in entry.model:
        return entry.model["equations"][state]
    gains = [f"+ ({flow['rate']})" for flow in entry.model["flows"] if flow.get("to") == state]
    losses = [f"- ({flow['rate']})" for flow in entry.model["flows"] if flow.get("from") == state]
    return " ".join(["0", *gains, *losses])


def _with_parameters(entry, changes):
    return replace(entry, model=entry.model | {"parameters": entry.parameters | changes})


def _is_one_constant_population(entry):
    values = entry.values() | {"t": 0}
    growth = sum(evaluate(derivative(entry, state), values) for state in entry.states)
    total = sum(values[state] for state in entry.states)
    return math.isclose(total, 1) and math.isclose(total + growth, total)
