"""The language of figure labels. English text is the key to its translation."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

from epirepro.base.numbers import readable

_glossary: ContextVar[Mapping[str, str] | None] = ContextVar("glossary", default=None)


@contextmanager
def speaking(glossary: Mapping[str, str] | None) -> Iterator[None]:
    token = _glossary.set(glossary)
    try:
        yield
    finally:
        _glossary.reset(token)


def say(text: str) -> str:
    return (_glossary.get() or {}).get(text, text)


def decimals(digits: str) -> str:
    """Digits with the language's decimal mark."""
    return digits if _glossary.get() is None else digits.replace(".", ",")


def number(value: float, digits: int = 4) -> str:
    return decimals(readable(value, digits)).replace("-", "−")
