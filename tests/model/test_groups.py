"""Models with groups, against the same models written out and against closed forms."""

import libsbml
import numpy as np
import pandas as pd
import pytest
from scipy.integrate import solve_ivp

from epirepro import InputError, analyse, fit, load_model, simulate, sweep
from epirepro.base.config import load_config
from epirepro.figures.build import draw_figure
from epirepro.figures.drawing import Request
from epirepro.model.sbml.write import to_sbml
from epirepro.model.typeset import equations
from epirepro.papers.paper import load_paper
from epirepro.pipeline.load import load_plan
from epirepro.plots.diagram.draw import arrange
from tests.helpers import ROOT, SIR, model

AGES = """\
name: Two ages
groups: [young, old]
states: [S, I, R, D]
ungrouped: [D]
infected: [I]
parameters:
  q: 0.05
  gamma: {old: 0.1, young: 0.2}
  N: [600, 400]
  C: [[8, 2], [3, 4]]
  ageing: 0.01
derived:
  force: q*sum(C*I/N)
flows:
  - {from: S, to: I, rate: force*S, infection: true}
  - {from: I, to: R, rate: gamma*I}
  - {from: I_old, to: D, rate: "0.02*I[old]"}
  - {from: S, to: next(S), rate: ageing*S}
initial: {I_young: 1, S: N - I, I: 0, R: 0, D: 0}
labels: {S: Susceptible, I: Infectious, gamma: Recovery rate}
"""
FROM_FILE = AGES.replace("[[8, 2], [3, 4]]", "{file: contacts.csv}")


@pytest.mark.lengthy
def test_sixteen_groups_are_the_sixteen_ages():
    short, long = model("sixteen_groups"), model("sixteen_ages")
    assert len((ROOT / "tests/files/models/sixteen_groups.yaml").read_bytes().splitlines()) <= 25
    assert (short.states, short.system.infected) == (long.states, long.system.infected)
    np.testing.assert_allclose(simulate(short, 200), simulate(long, 200), rtol=1e-6, atol=1e-6)
    assert analyse(short).reproduction_number == pytest.approx(2.93980, abs=5e-6)


def test_runs_agree_with_the_equations_in_vectors(model_from):
    def rates(_, y):
        s, i = y[:2], y[2:4]
        new = 0.05 * s * (np.array([[8, 2], [3, 4]]) @ (i / [600, 400]))
        aged, recovered, dead = 0.01 * s[0] * np.array([-1, 1]), [0.2, 0.1] * i, [0, 0.02] * i
        return [*(aged - new), *(new - recovered - dead), *recovered, dead[1]]

    end = solve_ivp(rates, (0, 40), [599, 400, 1, 0, 0, 0, 0], rtol=1e-11, atol=1e-11).y[:, -1]
    last = simulate(model_from(AGES), 40, show=["I"]).iloc[-1]
    assert list(last.index[1:4]) == ["S_young", "S_old", "I_young"]
    np.testing.assert_allclose(last.iloc[1:], [*end, end[2] + end[3]], rtol=1e-6)


def test_events_equations_and_the_disease_free_state(model_from):
    text = """\
name: Decay
groups: [0-4, 5+]
states: [x, y]
parameters: {k: [1, 2], half: k/2}
equations: {x: -half*x, y: 0}
events:
  - {at: 1, set: {x: 2*x, x_5plus: 3*x_5plus}}
  - {when: x < 0.1, set: {y: t}}
initial: {x: 1, y: 0}
disease_free: {y: k}
"""
    decay = model_from(text)
    rows = simulate(decay, 10, 1)
    assert list(rows.loc[2, ["x_0_4", "x_5plus"]]) == pytest.approx([2 / np.e, 3 / np.e**2])
    root = (np.sqrt(4 + 1.2) - 2) / 6  # of 3u² + 2u = 0.1, with u = exp(-t/2)
    assert rows.loc[10, "y_0_4"] == pytest.approx(-2 * np.log(root))
    assert str(decay.system.disease_free["y_5plus"]) == "k_5plus"


def test_a_matrix_made_of_matrices(model_from):
    text = AGES.replace("derived:", "derived:\n  M: C*ageing*100").replace("sum(C*", "sum(M*")
    np.testing.assert_allclose(simulate(model_from(text), 30), simulate(model_from(AGES), 30), 1e-6)


def test_members_can_be_set_swept_and_fitted_to_a_total(model_from):
    ages = model_from(AGES)
    assert ages.with_values({"N_old": 100}).values["S_old"] == 100
    table = sweep(ages, {"C_old_young": (0, 0)}, 2, 20, engine="scipy")
    assert table["I_old_final"].abs().max() < 1e-9 < table["I_young_final"].min()
    data = simulate(ages.with_values({"q": 0.06}), 30, 3, show=["I"])[["t", "I"]]
    assert fit(ages, data, ["q"]).model.values["q"] == pytest.approx(0.06, rel=1e-4)


def test_the_diagram_the_equations_and_the_export(model_from):
    ages = model_from(AGES)
    assert set(arrange(ages.system)[0].boxes) == set("SIRD")
    assert r"S = S_{\mathrm{old}} + S_{\mathrm{young}}" in equations(ages.system)
    document = libsbml.readSBMLFromString(to_sbml(ages, "x"))
    document.checkConsistency()
    assert document.getNumErrors(libsbml.LIBSBML_SEV_ERROR) == 0
    assert document.getModel().getNumSpecies() == 7


