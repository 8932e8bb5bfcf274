"""The disease-free state: the population before the outbreak, left to settle with no infection."""

from dataclasses import dataclass

import numpy as np
import sympy as sp

from epirepro.analysis.reproduction.before_outbreak import before_outbreak
from epirepro.analysis.reproduction.linear_limit import linear_limit
from epirepro.analysis.reproduction.settling import settled_state
from epirepro.analysis.steady.exact import conserved_totals, exact_rates, without_infection
from epirepro.analysis.steady.search import search_equilibria
from epirepro.analysis.steady.stability import feasible
from epirepro.analysis.steady.states import SteadyStateProblem, is_affine
from epirepro.analysis.steady.transfers import transfers
from epirepro.model.formulas.expressions import substituted
from epirepro.model.formulas.numeric import Array, Mask, evaluate_rows, names_in
from epirepro.model.model import Batch, Model
from epirepro.model.system import System
from epirepro.solve.prepare.structure import structure


@dataclass(frozen=True)
class DiseaseFree:
    """The disease-free state of each run, with the axes (states, runs)."""

    state: Array  # where the population settles; NaN if it does not
    growth: Array  # the population's rate of growth; NaN if its parts grow at different rates
    special: Mask  # the runs with special values, which must be solved one at a time


def state_before_outbreak(batch: Batch) -> Array:
    """The start of each run, with whoever the infection has moved put back."""
    formulas = before_outbreak(batch.system, batch.formulas)
    return evaluate_rows(formulas, batch.values(), len(batch))


def behaviour_shares(system: System) -> Mask:
    """The shares that react to the infected by a replicator equation, p' = p(1 - p)·gain."""
    if system.forced:
        return system.mask(())
    rates = dict(zip(system.states, system.rates, strict=True))
    shares = set(structure(system).logit_rates) - transfers(system).at_risk - set(system.infected)
    return system.mask([name for name in shares if names_in(rates[name]) & set(system.infected)])


def disease_free(batch: Batch) -> DiseaseFree:
    """The state that the model declares or else, for each run, where it settles with no infection.

    Without infection most models are linear, and have one limit. The others, such as those with
    logistic growth, may have several equilibria, of which the start picks one.
    """
    system = batch.system
    no_growth = np.zeros(len(batch))
    none_special = np.zeros(len(batch), dtype=bool)
    if system.disease_free:
        declared = evaluate_rows(system.disease_free.values(), batch.values(), len(batch))
        return DiseaseFree(declared, no_growth, none_special)

    before = state_before_outbreak(batch)
    problem = SteadyStateProblem(batch, before, healthy=True)
    if all(is_affine(rate, system.symbols) for rate in problem.rates):
        state, growth = linear_limit(problem)
        # A run with no limit may have one by itself: a rate of zero changes what is a counter.
        special = np.isnan(state[0]) & (len(batch) > 1)
        return DiseaseFree(state, growth, special)
    if len(batch) > 1:
        candidates, special = problem.generic()
    else:
        candidates, special = _nonlinear_equilibria(problem), none_special
    return DiseaseFree(settled_state(problem, candidates, special), no_growth, special)


def is_linear_without_infection(system: System) -> bool:
    """Then there is one disease-free state for each start, and finding it is quick."""
    return all(is_affine(rate, system.symbols) for rate in without_infection(system, system.rates))


def every_disease_free(run: Batch) -> list[Array]:
    """Each disease-free equilibrium of one run, as a column, whether or not it settles there."""
    return _nonlinear_equilibria(SteadyStateProblem(run, state_before_outbreak(run), healthy=True))


def _nonlinear_equilibria(problem: SteadyStateProblem) -> list[Array]:
    """The feasible disease-free equilibria of one run, each as a column.

    A family is represented by the member whose free states are as before the outbreak. If that
    member is not feasible, the family's two ends stand for it.
    """
    solutions = problem.solutions()
    if solutions is None:
        return [state[:, None] for state in search_equilibria(problem)]
    run = problem.batch
    equilibria = []
    for solution in solutions:
        formulas = [solution.get(x, x) for x in run.system.symbols]
        state = evaluate_rows(formulas, run.values(problem.start), 1)
        if feasible(run, state)[0]:
            equilibria.append(state)
        elif (members := problem.members(solution)).size:
            ends = sorted({0, members.shape[1] - 1})
            equilibria += [members[:, [end]] for end in ends]
    return equilibria


def starts_behind(model: Model) -> set[str]:
    """The inputs that set the disease-free state or a conserved total by way of the start.

    With S declared to start at 1 - I, the total S + I does not rest on I.
    """
    system = model.system
    run = model.batch()
    rates = exact_rates(run)
    before = before_outbreak(system, run.formulas)

    totals = [sp.Matrix(weights).dot(system.symbols) for weights in conserved_totals(rates)]
    quantities = [total for total in totals if str(total) not in transfers(system).tallies]
    if system.disease_free:
        quantities += system.disease_free.values()
    elif not system.forced and (disease_free(run).growth == 0).all():
        # A population that settles forgets all of its start but what it conserves.
        conserved = conserved_totals(without_infection(system, rates))
        quantities += [sp.Matrix(weights).dot(before) for weights in conserved]
    else:
        quantities += before

    declared = {x: run.formulas[x.name] for x in system.symbols if x.name in run.formulas}
    written_out = substituted(sp.Matrix(quantities), declared)
    return {name for quantity in written_out for name in names_in(sp.expand_mul(quantity))}
