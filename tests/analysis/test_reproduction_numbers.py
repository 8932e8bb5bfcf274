"""Ordinary models from outside our papers, against closed forms and published values."""

import json

import numpy as np
import pytest

from epirepro import analyse
from epirepro.analysis.reproduction.next_generation import invasion
from tests.helpers import ROOT, SIR, model, run


def bare(states, infected, equations, initial, parameters):
    return (
        f"name: x\nstates: [{states}]\ninfected: [{infected}]\nparameters: {{{parameters}}}\n"
        f"equations: {{{equations}}}\ninitial: {{{initial}}}\n"
    )


@pytest.mark.parametrize(
    ("name", "changes", "number"),
    [
        ("mild_and_severe", {}, 2),
        ("sidarthe", {}, 2.3782),
        ("deaths_at_infection", {}, 2),
        ("case_counter", {}, 2),
        ("death_counter", {}, 0.5 / 0.13),
        ("two_groups_one_recovered", {}, (0.1 + 0.039) / 0.49 / 0.2),
        ("growing", {}, 14 / (1 + 7 / 18250) ** 2),
        ("squared", {}, 0),
        ("exponent", {}, 0),
        ("exponent", {"p": 1}, 50),
        ("sixteen_ages", {}, 2.93980),
    ],
)
def test_reproduction_numbers(name, changes, number):
    assert invasion(model(name, **changes).batch()).numbers == pytest.approx(number, rel=2e-5)


def test_a_death_counter_hides_no_endemic_state():
    found = analyse(model("death_counter"))
    endemic = found.equilibria[-1]
    assert (endemic.stability, list(endemic.state)) == ("stable", ["S", "I", "R"])
    assert endemic.state["I"] == pytest.approx(0.113846, abs=1e-6)
    assert "only count: D" in found.notes[0]


@pytest.mark.parametrize("name", ["squared", "exponent"])
def test_squared_incidence_has_three_equilibria(name):
    levels = [point.state["I"] for point in analyse(model(name)).equilibria]
    assert levels == pytest.approx([0, 0.0297086, 0.0612005], abs=1e-7)


def test_a_state_with_no_jacobian_is_said_to_have_none_in_valid_json():
    done = run("-m", "epirepro", "analyse", ROOT / "tests/files/models/root_of_i.yaml", "--json")
    found = json.loads(done.stdout, parse_constant=pytest.fail)
    assert found["reproduction_number"] is None
    assert (found["equilibria"][0]["stability"], found["equilibria"][0]["eigenvalues"]) == (
        "unstable",
        [],
    )
    assert "no Jacobian" in " ".join(found["notes"])


def test_sixteen_groups_have_one_family_shown_at_the_population_before_the_outbreak():
    (family,) = analyse(model("sixteen_ages")).equilibria
    assert (family.stability, family.state["S2"], len(family.family)) == ("unstable", 4.6e6, 64)


@pytest.mark.parametrize(
    ("text", "number"),
    [
        (
            bare(
                "S, I, R",
                "I",
                "S: -b*S*I, I: I*(b*S - g), R: g*I",
                "S: 0.6, I: 0.1, R: 0.3",
                "b: 3, g: 2",
            ),
            1.5,
        ),
        (bare("I", "I", "I: b*(N - I)*I/N - g*I", "I: 5", "b: 3, g: 2, N: 100"), 1.5),
        (
            bare(
                "S, E, I, A, R, C",
                "E, I, A",
                "S: -b*S*(I + A/2), E: b*S*(I + A/2) - k*E, I: p*k*E - g*I, "
                "A: (1 - p)*k*E - g*A, R: g*(I + A), C: p*k*E",
                "S: 0.8, E: 0.05, I: 0.05, A: 0, R: 0.1, C: 0.05",
                "b: 3, g: 2, k: 1, p: 0.6",
            ),
            1.5 * (0.6 + 0.4 / 2),
        ),
    ],
)
def test_new_infections_are_inferred_from_bare_equations(model_from, text, number):
    found = analyse(model_from(text))
    assert found.reproduction_number == pytest.approx(number)
    assert found.notes[0].startswith("We inferred that the new infections are")


