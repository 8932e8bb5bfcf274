"""What we read and change inside Snakemake."""

import pytest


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
