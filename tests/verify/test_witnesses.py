"""A fault in our first computation costs the answer, and accuses nobody."""

from dataclasses import replace

import numpy as np

from epirepro.analysis.steady.differences import difference_jacobians
from epirepro.measures import scenario_runs
from epirepro.solve.ensemble import Engine
from tests.helpers import model
from tests.verify.helpers import rightly_judged


def test_differences_give_the_jacobian_of_sir():
    run = model("closed_sir").batch()
    beta, gamma = (float(run.values()[name][0]) for name in ("beta", "gamma"))
    state = np.array([[500.0], [0.0], [263.0]])
    force = beta * 500 / 763
    exact = [[0, -force, 0], [0, force - gamma, 0], [0, gamma, 0]]
    np.testing.assert_allclose(difference_jacobians(run, state)[0], exact, rtol=1e-14, atol=1e-30)


def test_a_wrong_jacobian(judge, monkeypatch):
    right = scenario_runs.full_jacobians
    monkeypatch.setattr(scenario_runs, "full_jacobians", lambda *arguments: -right(*arguments))
    rows = rightly_judged(judge("dropped_eigenvalue", {"OPEN_stable": "stable(endemic)"}))
    assert "second computation" in rows["OPEN_stable"]["computed"]


def test_an_equilibrium_that_algebra_lost(judge, monkeypatch):
    right = scenario_runs.equilibrium_states

    def without_infection(batch):
        listing = right(batch)
        return replace(listing, states=np.where(listing.states[:, [1]] > 0, np.nan, listing.states))

    monkeypatch.setattr(scenario_runs, "equilibrium_states", without_infection)
    rightly_judged(judge("dropped_eigenvalue", {"OPEN_exists": "exists(endemic)"}))


def test_a_careless_first_run(judge, monkeypatch):
    right = Engine.solution

    def careless(engine, batch, *arguments, **options):
        if engine.tolerance >= 1e-12:
            batch = replace(batch, parameters=batch.parameters * [[1.1], [1], [1]])
        return right(engine, batch, *arguments, **options)

    monkeypatch.setattr(Engine, "solution", careless)
    claims = {"OPEN_peak": {"measure": "peak(I)", "printed": "1.234e5"}}
    rightly_judged(judge("round_number", claims))


def test_an_equilibrium_far_from_the_start_has_a_witness(judge):
    # In Ross and Macdonald's model, x* = (R - 1)/(R + a c/g), with a (1 - u) in place of a.
    at_endemic = "(m*k^2*b*c - r*g)/(m*k^2*b*c + r*k*{})".replace("k", "(a*(1 - u))")
    claims = {
        "TRUE_share": {"measure": "value(x, endemic)", "formula": at_endemic.format("c")},
        "FALSE_swapped": {"measure": "value(x, endemic)", "formula": at_endemic.format("b")},
        "FALSE_none": "endemic_equilibria() == 0",
    }
    rightly_judged(judge("share_above_one", claims))
