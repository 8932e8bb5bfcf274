"""The numbers that an axis prints: its ticks, and any power of ten or offset beside it.

An exponent that is raised in the print is written here after a caret, as in 10^-3.
"""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from epirepro.tracing.printed import UnreadableError

RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺"
LOWERED = str.maketrans(RAISED, "0123456789-+")
DASHES = "[\u2010-\u2015\u2212\u00ad]"
TIMES = "[xX*\u00d7\u00b7\u22c5\u2219]"
SUFFIXES = {"": 1.0, "%": 1.0, "k": 1e3, "K": 1e3, "mil": 1e3, "M": 1e6, "mi": 1e6}

TICK = re.compile(
    r"(?P<sign>[-+]?)(?P<digits>[.,]?\d(?:[\d.,]*\d)?\.?)"
    r"(?:(?:[eE]|\*10\^|\*10(?=-))(?P<exponent>[-+]?\d{1,3}))?"
    rf"(?P<suffix>{'|'.join(SUFFIXES)})"
)
POWER = re.compile(r"(?P<sign>-?)(?P<base>10|2)\^(?P<exponent>[-+]?\d{1,3}(?:[.,]\d+)?)")
FLAT_POWER = re.compile(r"10(-?\d{1,2})")  # 10^3 or 10^-3, if the raising was lost
BESIDE = re.compile(
    r"(?:(?:1[eE]|1?\*?10\^|\*10|10(?=-))(?P<exponent>[-+]?\d{1,2}))?"
    r"(?P<offset>[-+]\d+(?:[.,]\d+)?(?:[eE][-+]?\d{1,2})?)?"
)
DATE = re.compile(
    r"\d{1,4}[-/]\d{1,2}\b|\d:\d\d"
    r"|\b(jan|fe[bv]|mar|a[pb]r|ma[yi]|ju[nl]|aug|ago|se[pt]|o[cu]t|nov|de[cz])",
    re.IGNORECASE,
)


class TickNumber(NamedTuple):
    value: float
    last_place: float  # the worth of one in its last digit; zero for a power, which is exact


def tick_value(text: str) -> float | None:
    """The number of one tick, or None if it is no number.

    Alone, 1,000 is in doubt, so use this to find ticks, and `tick_numbers` to read them.
    """
    plain = _plain(text)
    number = _number(plain, ".") or _number(plain, ",")
    return number.value if number else None


def tick_numbers(texts: Sequence[str]) -> list[TickNumber]:
    """The numbers of all the ticks of one axis, which share a decimal mark."""
    plain = _with_powers([_plain(text) for text in texts])
    readings = {}
    for mark in ".,":
        numbers = [number for text in plain if (number := _number(text, mark))]
        if len(numbers) == len(plain):
            readings[mark] = numbers
    if not readings:
        raise UnreadableError(_why_not_numbers(texts))
    if len(readings) == 1 or readings["."] == readings[","]:
        return next(iter(readings.values()))
    return readings[_decimal_mark(plain)]


def multiplier_and_offset(text: str) -> tuple[float, float] | None:
    """What a text such as 1e6, x10^-3 or 1e-5+9.9e-1 does to the ticks; None for other text."""
    plain = _plain(text).removeprefix("(").removesuffix(")")
    match = BESIDE.fullmatch(plain)
    if not plain or not match:
        return None
    offset = float((match["offset"] or "0").replace(",", "."))
    return 10.0 ** int(match["exponent"] or 0), offset


def _plain(text: str) -> str:
    text = re.sub(f"\\^?([{RAISED}]+)", lambda run: "^" + run[1].translate(LOWERED), text)
    text = re.sub(DASHES, "-", text)
    text = re.sub(TIMES, "*", text)
    return re.sub(r"[\s{}$'\u2019]", "", text)


def _with_powers(texts: list[str]) -> list[str]:
    """Restores the raising in 10-1, 100, 101. Without a sure power among them, there is doubt."""
    flat = [text for text in texts if FLAT_POWER.fullmatch(text)]
    powers = [text for text in texts if POWER.fullmatch(text)]
    if not flat or len(flat) + len(powers) < len(texts):
        return texts
    if powers or any("-" in text for text in flat):
        return [f"10^{text[2:]}" if text in flat else text for text in texts]
    if len(flat) > 1 and any(len(text) == len("101") for text in flat):
        raise UnreadableError(f"its ticks {', '.join(texts)} may be powers of ten")
    return texts


def _number(text: str, decimal_mark: str) -> TickNumber | None:
    if power := POWER.fullmatch(text):
        exponent = power["exponent"].replace(",", ".")
        value = float(power["base"]) ** min(float(exponent), 300)  # beyond it, floats overflow
        return TickNumber(-value if power["sign"] else value, 0.0)
    match = TICK.fullmatch(text)
    if not match:
        return None
    group_mark = "," if decimal_mark == "." else "."
    whole, _, decimals = match["digits"].partition(decimal_mark)
    grouped = re.fullmatch(rf"[1-9]\d{{0,2}}(\{group_mark}\d{{3}})+", whole)
    if (group_mark in whole and not grouped) or not re.fullmatch(r"\d*", decimals):
        return None
    exponent = int(match["exponent"] or 0)
    scale = SUFFIXES[match["suffix"]]
    value = float(f"{match['sign']}0{whole.replace(group_mark, '')}.{decimals}e{exponent}")
    last_place = float(f"1e{exponent - len(decimals)}")
    return TickNumber(value * scale, last_place * scale) if math.isfinite(value) else None


def _decimal_mark(texts: list[str]) -> str:
    """Decides between 1.500 as a fraction and as a whole number, where every tick allows both."""
    marked = [text for text in texts if re.search("[.,]", text)]
    mark, other = (".", ",") if "." in marked[0] else (",", ".")
    # An axis prints no decimal place that none of its ticks needs.
    if all(text.endswith("0") for text in marked):
        return other
    if mark == "." and len(marked) == len(texts):
        return mark
    raise UnreadableError(f"its tick {marked[0]} may be a fraction or a number of thousands")


def _why_not_numbers(texts: Sequence[str]) -> str:
    words = [text for text in texts if tick_value(text) is None]
    if not words:
        return "its ticks mix decimal points and decimal commas"
    if all(DATE.search(text) for text in words):
        return f"its ticks are dates, such as '{words[0]}'"
    if len(words) == len(texts):
        return f"its ticks are categories, such as '{words[0]}'"
    return f"its tick '{words[0]}' is not a number"
