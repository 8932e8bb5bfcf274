"""Flows and conserved totals, recovered from bare equations that were made from known flows."""

from random import Random

import pytest
import sympy as sp

from epirepro.analysis.steady.exact import conserved_totals
from epirepro.analysis.steady.transfers import transfers
from epirepro.model.formulas.expressions import parse, symbol
from epirepro.model.system import Flow, System

STATES = ("S", "E", "I", "R", "D")
S, E, I, R, D = map(symbol, STATES)
beta, k = symbol("beta"), symbol("k")


def random_flows(seed):
    """A closed SEIRD model with some further flows."""
    random = Random(seed)
    links = [("E", "I"), ("I", "R"), ("I", "D")]
    links += random.sample([("R", "S"), ("E", "R"), ("S", "R"), ("I", "S"), ("E", "D")], 2)
    flows = [Flow(a, b, random.randint(1, 9) * k * symbol(a), False) for a, b in links]
    return [Flow("S", "E", beta * S * I, True), *flows]


def net_rates(flows):
    rates = dict.fromkeys(STATES, sp.S.Zero)
    for flow in flows:
        rates[flow.source] -= flow.rate
        rates[flow.target] += flow.rate
    return rates


def bare(equations):
    return System("bare", tuple(equations), ("beta", "k"), {}, (), equations, infected=("E", "I"))


@pytest.mark.parametrize("seed", range(8))
def test_the_flows_behind_bare_equations_are_recovered(seed):
    flows = random_flows(seed)
    inferred = transfers(bare(net_rates(flows)))
    assert set(inferred.flows) == set(flows)
    assert inferred.inferred and inferred.at_risk == {"S"} and not inferred.tallies


@pytest.mark.parametrize("seed", range(8))
def test_a_count_of_cases_is_a_tally_and_takes_nobody(seed):
    flows = random_flows(seed)
    inferred = transfers(bare(net_rates(flows) | {"C": beta * S * I}))
    assert inferred.tallies == {"C"}
    assert set(inferred.flows) == set(flows)


@pytest.mark.parametrize("seed", range(8))
def test_conserved_totals_do_not_change_and_include_the_population(seed):
    rates = tuple(net_rates(random_flows(seed)).values())
    weights = sp.Matrix(conserved_totals(rates))
    assert (weights * sp.Matrix(rates)).expand().is_zero_matrix
    assert weights.col_join(sp.ones(1, len(STATES))).rank() == weights.rows


def test_an_open_population_conserves_nothing():
    assert conserved_totals((k - beta * S * I - k * S, beta * S * I - 2 * k * I)) == ()


@pytest.mark.parametrize(
    "texts",
    [
        ["mu*N*(1 - d*I/N) - mu*S", "d*mu*I - mu*I"],
        ["d*I - d*I*S/N - b*S*I/N", "b*S*I/N - d*I*I/N"],
    ],
)
def test_a_total_is_conserved_though_it_cancels_only_against_a_denominator(texts):
    names = {name: symbol(name) for name in ("S", "I", "mu", "b", "d")}
    names["N"] = names["S"] + names["I"]
    first, second = (parse(text, names) for text in texts)
    spreading = names["b"] * names["S"] * names["I"]
    assert conserved_totals((first - spreading, second + spreading)) == ((1, 1),)