def test_a_model_without_groups_keeps_its_names(model_from):
    assert model_from(SIR.replace("beta", "sum").replace("gamma", "next")).values["sum"] == 0.5


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("gamma*I}", "gama*I}", r"line 16: flows\[2\].rate: unknown name 'gama'"),
        ("I[old]", "I[olde]", "line 17.*unknown group 'olde'; did you mean 'old'"),
        ("I[old]", "I", r"line 17.*write sum\(I\) for the total"),
        ("to: R", "to: Q", "line 16.*unknown state 'Q'; choose from S, I, R, D"),
        ("force*S", "C*S", "line 15.*'C' is a matrix"),
        ("q*sum(C*I/N)", "q*sum(C*I/M)", "line 13: derived.force: unknown name 'M'"),
        ("q*sum(C*I/N)", "sum(q)", "line 13.*differs by group"),
        ("[600, 400]", "[600]", "line 9: parameters.N: .*each of the 2 groups, not 1"),
        ("[3, 4]]", "[3]]", "line 10.*in the row of group old"),
        ("old: 0.1, ", "", "line 8.*group old has no value"),
        ("ageing: ", "S_old: ", "line 11.*'S_old' is also the name of a member of 'S'"),
        (" R: 0,", "", "line 19: initial: 'R' has no start"),
        ("D: 0}", "D: [0, 0]}", "line 19: initial.D: 'D' takes one value"),
        ("[young, old]", "67", "line 2: groups: .*202 states, more than the limit of 200"),
        ("[young, old]", "100000000", "line 2: groups: .*limit of 200"),
        ("[young, old]", "[old, old]", "line 2.*set it apart"),
        ("groups: [young, old]\n", "", "this needs 'groups'"),
        ("[[8, 2], [3, 4]]", "{file: ../c.csv}", "line 10.*the model's own folder"),
        ("q*sum(C*I/N)", "sum(I*" * 30 + "I" + ")" * 30, "line 13.*sums exceed the limit"),
    ],
)
def test_errors_name_the_line_and_the_spelling_of_the_file(model_from, old, new, message):
    with pytest.raises(InputError, match=message):
        model_from(AGES.replace(old, new))


def contacts(folder, content, text=FROM_FILE):
    (folder / "contacts.csv").write_text(content, encoding="utf-8")
    (folder / "m.yaml").write_text(text, encoding="utf-8")
    return [x for name, x in load_model(folder / "m.yaml").values.items() if name[:2] == "C_"]


@pytest.mark.parametrize(
    "content",
    [
        "8.5,2\n3,4\n",
        "8,5;2\n3;4\n",
        "young,old\n8.5,2\n3,4\n",
        "young,8.5,2\nold,3,4\n",
        "Contacts a day\n\nage;Young;Old\nYoung;8,5;2\nOld;3;4\nSource: a survey\n",
        '"","V1","V2"\n"1",8.5,2\n"2",3,4\n',
        "young\told\nyoung\t8.5\t2\nold\t3\t4\n",
        ",0,1\n0,8.5,2\n1,3,4\n",
    ],
)
def test_a_matrix_as_people_save_it(tmp_path, content):
    assert contacts(tmp_path, content) == [8.5, 2, 3, 4]


def test_a_matrix_in_a_workbook(tmp_path):
    labels = ["young", "old"]
    pd.DataFrame([[8.5, 2], [3, 4]], labels, labels).to_excel(tmp_path / "contacts.xlsx")
    assert contacts(tmp_path, "", FROM_FILE.replace(".csv", ".xlsx")) == [8.5, 2, 3, 4]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no matrix"),
        ("7,2,3\n4,5,6\n7,8,9\n", "2 groups need 2 rows of 2 numbers, but this has 3 rows"),
        ("old,young\n4,3\n2,8\n", "columns are labelled old, young, but the groups are young, old"),
        (",young,old\nold,3,4\nyoung,8,2\n", "rows are labelled old, young"),
        ("8,2\n3,\n", "line 2, column '2': a number is missing"),
        ("8,2\n3,x\n", "line 2, column '2': 'x' is not a finite number"),
        ("8,125;2\n3;4\n", "ambiguous"),
    ],
)
def test_a_wrong_matrix_is_refused(tmp_path, content, message):
    with pytest.raises(InputError, match=f"line 10: parameters.C: .*contacts.csv.*{message}"):
        contacts(tmp_path, content)


def test_ages_sorted_as_text_are_refused(tmp_path):
    text = FROM_FILE.replace("[young, old]", "2").replace("{old: 0.1, young: 0.2}", "0.1")
    with pytest.raises(InputError, match="labelled 10-14, 5-9; put them in rising order"):
        contacts(tmp_path, "10-14,5-9\n1,2\n3,4\n", text)


def test_a_paper_draws_totals_and_depends_on_its_matrix(project):
    folder = project / "data/papers/ages"
    (folder / "models").mkdir(parents=True)
    contacts(folder / "models", "8,2\n3,4\n", FROM_FILE.replace("ageing: 0.01", "ageing: 0"))
    (folder / "paper.yaml").write_text(
        "title: x\ncitation: x\n"
        "scenarios: {base: {model: m, source: x, until: 60, set: {N_old: 300}}}\nfigures:\n"
        "  runs: {title: x, runs: [base]}\n"
        "  plane: {kind: phase_plane, title: x, runs: [base], axes: {S: [0, 900], I: [0, 400]}}\n",
        encoding="utf-8",
    )
    paper, config = load_paper("ages"), load_config()[0]
    runs, plane = (draw_figure(Request(paper, name, config)).sheet for name in paper.spec.figures)
    assert [name for _, shown, _ in runs.shown.values() for name in shown] == list("SIRD")
    assert plane.axes[0].lines[0].get_xydata()[0] == pytest.approx([899, 1])
    assert "data/papers/ages/models/contacts.csv" in load_plan({}).description("ages")
