"""A config may come from several sources, and an error names the right one."""

import pytest

from epirepro.base.config import Config, load_config
from epirepro.base.errors import InputError
from epirepro.base.yaml_file import Document, read_yaml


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
