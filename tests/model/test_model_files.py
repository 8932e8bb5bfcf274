import codecs
import random

import pytest

from epirepro import InputError, analyse, load_model, simulate
from epirepro.model.formulas.expressions import parse
from tests.helpers import SIR

BOMB = "a: &a [x, x, x, x, x, x, x, x, x]\n" + "".join(
    f"{new}: &{new} [{', '.join([f'*{old}'] * 9)}]\n"
    for old, new in zip("abcdefgh", "bcdefghi", strict=True)
)
DOUBLING = "derived:\n  d0: S + I\n" + "".join(
    f"  d{n + 1}: sin(d{n}) + cos(d{n})\n" for n in range(40)
)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "gamma*I",
            "gama*I",
            r"line 7: flows\[2\].rate: unknown name 'gama'; did you mean 'gamma'",
        ),
        ("to: R", "to: r", r"line 7: flows\[2\].to: unknown state 'r'; did you mean 'R'"),
        ("flows:", "flow:", "line 5: flow: unknown key 'flow'; did you mean 'flows'"),
        ("gamma: 0.2", "gamma: 0.2, beta: 1", "line 4: parameters.beta: duplicate key"),
        ("flows:", "derived: {a: b, b: a}\nflows:", "line 5: derived.a: uses 'b'.*circular"),
        ("S: 0.99, I: 0.01", "S: 1 - I, I: 1 - S", "circular definition"),
        ("I: 0.01", "I: -0.01", "line 8: initial.I: I starts at -0.01"),
        (", R: 0}", "}", "'R' has no start"),
        ("gamma: 0.2", "gamma: 0,013", "line 4: parameters.gamma: .*write 0.013"),
        ("gamma: 0.2", "gamma: '1,234'", "could be 1.234 or 1234"),
        ("gamma: 0.2", "gamma: .nan", "parameters.gamma"),
        ("gamma: 0.2", "gamma: 1/0", "not a finite"),
        ("gamma: 0.2", "S: 0.2", "already declared"),
        ("gamma*I", "gamma*I/R", "not finite at the initial state"),
        ("gamma*I", "'0,5*I'", "use a point"),
        ("gamma*I", "'max(0,5*I, 1)'", "use a point"),
        ("gamma*I", "2 I", "write every product"),
        ("gamma*I", "9**9**9", "limit"),
        ("gamma*I", "((9^99)^99)^99", "not a finite|limit"),
        ("gamma*I", "((1 + I)^99 + 1)^99", "limit"),
        ("gamma*I", "1e999999999", "not a finite"),
        ("gamma*I", "(" * 500 + "I" + ")" * 500, "cannot read|limit"),
        ("gamma*I", "+".join(["I"] * 9000), "limit"),
        ("flows:", DOUBLING + "flows:", "limit"),
        ("flows:", BOMB + "flows:", "limit of 100,000"),
        ("[I]", "[" * 50 + "]" * 50, "nested deeper"),
        ("name: SIR", "name: " + "x" * 1_000_000, "larger than the limit"),
        ("name: SIR", "name: &a [*a]", "anchor"),
        (
            "[S, I, R]\ninfected: [I]",
            "&all [S, I, R]\ninfected:\n- I\n- *all",
            r"line 5: infected\[2\]",
        ),
        ("  - {from: I", "\t- {from: I", "not tabs"),
        (SIR, "", "name: this is required"),
        (SIR, "just words", "expected keys and values"),
    ],
    ids=lambda value: value[:25],
)
def test_a_wrong_file_is_refused_with_its_place(model_from, old, new, message):
    with pytest.raises(InputError, match=message) as refusal:
        model_from(SIR.replace(old, new))
    assert "model.yaml" in str(refusal.value)


@pytest.mark.parametrize(
    "rate",
    [
        """'__import__("pathlib").Path("ran").touch()'""",
        "I.__class__",
        "'[I for I in (1,)]'",
        "eval(I)",
        "!!python/object/apply:os.mkdir [ran]",
    ],
)
def test_a_model_file_cannot_run_code(model_from, tmp_path, monkeypatch, rate):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError):
        model_from(SIR.replace("gamma*I", rate))
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    "name", ["pi", "lambda", "E", "N", "β", "no", "on", "exp", "u0", "c0", "e"]
)
def test_a_declared_name_is_the_users_own(model_from, name):
    renamed = model_from(SIR.replace("beta", name))
    assert analyse(renamed).reproduction_number == pytest.approx(2.5)
    assert simulate(renamed, 50).equals(simulate(model_from(SIR), 50))


def test_an_alias_means_the_latest_anchor_of_its_name(model_from):
    text = SIR.replace("{beta: 0.5, gamma: 0.2}", "{a: &x 1, beta: &x 0.5, gamma: *x}")
    assert model_from(text).values["gamma"] == 0.5


@pytest.mark.parametrize("text", ["2e-1", "0,2", "1/5", "'0.2'", ".2", "2*10^-1"])
def test_numbers_as_people_type_them(model_from, text):
    block = SIR.replace("{beta: 0.5, gamma: 0.2}", f"\n  beta: 0.5\n  gamma: {text}")
    assert model_from(block).values["gamma"] == 0.2


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"])
def test_a_file_saved_on_windows(tmp_path, encoding):
    text = SIR.replace("name: SIR", "name: Vacinação – São João").replace("\n", "\r\n")
    (tmp_path / "m.yaml").write_bytes(codecs.encode(text, encoding))
    assert load_model(tmp_path / "m.yaml").name == "Vacinação – São João"


def test_random_text_is_parsed_or_refused_and_never_crashes(model_from):
    names, chooser, parsed = model_from(SIR).system.names, random.Random(0), 0
    pieces = [
        *"SI+-*/^(),.0129e_[]<=! ",
        "beta",
        "exp(",
        "min(",
        "log(",
        "sqrt(",
        "1e308",
        "j",
        "²",
        "t",
    ]
    for _ in range(4000):
        try:
            parse("".join(chooser.choices(pieces, k=chooser.randint(1, 7))), names)
            parsed += 1
        except InputError:
            continue
    assert parsed > 100
