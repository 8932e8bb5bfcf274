"""Whether a PDF is plainly another paper's."""

import re

from epirepro.base import layout
from epirepro.base.yaml_file import read_yaml
from epirepro.papers.paper import Paper
from epirepro.verify.printed.labels import words

# With fewer different words, a PDF may be a scan, an excerpt or a page of figures.
FEWEST_WORDS = 200
SHORTEST_WORD = 4  # letters
STEM = 6  # letters, so that "vaccinated" finds "vaccination"
FRONT = 8000  # letters, or two full pages: a name that comes later may only be cited
LEAST_FOUND = 0.5  # of a title's words
SHORTEST_TITLE = 24  # letters: a shorter part of a citation may be a journal or a place
# An author, as in "F. R. B. Pierin", "Pierin, F.", "Pierin et al." or "Pierin (2020)".
_SURNAME = re.compile(r"\b[A-Z]\. ?([^\W\d]{3,})|([^\W\d]{3,})(?:, [A-Z]\.| et al\b| \(\d{4}\))")


def another_paper(paper: Paper, text: str) -> str:
    """Why the PDF with this text is plainly not the paper's, as a clause. Empty if it may be.

    Our title may be a translation or our own, so only the want of every author tells. Where the
    citation names none, the title and the citation must both be missing.
    """
    if len({word for word in words(text) if word.isalpha()}) < FEWEST_WORDS:
        return ""
    # PDFs break words at accents and at the ends of lines.
    letters = "".join(words(text))
    citation = paper.spec.citation
    titles = [paper.spec.title, *_printed_title(paper)]
    surnames = [first or second for first, second in _SURNAME.findall(citation)]
    if any("".join(words(surname)) in letters[:FRONT] for surname in surnames):
        return ""
    if surnames:
        # A copy for review has no authors, and still has its title.
        phrases = ["".join(words(x)) for x in (*titles, *re.split(r"[,.]", citation))]
        if any(len(phrase) > SHORTEST_TITLE and phrase in letters for phrase in phrases):
            return ""
        return f"its text has neither the paper's title nor the name {' or '.join(surnames)}"
    if any(_share_found(title, letters) >= LEAST_FOUND for title in (*titles, citation)):
        return ""
    acronyms = re.findall(r"\b[A-Z]{3,}[a-z]?\b", paper.spec.title)
    if any(re.search(rf"\b{acronym}\b", text) for acronym in acronyms):
        return ""
    return "its text has few of the words in the paper's title and citation"


def _printed_title(paper: Paper) -> list[str]:
    file = paper.root / layout.reference_file(paper.name)
    data = read_yaml(file).data if file.exists() else {}
    return [str(data["title"])] if isinstance(data, dict) and "title" in data else []


def _share_found(title: str, letters: str) -> float:
    stems = {word[:STEM] for word in words(title) if len(word) >= SHORTEST_WORD}
    return sum(stem in letters for stem in stems) / len(stems) if stems else 1.0
