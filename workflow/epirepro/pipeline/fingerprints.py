"""What makes a job out of date besides its dates: the code, the libraries, the files' contents."""

import hashlib
from collections.abc import Iterable
from functools import cache
from importlib import metadata
from pathlib import Path

from epirepro.base import layout
from epirepro.pipeline import PACKAGE

_COMPUTING = (
    *("base", "datafiles", "model", "solve", "analysis", "fitting", "plots", "papers"),
    *("measures", "figures", "notebook", "pipeline/steps.py"),
)
# The parts of the package that each stage runs. Editing one reruns that stage.
STAGES = {
    "replicate": (*_COMPUTING, "pipeline/kernel.py", "pipeline/kernel_launcher.py"),
    "verify": (*_COMPUTING, "verify", "gate"),
    "report": ("report",),
}
LIBRARIES = ("matplotlib", "numpy", "pandas", "scipy", "sympy", "heyoka")


def source_files(stage: str) -> list[str]:
    parts = (PACKAGE / part for part in STAGES[stage])
    files = (file for part in parts for file in (part, *sorted(part.rglob("*"))))
    return [str(file) for file in files if file.suffix in (".py", ".yaml", ".html", ".css", ".js")]


@cache
def library_versions() -> dict[str, str]:
    return {name: _version(name) for name in LIBRARIES}


def _version(library: str) -> str:
    try:
        return metadata.version(library)
    except metadata.PackageNotFoundError:
        return "not installed"


def digest(files: Iterable[str]) -> str:
    """Of those files that no job makes.

    Snakemake goes by dates, so it would overlook a file replaced by an older one. It does rerun a
    job whose `params` have changed, so the rules keep this digest there.
    """
    contents = hashlib.sha256()
    for file in map(Path, files):
        if layout.RESULTS not in file.parents and file.is_file():
            contents.update(file.read_bytes())
    return contents.hexdigest()
