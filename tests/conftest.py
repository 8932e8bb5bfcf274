import fcntl
import os

import pytest
from hypothesis import HealthCheck, settings

# Before NumPy loads, since the workers share the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from epirepro.model.load import load_model
from tests.helpers import MAY_BUILD, ROOT, USUAL_EXAMPLES, Project, copy_of_checkout

BUILD_FOLDERS = ("results", ".snakemake")
STRESS_FACTOR = 20

# No example is timed, and each run tries the same ones.
settings.register_profile(
    "usual",
    max_examples=USUAL_EXAMPLES,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.register_profile(
    "stress", settings.get_profile("usual"), max_examples=STRESS_FACTOR * USUAL_EXAMPLES
)
settings.load_profile("usual")


def pytest_itemcollected(item):
    """Mark the tests that plainly build. One that does so through a function marks itself."""
    names_in_body = set(item.function.__code__.co_names)
    if "built" in item.fixturenames or names_in_body & {"snakemake", "pending"}:
        item.add_marker(pytest.mark.build)


@pytest.hookimpl(tryfirst=True)  # before the test's fixtures, which may build
def pytest_runtest_setup(item):
    os.environ[MAY_BUILD] = "1" if item.get_closest_marker("build") else "0"


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """A copy of the checkout with its default build, which all tests share and none may change.

    It starts from the checkout's own build, if there is one, and Snakemake brings that up to date.
    """
    folder = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:
        folder = folder.parent  # of this run, around each worker's own
    project = Project(folder / "built")
    with (folder / "built.lock").open("wb") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not project.root.exists():
            project.root.mkdir()
            earlier_build = [name for name in BUILD_FOLDERS if (ROOT / name).exists()]
            copy_of_checkout(project.root, *earlier_build)
        done = project.snakemake()
    assert done.returncode == 0, done.stderr
    return project


@pytest.fixture
def project(tmp_path, monkeypatch):
    """An unbuilt copy of the checkout, as the working directory."""
    monkeypatch.chdir(tmp_path)
    return copy_of_checkout(tmp_path)


@pytest.fixture
def rebuilt(built, tmp_path, monkeypatch):
    """A test's own copy of the finished build, as the working directory."""
    monkeypatch.chdir(tmp_path)
    return copy_of_checkout(tmp_path, *BUILD_FOLDERS, source=built.root)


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
