"""The oldest release of each library that pyproject.toml allows is new enough."""

import io
import os
import subprocess
import sys

import pandas as pd
import pytest

from tests.helpers import ROOT, SIR


@pytest.mark.build
@pytest.mark.slow
def test_the_oldest_libraries_build_a_paper_and_read_sbml_and_xlsx(tmp_path):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}

    def output_of(*command):
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8"
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    output_of(sys.executable, "-m", "venv", "--without-pip", "env")
    install = (sys.executable, "-m", "uv", "pip", "install", "--python", "env")
    output_of(*install, "--resolution", "lowest-direct", "-r", ROOT / "pyproject.toml")
    output_of(*install, "--no-deps", ROOT)
    epirepro = tmp_path / "env/bin/epirepro"

    output_of(epirepro, "init", "review")
    output_of(epirepro, "run", "review", "--config", "papers=[sirv]")
    assert (tmp_path / "review/results/gate.passed").exists()

    imported = output_of(epirepro, "import", "review/results/sirv/sbml/models/sirv.xml")
    assert "flows:" in imported

    (tmp_path / "sir.yaml").write_text(SIR, encoding="utf-8")
    run = output_of(epirepro, "simulate", "sir.yaml", "--until", "50", "--set", "beta=0.625")
    pd.read_csv(io.StringIO(run)).to_excel(tmp_path / "run.xlsx", index=False)
    options = ("--time", "t", "--observe", "I=I", "--free", "beta", "--plot", "fit.pdf")
    assert "0.625" in output_of(epirepro, "fit", "sir.yaml", "run.xlsx", *options)
