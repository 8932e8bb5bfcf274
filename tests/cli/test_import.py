"""`import` prints YAML that reads back as the same model, and `new --from` starts a paper."""

from dataclasses import fields, replace

import libsbml
import numpy as np
import pytest
import sympy as sp

from epirepro import InputError, load_model, simulate
from epirepro.cli.main import main
from epirepro.model.sbml.write import to_sbml
from epirepro.model.system import Appearance, Event, Flow, System
from epirepro.model.yaml_writer import to_yaml
from epirepro.papers.paper import load_paper
from tests.helpers import ROOT, SIR, model

MODELS = sorted(
    [*ROOT.glob("data/papers/*/models/*.yaml"), *ROOT.glob("tests/files/models/*.yaml")]
)


def test_the_writer_knows_every_field():
    """A new field must be written by `to_yaml`, or refused, before it is added here."""
    assert [" ".join(f.name for f in fields(x)) for x in (Flow, Event, Appearance, System)] == [
        "source target rate infection",
        "changes at every when label at_start recheck values_from_trigger keep_followers",
        "labels time_unit state_unit colours positions",
        "name states parameters derived flows equations infected signed events disease_free "
        "appearance allow_negative groups volumes",  # in YAML, a volume is a plain parameter
    ]


@pytest.mark.parametrize("file", MODELS, ids=lambda file: file.stem)
def test_a_model_file_reads_back_as_itself(model_from, file):
    first = load_model(file)
    second = model_from(to_yaml(first, ""))
    assert second.inputs == first.inputs
    for part in ("states", "infected", "signed", "disease_free", "appearance"):
        assert getattr(second.system, part) == getattr(first.system, part)
    assert [f.infection for f in second.system.flows] == [f.infection for f in first.system.flows]
    for one, other in zip(first.system.rates, second.system.rates, strict=True):
        assert one == other or sp.expand(one - other) == 0


@pytest.mark.parametrize(
    ("given", "printed"),
    [
        ("I*S*beta/N", "beta*S*I/N"),
        ("-I*gamma + 1", "1 - gamma*I"),
        ("I*0.12345678901234568", "0.12345678901234568*I"),
        ("I*0.00000333333333", "3.33333333e-6*I"),
        ("I/0.333333333", "I/0.333333333"),
        ("2*I/7/N", "2*I/(7*N)"),
        ("(S + I)**-1.5", "1/(S + I)^1.5"),
        ("(S^beta)^gamma", "(S^beta)^gamma"),
        ("S^(1/3)*exp(1)", "exp(1)*S^(1/3)"),
        ("piecewise(0.1, 30 <= t < 60, 1)*I", '"piecewise(0.1, 30 <= t < 60, 1)*I"'),
        ("I*(0.05 < I or beta != 2)", None),
        ("-(I - S)*2^-gamma/(1/N + 1)", None),
    ],
)
def test_formulas_are_exact_and_in_the_fields_order(model_from, given, printed):
    text = SIR.replace("gamma*I}", f"'{given}'}}") + "derived: {N: S + I + R}"
    first = model_from(text)
    written = to_yaml(first, "")
    assert printed is None or f"  - {{from: I, to: R, rate: {printed}}}\n" in written
    assert sp.expand(model_from(written).system.flows[1].rate - first.system.flows[1].rate) == 0


@pytest.mark.parametrize(
    "text",
    ["null", "a: b", "x #y", "[1, 2]", "*a", "!b", "'\"\\", "two\nlines", "- é\u2028x", "a?"],
)
def test_text_stays_text(model_from, text):
    sir = model_from(SIR)
    event = Event({"beta": sp.S.One}, at=sp.S.One, label=text)
    system = replace(sir.system, name=text, events=(event,), appearance=Appearance({"S": text}))
    read = model_from(to_yaml(replace(sir, system=system), text)).system
    assert (read.name, read.label("S"), read.events[0].label) == (text, text, text)


