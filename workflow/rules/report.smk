rule write_report:
    input:
        extras=plan.extra_outputs(),
        checks="results/checks.json",
        code="results/code/report.json",
    output:
        pages=expand("results/report/{paper}/index.html", paper=plan.papers),
        index="results/report/index.html",
        findings="results/findings.md",
        manifest="results/manifest.json",
        codecheck="results/codecheck.yml",
    log:
        "results/logs/write_report.log",
    localrule: True
    conda:
        "../../environment.yml"
    params:
        python=plan.python,
        arguments=lambda wildcards: plan.report_arguments(),
    message:
        "Writing the report"
    shell:
        "{params.python:q} -m epirepro.cli.steps report {params.arguments:q} {log:q}"
