"""SBML's ids are ASCII, so any other letter is spelt by its code point: `β` as `_u03b2`."""

import re

_CODE = r"u[0-9a-f]{4}|U000[0-9a-f]{5}"


def ascii_id(name: str) -> str:
    """The `_` of what only looks like a code is spelt too, which keeps `_u03b2` apart from `β`."""
    return re.sub(rf"\W|_(?={_CODE})", lambda found: _spelt(found[0]), name, flags=re.ASCII)


def name_behind(id_: str) -> str:
    """The inverse of `ascii_id`."""
    return re.sub(f"_({_CODE})", lambda found: chr(int(found[1][1:], 16)), id_)


def _spelt(letter: str) -> str:
    code = ord(letter)
    return f"_u{code:04x}" if code <= 0xFFFF else f"_U{code:08x}"
