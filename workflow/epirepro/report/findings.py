"""What reproduces and what does not, as one Markdown page."""

from collections import Counter
from collections.abc import Iterator

from epirepro.base import markdown
from epirepro.base.markdown import escape, figure_name
from epirepro.gate.failures import UNANSWERED
from epirepro.report.results import FINDING_KINDS, FINDING_PARTS, PaperResults
from epirepro.verify.records import ClaimRow, WrittenFinding


def findings_page(papers: list[PaperResults]) -> str:
    rows = [
        [paper.name, *(sum(f["kind"] == kind for f in paper.findings) for kind in FINDING_KINDS)]
        for paper in papers
    ]
    parts = [
        "# Findings",
        "<!-- Generated from a build. Refresh it with `make docs`. -->",
        "A finding is one cause, however many claims show it. The counts are no score: most "
        "findings leave the paper's conclusion standing, and a remark is on something true or "
        "untestable. The statements are our paraphrases, model-read from the papers' texts. "
        "† marks a number that rests on an assumption of ours. "
        "`results/claims.csv` and the report hold the evidence for each claim.",
        markdown.table(["Paper", *FINDING_KINDS.values()], rows),
    ]
    return "\n\n".join([*parts, *(part for paper in papers for part in _section(paper))]) + "\n"


def _section(paper: PaperResults) -> Iterator[str]:
    yield f"## {paper.name}: {escape(paper.spec.title)}"
    yield escape(paper.spec.citation)
    yield paper.tally
    for finding in paper.findings:
        yield from _finding(finding, paper.claims_behind(finding))
    if untestable := [c for c in paper.claims if c["verdict"] == "untestable" and not c["cause"]]:
        yield "### Claims that we cannot test"
        rows = [[c["where"], c["statement"], c["explanation"]] for c in untestable]
        yield markdown.table(["Where", "The paper says", "Why"], rows)
    if unanswered := [c for c in paper.claims if c["verdict"] == UNANSWERED]:
        yield "### Claims with no answer"
        rows = [
            [c["where"], c["statement"], c["computed"], paper.notes.get(c["claim"], "")]
            for c in unanswered
        ]
        yield markdown.table(["Where", "The paper says", "Why", "Note"], rows)
    if paper.answers or paper.spec.not_rebuilt or paper.sources:
        yield "### Notes"
    for basis, citation in paper.sources.items():
        yield f"Values from {basis}: {escape(citation)}"
    for answer in paper.answers:
        yield f"**Our addition. {escape(answer['question'])}** {escape(answer['answer'])}"
        yield "```math\n" + r" \qquad ".join(answer["equations"]) + "\n```"
    for reason in dict.fromkeys(paper.spec.not_rebuilt.values()):
        names = [figure_name(n) for n, why in paper.spec.not_rebuilt.items() if why == reason]
        yield f"Not rebuilt: {escape(', '.join(names))}. {escape(reason)}"


def _finding(finding: WrittenFinding, claims: list[ClaimRow]) -> Iterator[str]:
    yield f"### {escape(finding['headline'] or finding['where'])}"
    verdicts = Counter(claim["verdict"] + ("†" if claim["assumed"] else "") for claim in claims)
    shown = ", ".join(f"{count} {verdict}" for verdict, count in verdicts.items())
    yield f"{FINDING_KINDS[finding['kind']]}. {escape(finding['where'])}. Claims: {shown}."
    parts = ((label, finding[key]) for key, label in FINDING_PARTS.items() if finding[key])
    yield "\n".join(f"- *{label}:* {escape(text)}" for label, text in parts)
