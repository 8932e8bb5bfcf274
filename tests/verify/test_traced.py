"""Traced curves, and what moving one input shows."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from epirepro.analysis.curve_comparison import furthest_distance
from epirepro.analysis.polylines import distances_to_line
from epirepro.base.config import Config
from epirepro.base.errors import InputError
from epirepro.papers.paper import load_paper
from epirepro.verify.judge import Judge

TIMES = np.arange(2.0, 60, 2)
TRACED = "traced: traced/f.csv, axes: {x: [0, 60], y: [0, 1]}"


def sir(beta=0.5, gamma=0.2):
    def rates(_, y):
        return [-beta * y[0] * y[1], (beta * y[0] - gamma) * y[1]]

    return solve_ivp(rates, (0, 60), [0.99, 0.01], t_eval=TIMES, rtol=1e-10, atol=1e-12).y


def lines(header, *columns):
    return header + "".join("\n" + ",".join(map(str, row)) for row in zip(*columns, strict=True))


def long_form(S, I):
    return lines("curve,t,value", ["S"] * len(S) + ["I"] * len(I), [*TIMES, *TIMES], [*S, *I])


def judge(project, text, keys=TRACED):
    project.add_paper(f"  c: {{where: x, statement: y, figure: fig1, {keys}}}")
    project.write("data/papers/tiny/traced/f.csv", text)
    return Judge(load_paper("tiny"), Config())


S, I = sir()


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        (long_form(S, I), TRACED),
        (lines("t,S,I", TIMES, S, I), TRACED),
        (lines("S,I", S, I), TRACED.replace("60", "1")),
        (lines("S,,I,\nX,Y,X,Y", TIMES, S, TIMES, I) + "\n,,0,0.01", TRACED),
        (lines("Default Dataset,\nX,Y", TIMES, I), TRACED + ", measure: I"),
        (lines("", TIMES, I).replace(",", ", "), TRACED + ", measure: I"),
        (lines("", TIMES, I).replace(",", "; ").replace(".", ","), TRACED + ", measure: I"),
        (lines("I,S,t", I, S, TIMES), TRACED),
        (lines("dia,Infectados", TIMES, I).replace(",", " "), TRACED + ", measure: I"),
    ],
    ids=["long", "wide", "orbit", "all sets", "unnamed set", "one set", "commas", "t last", "pt"],
)
def test_points_from_another_solver_lie_on_our_curves(project, text, keys):
    (row,) = judge(project, text, keys).rows()
    assert (row["verdict"], row["kind"], row["basis"]) == (
        "reproduced",
        "traced",
        "the printed image",
    )
    assert "is 0.00% of the axes" in row["computed"]


@pytest.mark.parametrize(
    ("gap", "verdict"), [(0.009, "reproduced"), (0.015, "approximate"), (0.021, "contradicted")]
)
def test_one_point_decides(project, gap, verdict):
    """The curve is all but level at its end, so the distance there is the gap."""
    text = lines("t,I", TIMES, [*I[:-1], I[-1] + gap])
    assert judge(project, text).rows()[0]["verdict"] == verdict


def test_a_logarithmic_axis_shows_what_a_linear_one_hides(project):
    text = lines("t,I", TIMES, np.where(TIMES > 50, 2 * I, I))
    assert judge(project, text).rows()[0]["verdict"] == "reproduced"
    keys = TRACED.replace("y: [0, 1]", "y: [0.0001, 1], log: y")
    assert judge(project, text, keys).rows()[0]["verdict"] == "contradicted"


def test_the_distance_is_to_the_line_and_not_to_its_corners():
    found = distances_to_line(
        np.array([[0.0, 2.0], [1.0, 1.0]]), np.array([[0.0, 1.0], [0.0, 1.0]])
    )
    assert found == pytest.approx([0.5**0.5, 1])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("t,J\n1,0.5\n2,0.4", "f.csv: name each curve after a quantity: unknown name 'J'"),
        ("t,I\n1,0.5\n2,40", "f.csv, line 3: this point lies outside"),
        ("t,I\n1,0.5\n2,x", "f.csv, line 3, column 'I'"),
        ("t,I\n1,0.5\n2,", "f.csv, line 3: a point of I lacks a coordinate"),
        ("1,0.5\n2,0.4", "give the quantity as 'measure'"),
        ("", "f.csv"),
    ],
)
def test_a_wrong_file_is_refused(project, text, cause):
    with pytest.raises(InputError, match=cause):
        judge(project, text).rows()


@pytest.mark.parametrize(
    ("text", "keys", "cause"),
    [
        ("S,\nX,Y\n1,0.5\n2,0.4", TRACED + ", measure: I", "holds S, but 'measure' says I"),
        ("beta,I\n1,0.5\n2,0.4", TRACED, "'beta' is constant"),
        ("I,\nX,Y\n9e4,0.5\n8e4,0.4", TRACED.replace("60", "1e5"), "for a phase plane"),
    ],
)
def test_a_file_that_may_mean_something_else_gets_no_verdict(project, text, keys, cause):
    with pytest.raises(InputError, match=cause):
        judge(project, text, keys).rows()


def test_a_planted_misprint_is_found_and_changes_no_verdict(project):
    record = judge(project, long_form(*sir(gamma=0.12))).record()
    (suspect,) = record["suspects"]
    assert (suspect["input"], suspect["value"]) == ("gamma", 0.2)
    assert 0.11 < suspect["low"] < 0.12 < suspect["high"] < 0.13
    assert record["claims"][0]["verdict"] == "contradicted"


def test_no_suspect_is_named_when_two_inputs_are_wrong(project):
    assert judge(project, long_form(*sir(beta=1.0, gamma=0.1))).record()["suspects"] == []


def test_support_is_the_range_that_a_printed_number_allows(project):
    """2.5 stands for 2.45 to 2.55, and is β(S + I)/γ."""
    record = judge(project, "", "measure: reproduction_number(), printed: 2.5").record()
    ends = {row["input"]: (row["low"], row["high"]) for row in record["support"]}
    assert ends["beta"] == pytest.approx((0.49, 0.51), rel=2e-4)
    assert ends["gamma"] == pytest.approx((0.5 / 2.55, 0.5 / 2.45), rel=2e-4)
    assert ends["I(0)"] == (None, None)  # S makes room for it, so S + I stays one
    assert record["suspects"] == []


def test_the_printed_sirv_figures(built):
    claims = built.table("claims.csv").query("paper == 'sirv' and kind == 'traced'")
    assert list(claims["verdict"]) == ["reproduced"] * 3 + ["contradicted"]
    (suspect,) = built.table("sirv/tables/suspects.csv").itertuples()
    assert (suspect.figure, suspect.input) == (
        "fig4",
        "b",
    ) and 9.7 < suspect.low < 10 < suspect.high


def test_every_paper_has_both_tables(built):
    for paper in built.table("claims.csv")["paper"].unique():
        support, suspects = (
            built.table(f"{paper}/tables/{n}.csv") for n in ("support", "suspects")
        )
        assert (
            list(suspects)
            == list(support)
            == ["figure", "scenario", "input", "value", "low", "high"]
        )
        assert len(support) and not (support["low"] > support["value"]).any()


def test_the_furthest_point_from_a_curve_that_passes_close_to_itself():
    angle, random = np.linspace(0, 2 * np.pi, 700), np.random.default_rng(0)
    ring = np.array([np.cos(angle), np.sin(angle)])
    line = np.hstack([ring, np.full((2, 1), np.nan), 1.02 * ring])
    for _ in range(20):
        radius = random.uniform(0.99, 1.03, 30)
        points = radius * ring[:, random.integers(700, size=30)]
        exact = np.minimum(np.abs(radius - 1), np.abs(radius - 1.02)).max()
        assert furthest_distance(points, line) == pytest.approx(exact, abs=2e-5)
