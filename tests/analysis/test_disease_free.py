"""Where a population settles with no infection, and the number there, against closed forms."""

import numpy as np
import pytest

from epirepro import analyse
from epirepro.analysis.reproduction import next_generation
from epirepro.analysis.reproduction.next_generation import Definition, invasion, invasion_by
from epirepro.analysis.reproduction.thresholds import crossings
from tests.helpers import SIR


@pytest.fixture
def written(model_from):
    def load(equations, initial, parameters="b: 2", infected="I"):
        states = ", ".join(entry.split(":")[0] for entry in initial.split(", "))
        return model_from(
            f"name: x\nstates: [{states}]\ninfected: [{infected}]\nparameters: {{{parameters}}}\n"
            f"equations: {{{equations}}}\ninitial: {{{initial}}}\n"
        )

    return load


def hosts(growth, others=""):
    """The number is b times the hosts."""
    return f"S: {growth} - b*S*I, I: b*S*I - I, {others}"


PREDATION = hosts("S*(1 - S/100) - S*P/20", "P: S*P/50 - 0.4*P")
ALLEE = hosts("S*(S/20 - 1)*(1 - S/100)")
RIVALS = hosts("S*(1 - S - 2*P)", "P: P*(1 - P - 2*S)")
IMITATION = hosts("1 - P/2 - S", "P: -P*(1 - P)")
SATIATION = hosts("S*(1 - S/10) - S*P/(1 + S)", "P: S*P/(1 + S) - P/2")


@pytest.mark.parametrize(
    ("equations", "initial", "settled"),
    [
        (PREDATION, "S: 50, I: 1, P: 1", 20),
        (PREDATION, "S: 50, I: 1, P: 0", 100),
        (ALLEE, "S: 21, I: 0", 100),
        (ALLEE, "S: 19, I: 0", 0),
        (RIVALS, "S: 0.3, I: 0, P: 0.2", 1),
        (RIVALS, "S: 0.2, I: 0, P: 0.3", 0),
        (IMITATION, "S: 0.9, I: 0.1, P: 1", 0.5),
        (IMITATION, "S: 0.9, I: 0.1, P: 0.99", 1),
        (SATIATION, "S: 5, I: 0, P: 1", np.nan),  # the paradox of enrichment: a cycle
        (hosts("-S*P", "P: -P"), "S: 1, I: 0, P: 1", np.exp(-1)),
        (hosts("S*(S - 1)"), "S: 2, I: 0", np.nan),
    ],
)
def test_the_start_picks_the_state(written, equations, initial, settled):
    found = invasion(written(equations, initial).batch())
    assert found.numbers[0] == pytest.approx(2 * settled, nan_ok=True)


def test_an_ensemble_divides_at_the_allee_threshold(written):
    starts = np.linspace(1, 150, 200)
    found = invasion(written(ALLEE, "S: 21, I: 0").batch({"S": starts}))
    assert found.numbers == pytest.approx(np.where(starts > 20, 200, 0))


@pytest.mark.parametrize(("careful", "start"), [("P", 0.3), ("(1 - P)", 0.7)])
def test_behaviour_that_reacts_to_the_disease_is_at_its_least_careful(written, careful, start):
    equations = hosts(f"1 - {careful}/2 - S", f"P: P*(1 - P)*(1 + I)*({0.5 - start})")
    run = written(equations, f"S: 1, I: 0, P: {start}").batch()
    assert invasion(run).numbers == pytest.approx(2)
    assert invasion_by(run, Definition(behaviour_settles=True)).numbers == pytest.approx(1)


def test_a_ward_keeps_its_beds(written):
    ward = "U: X/10 - b*U*X, X: b*U*X - X/10, C: X/10 - C, S: C - X/10"
    found = analyse(written(ward, "U: 19, X: 1, C: 5, S: 1000", infected="X, C"))
    assert found.disease_free_state == {"U": 20, "X": 0, "C": 0, "S": 1005}


def test_a_wrong_matrix_gives_no_number(model_from, monkeypatch):
    right = next_generation.jacobian
    monkeypatch.setattr(next_generation, "jacobian", lambda *given: right(*given) + 0.01)
    monkeypatch.setattr(next_generation, "_unlisted_carriers", lambda *_: {})
    assert invasion(model_from(SIR).batch()).reasons == [next_generation.UNCONFIRMED]


@pytest.mark.parametrize("force", ["(1 - exp(-b*I))", "log(1 + b*I)", "b*I/(1 + 1000*I)"])
def test_a_saturating_incidence_is_confirmed(written, force):
    model = written(f"S: I - S*{force}, I: S*{force} - I", "S: 999999, I: 1")
    assert invasion(model.batch()).numbers == pytest.approx(2e6)


def test_analyse_gives_the_number_at_the_start_too(written, model_from):
    found = analyse(written(hosts("1 - 4*S"), "S: 0.9, I: 0.1"))
    assert (found.reproduction_number, found.reproduction_number_at_start) == pytest.approx(
        (0.5, 2)
    )
    assert analyse(model_from(SIR)).reproduction_number_at_start is None


VECTORS = "S: I - 3*S*W - b*S*I, I: 3*S*W + b*S*I - I, U: W - 5*U*I, W: 5*U*I - W"
RESERVOIR = "S: g*I - 3*S*W, I: 3*S*W - g*I, W: b*I - W"
LATENT = "S: I - 4*S*I, W: 4*S*I - b*W, I: b*W - I"


@pytest.mark.parametrize(
    ("equations", "more", "b", "expected"),
    [
        (VECTORS, ", U: 1", 0, (15**0.5, 15, 15**0.5)),
        (VECTORS, ", U: 1", 2, (5, 17, 5)),
        (RESERVOIR, "", 2, (6, 6, 6**0.5)),
        (LATENT, "", 2, (4, 4, 4)),
    ],
)
def test_generations_may_be_counted_in_three_ways(written, equations, more, b, expected):
    run = written(equations, f"S: 1, I: 0, W: 0{more}", f"b: {b}, g: 1", "I, W").batch()
    ways = Definition(), Definition(whole_cycle=True), Definition(with_shedding=True)
    assert [invasion_by(run, way).numbers[0] for way in ways] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("number", "high", "roots"),
    [
        ("3*b/(2 + b^2)", 1e6, [1, 2]),
        ("1.0001/(1 + (b - 3.3)^2)", 10, [3.29, 3.31]),
        ("1 + (b - 1)*(b - 2)*(b - 3)/10", 5, [1, 2, 3]),
    ],
)
def test_every_crossing_is_found(written, number, high, roots):
    model = written(f"S: I - ({number})*S*I, I: ({number})*S*I - I", "S: 1, I: 0")
    assert crossings(model, "b", 0, high, {})[0] == pytest.approx(roots)


def test_a_frozen_formula_holds_only_the_active_phase(written):
    rate = "(b*(t <= lag) + c*(t > lag))*S*I"
    model = written(f"S: I - {rate}, I: {rate} - I", "S: 1, I: 0", "b: 2, c: 3, lag: 5")
    formula = analyse(model, at=1).reproduction_formula
    assert "b" in formula
    assert "c" not in formula
