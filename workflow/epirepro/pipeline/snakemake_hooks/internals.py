"""Reach into Snakemake, or stop and say what has gone."""

import sys
from importlib import import_module
from operator import attrgetter
from typing import Any, NoReturn

# The object that a Snakefile knows as `workflow`.
Workflow = Any
TESTED_VERSION = "9.27"


def internal(owner: object, path: str) -> Any:
    """An attribute of one of Snakemake's objects, such as "scheduler.job_rate_limiter"."""
    try:
        return attrgetter(path)(owner)
    except AttributeError:
        _stop(f"{type(owner).__name__}.{path}")


def internal_function(module: str, name: str) -> Any:
    """A function of one of Snakemake's modules."""
    try:
        return getattr(import_module(module), name)
    except (ImportError, AttributeError):
        _stop(f"{module}.{name}")


def _stop(missing: str) -> NoReturn:
    """Snakemake would show any other exception as a fault in the user's Snakefile."""
    from importlib.metadata import version

    print(
        f"error: Snakemake {version('snakemake')} has no {missing}, which epirepro needs. "
        f"Upgrade epirepro, or run: pip install 'snakemake=={TESTED_VERSION}.*'",
        file=sys.stderr,
    )
    raise SystemExit(2) from None
