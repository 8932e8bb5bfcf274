"""Gather the checks, and say whether the build passes.

Snakemake deletes the outputs of a rule that fails. So gathering always succeeds, and only the
gate, which comes last, fails.
"""

from collections import Counter
from typing import Any

from epirepro.base import layout
from epirepro.base.files import read_json, write_json

VERDICTS = ("reproduced", "approximate", "contradicted", "untestable")


def gather(papers: list[str]) -> None:
    import pandas as pd  # the gate itself starts faster without it

    from epirepro.base.tables import write_table

    checks: dict[str, Any] = {"papers": {}, "failures": [], "notices": []}
    claims = []
    for paper in papers:
        record = read_json(layout.record_file(paper, "verdicts"))
        rows = record["claims"]
        claims += rows
        checks["papers"][paper] = Counter(row["verdict"] for row in rows)
        checks["failures"] += [
            f"{paper} claim {row['claim']} ({row['where']}): {row['verdict']}, expected "
            f"{row['expected']}. Documented: {row['documented']}. Computed: {row['computed']}."
            for row in rows
            if row["verdict"] != row["expected"]
        ]
        checks["failures"] += [
            f"{paper} answer {answer['name']} does not follow from the model: {answer['computed']}."
            for answer in record["answers"]
            if not answer["holds"]
        ]
    write_table(layout.CLAIMS, pd.DataFrame(claims))
    write_json(layout.CHECKS, checks)


def summary(checks: dict[str, Any]) -> str:
    width = max(map(len, ["paper", *checks["papers"]]))
    lines = ["", "  ".join(["paper".ljust(width), *VERDICTS])]
    for paper, counts in checks["papers"].items():
        cells = [str(counts.get(verdict, 0)).rjust(len(verdict)) for verdict in VERDICTS]
        lines.append("  ".join([paper.ljust(width), *cells]))
    lines += ["", *(f"Note: {notice}" for notice in checks["notices"])]
    if checks["failures"]:
        lines += ["The gate FAILED:", *(f"  - {failure}" for failure in checks["failures"])]
    else:
        lines.append("The gate passed: every verdict is the expected one.")
    return "\n".join([*lines, f"See {layout.CLAIMS.as_posix()}", ""])
