rule judge_claims:
    input:
        lambda wildcards: plan.description(wildcards.paper),
        claims="data/papers/{paper}/claims.yaml",
        code="results/code/verify.json",
    output:
        "results/{paper}/records/verdicts.json",
    log:
        "results/logs/{paper}/judge_claims.log",
    conda:
        "../../environment.yml"
    params:
        python=plan.python,
        arguments=lambda wildcards: plan.arguments(wildcards.paper, "solver", "seed"),
    message:
        "Judging the claims of {wildcards.paper}"
    shell:
        "{params.python:q} -m epirepro.cli.steps judge {params.arguments:q} {log:q}"


rule gather_checks:
    input:
        plan.outputs(),
        verdicts=expand("results/{paper}/records/verdicts.json", paper=plan.papers),
    output:
        claims="results/claims.csv",
        checks="results/checks.json",
    log:
        "results/logs/gather_checks.log",
    localrule: True
    conda:
        "../../environment.yml"
    params:
        python=plan.python,
        arguments=lambda wildcards: plan.summary_arguments(),
    message:
        "Gathering the checks into {output.claims}"
    shell:
        "{params.python:q} -m epirepro.cli.steps gather {params.arguments:q} {log:q}"


rule gate:
    """The only rule that fails when a check does, so that all the evidence is kept."""
    input:
        checks="results/checks.json",
        findings="results/findings.md",
    output:
        "results/gate.passed",
    log:
        "results/logs/gate.log",
    localrule: True
    conda:
        "../../environment.yml"
    params:
        python=plan.python,
    message:
        "Applying the gate"
    shell:
        "{params.python:q} -m epirepro.cli.steps gate '{{}}' {log:q}"
