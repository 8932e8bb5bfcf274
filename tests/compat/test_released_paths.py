"""Whatever a released project imports or runs is still there."""

import re
from pkgutil import resolve_name

import pytest

import epirepro
from tests.helpers import run
from tests.releases import RELEASES, unpack_release

PUBLIC = ("Article", "InputError", "SolveError", "analyse", "fit", "load_model", "show")
PUBLIC += ("simulate", "sweep")
# The files of a release that its projects hold, or that its users copy from.
COPIED = ("Snakefile", "workflow/rules/*.smk", "notebooks/*.ipynb", "README.md", "docs/*.md")


@pytest.fixture(scope="module", params=RELEASES)
def released_text(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("release") / "files"
    unpack_release(request.param, folder)
    files = (file for pattern in COPIED for file in folder.glob(pattern))
    return "\n".join(file.read_text(encoding="utf-8") for file in files)


def test_every_name_that_a_release_imports_is_there(released_text):
    imports = set(re.findall(r"from (epirepro[\w.]*) import ([\w, ]+)", released_text))
    assert len(imports) >= 5
    for module, names in imports:
        for name in names.split(","):
            assert resolve_name(f"{module}:{name.strip()}")


def test_the_plan_has_all_that_a_releases_rules_ask_of_it(released_text, project):
    module, function = re.search(r"from (\S+) import .*(\w{4}_plan)", released_text).groups()
    plan = resolve_name(f"{module}:{function}")({})
    for owner, name in ((plan, "plan"), (plan.notebooks[0], "job")):
        attributes = set(re.findall(rf"(?<![\w/`]){name}\.(\w+)", released_text))
        assert len(attributes) > 5
        assert {attribute for attribute in attributes if not hasattr(owner, attribute)} == set()


def test_the_rules_of_the_first_release_can_run_a_step(tmp_path):
    arguments = ("fingerprint", '{"stage": "report"}', "step.log")
    done = run("-m", "epirepro.cli.steps", *arguments, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "results/code/report.json").exists()


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_stays_public(name):
    assert name in epirepro.__all__ and callable(getattr(epirepro, name))


def test_the_installed_command_finds_its_function():
    assert callable(resolve_name("epirepro.cli.main:main"))
