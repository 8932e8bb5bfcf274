"""A job in a copy of the preloading server behaves as it would in a process of its own."""

import json
import os
import signal
import subprocess
import sys
from contextlib import contextmanager
from types import SimpleNamespace

import nbformat
import psutil
import pytest

from epirepro.pipeline.preload import ADDRESS, start_server
from tests.helpers import run

pytestmark = [
    pytest.mark.lengthy,  # each server loads all the libraries
    pytest.mark.skipif(sys.platform != "linux", reason="only Linux preloads"),
]

BUILD = f"""\
import os, sys, types
from epirepro.pipeline.preload import start_server

start_server(types.SimpleNamespace(local_exec=True))
print(os.environ["{ADDRESS}"], flush=True)
sys.stdin.read()
"""
JOB = """\
import json, os, sys, time
from epirepro.pipeline.preload import hand_over

hand_over("job")
facts = {"preloaded": "sympy" in sys.modules, "pid": os.getpid(), "word": os.environ.get("WORD")}
import numpy

facts |= {"random": numpy.random.random(), "marked": hasattr(numpy, "mark")}
numpy.mark = True
print(json.dumps(facts), flush=True)
exec(sys.argv[1])
"""


@contextmanager
def build_in(folder, **environment):
    (folder / "job.py").write_text(JOB, encoding="utf-8")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "encoding": "utf-8"}
    command, env = [sys.executable, "-c", BUILD], os.environ | environment
    with psutil.Popen(command, cwd=folder, env=env, **pipes) as build:
        variables = {ADDRESS: build.stdout.readline().strip()}
        yield SimpleNamespace(process=build, folder=folder, variables=variables)


@pytest.fixture(scope="module")
def build(tmp_path_factory):
    with build_in(tmp_path_factory.mktemp("build")) as started:
        yield started


def job(build, code="", folder=None, **environment):
    done = run("-m", "job", code, cwd=folder or build.folder, **build.variables, **environment)
    return json.loads(done.stdout), done


def waiting_job(build):
    command = psutil.Popen(
        [sys.executable, "-m", "job", "time.sleep(600)"],
        cwd=build.folder,
        env=os.environ | build.variables,
        stdout=subprocess.PIPE,
    )
    with command.stdout:
        facts = json.loads(command.stdout.readline())
    assert facts["preloaded"]
    return command, psutil.Process(facts["pid"])


def test_each_job_has_its_own_environment_state_and_random_numbers(build):
    first, second = job(build, WORD="reforço")[0], job(build)[0]
    assert first["preloaded"] and second["preloaded"]
    assert (first["word"], second["word"]) == ("reforço", None)
    assert not second["marked"] and first["random"] != second["random"]


@pytest.mark.parametrize(
    ("code", "status", "message"),
    [
        ("", 0, ""),
        ("sys.exit(2)", 2, ""),
        ("1 / 0", 1, "ZeroDivisionError"),
        ("os.kill(os.getpid(), 9)", 128 + 9, ""),
        ("import atexit; atexit.register(sys.stderr.write, 'tidied')", 0, "tidied"),
        ("import signal; signal.raise_signal(2)", 128 + 2, "KeyboardInterrupt"),
    ],
)
def test_the_command_ends_as_its_job_does(build, code, status, message):
    if "raise_signal" in code and signal.getsignal(signal.SIGINT) is signal.SIG_IGN:
        pytest.skip("the tests run in the background, where Ctrl-C is ignored")
    facts, done = job(build, code)
    assert facts["preloaded"] and done.returncode == status and message in done.stderr


def test_a_job_ends_when_its_command_is_killed(build):
    command, copy = waiting_job(build)
    command.kill()
    assert not psutil.wait_procs([command, copy], timeout=60)[1]


def test_nothing_outlives_a_killed_build_and_later_jobs_run_by_themselves(tmp_path):
    with build_in(tmp_path) as build:
        command, copy = waiting_job(build)
        family = build.process.children(recursive=True)
        build.process.kill()
        assert command.wait(60) != 0 and copy in family
        assert not psutil.wait_procs(family, timeout=60)[1]
    assert not job(build)[0]["preloaded"]


def test_a_job_that_would_find_other_libraries_runs_by_itself(build, tmp_path):
    (tmp_path / "job.py").write_text(JOB, encoding="utf-8")
    assert not job(build, folder=tmp_path)[0]["preloaded"]
    assert not job(build, PYTHONPATH=str(tmp_path))[0]["preloaded"]


def test_a_server_with_a_temporary_font_cache_takes_no_job(tmp_path):
    with build_in(tmp_path, MPLCONFIGDIR=str(tmp_path / "job.py" / "no folder")) as build:
        assert not job(build)[0]["preloaded"]


def test_a_warning_on_loading_is_not_lost(tmp_path):
    (tmp_path / "matplotlibrc").write_text("bad.key: 1\n", encoding="utf-8")
    with build_in(tmp_path) as build:
        assert "Bad key" in job(build, "import matplotlib")[1].stderr


@pytest.mark.parametrize("prefix", ["umask 057;", "ulimit -n 99;", "nice"])
def test_a_job_with_other_rights_runs_by_itself(build, prefix):
    command = ["sh", "-c", f'{prefix} "$0" -m job pass', sys.executable]
    printed = subprocess.check_output(command, cwd=build.folder, env=os.environ | build.variables)
    assert not json.loads(printed)["preloaded"]


def test_a_server_with_threads_takes_no_job(tmp_path):
    thread = "import threading as t\nt.Thread(target=t.Event().wait, daemon=True).start()\n"
    (tmp_path / "libsbml.py").write_text(thread, encoding="utf-8")
    with build_in(tmp_path) as build:
        assert not job(build)[0]["preloaded"]


@pytest.mark.parametrize(("platform", "local"), [("darwin", True), ("linux", False)])
def test_no_server_starts_on_macos_or_for_a_cluster(monkeypatch, platform, local):
    monkeypatch.setattr(sys, "platform", platform)
    monkeypatch.setenv(ADDRESS, "of an outer build")
    start_server(SimpleNamespace(local_exec=local))
    assert ADDRESS not in os.environ


def test_a_paper_has_the_same_bytes_with_and_without_the_server(built, project):
    notebook = nbformat.read(project / "notebooks/sirv.ipynb", 4)
    note = "import sys; open('kernel.txt', 'w').write(sys.orig_argv[2])"
    # If this child outlived its kernel, it would hold the build's output open and then write to it.
    child = "import subprocess; subprocess.Popen(['sh', '-c', 'sleep 60; echo late; touch late'])"
    notebook.cells += map(nbformat.v4.new_code_cell, (note, child))
    nbformat.write(notebook, project / "notebooks/sirv.ipynb")
    for switch, started_as in (("0", "kernel_launcher"), ("1", "preload_server")):
        done = project.snakemake("sirv", "--forcerun", "run_sirv", EPIREPRO_PRELOAD=switch)
        assert done.returncode == 0 and not done.stdout, done.stderr
        assert not (project / "late").exists()
        assert project.read("kernel.txt") == f"epirepro.pipeline.{started_as}"
        for file in (built / "results/sirv/figures").iterdir():
            assert (project / file.relative_to(built.root)).read_bytes() == file.read_bytes()