def reinfection(weaker):
    return SIR.replace(
        "initial: {S: 0.99, I: 0.01, R: 0}",
        f"  - {{from: R, to: I, rate: {weaker}*beta*R*I, infection: true}}\n"
        "initial: {S: 0.69, I: 0.01, R: 0.3}",
    )


def test_the_partly_immune_were_susceptible_before_the_outbreak(model_from):
    assert analyse(model_from(reinfection(0.2))).disease_free_state == {"S": 1, "I": 0, "R": 0}


def test_the_vaccinated_keep_their_number(model_from):
    leaky = SIR.replace("[S, I, R]", "[S, V, I, R]").replace(
        "initial: {S: 0.99, I: 0.01, R: 0}",
        "  - {from: V, to: I, rate: 0.1*beta*V*I, infection: true}\n"
        "initial: {S: 1 - V - I - R, V: 0.3, I: 0.1, R: 0.2}",
    )
    assert analyse(model_from(leaky)).reproduction_number == pytest.approx(2.5 * (0.7 + 0.03))


def test_a_model_may_declare_its_disease_free_state(model_from):
    declared = model_from(SIR + "disease_free: {S: 0.4, R: 0.6}")
    assert analyse(declared).reproduction_number == pytest.approx(1)


def test_rates_are_frozen_at_a_time(model_from):
    forced = model_from(
        SIR.replace("beta*S*I", "beta*(1 + t/10)*S*I") + "events: [{at: 20, set: {gamma: 0.5}}]"
    )
    numbers = [analyse(forced, at=time).reproduction_number for time in (0, 10, 20)]
    assert numbers == pytest.approx([2.5, 5, 3])
    assert analyse(forced).reproduction_number is None


def test_a_batch_holds_at_births_equal_to_deaths_and_at_zero(model_from):
    births = SIR.replace("gamma: 0.2}", "gamma: 0.2, b: 0, mu: 0.1}").replace(
        "flows:",
        "flows:\n  - {to: S, rate: b*(S + I + R)}"
        + "".join(f"\n  - {{from: {x}, rate: mu*{x}}}" for x in "SIR"),
    )
    varied = {"b": np.array([0, 0.1, 0.3]), "mu": np.array([0, 0.1, 0.3])}
    found = invasion(model_from(births).batch(varied))
    assert found.numbers == pytest.approx(0.5 / (0.2 + varied["mu"]))


def test_relapse_from_a_state_that_is_not_listed_as_infected_gives_no_number(model_from):
    relapse = SIR.replace("flows:", "flows:\n  - {from: R, to: I, rate: 0.1*R}")
    found = analyse(model_from(relapse))
    assert found.reproduction_number is None
    assert "those in R become infected with no contact" in found.notes[0]


def test_a_growing_population_with_vaccination_at_birth(model_from):
    text = SIR.replace("beta*S*I", "beta*S*I/(S + I + R)").replace(
        "flows:",
        "flows:\n  - {to: S, rate: 0.006*(S + I + R)}\n  - {to: R, rate: 0.004*(S + I + R)}",
    )
    assert analyse(model_from(text)).reproduction_number == pytest.approx(0.5 * 0.6 / 0.21)


def test_with_every_birth_immunised_nobody_is_left_to_infect():
    assert invasion(model("sirim/sirim", omega=1).batch()).numbers == 0


def test_vectors_with_no_births_die_out_beside_hosts_that_last(model_from):
    text = SIR.replace("[S, I, R]", "[S, I, R, U, W]").replace("[I]", "[I, W]")
    text = text.replace("beta*S*I", "beta*S*W").replace("R: 0}", "R: 0, U: 1, W: 0}")
    vectors = (
        "{from: U, to: W, rate: U*I, infection: true}",
        "{from: U, rate: U}",
        "{from: W, rate: W}",
    )
    found = analyse(model_from(text.replace("flows:", "\n  - ".join(["flows:", *vectors]))))
    assert (found.reproduction_number, found.disease_free_state["U"]) == (0, 0)
