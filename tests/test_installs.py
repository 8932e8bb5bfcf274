"""The package, installed outside the checkout, carries a workflow that runs."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig

import pytest

from epirepro.cli.projects import WORKFLOW
from helpers import ROOT, Project, run


def succeed(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, encoding="utf-8", **options)
    assert done.returncode == 0, done.stdout + done.stderr


def install(source, folder):
    """A new environment with only epirepro of its own; the libraries are borrowed from this one."""
    succeed(sys.executable, "-m", "venv", "--without-pip", folder / "env")
    done = run("-m", "uv", "pip", "install", "--no-deps", "--python", folder / "env", source)
    assert done.returncode == 0, done.stderr
    (packages,) = (folder / "env").glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"), encoding="utf-8")
    assert (packages / "epirepro/bundle/Snakefile").exists()
    return {**os.environ, "PATH": f"{folder / 'env/bin'}{os.pathsep}{os.environ['PATH']}"}


@pytest.fixture
def source(tmp_path):
    ignored = shutil.ignore_patterns("__pycache__")
    for name in {*WORKFLOW, "workflow/epirepro", "pyproject.toml", "README.md", "LICENSE"}:
        (tmp_path / "source" / name).parent.mkdir(parents=True, exist_ok=True)
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, tmp_path / "source" / name, ignore=ignored)
        else:
            shutil.copy(ROOT / name, tmp_path / "source" / name)
    return tmp_path / "source"


def assert_whole_workflow(project):
    for part in WORKFLOW:
        for file in (file for file in (ROOT / part).rglob("*") if file.is_file()):
            assert (project / file.relative_to(ROOT)).read_bytes() == file.read_bytes()


def test_from_a_wheel_the_tutorial_runs_as_written(source, tmp_path):
    assert run("-m", "uv", "build", "--wheel", source).returncode == 0
    environment = install(next((source / "dist").glob("*.whl")), tmp_path)
    shutil.rmtree(source)
    page, script = (ROOT / "docs/adding-a-paper.md").read_text(encoding="utf-8"), ["set -e"]
    for file, language, text in re.findall(
        r"(?:^`(\S+)`\n\n)?```(\w+)\n(.*?)```", page, re.S | re.M
    ):
        script.append(text if language == "sh" else f"cat > {file} <<'END'\n{text}END")
    succeed("bash", "-c", "\n".join(script), cwd=tmp_path, env=environment)
    review = Project(tmp_path / "review")
    assert_whole_workflow(review)
    assert review.table("claims.csv")["verdict"].tolist() == [
        "reproduced",
        "contradicted",
        "reproduced",
        "reproduced",
    ]
    assert "The formula gives 4.15" in review.read("results/report/seir/index.html")


def test_from_a_git_url_a_paper_builds_and_passes_the_gate(source, tmp_path):
    author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for command in (["init"], ["add", "."], [*author, "commit", "--message", "Everything"]):
        succeed("git", *command, cwd=source)
    environment = install(f"git+{source.as_uri()}", tmp_path)
    succeed("epirepro", "init", "copy", cwd=tmp_path, env=environment)
    succeed("epirepro", "run", "copy", "--config", "papers=[sirv]", cwd=tmp_path, env=environment)
    assert_whole_workflow(Project(tmp_path / "copy"))
    assert (tmp_path / "copy/results/gate.passed").exists()
