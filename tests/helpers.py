import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import settings

from epirepro.model.load import load_model

ROOT = Path(__file__).parents[1]
MAY_BUILD = "_EPIREPRO_TEST_MAY_BUILD"  # a variable that conftest.py sets before each test
USUAL_EXAMPLES = 100  # of a property, in Hypothesis's usual profile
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


def examples(count, **options):
    """Hypothesis's settings for a property with `count` examples, or more under `make stress`."""
    widening = settings.default.max_examples // USUAL_EXAMPLES
    return settings(max_examples=count * widening, **options)


def run(*command, cwd=None, **environment):
    """Run Python with these arguments."""
    if command[:2] == ("-m", "snakemake") and os.environ.get(MAY_BUILD) == "0":
        pytest.fail("this test runs Snakemake, so mark it with @pytest.mark.build")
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

    def outputs(project):
        files = (file for pattern in patterns for file in (project / "results").glob(pattern))
        return {file.relative_to(project.root): file.read_bytes() for file in files}

    first = outputs(one)
    second = outputs(other)
    assert first.keys() == second.keys()
    assert [name for name, content in first.items() if second[name] != content] == []
    return len(first)


def copy_of_checkout(target, *more, source=ROOT):
    """A project in the folder `target`, with the checkout's papers and `more` of its folders."""
    for name in ("Snakefile", "config.yaml"):
        shutil.copy2(source / name, target / name)
    left_out = shutil.ignore_patterns("locks", "__pycache__")
    for name in ("workflow", "notebooks", "data", "profiles", *more):
        shutil.copytree(source / name, target / name, ignore=left_out)
    return Project(target)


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
