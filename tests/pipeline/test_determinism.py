"""A second clean build, in surroundings as unlike the first as we can make them."""

import json
import os

import pytest

from tests.helpers import copy_of_checkout, same_outputs


@pytest.mark.parametrize("paper", ["sirp", pytest.param("*", marks=pytest.mark.slow)])
def test_two_clean_builds_give_the_same_bytes(built, tmp_path, paper):
    folder, home = tmp_path / "Área de Trabalho", tmp_path / "home"
    folder.mkdir()
    other = copy_of_checkout(folder)
    if paper != "*":
        other.edit("config.yaml", "papers:", f"papers: [{paper}]")
    other.write("matplotlibrc", "lines.linewidth: 9\nfont.size: 30\nsavefig.bbox: tight\n")
    kernel = home / "jupyter/kernels/python3"
    kernel.mkdir(parents=True)
    foreign = {"argv": ["false"], "display_name": "Foreign", "language": "python"}
    (kernel / "kernel.json").write_text(json.dumps(foreign), encoding="utf-8")
    done = other.snakemake(
        cores=16,
        LC_ALL="C",
        LANG="C",
        TZ="America/Fortaleza",
        DISPLAY="",
        HOME=os.devnull,  # not even root can write there
        MPLBACKEND="TkAgg",
        JUPYTER_PATH=str(home / "jupyter"),
    )
    assert done.returncode == 0, done.stderr
    assert same_outputs(built, other, paper) > 4 * 6
    assert json.loads(other.read("results/manifest.json"))["git"] is None
    assert not [
        n for n in other.root.glob("results/*/notebooks/*") if b'"stderr"' in n.read_bytes()
    ]
