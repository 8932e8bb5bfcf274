import io
import json

import pandas as pd
import pytest

from epirepro.cli.main import main
from tests.helpers import ROOT, run

SIRP = str(ROOT / "data/papers/sirp/models/sirp.yaml")


def test_simulate_prints_csv_and_draws(capsys, tmp_path):
    assert (
        main(
            [
                "simulate",
                SIRP,
                "--until",
                "9",
                "--step",
                "4,5",
                "--set",
                "p=1",
                "--plot",
                str(tmp_path / "a.png"),
            ]
        )
        == 0
    )
    table = pd.read_csv(io.StringIO(capsys.readouterr().out))
    assert list(table) == ["t", "S", "I", "R", "p"] and table["t"].tolist() == [0, 4.5, 9]
    assert table["I"].iloc[-1] == pytest.approx(0.1 / 2.718281828459045, rel=1e-10)
    assert (tmp_path / "a.png").stat().st_size > 10_000


def test_analyse_speaks_to_people_and_to_programs(capsys):
    assert main(["analyse", SIRP]) == 0
    assert "Reproduction number: 3\n  = R0" in capsys.readouterr().out
    assert main(["analyse", SIRP, "--json"]) == 0
    point = json.loads(capsys.readouterr().out)["equilibria"][1]
    assert (point["state"], point["stability"]) == ({"S": 1, "I": 0, "R": 0, "p": 1}, "stable")
    assert point["eigenvalues"][0] == pytest.approx([-0.01, 0])


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("simulate nowhere.yaml --until 1", 2, "nowhere.yaml: cannot be read"),
        ("simulate MODEL --until 1 --step 1e-12", 2, "more rows than the limit"),
        ("simulate MODEL --until nan", 2, "--until: 'nan' is not a number"),
        ("simulate MODEL --until 0", 2, "positive"),
        ("simulate MODEL --until 1 --plot a.doc", 2, ".png"),
        ("simulate MODEL --until 1 --set gama=1", 2, "did you mean 'gamma'"),
        ("simulate MODEL --until 1 --set beta=1", 2, "'beta' is derived"),
        ("simulate MODEL --until 1 --set I=-1", 2, "zero or more"),
        ("simulate MODEL --until 1 --set I", 2, "NAME=VALUE"),
        ("analyse MODEL --set k=1", 2, "not finite"),
        ("simulate MODEL --until 900 --set gamma=-1", 1, "SIRp:"),
        ("sweep MODEL --until 1 --samples 1e9 --vary p=0:1", 2, "limit"),
        ("sweep MODEL --until 1 --samples 5 --vary p=1:0", 2, "low to high"),
        ("run nowhere", 2, "no Snakefile"),
        ("new ../outside", 2, "cannot name a paper"),
    ],
)
def test_an_error_is_one_message_and_the_right_status(capsys, arguments, status, message):
    assert main([SIRP if word == "MODEL" else word for word in arguments.split()]) == status
    said = capsys.readouterr()
    assert message in said.err and said.out == ""


def test_neither_init_nor_new_overwrites(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "config.yaml").write_text("mine", encoding="utf-8")
    assert main(["init", "."]) == 2
    assert [file.read_text(encoding="utf-8") for file in tmp_path.iterdir()] == ["mine"]
    assert main(["init", "fresh"]) == 0
    monkeypatch.chdir("fresh")
    assert [main(["new", name]) for name in ("mine", "mine", "sirp")] == [0, 2, 2]


def test_help_loads_no_scientific_library():
    done = run("-X", "importtime", "-m", "epirepro", "--help")
    assert "simulate" in done.stdout
    assert not [name for name in ("numpy", "sympy", "pydantic", "yaml") if name in done.stderr]
