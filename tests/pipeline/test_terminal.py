"""What a user types to build, and what comes back."""

import random
import re
import subprocess
import sys

import pytest

from epirepro.base.config import Config, load_config
from epirepro.base.errors import InputError
from epirepro.base.progress import progress_bar
from epirepro.base.yaml_file import Document, read_yaml
from epirepro.cli.main import main
from epirepro.gate.advice import ALTERED, DAMAGED, DROPPED, NEW, figure_cause
from epirepro.gate.decision import summary
from epirepro.pipeline.settings import as_words, from_words
from epirepro.pipeline.steps import run_logged


@pytest.fixture
def tiny(project):
    project.add_paper()
    project.write("config.yaml", "figures: {dpi: 60}\n")
    return project


def test_a_new_paper_is_told_what_to_do_and_then_ends_with_its_verdicts(tiny, tmp_path):
    deep = tmp_path / ("long" * 30)
    deep.mkdir()
    done = tiny.snakemake("--config", "papers=tiny", TMPDIR=str(deep))
    advice = done.stderr.splitlines()[-1]
    assert done.returncode == 1 and "Look at the new files in results/tiny" in advice
    assert "results/diffs" not in done.stderr and "Traceback" not in done.stderr

    assert main(advice.partition("epirepro ")[2].split()) == 0
    for expected in (r"\[(\d)/\1\] Applying the gate", "Nothing to be done"):
        done = tiny.snakemake("--config", "papers=tiny")
        assert re.search(expected, done.stderr)
        assert done.stderr.endswith(tiny.read("results/gate.passed"))
        assert len(done.stderr.splitlines()) < 20


def test_a_users_own_rule_runs_and_shows_its_own_failure(tiny):
    rule = "\nrule mine:\n    output: 'mine.txt'\n    shell: 'echo my own words >&2; exit 1'\n"
    tiny.write("Snakefile", tiny.read("Snakefile") + rule)
    done = tiny.snakemake("mine")
    assert done.returncode == 1
    assert "my own words" in done.stderr and "Error in rule mine" in done.stderr


def test_snakemake_finds_no_lint_but_the_environment(project):
    """The rules run in the environment that holds the package, so they name no other."""
    done = project.snakemake("--lint")
    lints = set(re.findall(r"^ +\* (.*):$", done.stdout + done.stderr, re.MULTILINE))
    assert lints == {"Specify a conda environment or container for each rule."}


@pytest.fixture
def called(monkeypatch):
    """The folder and the arguments that `epirepro run` gives Snakemake."""
    calls = []

    def record(command, cwd, check):
        calls.append((cwd.resolve(), " ".join(command[4:])))
        return subprocess.CompletedProcess(command, 0)

    monkeypatch.setattr(subprocess, "run", record)
    return calls


@pytest.mark.parametrize(
    ("folder", "typed", "passed"),
    [
        (".", "", ""),
        (".", "sirv", "--config papers=sirv"),
        (".", "sirv sirp -n", "-n --config papers=sirv,sirp"),
        (".", "data/papers/sirv/", "--config papers=sirv"),
        (".", "sirv accept_baselines", "accept_baselines --config papers=sirv"),
        (".", "sirv --config language=pt -n", "--config papers=sirv language=pt -n"),
        (".", "sirv --config=seed=1", "--config papers=sirv seed=1"),
        (".", ". sirv", "sirv"),
        (".", "results/sirv/figures/fig1.png", "results/sirv/figures/fig1.png"),
        ("notebooks", "", ""),
        ("data/papers", "sirv", "--config papers=sirv"),
        ("data/papers/sirv", ".", "--config papers=sirv"),
    ],
)
def test_run_finds_the_project_and_the_papers(project, called, monkeypatch, folder, typed, passed):
    monkeypatch.chdir(folder)
    assert main(["run", *typed.split()]) == 0
    assert called == [(project.root.resolve(), passed)]


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("sirvv", "error: unknown paper or rule 'sirvv'; did you mean 'sirv'?"),
        ("sirv acept_baselines", "did you mean 'accept_baselines'?"),
        ("sirv --config papers=sirp", "not in both"),
        ("--configfile broken.yaml", "broken.yaml, line "),
        ("--configfile=absent.yaml", "absent.yaml: cannot be read"),
    ],
)
def test_run_refuses_a_mistake_before_snakemake_starts(project, called, capsys, typed, message):
    project.write("broken.yaml", "seed: [1\n")
    assert main(["run", *typed.split()]) == 2
    assert message in capsys.readouterr().err and not called


