import os
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from epirepro.model.load import load_model

ROOT = Path(__file__).parents[1]
SIR = """\
name: SIR
states: [S, I, R]
infected: [I]
parameters: {beta: 0.5, gamma: 0.2}
flows:
  - {from: S, to: I, rate: beta*S*I, infection: true}
  - {from: I, to: R, rate: gamma*I}
initial: {S: 0.99, I: 0.01, R: 0}
"""


def model(name, **changes):
    """A model of the test suite, such as 'seir', or of a paper, such as 'sirp/sir'."""
    paper, _, stem = name.rpartition("/")
    folder = ROOT / "data/papers" / paper / "models" if paper else ROOT / "tests/files/models"
    return load_model(folder / f"{stem}.yaml").with_values(changes)


def run(*command, cwd=None, **environment):
    return subprocess.run(
        [sys.executable, *map(str, command)],
        cwd=cwd,
        env={**os.environ, **environment},
        capture_output=True,
        encoding="utf-8",
        check=False,
    )


def same_outputs(one, other, paper="*"):
    """Assert that two builds have the same figures, tables and SBML; returns their number."""
    patterns = [f"{paper}/{files}" for files in ("figures/*", "tables/*", "sbml/**/*.xml")]
    patterns += ["claims.csv"] * (paper == "*")
    found = [
        {f.relative_to(p.root): f.read_bytes() for x in patterns for f in (p / "results").glob(x)}
        for p in (one, other)
    ]
    assert found[0].keys() == found[1].keys()
    assert [name for name, content in found[0].items() if found[1][name] != content] == []
    return len(found[0])


@dataclass
class Project:
    root: Path

    def __truediv__(self, name):
        return self.root / name

    def snakemake(self, *options, cores=4, **environment):
        return run("-m", "snakemake", *options, "--cores", cores, cwd=self.root, **environment)

    def pending(self, *options, **environment):
        """The jobs that a build would run, as `rule` or `rule:paper`."""
        done = self.snakemake("--dry-run", *options, **environment)
        assert done.returncode == 0, done.stdout + done.stderr
        text = done.stdout + done.stderr
        stats = text.partition("Job stats:")[2].partition("total")[0]
        papers = re.findall(r"Judging the claims of (\w+)", text)
        rules = set(re.findall(r"^(\w+) +\d+$", stats, re.MULTILINE))
        return rules | {f"judge_claims:{paper}" for paper in papers}

    def read(self, name):
        return (self.root / name).read_text(encoding="utf-8")

    def write(self, name, text):
        (self.root / name).parent.mkdir(parents=True, exist_ok=True)
        (self.root / name).write_text(text, encoding="utf-8")

    def edit(self, name, old, new):
        assert old in self.read(name), f"{name} no longer has {old!r}"
        self.write(name, self.read(name).replace(old, new, 1))

    def table(self, name):
        return pd.read_csv(self.root / "results" / name, encoding="utf-8")

    def add_paper(self, claims="  r0: {where: x, statement: y, holds: beta > 0}", figures=""):
        """A paper of one SIR run, named 'tiny'."""
        self.write("data/papers/tiny/models/sir.yaml", SIR)
        self.write("data/papers/tiny/claims.yaml", f"claims:\n{claims}\n")
        self.write(
            "data/papers/tiny/paper.yaml",
            "title: Tiny\ncitation: None\n"
            "scenarios:\n  base: {model: sir, source: Table 1, until: 100}\n"
            f"figures:\n  fig1: {{title: One run, runs: [base]}}\n{figures}",
        )
