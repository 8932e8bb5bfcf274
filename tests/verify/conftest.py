import shutil

import pytest
import yaml

from epirepro.base.config import Config
from epirepro.papers.paper import load_paper
from epirepro.verify.judge import Judge
from tests.helpers import ROOT


@pytest.fixture
def judge(tmp_path, monkeypatch):
    """A paper of tests/files/papers, perhaps with other claims and further scenarios."""
    monkeypatch.chdir(tmp_path)

    def load(paper, claims=None, **scenarios):
        source = ROOT / "tests/files/papers" / paper
        folder = shutil.copytree(source, tmp_path / "data/papers" / paper, dirs_exist_ok=True)
        spec = yaml.safe_load((folder / "paper.yaml").read_text(encoding="utf-8"))
        spec["scenarios"] |= {n: {"like": "base", "source": "x", **s} for n, s in scenarios.items()}
        (folder / "paper.yaml").write_text(yaml.dump(spec, sort_keys=False), encoding="utf-8")
        if claims:
            entries = {
                name: {"where": "x", "statement": "y"} | ({"holds": c} if isinstance(c, str) else c)
                for name, c in claims.items()
            }
            (folder / "claims.yaml").write_text(yaml.dump({"claims": entries}), encoding="utf-8")
        return Judge(load_paper(paper), Config())

    return load