def test_an_error_in_a_configfile_names_that_file_and_its_line(project):
    project.write("mine.yaml", "seed: 1\nsolver:\n  rtoll: 1e-9\n")
    done = project.snakemake("--configfile", "mine.yaml", "--config", "language=pt")
    assert done.returncode != 0 and "error: mine.yaml, line 3: solver.rtoll" in done.stderr


@pytest.mark.parametrize(
    ("own", "other", "flags", "place"),
    [
        ("figures:\n  dpi: x", "figures: {skip: []}", {}, "config.yaml, line 2: figures.dpi"),
        ("figures: {dpi: 99}", "figures:\n  dpi: x", {}, "other.yaml, line 2: figures.dpi"),
        ("seed: 1", "seed: 2", {"seed": "x"}, "--config: seed"),
        ("seed: 1", "what_if:\n  a: {paper: sirv}", {}, "other.yaml, line 2: what_if.a.figure"),
    ],
)
def test_an_error_points_at_the_source_that_set_the_key(project, own, other, flags, place):
    project.write("config.yaml", own)
    project.write("other.yaml", other)
    file = read_yaml((project / "other.yaml").relative_to(project.root))
    with pytest.raises(InputError, match=f"^{place}"):
        load_config(file.data | flags, [file, Document("--config", flags)])


@pytest.mark.parametrize("papers", ["sirv,sirp", "sirv, sirp", ["sirv", "sirp"]])
def test_a_list_in_the_config_needs_no_brackets(papers):
    assert Config.model_validate({"papers": papers}).papers == ["sirv", "sirp"]


def test_settings_survive_the_command_line():
    draw = random.Random(0)
    leaves = ["", "1", "true", "null", "a=b", "é $x 'q' {y}", '"', "[1]", "NaN", 1, 1e-12, None]

    def value(depth):
        kind = draw.choice(["leaf", "list", "mapping"]) if depth else "leaf"
        if kind == "leaf":
            return draw.choice(leaves)
        items = [value(depth - 1) for _ in range(draw.randrange(12 // depth))]
        return items if kind == "list" else {f"reforço-{n}": item for n, item in enumerate(items)}

    for _ in range(200):
        settings = {"one": value(3), "other": value(1)}
        assert from_words(as_words(settings)) == settings


@pytest.mark.parametrize(
    ("cause", "said", "accepts"),
    [
        ("claim", "record it in data/papers/mine/claims.yaml", False),
        ("solver", "solver.rtol", False),
        ("orphan", "delete data/baselines/mine", False),
        (figure_cause(f"a.png {ALTERED}"), "the cause", False),
        (figure_cause("I moved in 3 of 9 rows"), "results/diffs/mine", True),
        (figure_cause(NEW), "new files in results/mine", True),
        (figure_cause(DROPPED), "removed the figure", True),
        (figure_cause(f"a.png {DAMAGED}"), "Restore data/baselines/mine", True),
    ],
)
def test_the_advice_fits_the_cause(cause, said, accepts):
    failure = {"paper": "mine", "cause": cause, "text": "the cause"}
    text = summary({"papers": {}, "runs": "", "notices": [], "failures": [failure]})
    assert said in text.splitlines()[-1] and ("accept_baselines" in text) == accepts


@pytest.mark.parametrize(
    ("flags", "limit"), [((), "None"), (("--max-jobs-per-timespan", "7/1s"), "7")]
)
def test_only_snakemakes_default_rate_limit_is_lifted(tiny, flags, limit):
    handler = """
onsuccess:
    print("limit:", getattr(workflow.scheduler.job_rate_limiter, "max_jobs", None))
"""
    tiny.write("Snakefile", tiny.read("Snakefile") + handler)
    done = tiny.snakemake("results/code/verify.json", *flags)
    assert f"limit: {limit}\n" in done.stdout, done.stderr


def test_a_rule_shows_its_messages_and_no_progress_bar(tmp_path, capsys):
    def step():
        list(progress_bar(range(3), "Equilibria", leave=False))
        print("a warning", file=sys.stderr)

    assert run_logged(step, log := tmp_path / "step.log") == 0
    assert capsys.readouterr().err == log.read_text(encoding="utf-8") == "a warning\n"
    step()
    assert "Equilibria" in capsys.readouterr().err
