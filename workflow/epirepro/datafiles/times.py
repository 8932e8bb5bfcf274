"""A column of times: plain numbers, dates, weeks or months."""

import math
import re
import warnings
from dataclasses import dataclass
from itertools import pairwise

import pandas as pd

from epirepro.base.errors import InputError
from epirepro.base.numbers import parse_number
from epirepro.datafiles.cells import label
from epirepro.datafiles.columns import Columns, ambiguous_date, as_dates, day_number, is_date
from epirepro.datafiles.periods import WEEK_WORD, Written, first_day_and_length, written_period

_DAYS_IN = {
    "second|segundo|s": 1 / 86_400,
    "minute|minuto|min": 1 / 1440,
    "hour|hora|h": 1 / 24,
    "day|dia|d|": 1.0,
    "week|semana|wk": 7.0,
    "month|mês|mes|mese": 365.25 / 12,
    "year|ano|yr": 365.25,
}
KINDS = {
    "week": "epidemiological weeks, from Sunday",
    "iso week": "ISO weeks, from Monday (--period week takes them from Sunday)",
    "month": "months",
    "date": "dates",
}


def days_per_unit(source: object, unit: str) -> float:
    for names, days in _DAYS_IN.items():
        if re.fullmatch(f"({names})s?", unit.strip().casefold()):
            return days
    raise InputError(
        f"{source}: the times are dates, and the model's time_unit '{unit}' has no known length. "
        "Set it to hours, days, weeks, months or years, or write the times as numbers"
    )


@dataclass(frozen=True)
class Times:
    """`values` are days since 2000, unless the kind is 'number'. `lengths` are in days too."""

    kind: str
    values: pd.Series
    lengths: pd.Series | None = None
    order: str | None = None
    year: int | None = None

    def at(self, option: str, text: str) -> float:
        """A limit of the window, written like the times or as a date."""
        if self.kind == "number":
            if is_date(text):
                raise InputError(f"{option}: '{text}' must be a number, like the times in the data")
            return parse_number(text)
        if is_date(text):
            orders = [self.order] if self.order else ["dmy", "mdy"]
            days = {day for order in orders if not math.isnan(day := day_number(text, order))}
            if len(days) != 1:
                cause = ambiguous_date(text) if days else f"{text} is no date"
                raise InputError(f"{option}: {cause}")
            day = days.pop()
            other = day_number(text, "dmy" if self.order == "mdy" else "mdy")
            if self.order and not math.isnan(other) and other != day:
                read = as_dates(pd.Index([day]))[0].date()
                warnings.warn(
                    f"{option} {text} is read as {read}, in the file's order", stacklevel=2
                )
            return day
        if self.kind != "date" and (period := written_period(text)):
            try:
                return _span(period, self.kind, self.year)[0]
            except ValueError as error:
                raise InputError(f"{option}: '{text}' {error}") from None
        raise InputError(
            f"{option}: '{text}' must be a date, such as 2021-01-31, like the times in the data"
        )


def read_times(table: Columns, time: str, period: str | None, year: int | None) -> Times:
    if table.holds_dates(time):
        return Times("date", table.days(time), order=table.dates)
    cells = table.cells[time].dropna()
    line, first = next(iter(cells.items()), (0, 0))
    form = written_period(first)
    if form and form.kind == "code" and not all(re.fullmatch(r"\d{6}", label(c)) for c in cells):
        form = form if any(map(_is_code, cells.iloc[1:3])) else None
    if form and period != "number" and (period or form.kind != "number"):
        return _periods(table, time, period, year)
    if isinstance(first, str) and re.search(r"[^\W\deE]", first):
        wanted = "a number, a date as yyyy-mm-dd, a week as 'SE 03/2020' or a month as yyyy-mm"
        raise table.error(time, line, f"'{first}' is no time; write {wanted}")
    if period in ("week", "month"):
        raise table.error(time, line, f"'{first}' is no {period}")
    return Times("number", table.numbers(time))


def _is_code(cell: object) -> bool:
    return (form := written_period(cell)) is not None and form.kind == "code"


def _periods(table: Columns, time: str, period: str | None, year: int | None) -> Times:
    cells = table.cells[time].dropna()
    distinct = cells.drop_duplicates()
    written = {}
    for line, cell in distinct.items():
        if not (form := written_period(cell)):
            raise table.error(time, line, f"'{cell}' is not a week or a month like the others")
        written[line] = form
    line, first = next(iter(written.items()))
    numbers = [form.number for form in written.values()]
    if period:
        kind = period
    elif first.kind in KINDS:
        kind = first.kind
    elif max(numbers) > 12:
        kind = "week"
    elif first.kind == "pair" and not re.search(rf"(?i)semana|week|(\b|_){WEEK_WORD}\b", time):
        kind = "month"
    else:
        raise table.error(
            time,
            line,
            f"'{label(cells[line])}' could be a week or a month. Give --period week, --period "
            "month or --period number (in YAML, the key 'period')",
        )
    if first.year is None and _run_into_a_new_year(numbers, kind):
        raise table.error(time, line, "these times run into a new year; write each one's year")
    spans = {}
    for line, form in written.items():
        try:
            spans[distinct[line]] = _span(form, kind, year)
        except ValueError as error:
            raise table.error(time, line, f"'{label(distinct[line])}' {error}") from None
    days, lengths = (
        cells.map({cell: span[n] for cell, span in spans.items()}).reindex(table.cells.index)
        for n in (0, 1)
    )
    return Times(kind, days.astype(float), lengths.astype(float), table.dates, year)


def _run_into_a_new_year(numbers: list[int], kind: str) -> bool:
    """Whether weeks or months rise but for one fall from a year's end to its start, as 51, 52, 1.

    Numbers with no gap between them may be one whole year in another order.
    """
    steps = [after - before for before, after in pairwise(numbers)]
    falls = [-step for step in steps if step < 0]
    if len(steps) < 2 or len(falls) != 1:
        return False
    has_gaps = max(numbers) - min(numbers) >= len(numbers)
    in_a_year = 12 if kind == "month" else 52
    return has_gaps and falls[0] >= in_a_year - 1


def _span(form: Written, kind: str, year: int | None) -> tuple[float, int]:
    if form.kind in KINDS and (form.kind == "month") != (kind == "month"):
        raise ValueError(f"is no {kind}")
    if (year := form.year or year) is None:
        raise ValueError(
            "has no year. If all the rows are of one year, give it, as --year 2020 (in YAML, the "
            "key 'year')"
        )
    try:
        day, length = first_day_and_length(kind, year, form.number)
    except (ValueError, OverflowError):
        plain = "; for plain numbers, give --period number" if form.kind == "code" else ""
        raise ValueError(f"is no {kind}: {year} has no {kind} {form.number}{plain}") from None
    return day_number(day, "dmy"), length
