"""Where and how fast Snakemake starts its jobs."""

from epirepro.pipeline.snakemake_hooks.internals import Workflow, internal

DEFAULT_RATE_LIMIT = (100, 1)  # jobs, and the seconds in which they may start


def lift_rate_limit(workflow: Workflow) -> None:
    """Remove Snakemake's default limit on the rate of jobs, which no build comes near.

    To keep it, the scheduler looks at every waiting job's files many times a second, and ends a
    second late. No flag turns that off. Any other limit is the user's, and stays.
    """
    limiter = internal(workflow, "scheduler.job_rate_limiter")
    if not limiter:
        return
    if (internal(limiter, "max_jobs"), internal(limiter, "timespan")) == DEFAULT_RATE_LIMIT:
        workflow.scheduler.job_rate_limiter = None


def runs_locally(workflow: Workflow) -> bool:
    """Whether the jobs run on this machine, and not on a cluster."""
    return bool(internal(workflow, "local_exec"))
