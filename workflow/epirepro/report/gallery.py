"""Which of a paper's figures lead, and its verdict in a sentence."""

from collections import Counter

from epirepro.figures.kinds.phase_plane import PhasePlane
from epirepro.figures.kinds.trajectories import Trajectories
from epirepro.gate.decision import ADVERSE
from epirepro.report.results import PaperResults
from epirepro.verify.claims.spec import BASES, NUMBERS
from epirepro.verify.claims.tolerance import NOT_EVALUATED

# For one finding, and for several.
_EFFECTS = {
    "result": ("changes a result", "change a result"),
    "reasoning": ("concerns a step of the argument", "concern steps of the argument"),
    "reading": ("concerns a reading from a plot", "concern readings from plots"),
    "notation": ("is a slip of notation", "are slips of notation"),
    "remark": ("is a remark", "are remarks"),
}


def listed(words: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def main_figures(paper: PaperResults) -> list[str]:
    """By default, the paper's own that have numbers to compare with, or else its own plots."""
    own = [name for name, record in paper.figures.items() if not record["ours"]]
    return (
        [name for name in dict.fromkeys(paper.spec.main_figures) if name in paper.figures]
        or [name for name in own if any(c["kind"] in NUMBERS for c in paper.claims_of(name))]
        or [name for name in own if paper.spec.figures[name].kind != "diagram"]
        or list(paper.figures)
    )


def key_figure(paper: PaperResults) -> str | None:
    """By default, a main figure whose result changes, or else the one with most claims."""
    if paper.spec.key_figure in paper.figures:
        return paper.spec.key_figure

    def weight(name: str) -> tuple[bool, int]:
        claims = paper.claims_of(name)
        return any(claim["finding"] == "result" for claim in claims), len(claims)

    return max(main_figures(paper), key=weight, default=None)


def verdict_sentence(paper: PaperResults) -> str:
    """Only the findings behind claims that fail in this build are counted."""
    tested = [c for c in paper.claims if c["verdict"] not in ("untestable", NOT_EVALUATED)]
    failing = [claim for claim in tested if claim["verdict"] in ADVERSE]
    held = len(tested) - len(failing)
    if not tested:
        parts = ["We could test none of its claims"]
    elif len(tested) == 1:
        parts = [f"The one claim that we tested {'reproduces' if held else 'does not reproduce'}"]
    else:
        share = f"{held or 'None'} of the" if failing else "All"
        verb = "reproduces" if held < 2 else "reproduce"
        parts = [f"{share} {len(tested)} claims that we tested {verb}"]
    if assumed := sum(bool(claim["assumed"]) for claim in tested):
        parts[0] += f" ({assumed} judged with assumptions of ours†)"

    kinds = Counter(
        {claim["cause"]: claim["finding"] for claim in failing if claim["cause"]}.values()
    )
    effects: list[str] = []
    for kind, (singular, plural) in _EFFECTS.items():
        if count := kinds[kind]:
            noun, effect = ("findings", plural) if count > 1 else ("finding", singular)
            effects.append(f"{count} {effect}" if effects else f"{count} {noun} {effect}")
    unexplained = sum(not claim["cause"] for claim in failing)
    if effects:
        harmless = not (kinds["result"] or unexplained)
        parts.append(listed(effects) + ("; none changes a result" if harmless else ""))
    if unexplained:
        parts.append(f"no finding explains {unexplained} of those that fail")
    if unknown := paper.count(NOT_EVALUATED):
        parts.append(f"{unknown} could not be evaluated")
    return "; ".join(parts) + "."


def image_sentence(paper: PaperResults) -> str:
    """Whether any curve of ours is compared with a printed one."""
    if paper.traces or (paper.print and paper.print.has_curves):
        return ""
    seen = any(claim["basis"] == BASES["image"] for claim in paper.claims)
    if not seen:
        return (
            "No claim rests on an image of this paper's figures, so no curve of ours is compared "
            "with a printed one."
        )
    return "No figure of this paper was traced, so no curve of ours is compared with a printed one."


def lacks_print(paper: PaperResults, name: str) -> bool:
    """Whether it is a figure of the paper's runs that no traced claim sets against the print."""
    figure = paper.spec.figures[name]
    is_traced = any(claim["kind"] == "traced" for claim in paper.claims_of(name))
    return isinstance(figure, Trajectories | PhasePlane) and not (figure.ours or is_traced)
