"""The errors that reach a user as one message, with no traceback."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A file or an argument is wrong. The message names the place and the cause."""


class SolveError(RuntimeError):
    """A computation gave no trustworthy answer."""


def unknown(kind: str, name: str, known: Iterable[str]) -> str:
    """Say that `name` is unknown, and offer the nearest valid name or else the choices."""
    choices = list(known)
    by_lower_case = {choice.lower(): choice for choice in choices}
    nearest = get_close_matches(name.lower(), by_lower_case, n=1)
    if nearest:
        return f"unknown {kind} '{name}'; did you mean '{by_lower_case[nearest[0]]}'?"
    listed = ", ".join(choices[:30]) + (", …" if len(choices) > 30 else "")
    return f"unknown {kind} '{name}'; " + (f"choose from {listed}" if choices else "there are none")
