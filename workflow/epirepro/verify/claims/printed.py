"""Numbers as papers print them: 23.4%, 1.2×10^5, 123,400."""

import re
from decimal import Decimal

from epirepro.base.errors import InputError
from epirepro.base.numbers import parse_number, with_decimal_point

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_POWER_OF_TEN = re.compile(
    r"(?:(?P<digits>.+?)\s*(?:[×x*·⋅]|\\times|\\cdot)\s*)?"
    r"10(?:\s*(?:\^|\*\*)\s*[({]?(?P<power>[+−–-]?\d+)[)}]?|(?P<raised>[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+))"
)
_SHARES = {"%": -2, "‰": -3}
# As a decimal, 123,400 would have six significant digits, which papers seldom print.
_LIKELY_THOUSANDS = re.compile(r"[+−-]?[1-9]\d\d,\d{3}")
# The 100 of a paper may be 104 rounded. That it is 140 rounded is possible, and proves nothing.
LEAST_SIGNIFICANT_DIGITS = 2


def checked_printed(text: str) -> str:
    """A plain number in Python's notation, and any other as the paper has it."""
    digits = printed_digits(text)
    is_plain = with_decimal_point(text, ".") or with_decimal_point(text, ",")
    return digits if is_plain and not _LIKELY_THOUSANDS.fullmatch(text) else text


def doubtful_readings(text: str) -> dict[str, str]:
    """Other numbers that the text could mean, each with what to write if it does."""
    digits = printed_digits(text)
    one_digit = without_trailing_zeros(digits, least_kept=1)
    readings = {one_digit: f"the paper rounds to one digit. If so, write {one_digit}"}
    if text[-1:] in _SHARES:
        bare = printed_digits(text[:-1])
        readings[bare] = f"the measure is in {text[-1]} already. If so, write {bare}"
    if _LIKELY_THOUSANDS.fullmatch(text):
        decimal = str(with_decimal_point(text, ","))
        readings[decimal] = f"the comma is a decimal mark. If so, write {decimal}"
    return {other: advice for other, advice in readings.items() if other != digits}


def printed_digits(text: str) -> str:
    """The number in Python's notation, with the digits that were printed and no more."""
    digits = text.strip()
    power = 0
    if digits[-1:] in _SHARES:
        power = _SHARES[digits[-1]]
        digits = digits[:-1].strip()
    if scientific := _POWER_OF_TEN.fullmatch(digits):
        exponent = scientific["power"] or scientific["raised"].translate(_SUPERSCRIPTS)
        power += int(exponent.replace("−", "-").replace("–", "-"))
        digits = scientific["digits"] or "1"
    plain = _plain(digits, text, is_mantissa=bool(scientific))
    number = str(Decimal(plain).scaleb(power)) if power else plain
    parse_number(number)  # which refuses one that is too large
    return number


def _plain(digits: str, text: str, is_mantissa: bool) -> str:
    point = with_decimal_point(digits, ".")
    comma = with_decimal_point(digits, ",")
    if point and comma and "," in digits and not _LIKELY_THOUSANDS.fullmatch(digits):
        if is_mantissa and len(digits.lstrip("+-−")) == len("1,234"):
            return comma  # nobody writes thousands before a power of ten
        raise InputError(f"'{text}' could be {comma} or {point}; write the one you mean")
    if point or comma:
        return str(point or comma)
    if "/" in digits:
        raise InputError("give the number in the digits that the paper prints, not as a fraction")
    raise InputError(f"'{text}' is not a number")


def without_trailing_zeros(digits: str, least_kept: int = LEAST_SIGNIFICANT_DIGITS) -> str:
    """A whole number as if its last zeros came from rounding: 123000 as 1.23E+5."""
    if not re.fullmatch(r"[+-]?[1-9]\d*0", digits):
        return digits
    size = len(digits.lstrip("+-"))
    kept = max(len(digits.lstrip("+-").rstrip("0")), least_kept)
    return str(Decimal(digits).quantize(Decimal(1).scaleb(size - kept)))
