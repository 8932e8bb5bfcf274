"""Slips that an author could make. Whether one makes a claim false is decided elsewhere."""

import ast
import re

from tests.catalogue.expressions import NAME, names_in, parsed, substituted, tidied

UNITS_OFF = (-7, -4, 4, 7)  # of a number's last digit
FLIPS = [
    (" < ", " > "),
    (" > ", " < "),
    (" == ", " > "),
    (r"\bstable", "unstable"),
    (r"\bunstable", "stable"),
]


def numbers(printed):
    decimals = len(printed.partition(".")[2])
    return [f"{float(printed) + units / 10**decimals:.{decimals}f}" for units in UNITS_OFF]


def formulas(formula, parameters):
    """By kind of slip."""
    used = sorted(names_in(formula) & set(parameters))
    places = [match for match in NAME.finditer(formula) if match[0] in used]
    return {
        "dropped_term": list(_without_a_term(formula)),
        "swapped_symbols": [
            substituted(formula, {one: other, other: one})
            for one in used
            for other in used
            if one < other
        ],
        "wrong_symbol": [
            formula[: place.start()] + other + formula[place.end() :]
            for place in places
            for other in parameters
            if other != place[0]
        ],
        "factor": [tidied(f"2*({formula})"), tidied(f"({formula})/2")],
    }


def conditions(condition):
    flipped = [re.sub(old, new, condition, count=1) for old, new in FLIPS]
    negated = condition[4:] if condition.startswith("not ") else f"not ({condition})"
    return {"flipped": [each for each in flipped if each != condition], "negated": [negated]}


def hypotheses(given):
    """Wider ones. The empty one says that the conclusion always holds."""
    for sign, factor in ((" < ", "2"), (" > ", "1/2")):
        left, found, right = given.partition(sign)
        if found:
            yield f"{left}{sign}{tidied(f'{factor}*({right})')}"
    yield ""


def _without_a_term(formula):
    text = ast.unparse(parsed(formula))
    for node in ast.walk(parsed(text)):
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub):
            before, after = text[: node.col_offset], text[node.end_col_offset :]
            yield f"{before}({ast.unparse(node.left)}){after}"