def test_what_yaml_cannot_hold_is_refused_by_name(model_from):
    sir = model_from(SIR)
    flow = replace(sir.system.flows[1], rate=sp.gamma(sir.system.symbols[1]))
    with pytest.raises(InputError, match=r"flows\[1\]: a model file has no function 'gamma'"):
        to_yaml(replace(sir, system=replace(sir.system, flows=(flow,))), "")
    with pytest.raises(InputError, match=r"as YAML: initial\.S: S starts at -1"):
        to_yaml(replace(sir, inputs={**sir.inputs, "S": sp.S.NegativeOne}), "")


@pytest.mark.lengthy
def test_every_biomodels_file_gives_the_same_runs_as_yaml(public_data, model_from, capsys):
    files = sorted(public_data.parent.glob("sbml/biomodels/*.xml"))
    if not files:
        pytest.skip("there is no sbml/biomodels beside EPIREPRO_TEST_DATA")
    for file in files:
        assert main(["import", str(file)]) == 0
        both = load_model(file), model_from(capsys.readouterr().out)
        ours, theirs = (simulate(m, 60, 5) for m in both)
        np.testing.assert_allclose(theirs, ours, 1e-7, 1e-12, err_msg=file.name)


@pytest.fixture
def seir(tmp_path):
    (tmp_path / "seir.xml").write_text(to_sbml(model("seir"), "SEIR: a test"), encoding="utf-8")
    return str(tmp_path / "seir.xml")


def test_import_marks_the_infections(seir, capsys, model_from):
    assert main(["import", seir, "--infected", "E,I"]) == 0
    text = capsys.readouterr().out
    assert text.startswith("# Imported from seir.xml,")
    assert [(f.source, f.target) for f in model_from(text).system.flows if f.infection] == [
        ("S", "E")
    ]


@pytest.mark.parametrize(("size", "rate"), [(1, "beta*S*I"), (2, "beta*town*S*I")])
def test_import_leaves_out_a_compartment_of_size_one(tmp_path, capsys, model_from, size, rate):
    text = SIR.replace("beta*S*I", "town*beta*S*I").replace("0.2}", "0.2, town: 1}")
    document = libsbml.readSBMLFromString(to_sbml(model_from(text), "m"))
    document.getModel().removeParameter("town")
    town = document.getModel().createCompartment()
    town.setId("town"), town.setSize(size), town.setConstant(True)
    libsbml.writeSBMLToFile(document, str(tmp_path / "town.xml"))
    assert main(["import", str(tmp_path / "town.xml")]) == 0
    printed = capsys.readouterr().out
    assert f"rate: {rate}}}" in printed
    assert ("town:" in printed) == (size != 1)


@pytest.mark.parametrize("kind", ["xml", "yaml"])
def test_new_starts_a_paper_and_overwrites_nothing(project, seir, capsys, kind):
    file = seir if kind == "xml" else str(ROOT / "tests/files/models/seir.yaml")
    assert main(["new", "mine", "--from", file, "--infected", "X"]) == 2
    assert not (project / "data/papers/mine").exists()
    assert main(["new", "mine", "--from", file, "--infected", "E,I"]) == 0
    scenario = load_paper("mine").scenarios["baseline"]
    assert scenario.model.system.infected == ("E", "I")
    assert list(scenario.assumed) == ["until"]
    project.write("data/papers/mine/claims.yaml", "mine")
    assert main(["new", "mine", "--from", file]) == 2
    assert "already exists" in capsys.readouterr().err
    assert project.read("data/papers/mine/claims.yaml") == "mine"


@pytest.mark.lengthy
def test_a_paper_started_from_a_model_with_groups_keeps_them(project):
    assert (
        main(["new", "ages", "--from", str(ROOT / "tests/files/models/sixteen_groups.yaml")]) == 0
    )
    assert "groups: 16" in project.read("data/papers/ages/models/model.yaml")
    assert len(load_model(project / "data/papers/ages/models/model.yaml").states) == 64
