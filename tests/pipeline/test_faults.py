"""Builds that break, and what is left afterwards. `make stress` runs the tests marked slow."""

import os
import random
import resource
import shutil
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import nbformat
import psutil
import pytest

from tests.helpers import ROOT, Project, copy_of_checkout, same_outputs

pytestmark = pytest.mark.build

BUILD = [sys.executable, "-m", "snakemake", "--cores", "4"]
GATE = "results/gate.passed"
SPARED = {"epirepro.pipeline.kernel_launcher", "epirepro.pipeline.preload_server"}


@pytest.fixture
def small(project):
    """The checkout, with only its quickest paper."""
    project.edit("config.yaml", "papers:", "papers: [sirv]")
    return project


def kill_after(project, seconds, kernels_too):
    """Whether the build was still running. A kernel that is spared must end by itself."""
    build = psutil.Popen(BUILD, cwd=project.root, stderr=subprocess.DEVNULL)
    with suppress(psutil.TimeoutExpired):
        assert build.wait(seconds) == 0
        return False
    build.suspend()
    processes = [build, *build.children(recursive=True)]
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            if kernels_too or not SPARED & set(process.cmdline()):
                process.kill()
    assert not psutil.wait_procs(processes, timeout=60)[1]
    return True


def unlock(project):
    assert project.snakemake("--unlock").returncode == 0


def assert_recovers(project, built, paper="*"):
    if (project / GATE).exists():  # only a whole build may have passed
        same_outputs(built, project, paper)
    unlock(project)
    done = project.snakemake()
    assert done.returncode == 0, done.stderr
    assert same_outputs(built, project, paper) > 20
    assert not list((project / "results").rglob("*.partial"))


def test_a_killed_build_recovers(built, small):
    draw = random.Random(0)
    for kernels_too in (True, False):
        kill_after(small, draw.uniform(3, 8), kernels_too)
        unlock(small)
    assert_recovers(small, built, "sirv")


def test_a_build_whose_writes_fail_recovers(built, small):
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000))

    done = subprocess.run(BUILD, capture_output=True, encoding="utf-8", preexec_fn=limit_files)
    assert done.returncode != 0 and "File too large" in done.stderr
    assert not (small / GATE).exists()
    assert_recovers(small, built, "sirv")


@pytest.mark.parametrize(
    ("source", "cause"),
    [("1 / 0", "ZeroDivisionError: division by zero"), ("raise SystemExit(0)", "early")],
)
def test_a_failing_notebook_is_named_with_its_error_and_kept(small, source, cause):
    notebook = nbformat.read(small / "notebooks/sirv.ipynb", 4)
    first = next(n for n, cell in enumerate(notebook.cells) if cell.cell_type == "code")
    notebook.cells.insert(first + 1, nbformat.v4.new_code_cell(source))
    nbformat.write(notebook, small / "notebooks/sirv.ipynb")
    done = small.snakemake("sirv")
    assert done.returncode != 0 and "notebooks/sirv.ipynb failed: cell " in done.stderr
    assert cause in done.stderr and "log: results/logs/sirv/sirv.log" in done.stderr
    assert source in small.read("results/logs/sirv/sirv.failed.ipynb")
    assert not (small / "results/sirv/notebooks/sirv.ipynb").exists()


def test_a_paper_or_a_figure_taken_out_of_the_config_leaves_the_report(rebuilt):
    rebuilt.write("config.yaml", "papers: [sirv]\nfigures: {skip: [sirv/fig2]}")
    assert rebuilt.snakemake().returncode == 0
    left = [path.as_posix() for path in (rebuilt / "results/report").rglob("*")]
    for name in ("report/index.html", "claims.csv", "manifest.json", "codecheck.yml"):
        left.append(rebuilt.read(f"results/{name}"))
    assert any("sirv/figures/fig1.png" in text for text in left)
    assert not any("paraiba" in text or "sirv/figures/fig2" in text for text in left)


def test_a_file_replaced_by_an_older_one_is_not_overlooked(rebuilt):
    names = ("data/papers/sirv/paper.yaml", "data/papers/sirs/claims.yaml", "notebooks/sirim.ipynb")
    for name in names:
        rebuilt.write(name, rebuilt.read(name) + "\n")
        os.utime(rebuilt / name, (1e9, 1e9))
    assert rebuilt.pending() >= {"run_sirv", "judge_claims:sirs", "run_sirim", "gate"}


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_the_whole_build_survives_kill_after_kill(built, project, seed):
    draw = random.Random(seed)
    for _ in range(12):
        if not kill_after(project, draw.uniform(1, 30), kernels_too=draw.random() < 0.5):
            break
        if (project / GATE).exists():
            same_outputs(built, project)
        unlock(project)
    assert_recovers(project, built)


@pytest.mark.slow
@pytest.mark.parametrize("free", [20_000, 3_000_000, 20_000_000, 40_000_000])
def test_the_whole_build_survives_a_full_disk(built, free):
    if not (disk := os.environ.get("EPIREPRO_SMALL_DISK")):
        pytest.skip("EPIREPRO_SMALL_DISK does not name a small file system that may be filled")
    assert shutil.disk_usage(disk).total < 2**30, "this would fill a real disk"
    with tempfile.TemporaryDirectory(dir=disk) as folder:
        project = copy_of_checkout(Path(folder))
        (project / "ballast").write_bytes(bytes(shutil.disk_usage(disk).free - free))
        done = project.snakemake()
        assert done.returncode != 0 and "No space left" in done.stderr
        assert not (project / GATE).exists()
        (project / "ballast").unlink()
        assert_recovers(project, built)


@pytest.mark.slow
@pytest.mark.parametrize("cores", [1, 16, 4, 4, 4, 4, 4, 4, 4, 4])
def test_ten_clean_builds_in_a_row(built, project, cores):
    done = project.snakemake(cores=cores)
    assert done.returncode == 0, done.stderr
    assert same_outputs(built, project) > 4 * 46


@pytest.mark.slow
def test_make_in_an_awkward_folder_with_its_own_environment(built, tmp_path):
    folder = tmp_path / "Área de Trabalho"
    folder.mkdir()
    copy_of_checkout(folder)
    for name in ("Makefile", "pyproject.toml", "requirements.lock", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, folder)
    shutil.copy(ROOT / ".gitignore", folder)
    (folder / "results").mkdir()
    shutil.copy(ROOT / "results/README.md", folder / "results")
    awkward = {"LANG": "C", "LC_ALL": "C", "HOME": os.devnull}
    command = ["make", f"PYTHON={Path(sys.executable).resolve()}"]
    done = subprocess.run(command, cwd=folder, env=os.environ | awkward, capture_output=True)
    assert done.returncode == 0, done.stderr.decode("utf-8", "replace")
    assert same_outputs(built, Project(folder)) > 4 * 46
