"""Add claims to claims.yaml as lines, so that every byte that was there stays."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from epirepro.base.errors import InputError
from epirepro.base.files import replacing
from epirepro.base.yaml_file import Document, read_yaml

Claims = Mapping[str, Mapping[str, Any]]


def in_one_line(value: object) -> str:
    """As YAML in ASCII, which suits a file in any of the usual encodings."""
    listed: str = yaml.safe_dump([value], default_flow_style=True, sort_keys=False, width=math.inf)
    return listed.strip()[1:-1]


def as_yaml(claims: Claims) -> list[str]:
    lines = []
    for name, claim in claims.items():
        lines.append(f"{in_one_line(name)}:")
        lines += [f"  {key}: {in_one_line(value)}" for key, value in claim.items()]
    return lines


def append_claims(path: Path, claims: Claims, as_comments: Claims) -> bool:
    """Whether they could be added. If not, as when `claims` is in braces, the file is unchanged."""
    document = read_yaml(path)
    old = document.data.get("claims") if isinstance(document.data, dict) else None
    if not (old and isinstance(old, dict)):
        return False
    content = path.read_bytes()
    newline = b"\r\n" if b"\r\n" in content else b"\n"
    lines = content.splitlines(keepends=True)
    if not lines[-1].endswith(b"\n"):
        lines[-1] += newline
    first = min(line for key, line in document.lines.items() if key[:1] == ("claims",) and key[1:])
    indent = lines[first - 1].removesuffix(lines[first - 1].lstrip(b" "))
    added = [*as_yaml(claims), *(f"# {line}" for line in as_yaml(as_comments))]
    end = _end_of_claims(document, lines)
    lines[end:end] = [indent + line.encode() + newline for line in added]
    try:
        with replacing(path) as scratch:
            scratch.write_bytes(b"".join(lines))
            _require_only_added(document, read_yaml(scratch), claims)
    except InputError:
        return False
    return True


def _end_of_claims(document: Document, lines: list[bytes]) -> int:
    """The number of lines before the next section, and before the comments that lead to it."""
    start = document.lines["claims",]
    later = (line - 1 for key, line in document.lines.items() if len(key) == 1 and line > start)
    end = min(later, default=len(lines))
    while not lines[end - 1].strip() or lines[end - 1].startswith(b"#"):
        end -= 1
    return end


def _require_only_added(before: Document, after: Document, claims: Claims) -> None:
    now = after.data["claims"]
    others = {name: claim for name, claim in now.items() if name not in claims}
    if claims.keys() - now.keys() or after.data | {"claims": others} != before.data:
        raise InputError("the new lines would change what the file says")
