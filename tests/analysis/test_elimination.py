"""Elimination and factoring, on systems whose solutions are known beforehand."""

import math
from random import Random

import pytest
import sympy as sp

from epirepro.analysis.steady.elimination import TooHard, expanded_size, solve
from epirepro.analysis.steady.factoring import irreducible_factors

UNKNOWNS = x, y, z = sp.symbols("x y z")


def linear_form(random):
    return sum(random.randint(1, 30) * term for term in (x, -y, z, 1))


def points(solutions, unknowns):
    return {tuple(solution[unknown] for unknown in unknowns) for solution in solutions}


@pytest.mark.parametrize("seed", range(5))
def test_competing_species_have_one_equilibrium_for_each_set_of_survivors(seed):
    random = Random(seed)
    growth = [linear_form(random) for _ in UNKNOWNS]
    expected = set()
    for alive in sp.cartes([False, True], repeat=3):
        linear = [g if lives else n for n, g, lives in zip(UNKNOWNS, growth, alive, strict=True)]
        expected |= set(sp.linsolve(linear, UNKNOWNS))
    equations = [sp.expand(n * g) for n, g in zip(UNKNOWNS, growth, strict=True)]
    assert points(solve(equations, UNKNOWNS), UNKNOWNS) == expected


@pytest.mark.parametrize("seed", range(5))
def test_families_satisfy_their_equations(seed):
    random = Random(seed)
    equations = [x * linear_form(random), x * y - linear_form(random)]
    solutions = solve(equations, UNKNOWNS)
    assert any(len(solution) == 2 for solution in solutions)
    for solution in solutions:
        assert [sp.cancel(equation.xreplace(solution)) for equation in equations] == [0, 0]


def test_sir_with_births_has_its_textbook_equilibria():
    S, I, beta, gamma, mu = sp.symbols("S I beta gamma mu")
    solutions = solve([mu - beta * S * I - mu * S, beta * S * I - (gamma + mu) * I], [S, I])
    number = beta / (gamma + mu)
    expected = {(1, 0), (sp.cancel(1 / number), sp.cancel(mu * (number - 1) / beta))}
    assert {tuple(map(sp.cancel, point)) for point in points(solutions, [S, I])} == expected


def test_only_real_roots_are_solutions():
    (solution,) = solve([x**3 - 2, y - x**2], [x, y])
    assert [float(solution[x]), float(solution[y])] == pytest.approx([2 ** (1 / 3), 2 ** (2 / 3)])


def test_a_zero_of_a_denominator_is_no_solution():
    assert solve([x * (x - 1) / y, y - x], [x, y]) == [{x: 1, y: 1}]


@pytest.mark.parametrize("equation", [sp.exp(x) - 2, x**30 - x - 1, x**2 - y])
def test_what_algebra_cannot_do_is_refused(equation):
    with pytest.raises(TooHard):
        solve([equation], [x])


@pytest.mark.parametrize("seed", range(5))
def test_a_product_gives_back_its_factors(seed):
    random = Random(seed)
    ring, *_ = sp.ring(UNKNOWNS, sp.QQ)
    factors = [x, linear_form(random), x * y + linear_form(random)]
    product = math.prod(factors)
    recovered = {factor.monic() for factor in irreducible_factors(ring(product))}
    assert recovered == {ring(factor).monic() for factor in factors}
    assert expanded_size(product**2) >= len(ring(product**2))
