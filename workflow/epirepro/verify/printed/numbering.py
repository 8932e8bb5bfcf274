"""Which printed figure each of ours rebuilds."""

import re

from epirepro.papers.spec import PaperSpec

# As in fig3, figure_3, fig4_2 and figS1. A last letter, as in fig3a, names a part of the figure.
_NAME = re.compile(r"fig(?:ure|ura)?[_-]?([a-z]?\d+(?:[_-]\d+)*)[_-]?[a-z]?", re.IGNORECASE)


def printed_numbers(spec: PaperSpec) -> dict[str, str]:
    """By our name, the number in the caption, such as "4.2" for fig4_2."""
    numbers = {}
    for name, figure in spec.figures.items():
        if figure.printed.number:
            numbers[name] = figure.printed.number.upper()
        elif not figure.ours and (found := _NAME.fullmatch(name)):
            numbers[name] = re.sub("[_-]", ".", found[1]).upper()
    return numbers
