rule fingerprint_code:
    """Stand for the package's code and libraries, so that a change reruns what uses them."""
    input:
        lambda wildcards: plan.sources(wildcards.stage),
    output:
        "results/code/{stage}.json",
    log:
        "results/logs/code/{stage}.log",
    localrule: True
    conda:
        "../../environment.yml"
    params:
        python=plan.python,
        contents=lambda wildcards: plan.contents(plan.sources(wildcards.stage)),
        arguments=lambda wildcards: plan.fingerprint_arguments(wildcards.stage),
    message:
        "Fingerprinting the code of the {wildcards.stage} stage"
    shell:
        "{params.python:q} -m epirepro.cli.steps fingerprint {params.arguments:q} {log:q}"


for job in plan.notebooks:
    shown = plan.shown_in_report(job)

    rule:
        name:
            job.rule
        input:
            job.inputs,
            code="results/code/replicate.json",
        output:
            [report(file, **shown[file]) if file in shown else file for file in job.outputs],
        log:
            f"results/logs/{job.folder}/{job.name}.log",
        conda:
            "../../environment.yml"
        params:
            python=plan.python,
            contents=lambda wildcards, job=job: plan.contents(job.inputs),
            arguments=lambda wildcards, job=job: job.arguments,
        message:
            f"Running notebooks/{job.name}.ipynb for {job.folder}"
        shell:
            "{params.python:q} -m epirepro.cli.steps notebook {params.arguments:q} {log:q}"


for paper in plan.papers + plan.extras:

    rule:
        name:
            paper
        input:
            plan.outputs(paper),
        message:
            f"The figures and tables of {paper} are built"
