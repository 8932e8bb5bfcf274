"""What happens when Snakemake reads the rules, and when it starts to run them."""

import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from epirepro.base import layout
from epirepro.base.config import Config, load_config
from epirepro.base.errors import InputError
from epirepro.base.startup import start_quickly
from epirepro.base.yaml_file import Document, read_yaml
from epirepro.gate import seal
from epirepro.pipeline.console import show_progress
from epirepro.pipeline.plan import Plan


def load_plan(overrides: Mapping[str, Any], workflow: Any = None) -> Plan:
    """The plan for Snakemake's `config` and `workflow`."""
    with planning(overrides, workflow) as (config, document):
        return Plan(config, document)


@contextmanager
def planning(overrides: Mapping[str, Any], workflow: Any) -> Iterator[tuple[Config, Document]]:
    """Stop with one message, before any job, if the config or a paper's file is wrong.

    Snakemake may stop before `onstart`, or find nothing to do, so a stale pass is removed here.
    """
    start_quickly()
    if workflow:
        show_progress(workflow)
    try:
        seal.withdraw_stale_pass()
        yield load_config(overrides, _origins(workflow) if workflow else None)
    except (InputError, OSError) as error:
        with suppress(OSError):
            layout.GATE.unlink()
        print(f"error: {error}", file=sys.stderr)
        raise SystemExit(2) from None


def lift_rate_limit(workflow: Any) -> None:
    """Snakemake's default limit is 100 jobs a second, which no build comes near.

    To keep it, the scheduler looks at every waiting job's files many times a second, and ends a
    second late. No flag turns that off. Any other limit is the user's, and stays.
    """
    limiter = getattr(workflow.scheduler, "job_rate_limiter", None)
    if limiter and (limiter.max_jobs, limiter.timespan) == (100, 1):
        workflow.scheduler.job_rate_limiter = None


def _origins(workflow: Any) -> list[Document]:
    """Where Snakemake took its config from. Each overrides those before it."""
    files = [_config_file(Path(file)) for file in workflow.configfiles]
    return [*files, Document("--config", dict(workflow.config_settings.config or {}))]


def _config_file(path: Path) -> Document:
    from snakemake.common.configfile import load_configfile

    if path.is_relative_to(Path.cwd()):
        path = path.relative_to(Path.cwd())
    try:
        return read_yaml(path)
    except InputError:  # Snakemake's reader allows more than ours, but knows no line numbers
        return Document(path, load_configfile(str(path)))
