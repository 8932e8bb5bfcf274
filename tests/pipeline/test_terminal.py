"""What a build shows in the terminal."""

import re
import sys

from epirepro.base.progress import progress_bar
from epirepro.cli.main import main
from epirepro.pipeline.steps import run_logged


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


def test_a_rule_shows_its_messages_and_no_progress_bar(tmp_path, capsys):
    def step():
        list(progress_bar(range(3), "Equilibria", leave=False))
        print("a warning", file=sys.stderr)

    assert run_logged(step, log := tmp_path / "step.log") == 0
    assert capsys.readouterr().err == log.read_text(encoding="utf-8") == "a warning\n"
    step()
    assert "Equilibria" in capsys.readouterr().err
