"""No edit to the package can leave a stale result."""

import pytest

from epirepro.pipeline import PACKAGE, fingerprints
from epirepro.pipeline.fingerprints import OUTSIDE_STAGES, STAGES, files_of, source_files


def test_every_file_of_the_package_is_in_a_stage_or_listed_as_outside_them():
    staged = {file for stage in STAGES for file in source_files(stage)}
    outside = {str(file) for part in OUTSIDE_STAGES for file in files_of(part)}
    present = {
        str(file)
        for file in PACKAGE.rglob("[!.]*")
        if file.is_file() and file.suffix not in (".pyc", ".typed")
    }
    assert present - staged - outside == set()
    assert staged & outside == set()


@pytest.mark.parametrize("part", ["moved", "pipeline/moved.py"])
def test_a_part_that_has_moved_is_an_error(monkeypatch, part):
    monkeypatch.setitem(STAGES, "report", ("report", part))
    with pytest.raises(FileNotFoundError, match=part):
        source_files("report")


def test_a_folder_left_with_only_its_cache_is_an_error(monkeypatch, tmp_path):
    (tmp_path / "report/__pycache__").mkdir(parents=True)
    (tmp_path / "report/__pycache__/site.pyc").touch()
    monkeypatch.setattr(fingerprints, "PACKAGE", tmp_path)
    with pytest.raises(FileNotFoundError, match="no source files"):
        source_files("report")
