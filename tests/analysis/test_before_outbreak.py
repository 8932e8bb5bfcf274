"""The population before the outbreak, in textbook models."""

import pytest
import sympy as sp

from epirepro.analysis.reproduction.before_outbreak import before_outbreak
from epirepro.model.formulas.expressions import symbol
from epirepro.model.formulas.numeric import evaluate
from epirepro.model.system import Flow, System

START = {"S": 600.0, "V": 200.0, "E": 16.0, "I": 24.0, "R": 120.0, "D": 40.0}


def before(susceptibilities, moves, formulas=None):
    """The occupied states. A move 'IR' is a flow from I to R; infection leads to E, or to I."""
    states = tuple(state for state in START if state in moves or state in susceptibilities)
    infected = tuple(state for state in "EI" if state in states)
    flows = [
        Flow(state, infected[0], sp.Rational(factor) * symbol(state) * symbol("I"), True)
        for state, factor in susceptibilities.items()
    ]
    flows += [Flow(source, target, symbol(source), False) for source, target in moves.split()]
    system = System("textbook", states, (), {}, tuple(flows), {}, infected)
    sizes = [float(evaluate(size, START)) for size in before_outbreak(system, formulas or {})]
    assert sum(sizes) == pytest.approx(sum(START[state] for state in states))
    return {state: size for state, size in zip(states, sizes, strict=True) if size}


@pytest.mark.parametrize(
    ("susceptibilities", "moves", "expected"),
    [
        pytest.param({"S": 1}, "IS", {"S": 624}, id="SIS"),
        pytest.param({"S": 1}, "IR", {"S": 744}, id="SIR"),
        pytest.param({"S": 1}, "IR RS", {"S": 744}, id="SIRS"),
        pytest.param({"S": 1}, "EI IR ID", {"S": 800}, id="SEIRD"),
        pytest.param({"S": 1, "R": 0.5}, "IR", {"S": 744}, id="reinfection"),
        pytest.param({"S": 1}, "IR SV", {"S": 744, "V": 200}, id="perfect vaccine"),
        pytest.param({"S": 1, "V": 0.5}, "IR SV", {"S": 708, "V": 236}, id="leaky vaccine"),
        pytest.param({"S": 1, "V": 0.5}, "IS", {"S": 618, "V": 206}, id="SIS, leaky vaccine"),
    ],
)
def test_everyone_whom_the_infection_moved_goes_back(susceptibilities, moves, expected):
    assert before(susceptibilities, moves) == pytest.approx(expected)


def test_a_declared_start_says_where_the_infected_came_from():
    formulas = {"S": 944 - symbol("V") - symbol("I") - symbol("R")}
    assert before({"S": 1, "V": 0.5}, "IR SV", formulas) == pytest.approx({"S": 744, "V": 200})
