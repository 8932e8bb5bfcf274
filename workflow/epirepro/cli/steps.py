"""The steps that the Snakemake rules run: `python -m epirepro.cli.steps STEP JSON LOG`.

Each imports what it needs when it runs, since loading a library takes longer than most steps.
"""

import json
import sys
from collections.abc import Callable
from contextlib import redirect_stderr
from io import StringIO
from pathlib import Path
from typing import Any

from epirepro.base import layout
from epirepro.base.files import read_json, write_json, write_text
from epirepro.cli.guard import guarded

Settings = dict[str, Any]


def fingerprint(log: Path, target: str, sources: list[str], versions: dict[str, str]) -> None:
    from epirepro.base.files import checksum

    package = Path(__file__).parents[1]
    checksums = {name: checksum(package / name) for name in sources}
    write_json(Path(target), {"sources": checksums, "versions": versions})


def notebook(log: Path, folder: str, name: str, parameters: dict[str, Any]) -> None:
    from epirepro.cli.notebook import run_notebook

    target = layout.executed_notebook(folder, name)
    run_notebook(layout.NOTEBOOKS / target.name, target, parameters, log)


def judge(log: Path, paper: str, settings: Settings) -> None:
    from epirepro.base.config import Config
    from epirepro.papers.paper import load_paper
    from epirepro.verify.judge import Judge

    verifier = Judge(load_paper(paper), Config.model_validate(settings))
    record = {"claims": verifier.rows(), "answers": verifier.answers()}
    write_json(layout.record_file(paper, "verdicts"), record)


def gather(log: Path, papers: list[str]) -> None:
    from epirepro.verify import gate

    gate.gather(papers)


def report(log: Path, papers: list[str]) -> None:
    from epirepro.report.findings import findings_page
    from epirepro.report.results import read_results

    write_text(layout.FINDINGS, findings_page([read_results(paper) for paper in papers]))


def gate(log: Path) -> int:
    from epirepro.verify.gate import summary

    checks = read_json(layout.CHECKS)
    print(summary(checks), file=sys.stderr)
    if not checks["failures"]:
        write_text(layout.GATE, summary(checks))
    return int(bool(checks["failures"]))


STEPS: dict[str, Callable[..., int | None]] = {
    step.__name__: step for step in (fingerprint, notebook, judge, gather, report, gate)
}


def main(step: str, arguments: str, log: str) -> int:
    """What a step says goes both to the terminal and to its log."""
    messages = StringIO()

    def work() -> int | None:
        write_text(Path(log), "")
        return STEPS[step](Path(log), **json.loads(arguments))

    with redirect_stderr(messages):
        status = guarded(work)
    sys.stderr.buffer.write(messages.getvalue().encode("utf-8", "replace"))
    sys.stderr.flush()

    def keep() -> None:
        with Path(log).open("a", encoding="utf-8", errors="replace") as file:
            file.write(messages.getvalue())

    return guarded(keep) or status


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
