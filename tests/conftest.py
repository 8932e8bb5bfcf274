import fcntl
import os
import shutil

import pytest

os.environ.setdefault(
    "OPENBLAS_NUM_THREADS", "1"
)  # before NumPy loads; the workers share the cores

from epirepro.model.load import load_model
from tests.helpers import ROOT, Project


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """The checkout, with its default build brought up to date."""
    project = Project(ROOT)
    with (tmp_path_factory.getbasetemp().parent / "epirepro-build.lock").open("wb") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # test workers share the one build
        done = project.snakemake()
    assert done.returncode == 0, done.stderr
    return project


def copy_of_checkout(target, *more):
    for name in ("Snakefile", "config.yaml"):
        shutil.copy2(ROOT / name, target / name)
    for name in ("workflow", "notebooks", "data", "profiles", *more):
        shutil.copytree(ROOT / name, target / name, ignore=shutil.ignore_patterns("locks"))
    return Project(target)


@pytest.fixture
def project(tmp_path, monkeypatch):
    """An unbuilt copy of the checkout, as the working directory."""
    monkeypatch.chdir(tmp_path)
    return copy_of_checkout(tmp_path)


@pytest.fixture
def rebuilt(built, tmp_path, monkeypatch):
    """A copy of the checkout with its finished build, as the working directory."""
    monkeypatch.chdir(tmp_path)
    return copy_of_checkout(tmp_path, "results", ".snakemake")


@pytest.fixture
def model_from(tmp_path):
    def load(text):
        (tmp_path / "model.yaml").write_text(text, encoding="utf-8")
        return load_model(tmp_path / "model.yaml")

    return load


@pytest.fixture
def public_data():
    if not os.environ.get("EPIREPRO_TEST_DATA"):
        pytest.skip("EPIREPRO_TEST_DATA does not name a folder of the public outbreak data")
    return ROOT / os.environ["EPIREPRO_TEST_DATA"]
