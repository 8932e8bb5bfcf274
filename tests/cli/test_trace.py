import io
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from PIL import Image

from epirepro.base import limits
from epirepro.cli import trace
from epirepro.cli.main import main
from epirepro.tracing.printed import Axis, Box, Panel, PrintedCurve, PrintedFigure
from tests.tracing.pages import plot, text, write_pdf

GALLERY = Path(__file__).parents[1] / "files/printed/gallery.pdf"
PAGE = plot(100, 100, 5) + text("Figure 3: Cases.", 100, 240)
LOCK = f"/Encrypt << /Filter /Standard /V 1 /R 2 /P -4 /O <{'1' * 64}> /U <{'2' * 64}> >>"


@pytest.fixture
def paper(tmp_path):
    return write_pdf(tmp_path / "paper.pdf", PAGE, text("Figure 4: A diagram.", 100, 240))


def test_curves_go_to_standard_output_and_the_unread_to_standard_error(paper, capsys):
    check = paper.with_name("check.png")
    assert main(["trace", str(paper), "--plot", str(check), "--y", "-1:1"]) == 0
    out, err = capsys.readouterr()
    table = pd.read_csv(io.StringIO(out))
    assert list(table) == ["figure", "panel", "curve", "x", "y"]
    assert table.iloc[:, :3].drop_duplicates().to_numpy().tolist() == [[3, 1, "curve1"]]
    corners = np.linspace(0, 1, 21)
    np.testing.assert_allclose(table.y, np.interp(table.x, 8 * corners, 5 * corners**2), atol=1e-3)
    assert "Figure 4 (page 2): no plot was seen" in err
    assert (np.asarray(Image.open(check)) == (0, 0, 255)).all(axis=2).any()  # the print is faded


def test_nothing_read_is_a_failure(paper, capsys):
    assert main(["trace", str(paper), "--figure", "4"]) == 1
    out, err = capsys.readouterr()
    assert not out
    assert "no curve was read" in err


def test_legends_stay_text_and_curves_stay_apart(monkeypatch, capsys):
    box, curve = Box(0, 0, 1, 1), PrintedCurve(np.array([[1.0], [-2.0]]), "=1+1")
    figure = PrintedFigure("1", "", 0, box, [Panel(box, Axis(0, 1), Axis(0, 1), [curve, curve])])
    monkeypatch.setattr(trace, "read_figures", lambda *_: [figure])
    main(["trace", "any.pdf"])
    assert capsys.readouterr().out.splitlines()[1:] == ["1,1,'=1+1,1,-2", "1,1,'=1+1 (2),1,-2"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--figure 9", "no figure 9"),
        ("--x 60", "A:B"),
        ("--y 1:1", "must differ"),
        ("--y a:1", "--y: 'a' is not a number"),
        ("--plot check.txt", "must end in"),
        ("--plot paper.pdf", "overwrite"),
        ("--into sirp --figure 3", "leave out --figure"),
    ],
)
def test_bad_options(paper, monkeypatch, capsys, arguments, message):
    monkeypatch.chdir(paper.parent)
    assert main(["trace", paper.name, *arguments.split()]) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda path: None, "cannot be read"),
        (lambda path: path.touch(), "empty"),
        (lambda path: path.write_bytes(b"<!DOCTYPE html><html>"), "web page"),
        (lambda path: path.write_bytes(b"x,y"), "not a PDF"),
        (lambda path: path.write_bytes(GALLERY.read_bytes()[:3000]), "damaged"),
        (lambda path: path.write_bytes(b"\x89PNG and no more"), "damaged"),
        (lambda path: write_pdf(path, PAGE, trailer=LOCK), "locked"),
        (lambda path: write_pdf(path, *[""] * 1001), "1,001 pages"),
        (lambda path: write_pdf(path, " " * 50_000_001), "unpacks to more"),
        (lambda path: Image.new("1", (8000, 8000)).save(path, "PNG"), "40,000,000 pixels"),
    ],
)
def test_bad_files(tmp_path, capsys, make, message):
    make(path := tmp_path / "bad.pdf")
    assert main(["trace", str(path)]) == 2
    err = capsys.readouterr().err
    assert err.startswith(f"error: {path}: ")
    assert message in err.removeprefix(f"error: {path}")


@pytest.mark.filterwarnings("default")
def test_a_page_of_too_many_objects_is_named(paper, monkeypatch, capsys):
    monkeypatch.setattr(limits, "PAGE_OBJECTS", 5)
    assert main(["trace", str(paper)]) == 1
    assert "page 1: not read, since it has more objects than" in capsys.readouterr().err


def test_a_vector_paper_needs_no_heavy_library(paper):
    command = [sys.executable, "-X", "importtime", "-m", "epirepro", "trace", paper]
    log = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stderr
    loaded = {line.split("|")[-1].strip() for line in log.splitlines()}
    assert "pypdfium2" in loaded
    assert not loaded & {"pandas", "scipy", "sympy", "matplotlib", "rapidocr"}


def test_unused_ends_and_unread_signs_are_named(monkeypatch, capsys):
    box, curve = Box(0, 0, 1, 1), PrintedCurve(np.array([[1.0], [2.0]]), "\ufffd = 5")
    figure = PrintedFigure("1", "", 0, box, [Panel(box, Axis(0, 1), Axis(0, 1), [curve])])
    monkeypatch.setattr(trace, "read_figures", lambda *_: [figure])
    main(["trace", "any.pdf", "--x", "0:1", "--y", "0:9"])
    err = capsys.readouterr().err
    assert "--y was not used" in err
    assert "--x" not in err
    assert "a sign that could not be read" in err
