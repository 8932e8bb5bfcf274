import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import lambertw

from epirepro.base.errors import InputError, SolveError
from epirepro.solve.trajectory import simulate
from tests import oracle
from tests.helpers import SIR, model


def one_state(rate, start=1):
    return f"name: x\nstates: [x]\nequations: {{x: '{rate}'}}\ninitial: {{x: {start}}}\n"


def test_final_size_matches_the_lambert_w_solution(model_from):
    final = simulate(model_from(SIR), 500).iloc[-1]
    expected = -lambertw(-2.5 * 0.99 * np.exp(-2.5)).real / 2.5
    assert final["S"] == pytest.approx(expected, abs=1e-10)


def test_the_second_wave_returns_on_time_from_a_trough_of_1e_minus_165():
    table = simulate(model("sirp/sir", k=2704), 25000, step=5)
    start = {"S": 0.9, "I": 0.1, "R": 0}
    exact = oracle.solve(
        "SIR with demography", {"R0": 3, "gamma": 0.1, "k": 2704}, start, table["t"].to_numpy()
    )
    assert 1e-166 < table["I"].min() < 1e-164
    assert table["t"][table["I"][1000:].idxmax()] == pytest.approx(20300, abs=50)
    np.testing.assert_allclose(table["I"], exact[1], rtol=1e-6)


def test_a_latent_chain_is_followed_through_its_trough():
    table = simulate(model("seir", E=10), 12000, step=10)
    beta, sigma, gamma, mu = 0.9, 1 / 5, 1 / 7, 1 / 25550

    def in_logs(_, u):
        S, E, I, R = u[0], np.exp(u[1]), np.exp(u[2]), u[3]
        N = S + E + I + R
        return [
            200 - beta * S * I / N - mu * S,
            beta * S * np.exp(u[2] - u[1]) / N - sigma - mu,
            sigma * np.exp(u[1] - u[2]) - gamma - mu,
            gamma * I - mu * R,
        ]

    start = [200 / mu - 10, np.log(10), np.log(10), 0]
    exact = solve_ivp(in_logs, (0, 12000), start, "DOP853", table["t"], rtol=1e-13, atol=1e-12)
    assert table["I"].min() < 1e-80 and table["I"][500:].max() > 1000
    np.testing.assert_allclose(table["I"], np.exp(exact.y[2]), rtol=1e-6)


def test_a_share_comes_back_from_within_1e_minus_40_of_one(model_from):
    # logit x = 100 sin t, so x is one half again at t = π.
    table = simulate(model_from(one_state("x*(1 - x)*100*cos(t)", 0.5)), np.pi)
    assert table["x"].max() == 1
    assert table["x"].iloc[-1] == pytest.approx(0.5, abs=1e-8)


@pytest.mark.parametrize(("state", "value"), [("p", 0), ("p", 1), ("I", 0)])
def test_a_start_on_the_boundary_stays_there(state, value):
    assert (simulate(model("sirp/sirp", **{state: value}), 5000)[state] == value).all()


def test_an_infected_state_with_no_safe_coordinate_warns_when_it_is_lost(model_from):
    imported = SIR.replace("flows:", "flows:\n  - {to: I, rate: e}").replace("{beta", "{e: 0, beta")
    with pytest.warns(RuntimeWarning, match="I sinks below"):
        simulate(model_from(imported), 5000)


@pytest.mark.parametrize(
    ("rate", "cause"),
    [("x^2", "explodes|not finite"), ("-1", "negative"), ("sqrt(1 - t)", "no real value")],
)
def test_a_run_with_no_valid_solution_raises(model_from, rate, cause):
    with pytest.raises(SolveError, match=cause):
        simulate(model_from(one_state(rate)), 3)


def test_stiff_rates_are_solved(model_from):
    table = simulate(model_from(one_state("1e7*(2 + cos(t) - x)", 3)), 10)
    np.testing.assert_allclose(table["x"], 2 + np.cos(table["t"]), atol=2e-7)


def test_rows_follow_the_step_and_end_at_the_horizon(model_from):
    assert simulate(model_from(SIR), 1, 0.4)["t"].tolist() == [0, 0.4, 0.8, 1]
    assert len(simulate(model_from(SIR), 0.3, 0.1)) == 4
    with pytest.raises(InputError, match="more rows than the limit"):
        simulate(model_from(SIR), 1, 1e-12)


@pytest.mark.parametrize("seed", range(10))
def test_random_sirp_runs_keep_their_population_and_bounds(seed):
    random = np.random.default_rng(seed)
    S, I, _ = random.dirichlet([1, 1, 1])
    gains = dict(zip(("a0", "a1", "a2", "p"), random.random(4), strict=True))
    table = simulate(model("sirp/sirp", S=S, I=I, R0=random.uniform(0.2, 9), **gains), 2000)
    np.testing.assert_allclose(table[["S", "I", "R"]].sum(axis=1), 1, atol=1e-9)
    assert table.min().min() >= 0 and table["p"].max() <= 1
