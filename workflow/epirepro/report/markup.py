"""Mathematics and notebooks as HTML that needs no script and no network."""

from collections.abc import Iterator
from html import escape
from pathlib import Path
from typing import Any

import mistune
from latex2mathml.converter import convert
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from epirepro.base.files import read_json


def mathml(latex: str, display: str = "block") -> str:
    markup = convert(latex, display=display)
    return f'<div class="formula">{markup}</div>' if display == "block" else markup


def _markdown(text: str) -> str:
    markdown = mistune.create_markdown(escape=True, plugins=["table", "math"])
    assert markdown.renderer is not None
    markdown.renderer.register("block_math", lambda _, latex: mathml(latex))
    markdown.renderer.register("inline_math", lambda _, latex: mathml(latex, "inline"))
    html = str(markdown(text))
    return html.replace("<table>", '<div class="scroll"><table>').replace(
        "</table>", "</table></div>"
    )


def notebook_html(path: Path) -> str:
    return "\n".join(part for cell in read_json(path)["cells"] for part in _cell(cell))


def _cell(cell: dict[str, Any]) -> Iterator[str]:
    source = "".join(cell["source"])
    if cell["cell_type"] == "markdown":
        yield _markdown(source)
    elif cell["cell_type"] == "code":
        yield highlight(
            source, PythonLexer(), HtmlFormatter(noclasses=True, nobackground=True, cssclass="code")
        )
        yield from map(_output, cell["outputs"])


def _output(output: dict[str, Any]) -> str:
    data = {
        kind: "".join(text) for kind, text in output.get("data", {}).items() if "json" not in kind
    }
    plain = escape(data.get("text/plain") or "".join(output.get("text", "")))
    if "image/png" in data:
        # Our own figures are already in the report's folder.
        name = output["metadata"].get("figure")
        source = f"../figures/{name}.png" if name else f"data:image/png;base64,{data['image/png']}"
        return f'<img class="figure" src="{escape(source)}" alt="{plain}">'
    return _markdown(data["text/markdown"]) if "text/markdown" in data else f"<pre>{plain}</pre>"
