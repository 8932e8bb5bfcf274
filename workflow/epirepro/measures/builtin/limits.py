"""Measures of where a run ends up."""

import numpy as np

from epirepro.analysis.runs.long_run import LIMIT_TOLERANCE, states_behind
from epirepro.measures.arguments import Point, Quantity
from epirepro.measures.conventions import DiseaseFreeEnd
from epirepro.measures.declaration import DependsOn, Effort, Returns, measure
from epirepro.measures.measurement import Measurement, by_run
from epirepro.measures.notation import DISEASE_FREE
from epirepro.measures.points import separation
from epirepro.measures.rounding import OF_ALGEBRA, OF_SOLVE, with_error
from epirepro.measures.scenario_runs import ScenarioRuns
from epirepro.model.formulas.expressions import TIME
from epirepro.model.formulas.numeric import Array, Mask
from epirepro.solve.ensemble import named

UNLISTED = "the run ends with infection, and the endemic equilibria could not all be listed"
NEAR_MISS = "the run ends very near the point, but a small state differs from its value there"
SAME_SIZE = 1e-3  # of a state itself: however small, it has settled to a few times less than this


@measure(Returns.NUMBER, DependsOn.RUN, Effort.LONG_RUN)
def limit(runs: ScenarioRuns, quantity: Quantity) -> Measurement:
    """The value that the quantity settles at."""
    formula = quantity.formula
    starts = runs.starts(formula)
    long_run = runs.long_run(states_behind(runs.system, formula))
    why = np.full(len(runs), f"{quantity.text} does not settle", dtype=object)
    for state, growing in zip(runs.system.symbols, long_run.diverging, strict=True):
        if formula.has(state):
            why[growing] = f"{state} grows without bound"
    why[list(long_run.errors)] = list(long_run.errors.values())
    end_times = long_run.times[-1]
    ends = named(runs.batch, long_run.rows[:, -1]) | starts | {TIME.name: end_times}
    remaining = dict(zip(runs.system.states, long_run.remaining, strict=False))
    _, error = with_error(
        formula, ends, lambda name: OF_SOLVE * np.abs(ends[name]) + remaining.get(name, 0.0)
    )
    result = Measurement.of(long_run.limit(formula, starts), why, error)
    return result.unless(np.isnan(end_times), why)


@measure(Returns.TRUTH, DependsOn.RUN, Effort.LONG_RUN)
def reaches(runs: ScenarioRuns, point: Point, *, end: DiseaseFreeEnd) -> Measurement:
    """Whether the run settles at the point."""
    counters = point.counters
    compared = np.array(runs.system.states)[~counters.all(axis=1)]
    long_run = runs.long_run(frozenset(compared.tolist()))
    reasons = by_run(long_run.errors, len(runs))
    reasons[long_run.cycling.any(axis=0)] = "the run ends on a cycle"
    unsettled = reasons != ""

    def distance(state: Array) -> Measurement:
        gap = separation(runs, long_run.state, state, counters)
        return Measurement.of(gap, "the run grows without bound").unless(unsettled, reasons)

    def ends_at(state: Array) -> Measurement:
        if point.name == DISEASE_FREE and end is DiseaseFreeEnd.ANY:
            state = np.where(runs.system.is_infected[:, None], 0.0, long_run.state)
        near = separation(runs, long_run.state, state, counters) < LIMIT_TOLERANCE
        # A few cases are a negligible share of the population, and still another equilibrium.
        differs = _differs(long_run.state, state, runs.batch.population) & ~counters
        near &= ~differs[runs.system.is_infected].any(axis=0)
        result = Measurement.of(near).unless(near & differs.any(axis=0), NEAR_MISS)
        return result.unless(unsettled, reasons)

    reached = point.truth(ends_at)
    if point.is_listed:
        # A run that ends infected may be at an endemic state that is not among the candidates.
        equilibria = runs.equilibria
        continuum = (equilibria.family & runs.is_endemic).any(axis=0)
        unlisted = ~equilibria.complete | continuum
        infected = long_run.state[runs.system.is_infected].sum(axis=0) > 0
        reached = reached.unless(reached.false & unlisted & infected, UNLISTED)
    return reached.showing(f"distance from {point.name}", point.number(distance))


def _differs(end: Array, state: Array, population: Array) -> Mask:
    """By state and run, whether the two differ by more than a small share of themselves."""
    with np.errstate(invalid="ignore"):  # both may be infinite
        beyond_rounding = np.abs(end - state) > OF_ALGEBRA * population
    return ~np.isclose(end, state, rtol=SAME_SIZE, atol=0) & beyond_rounding
