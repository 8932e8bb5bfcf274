"""What we read and change inside Snakemake."""

from types import SimpleNamespace

import pytest

from epirepro.pipeline.snakemake_hooks.config_origins import config_origins
from epirepro.pipeline.snakemake_hooks.console import show_progress
from epirepro.pipeline.snakemake_hooks.internals import TESTED_VERSION, internal_function
from epirepro.pipeline.snakemake_hooks.scheduler import lift_rate_limit, runs_locally
from tests.helpers import ROOT


@pytest.mark.parametrize(
    ("hook", "missing"),
    [
        (show_progress, "output_settings.dryrun"),
        (config_origins, "configfiles"),
        (lift_rate_limit, "scheduler.job_rate_limiter"),
        (runs_locally, "local_exec"),
        (lambda _: internal_function("snakemake.moved", "load"), "snakemake.moved.load"),
    ],
)
def test_an_internal_that_has_gone_is_named_with_the_remedy(hook, missing, capsys):
    with pytest.raises(SystemExit) as stop:
        hook(SimpleNamespace(scheduler=SimpleNamespace()))
    message = capsys.readouterr().err
    assert stop.value.code == 2
    assert message.startswith("error: Snakemake ")
    assert missing in message and "pip install" in message


def test_the_remedy_is_the_locked_version():
    lock = (ROOT / "requirements.lock").read_text(encoding="utf-8")
    assert f"\nsnakemake=={TESTED_VERSION}." in lock


@pytest.mark.parametrize(
    ("flags", "limit"), [((), "None"), (("--max-jobs-per-timespan", "7/1s"), "7")]
)
def test_only_snakemakes_default_rate_limit_is_lifted(tiny, flags, limit):
    handler = """
onsuccess:
    print("limit:", getattr(workflow.scheduler.job_rate_limiter, "max_jobs", None))
"""
    tiny.write("Snakefile", tiny.read("Snakefile") + handler)
    done = tiny.snakemake("results/code/verify.json", *flags)
    assert f"limit: {limit}\n" in done.stdout, done.stderr
