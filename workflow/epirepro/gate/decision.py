"""Gather the checks, and say whether the build passes.

Snakemake deletes the outputs of a rule that fails. So gathering always succeeds, and only the
gate, which comes last, fails.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from epirepro.base import layout
from epirepro.base.errors import InputError
from epirepro.base.files import read_json, write_text
from epirepro.base.numbers import describe_runs
from epirepro.gate import seal
from epirepro.gate.advice import ACCEPT, ADVICE, advice, figure_cause

VERDICTS = ("reproduced", "approximate", "contradicted", "untestable")
ADVERSE = ("approximate", "contradicted")
RENDERER = ("matplotlib", "freetype")
_SETTINGS = {"drawing": "the version of epirepro's drawing"}
_REPLACED = "is not what the build wrote; delete it and build again"
Failure = dict[str, str]


def gather(
    papers: list[str], orphans: list[str], in_ci: bool, jobs: Sequence[str] = ()
) -> tuple[list[Any], dict[str, Any]]:
    """The rows of claims.csv, and the checks. `orphans` have baselines but no paper.

    The outputs of `jobs` are checked against their receipts.
    """
    # The other jobs may still be running, and are left to the gate.
    replaced = _replaced([job for job in jobs if Path(job).parts[1] in papers])
    if records := [name for name in replaced if Path(name).parent.name == "records"]:
        raise InputError(f"{records[0]} {_REPLACED}")  # no check on it would mean anything
    claims, counts, causes, notices = [], {}, {}, []
    runs: Counter[str] = Counter()
    failures = [
        _failure(name, "figure", "has baselines, but no folder in data/papers.", cause="orphan")
        for name in orphans
    ]
    for paper in papers:
        verdicts = read_json(layout.record_file(paper, "verdicts"))
        figures = read_json(layout.record_file(paper, "figure-checks"))
        claims += verdicts["claims"]
        counts[paper] = Counter(row["verdict"] for row in verdicts["claims"])
        causes[paper] = count_causes(verdicts["claims"])
        failures += [*_claim_failures(paper, verdicts), *_figure_failures(paper, figures)]
        runs.update(verdicts["runs"])
        if figures["solvers"] is None:
            notices.append(
                "heyoka was not used, so the figures were not checked by a second solver."
            )
        for name, result in (figures["solvers"] or {}).items():
            if result["agree"] is None:
                notices.append(
                    f"{paper} {name} was not checked by a second solver: heyoka cannot solve it."
                )
        if any(result.get("coarse") for result in figures["baselines"].values()):
            notices.append(
                "Some baselines have peaks and totals that were read off the plotted rows. Those "
                "were compared to 0.1%, and their times not at all. Nor were the equilibria, or "
                f"reproduction numbers that those baselines lack. To renew them, run: {ACCEPT}"
            )
        for text, renderer in _uncompared(figures["baselines"]).items():
            if renderer and in_ci:
                failures.append(
                    _failure(
                        paper, "figure", f"figures: {text} In CI they must match.", cause="renderer"
                    )
                )
            else:
                notices.append(text)
    failures += _file_failures(replaced, failures)
    checks = {"papers": counts, "failures": failures, "notices": list(dict.fromkeys(notices))}
    checks |= {"causes": causes, "jobs": list(jobs)}
    checks["runs"] = f"Theorems and robustness took {describe_runs(runs)}."
    return claims, checks


def apply_gate(checks_file: Path = layout.CHECKS, output: Path = layout.GATE) -> tuple[bool, str]:
    """Whether the build passes, and the summary. A pass is written down and sealed."""
    last = [checks_file, layout.MANIFEST]
    if altered := seal.altered(last):
        seal.withdraw_pass()
        raise InputError(f"{altered[0]} is not what the build wrote; build again to remake it")
    checks = read_json(checks_file)
    jobs = checks.get("jobs", [])
    replaced = _replaced(jobs)
    checks["failures"] += _file_failures(replaced, checks["failures"])
    if replaced:
        seal.withdraw_pass()  # the checks and the report must not outlive the mending of the file
    if not checks["failures"]:
        write_text(output, summary(checks))
        seal.write_seal([*map(Path, jobs), *last])
    return not checks["failures"], summary(checks)


def _replaced(jobs: Sequence[str]) -> list[str]:
    """A file that is merely missing is made again by Snakemake, if it is needed."""
    return [name for name in seal.altered(map(Path, jobs)) if Path(name).exists()]


def _file_failures(replaced: list[str], known: list[Failure]) -> list[Failure]:
    named = "\n".join(failure["text"] for failure in known)
    return [
        {
            "paper": Path(name).parts[1],
            "kind": "file",
            "cause": "altered",
            "text": f"{name} {_REPLACED}.",
        }
        for name in replaced
        if f"{name} is not what" not in named
    ]


def count_causes(claims: list[dict[str, Any]]) -> int:
    """The distinct causes behind the claims that do not reproduce."""
    return len({row["cause"] or row["claim"] for row in claims if row["verdict"] in ADVERSE})


def _failure(paper: str, kind: str, text: str, **more: str) -> Failure:
    return {"paper": paper, "kind": kind, "cause": kind, "text": f"{paper} {text}", **more}


def _claim_failures(paper: str, verdicts: dict[str, Any]) -> Iterator[Failure]:
    for row in (row for row in verdicts["claims"] if row["verdict"] != row["expected"]):
        text = (
            f"claim {row['claim']} ({row['where']}): {row['verdict']}, expected {row['expected']}. "
            f"Documented: {row['documented']}. Computed: {row['computed']}."
        )
        yield _failure(paper, "claim", text, claim=row["claim"])
    for answer in (answer for answer in verdicts["answers"] if not answer["holds"]):
        text = f"answer {answer['name']} does not follow from the model: {answer['computed']}."
        yield _failure(paper, "answer", text)


def _figure_failures(paper: str, figures: dict[str, Any]) -> Iterator[Failure]:
    for name, result in figures["baselines"].items():
        if result["problem"]:
            text = f"{name}: {result['problem']}."
            cause = figure_cause(result["problem"])
            yield _failure(paper, "figure", text, cause=cause, diff=result.get("diff", ""))
    for name, result in (figures["solvers"] or {}).items():
        if result["agree"] is False:
            text = f"{name}: SciPy and heyoka differ by {result['difference']}."
            yield _failure(paper, "solver", text)


def _uncompared(results: dict[str, Any]) -> dict[str, bool]:
    """Each reason why pixels were not compared, and whether it lies with the renderer."""
    reasons = {}
    for name, result in ((name, result) for name, result in results.items() if result["unlike"]):
        unlike = result["unlike"]
        causes = "; ".join(
            f"{_SETTINGS.get(key, key)} is {new}, not {old}" for key, (old, new) in unlike.items()
        )
        text = f"Pixels were not compared with the baselines ({causes}); the numbers were."
        if result.get("resized"):
            text = f"{name} was not compared with its baseline, a different ensemble ({causes})."
        reasons[text] = any(key in RENDERER for key in unlike)
    return reasons


def summary(checks: dict[str, Any]) -> str:
    width = max(map(len, ["paper", *checks["papers"]]))
    lines = ["", "  ".join(["paper".ljust(width), *VERDICTS, "causes"])]
    for paper, counts in checks["papers"].items():
        cells = [str(counts.get(verdict, 0)).rjust(len(verdict)) for verdict in VERDICTS]
        lines.append("  ".join([paper.ljust(width), *cells, f"{checks['causes'][paper]:6}"]))
    lines += ["", checks["runs"], *(f"Note: {notice}" for notice in checks["notices"])]
    lines += [f"Report: {layout.REPORT.as_posix()}/index.html"]
    if checks["failures"]:
        lines += ["", "The gate FAILED:", *_failures_with_advice(checks["failures"])]
    else:
        lines.append("The gate passed: every verdict is the expected one, and no figure has moved.")
    return "\n".join([*lines, ""])


def _failures_with_advice(failures: list[Failure]) -> Iterator[str]:
    for cause in sorted({failure["cause"] for failure in failures}, key=list(ADVICE).index):
        alike = [failure for failure in failures if failure["cause"] == cause]
        yield from (f"  - {failure['text']}" for failure in alike)
        papers = dict.fromkeys(failure["paper"] for failure in alike)
        if text := advice(cause, papers):
            yield f"  {text}"
