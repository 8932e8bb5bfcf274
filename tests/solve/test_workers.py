"""Worker processes, as a user's own script meets them."""

import numpy as np
import pandas as pd
import pytest

from tests.helpers import run

SCRIPT = """\
import os
import psutil
import epirepro

print("the script runs", flush=True)
os.register_at_fork(after_in_child=lambda: print("a copy of the script lives on", flush=True))
model = epirepro.load_model("decay.yaml")
for cores in (1, 2):
    table = epirepro.sweep(model, {"beta": (0.1, 1)}, 200, 20, engine="scipy", cores=cores)
    table.to_csv(f"{cores}.csv", index=False)
    print(len(psutil.Process().children()) >= 2)
"""
DECAY = """\
name: Decay
states: [A]
parameters: {beta: 1}
flows: [{from: A, rate: beta*A}]
initial: {A: 1}
"""


@pytest.mark.lengthy
def test_a_script_with_no_main_guard_runs_once_and_is_never_forked(tmp_path):
    (tmp_path / "decay.yaml").write_text(DECAY, encoding="utf-8")
    (tmp_path / "script.py").write_text(SCRIPT, encoding="utf-8")
    done = run("script.py", cwd=tmp_path)
    assert done.returncode == 0 and "Warning" not in done.stderr, done.stderr
    assert done.stdout.splitlines() == ["the script runs", "False", "True"]
    assert (tmp_path / "1.csv").read_bytes() == (tmp_path / "2.csv").read_bytes()
    table = pd.read_csv(tmp_path / "2.csv")
    np.testing.assert_allclose(table["A_final"], np.exp(-20 * table["beta"]), rtol=1e-8)
