"""What reproduces and what does not, as one Markdown page."""

from collections.abc import Iterator
from typing import Any

from epirepro.base import markdown
from epirepro.base.markdown import escape, figure_name
from epirepro.report.results import FINDING_KINDS, PaperResults
from epirepro.verify.gate import VERDICTS


def findings_page(papers: list[PaperResults]) -> str:
    totals = [sum(paper.count(verdict) for paper in papers) for verdict in VERDICTS]
    rows = [[paper.name, *map(paper.count, VERDICTS)] for paper in papers]
    parts = [
        "# Findings",
        "<!-- Generated from a build. Refresh it with `make docs`. -->",
        f"Of {sum(totals)} claims, {totals[0]} reproduce. Several contradictions often share one "
        "cause, and many leave the paper's conclusion standing, so the counts are no score. "
        "The statements are our paraphrases, model-read from the papers' texts. "
        "`results/claims.csv` and the report hold the evidence for each.",
        markdown.table(["Paper", *(verdict.capitalize() for verdict in VERDICTS)], rows),
    ]
    return "\n\n".join([*parts, *(part for paper in papers for part in _section(paper))]) + "\n"


def _section(paper: PaperResults) -> Iterator[str]:
    yield f"## {paper.name}: {escape(paper.spec.title)}"
    yield escape(paper.spec.citation)
    others = [claim for claim in paper.claims if claim["verdict"] != "reproduced"]
    if not others:
        yield "Every claim reproduces."
    for claim in (claim for claim in others if claim["headline"]):
        yield f"**{escape(claim['headline'])}**"
        yield (
            f"- *The paper says* ({escape(claim['where'])}): {escape(claim['statement'])}\n"
            f"- *What holds:* {escape(claim['explanation'])}\n"
            f"- *The paper's conclusion:* {escape(claim['conclusion'])}"
        )
    if minor := [_brief(claim) for claim in others if not claim["headline"]]:
        yield markdown.table(["Where", "The paper says", "Verdict", "Why"], minor)
    for answer in paper.answers:
        yield f"**Our addition. {escape(answer['question'])}** {escape(answer['answer'])}"
        yield "```math\n" + r" \qquad ".join(answer["equations"]) + "\n```"
    for reason in dict.fromkeys(paper.spec.not_rebuilt.values()):
        names = [figure_name(n) for n, why in paper.spec.not_rebuilt.items() if why == reason]
        yield f"Not rebuilt: {escape(', '.join(names))}. {escape(reason)}"


def _brief(claim: dict[str, Any]) -> list[str]:
    kind = f": {FINDING_KINDS[claim['finding']].lower()}" if claim["finding"] else ""
    return [claim["where"], claim["statement"], claim["verdict"] + kind, claim["explanation"]]
