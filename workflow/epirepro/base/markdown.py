"""Markdown in which a user's text stays text."""

import math
import re
from collections.abc import Iterable, Sequence

from epirepro.base.numbers import readable


def escape(text: str) -> str:
    """Hide every character that Markdown, HTML or MathJax would act on."""
    return re.sub(r"([\\`*\[\]|$#~<&]|(?<!\w)_|_(?!\w))", r"\\\1", " ".join(text.split()))


def cell(value: object) -> str:
    if isinstance(value, float):
        return "" if math.isnan(value) else readable(value)
    return escape(str(value))


def table(header: Iterable[str], rows: Iterable[Sequence[object]]) -> str:
    names = [escape(name) for name in header]
    lines = [names, ["---"] * len(names), *([cell(value) for value in row] for row in rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def figure_name(name: str) -> str:
    """`fig4_5` as Figure 4.5."""
    numbered = re.fullmatch(r"fig(\d+(_\d+)*)", name)
    return f"Figure {numbered[1].replace('_', '.')}" if numbered else name
