"""How much a figure's verdicts prove, and which input would explain a failure, in sentences."""

import math

from epirepro.base.numbers import readable
from epirepro.report.gallery import listed
from epirepro.report.labels import scenario_label, symbol
from epirepro.report.results import PaperResults
from epirepro.verify.claims.spec import NUMBERS
from epirepro.verify.claims.tolerance import NOT_EVALUATED
from epirepro.verify.records import InputRange

PINNED = 25  # percent: a wider range is called loose
FINEST = 0.01  # percent


def support_sentence(paper: PaperResults, figure: str) -> str:
    claims = [claim for claim in paper.claims_of(figure) if claim["verdict"] != "untestable"]
    on_values = [claim for claim in claims if claim["kind"] in (*NUMBERS, "condition")]
    held = [claim for claim in on_values if claim["verdict"] == "reproduced"]
    rows = [row for row in paper.support if row["figure"] == figure]
    if not claims:
        return "No claim tests this figure."
    if all(claim["verdict"] == NOT_EVALUATED for claim in claims):
        return "None of its claims has an answer, so it pins no input."
    if not any(claim["verdict"] == "reproduced" for claim in claims):
        return "None of its claims reproduces, so it pins no input."
    if not on_values:
        return "Only formulas or theorems test it, so it pins no input."
    if not held:
        return "None of its numbers, curves or conditions reproduces, so it pins no input."
    if not rows:
        return "What reproduces uses no stated input that we can move."
    scenarios: dict[str, list[InputRange]] = {}
    for row in rows:
        scenarios.setdefault(row["scenario"], []).append(row)

    def strength(name: str) -> tuple[bool, float]:
        tightness = sum(1 / _percent(row) for row in scenarios[name])
        return name in paper.spec.figures[figure].scenarios and tightness > 0, tightness

    # One sentence has room for one scenario. The figure's table lists them all.
    chosen = max(scenarios, key=strength)
    where = f" of “{scenario_label(paper, chosen)}”" if len(scenarios) > 1 else ""
    subject = "it" if len(held) == len(on_values) else "what reproduces"
    assumed = "†" if any(claim["assumed"] for claim in held) else ""
    return f"With one input{where} moved at a time, {subject} {_pins(scenarios[chosen])}.{assumed}"


def _pins(rows: list[InputRange]) -> str:
    pinned: dict[float, list[str]] = {}
    bounded: dict[str, list[str]] = {"loosely": [], "only from below": [], "only from above": []}
    free = []
    for row in rows:
        name, low, high = symbol(row["input"]), row["low"], row["high"]
        if low is None and high is None:
            free.append(name)
        elif low is None or high is None:
            bounded["only from above" if low is None else "only from below"].append(name)
        elif (percent := _percent(row)) <= PINNED:
            pinned.setdefault(percent, []).append(name)
        else:
            bounded["loosely"].append(name)
    verbs = {
        "pins": [f"{listed(names)} to within {x:g}%" for x, names in sorted(pinned.items())],
        "bounds": [f"{listed(names)} {how}" for how, names in bounded.items() if names],
        "says nothing of": free,
    }
    return "; ".join(f"{verb} {listed(words)}" for verb, words in verbs.items() if words)


def _percent(row: InputRange) -> float:
    """The wider side, rounded up so that it never sounds tighter than it is."""
    if row["low"] is None or row["high"] is None:
        return math.inf
    widest = max(FINEST, *(100 * abs(end / row["value"] - 1) for end in (row["low"], row["high"])))
    scale = 1 if widest >= 1 else 10 if widest >= 0.1 else 100
    return float(math.ceil(round(widest * scale, 6)) / scale)


def suspects_sentence(paper: PaperResults, figure: str) -> str:
    """Empty if no one input explains the figure."""
    rows = [row for row in paper.suspects if row["figure"] == figure]
    if not rows:
        return ""
    on_values = [claim for claim in paper.claims_of(figure) if claim["kind"] in NUMBERS]
    assumed = "†" if any(claim["assumed"] for claim in on_values) else ""
    return (
        f"its numbers and curves would all reproduce with {_changes(paper, rows)}.{assumed} "
        "This is for this figure alone, and changes no verdict."
    )


def misprint_sentence(paper: PaperResults, rows: list[InputRange]) -> str:
    """For the suspects that the print of one figure gives."""
    return f"the printed curves would reproduce with {_changes(paper, rows)}."


def _changes(paper: PaperResults, rows: list[InputRange]) -> str:
    names = list(dict.fromkeys(symbol(row["input"]) for row in rows))
    if len(names) > 1:
        return f"a change to any one of {listed(names)}, so we cannot single one out"
    return ", or ".join(_change(paper, row) for row in rows)


def _change(paper: PaperResults, row: InputRange) -> str:
    """An end that was not reached is the end of the search."""
    least, most = sorted([row["value"] / 10, row["value"] * 10])
    ends = least if row["low"] is None else row["low"], most if row["high"] is None else row["high"]
    digits = next((n for n in range(3, 8) if len({readable(end, n) for end in ends}) == 2), 8)
    low, high = (readable(end, digits) for end in ends)
    if row["low"] is None:
        low += " (the least that we tried)"
    if row["high"] is None:
        high += " (the most that we tried)"
    several = list(paper.spec.figures[row["figure"]].scenarios) != [row["scenario"]]
    where = f" in “{scenario_label(paper, row['scenario'])}”" if several else ""
    stated = readable(row["value"], 6)
    return f"{symbol(row['input'])} between {low} and {high}, in place of {stated}{where}"
