"""Limits, peaks and rounding of runs, on models whose behaviour is known in closed form."""

import pytest
import yaml

from epirepro.base.config import Config
from epirepro.papers.paper import load_paper
from epirepro.verify.judge import Judge
from tests.verify.helpers import rightly_judged

SIS = {"S": "-beta*S*I + gamma*I", "I": "beta*S*I - gamma*I"}
SIR = {"S": "-beta*S*I", "I": "beta*S*I - gamma*I", "R": "gamma*I"}
SEASONS = "beta*(1 + 0.9*cos(2*pi*t/365))"


@pytest.fixture
def judged(tmp_path, monkeypatch):
    """Checks claims on a model of equations, whose infected state is I."""
    monkeypatch.chdir(tmp_path)

    def check(equations, claims, beta=0.5, start=0.01, until=100, **more):
        model = {
            "name": "model",
            "states": list(equations),
            "infected": ["I"],
            "parameters": {"beta": beta, "gamma": 0.2},
            "equations": equations,
            "initial": dict.fromkeys(equations, 0) | {"S": "1 - I", "I": start},
        }
        paper = {
            "title": "Runs",
            "citation": "Made up.",
            "scenarios": {"base": {"model": "m", "source": "x", "until": until}},
            "figures": {"fig1": {"title": "A run", "runs": ["base"]}},
        }
        entries = {
            name: {"where": "x", "statement": "y"} | ({"holds": c} if isinstance(c, str) else c)
            for name, c in claims.items()
        }
        files = {"models/m": model | more, "paper": paper, "claims": {"claims": entries}}
        for name, content in files.items():
            path = tmp_path / f"data/papers/runs/{name}.yaml"
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(yaml.dump(content, sort_keys=False), encoding="utf-8")
        return rightly_judged(Judge(load_paper("runs"), Config()))

    return check


def with_contact(equations, contact):
    return {state: rate.replace("beta", contact) for state, rate in equations.items()}


@pytest.mark.parametrize(("beta", "name"), [(0.18, "TRUE"), (0.21, "OPEN")])
def test_under_seasons_the_mean_contact_rate_decides_even_on_a_short_horizon(judged, beta, name):
    judged(with_contact(SIS, SEASONS), {name: "limit(I) == 0"}, beta=beta, until=15)


def test_pulse_vaccination_ends_the_disease_while_the_susceptible_cycle(judged):
    """Between pulses S stays below 0.31, where β S < γ."""
    births = {"S": "0.01 - beta*S*I - 0.01*S", "I": "beta*S*I - gamma*I", "R": "-0.01*R"}
    pulses = [{"at": 20, "every": 20, "set": {"S": "0.5*S", "R": "R + 0.5*S"}}]
    claims = {"TRUE": "limit(I) == 0 and limit(I/(S + I + R)) == 0"}
    judged(births, claims | {"OPEN": "limit(S) > 0"}, events=pulses, until=400)


def test_a_contact_rate_that_creeps_up_brings_the_disease_back(judged):
    """β tends to 0.3, so I tends to 1/3, after a long time near zero."""
    creeping = with_contact(SIS, "(beta + 0.2*(1 - exp(-t/3000)))")
    judged(creeping, {"TRUE": "limit(I) == 1/3", "FALSE": "limit(I) == 0"}, beta=0.1, until=50)


def test_a_trickle_of_imports_is_not_zero(judged):
    imports = SIS | {"I": SIS["I"] + " + 1e-13*S", "S": SIS["S"] + " - 1e-13*S"}
    judged(imports, {"TRUE": "1e12*limit(I) == 1"}, beta=0.1, until=15)


def test_ten_lasting_cases_in_a_large_country_are_not_the_disease_free_state(judged):
    """Crowding holds I at (β - γ)/6e6, which is 10 in 2e8."""
    crowded = {"S": "1 - S", "I": SIS["I"] + " - 6e6*I^2"}
    claims = {"FALSE_free": "reaches(disease_free)", "FALSE_zero": "limit(I) == 0"}
    judged(crowded, claims | {"TRUE": "reaches(endemic)"})


def test_just_above_the_threshold_a_long_fall_is_not_taken_for_extinction(judged):
    judged(SIS, {"OPEN": "limit(I) == 0"}, beta=0.2 / (1 - 5e-8), until=1)


def test_at_the_threshold_the_disease_dies_out(judged):
    judged(SIS, {"TRUE": "limit(I) == 0"}, beta=0.2)


def test_a_peak_after_the_horizon_is_followed_and_named(judged):
    claims = {
        "TRUE_height": "peak(I) == 1 - (1 + log(2.5*0.99))/2.5",
        "TRUE_turn": "at_peak(S, I) == gamma/beta and peak_time(I) > 5",
        "TRUE_window": "highest(I) == final(I)",
    }
    assert "after the horizon" in judged(SIR, claims, until=5)["TRUE_height"]["convention"]


def test_an_earlier_turn_clears_an_author(judged):
    """t sin t turns at 2.029 and 7.979, with the heights 1.820 and 7.917."""
    claims = {
        "TRUE_early": {"measure": "peak(t*sin(t))", "printed": "1.820"},
        "TRUE_late": {"measure": "peak(t*sin(t))", "printed": "7.917"},
        "FALSE_end": {"measure": "peak_time(t*sin(t))", "printed": "7.500"},
    }
    judged(SIR, claims, until=7.5)


def test_a_curve_that_only_falls_peaks_exactly_at_its_start(judged):
    claims = {
        "FALSE_outbreak": "peak(I) > start(I)",
        "FALSE_dip": "lowest(R) < start(R)",
        "TRUE": "peak_time(I) == 0 and peak(I) <= start(I)",
    }
    judged(SIR, claims, beta=0.1)


def test_a_rise_below_rounding_is_not_denied(judged):
    judged(SIR, {"OPEN": "peak(I) > start(I)"}, beta=0.2 / 0.99 * (1 + 1e-8))


def test_a_curve_that_never_turns_has_no_time_of_peak(judged):
    claims = {
        "OPEN": "peak_time(I) > 0",
        "TRUE_window": "peak(I) == final(I)",
        "TRUE_limit": {"measure": "peak(I)", "printed": "0.600"},
    }
    judged(SIS, claims, until=15)


def test_equal_peaks_have_a_height_and_no_single_time(judged):
    claims = {
        "TRUE": "peak(sin(t)) == 1",
        "OPEN": {"measure": "peak_time(sin(t))", "printed": "7.854"},
    }
    judged(SIR, claims, until=20)


def test_a_state_that_underflows_is_not_said_to_be_zero(judged):
    claims = {
        "OPEN_underflow": "final(I) > 0",
        "OPEN_clipped": "final(V) > 0",
        "TRUE_deep": "at(I, 2000) > 0",
        "FALSE_empty": "when(I, 0, final(I)) > 0",
    }
    judged(SIR | {"V": "I - V"}, claims, until=10_000)


def test_a_level_that_is_only_approached_is_not_said_to_be_reached(judged):
    claims = {
        "OPEN_final": "final(I) >= 1 - gamma/beta",
        "OPEN_highest": "highest(I) >= 1 - gamma/beta",
        "TRUE_below": "final(I) <= 1 - gamma/beta and final(I) == 1 - gamma/beta",
        "TRUE_conserved": "1 <= final(S + I) <= 1",
        "TRUE_arithmetic": "2*final(I) > 1",
    }
    judged(SIS, claims, until=200)
