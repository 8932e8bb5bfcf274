# Rebuild the papers' figures and tables, and check them against what the papers report.

from epirepro.cli.plan import make_plan

# The plan reads config.yaml itself, so that an error can name its line.
plan = make_plan(config)


report: "workflow/report/workflow.rst"


wildcard_constraints:
    paper="[^/]+",


rule all:
    input:
        plan.outputs(),
        "results/claims.csv",
        "results/report/index.html",
        "results/manifest.json",
        "results/codecheck.yml",
        "results/gate.passed",
    message:
        "Everything is built, and the gate has passed"


include: "workflow/rules/replicate.smk"
include: "workflow/rules/explore.smk"
include: "workflow/rules/verify.smk"
include: "workflow/rules/report.smk"


onstart:
    # A pass from an earlier build must not outlive a build that breaks halfway.
    Path("results/gate.passed").unlink(missing_ok=True)
