rule write_report:
    input:
        checks="results/checks.json",
        code="results/code/report.json",
    output:
        findings="results/findings.md",
    log:
        "results/logs/write_report.log",
    localrule: True
    conda:
        "../../environment.yml"
    params:
        python=plan.python,
        arguments=lambda wildcards: plan.summary_arguments(),
    message:
        "Writing the report"
    shell:
        "{params.python:q} -m epirepro.cli.steps report {params.arguments:q} {log:q}"
