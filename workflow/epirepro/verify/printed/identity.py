"""Whether a PDF is plainly another paper's."""

from epirepro.papers.paper import Paper


def another_paper(paper: Paper, text: str) -> str:
    """Why the PDF with this text is plainly not the paper's, as a clause. Empty if it may be."""
    return ""
