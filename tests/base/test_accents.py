"""Names may have accents, and the two ways in which Unicode writes one are the same name."""

import re
import unicodedata
from pathlib import Path

import libsbml
import pytest

from epirepro import InputError, analyse, load_model, simulate
from epirepro.base.config import load_config
from epirepro.base.names import check_paper_name
from epirepro.model.sbml.write import to_sbml
from epirepro.model.typeset import latex
from epirepro.papers.paper import load_paper
from epirepro.verify.claims.reading import read_claims
from tests.helpers import SIR

MODEL = """\
name: Reforço
states: [Suscetíveis, É, óbitos]
infected: [É]
parameters: {transmissão: 0.5, remoção: 0.2}
flows:
  - {from: Suscetíveis, to: É, rate: transmissão*Suscetíveis*É, infection: true}
  - {from: É, to: óbitos, rate: remoção*É}
initial: {Suscetíveis: 0.99, É: 0.01, óbitos: 0}
"""
PAPER = """\
title: Reforço
citation: None
scenarios:
  sem_reforço: {model: básico, source: Table 1, until: 100}
  com_reforço: {like: sem_reforço, source: Table 1, set: {transmissão: 0.3}}
figures:
  evolução: {title: Evolução, runs: [sem_reforço, com_reforço]}
  diagrama_básico: {kind: diagram, title: Diagrama, model: básico}
"""
CLAIMS = """\
claims:
  número_básico:
    where: Table 1
    statement: It is 1.5.
    scenario: com_reforço
    measure: reproduction_number()
    printed: 1.5
"""


def decomposed(text):
    return unicodedata.normalize("NFD", text)


@pytest.mark.parametrize("written", [str, decomposed])
def test_accents_change_no_result(model_from, written):
    model = model_from(written(MODEL))
    table = simulate(model, 50)
    assert list(table) == ["t", "Suscetíveis", "É", "óbitos"]
    assert table.to_numpy() == pytest.approx(simulate(model_from(SIR), 50).to_numpy(), abs=1e-9)
    changed = model.with_values({written("transmissão"): written("3*remoção")})
    assert analyse(changed).reproduction_number == pytest.approx(3)


def test_groups_and_the_file_of_their_contacts(model_from, tmp_path):
    contacts = decomposed(",São Paulo,Paraíba\nSão Paulo,1,0\nParaíba,0,2\n")
    (tmp_path / decomposed("população.csv")).write_text(contacts, encoding="utf-8")
    text = MODEL.replace("infected:", "groups: [São Paulo, Paraíba]\ninfected:")
    text = text.replace("0.2}", "0.2, C: {file: população.csv}}")
    model = model_from(text.replace("Suscetíveis*É,", "Suscetíveis*sum(C*É),"))
    assert model.states[-2:] == ("óbitos_São_Paulo", "óbitos_Paraíba")
    assert model.values["C_Paraíba_Paraíba"] == 2


def test_names_that_only_look_alike_stay_apart_through_sbml(model_from, tmp_path):
    names = ["Rª", "Ra", "reforço", "reforco", "refor_u00e7o", "𝛽", "β", "_U0001d6fd"]
    values = {name: float(number) for number, name in enumerate(names, 1)}
    declared = "".join(f"{name}: {value}, " for name, value in values.items())
    text = SIR.replace("{beta", f"{{{declared}total: {' + '.join(names)}, beta")
    exported = to_sbml(model_from(text), "Reforço")
    document = libsbml.readSBMLFromString(exported)
    assert document.getNumErrors() == 0
    ids = {each.getName(): each.getId() for each in document.getModel().getListOfParameters()}
    assert all(re.fullmatch(r"\w+", ids[name], re.ASCII) for name in names)
    (tmp_path / "model.xml").write_text(exported, encoding="utf-8")
    read = load_model(tmp_path / "model.xml").values
    assert {name: read[name] for name in names} == values
    assert read["total"] == 36


def test_a_word_is_typeset_apart_from_its_neighbours(model_from):
    system = model_from(MODEL).system
    typeset = r"\mathrm{transmissão}\,\mathrm{Suscetíveis}\,É"
    assert latex(system.flows[0].rate, system) == typeset


def test_a_square_is_not_taken_for_another_name(model_from):
    text = SIR.replace("{beta", "{I2: 1, beta").replace("gamma*I", "gamma*I²")
    with pytest.raises(InputError, match=r"'I²'; write a power with \^"):
        model_from(text)


def test_a_paper_with_accents_in_every_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    folder = Path("data/papers/São_Paulo")
    (folder / "models").mkdir(parents=True)
    files = {"models/básico.yaml": MODEL, "paper.yaml": PAPER, "claims.yaml": CLAIMS}
    for name, text in files.items():
        (folder / name).write_text(decomposed(text), encoding="utf-8")
    paper = load_paper("São_Paulo")
    assert list(paper.spec.figures) == ["evolução", "diagrama_básico"]
    assert paper.scenarios["com_reforço"].model.values["transmissão"] == 0.3
    assert list(read_claims(paper)[0].claims) == ["número_básico"]


def test_the_config_holds_names_in_one_form(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    what_if = "what_if: {reforço: {paper: São_Paulo, figure: evolução, set: {remoção: 1}}}"
    Path("config.yaml").write_text(what_if, encoding="utf-8")
    config = load_config({"papers": [decomposed("São_Paulo")]})[0]
    assert config.papers == ["São_Paulo"] == [config.what_if["reforço"].paper]


@pytest.mark.parametrize("name", ["", "2020", "_x", "São Paulo", "a/b", "a.b", "a\n", "ç" * 61])
def test_what_cannot_name_a_paper(name):
    with pytest.raises(InputError, match="cannot name a paper"):
        check_paper_name(name)


@pytest.mark.parametrize("name", ["São_Paulo", "óbitos-2020", decomposed("ç" * 60)])
def test_what_can_name_a_paper(name):
    check_paper_name(name)
