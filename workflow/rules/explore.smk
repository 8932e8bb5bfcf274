rule solve_shard:
    """One slice of a paper's ensembles. A run gives the same bytes in whichever slice it falls."""
    input:
        lambda wildcards: plan.description(wildcards.paper),
        code="results/code/replicate.json",
    output:
        "results/{paper}/ensembles/{index}-of-{shards}.npz",
    log:
        "results/logs/{paper}/shard-{index}-of-{shards}.log",
    conda:
        "../../environment.yml"
    threads: plan.config.ensembles.threads
    resources:
        mem_mb=1000,
    params:
        python=plan.python,
        contents=lambda wildcards: plan.contents(plan.description(wildcards.paper)),
        arguments=lambda wildcards: plan.shard_arguments(wildcards.paper, wildcards.index),
    message:
        "Solving shard {wildcards.index} of {wildcards.shards} for {wildcards.paper}"
    shell:
        "{params.python:q} -m epirepro.cli.steps shard {params.arguments:q} {log:q} {threads}"
