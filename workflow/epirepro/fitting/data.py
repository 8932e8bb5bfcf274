"""What a fit compares with the model: values at moments, and counts over periods."""

from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import sympy as sp

from epirepro.base.errors import InputError
from epirepro.base.numbers import readable
from epirepro.datafiles.observations import Series
from epirepro.model.formulas.numeric import Array, Indices

ROUNDING = 1e-6  # of a time, as a share of a period


@dataclass(frozen=True)
class Target:
    """One column. Its values are the formula at `end`, or its integral from `begin` to `end`."""

    name: str
    formula: sp.Expr
    rows: Indices  # of the table
    values: Array
    end: Array
    begin: Array | None = None


def time_text(series: Series, time: float) -> str:
    if series.origin is None or series.days_per_unit is None:
        return f"t = {readable(time)}"
    date = series.origin + pd.Timedelta(days=round(time * series.days_per_unit))
    return f"{date:%Y-%m-%d}"


def observed(series: Series, name: str, formula: sp.Expr) -> Target:
    times, values = (series.table[column].to_numpy(dtype=float) for column in ("t", name))
    rows = np.flatnonzero(~np.isnan(values) & (times >= 0))
    return Target(name, formula, rows, values[rows], times[rows])


def counted(
    series: Series, rates: Mapping[str, sp.Expr], cumulative: bool, dated: str, started: bool
) -> tuple[Series, list[Target]]:
    """The counts, and the series with our notes. Unless `started`, t = 0 may move a period back."""
    earlier = series.table[series.table["t"] < 0][list(rates)]
    # Of the rows before the start, only the last can serve, as the base of a running total.
    kept = slice(max(int((series.table["t"] < 0).sum()) - 1, 0), None)
    periods = None if series.periods is None else series.periods[kept]
    series = replace(series, table=series.table[kept].reset_index(drop=True), periods=periods)
    times, notes = series.table["t"].to_numpy(dtype=float), list(series.notes)
    if (earlier > 0).any(axis=None):
        notes.append(
            "The file has cases before the start. The model knows of them only through its initial "
            "state: if they are many, take them out of the susceptible, or start earlier."
        )
    if series.periods is not None:
        begin, end = times, times + series.periods
        if dated == "end":
            notes.append("The times name whole periods, so --dated end changes nothing.")
    elif cumulative and dated == "end":
        begin, end = times, times
        notes.append("Each total is taken to run up to its row's time.")
    else:
        lengths = _spacing(series, dated)
        begin, end = (times - lengths, times) if dated == "end" else (times, times + lengths)
        length = " to ".join(dict.fromkeys(map(readable, (lengths.min(), lengths.max()))))
        notes.append(
            f"Each row's period {dated}s at its time and lasts {length}, in the model's time."
        )
        if dated == "end" and not started:
            series = _moved(series, float(begin[0]))
            begin, end = begin - begin[0], end - begin[0]
            first = time_text(series, end[0])
            notes.append(f"So t = 0 moves one period back from the first row, which is {first}.")
    targets = []
    for name, rate in rates.items():
        values = series.table[name].to_numpy(dtype=float)
        rows = np.flatnonzero(~np.isnan(values))
        target = Target(name, rate, rows, values[rows], end[rows], begin[rows])
        if cumulative:
            target = _differenced(series, target, notes)
        elif gaps := int((begin[rows][1:] - end[rows][:-1] > ROUNDING * np.ptp(end)).sum()):
            notes.append(f"{name}: gaps between the periods, which are not fitted: {gaps}.")
        targets.append(_from_start(target, notes))
    return replace(series, notes=notes), targets


def _moved(series: Series, zero: float) -> Series:
    origin = series.origin
    if origin is not None and series.days_per_unit is not None:
        origin += pd.Timedelta(days=round(zero * series.days_per_unit, 6))
    return replace(series, table=series.table.assign(t=series.table["t"] - zero), origin=origin)


def _spacing(series: Series, dated: str) -> Array:
    """Each row's period, from rows that are evenly spaced in time or in calendar months."""
    times = series.table["t"].to_numpy(dtype=float)
    if len(times) < 2:
        raise InputError("one row is too few to tell the length of a period")
    if series.origin is not None and (unit := series.days_per_unit):
        dates = pd.DatetimeIndex(series.origin + pd.to_timedelta((times * unit).round(), unit="D"))
        dates += pd.Timedelta(days=int(dates.is_month_end.all()))
        months = np.asarray(12 * dates.year + dates.month, dtype=float)
        if dates.day.nunique() == 1 and (step := _even_step(months)):
            other = dates + pd.DateOffset(months=round(-step if dated == "end" else step))
            return np.asarray(np.abs((other - dates).days) / unit, dtype=float)
    if step := _even_step(times):
        return np.full(len(times), step)
    steps = np.diff(times)
    odd = int(np.abs(steps - np.median(steps)).argmax())
    raise InputError(
        f"the rows are unevenly spaced, from {readable(steps.min())} to {readable(steps.max())} "
        f"apart (see {time_text(series, times[odd + 1])}), so a count's period is unclear; "
        "keep an even stretch with --start and --end, or add empty rows for missing periods"
    )


def _even_step(times: Array) -> float | None:
    """The usual step, if every longer one is a gap of whole steps and not a change of pace."""
    steps = np.diff(times)
    if steps.min() <= 0:
        return None
    multiples = (steps / steps.min()).round()
    whole = np.allclose(steps / steps.min(), multiples, rtol=1e-3)
    new_pace = (multiples[2:] > 1) & (multiples[2:] == multiples[1:-1])
    new_pace &= multiples[2:] == multiples[:-2]
    even = whole and (multiples == 1).mean() >= 0.5 and not new_pace.any()
    return float(steps.sum() / multiples.sum()) if even else None


def _differenced(series: Series, totals: Target, notes: list[str]) -> Target:
    """The counts between the totals that stand, from the last one at or before the start."""
    first = max(int(np.searchsorted(totals.end, ROUNDING, "right")) - 1, 0)
    rows, values, end = totals.rows[first:], totals.values[first:], totals.end[first:]
    if len(rows) < 2:
        raise InputError(f"'{totals.name}' needs two running totals or more to give a count")
    times, kept = series.table["t"].to_numpy(dtype=float)[rows], _longest_rise(values)
    if 2 * len(kept) <= len(rows):
        raise InputError(f"'{totals.name}' falls too often for a running total; drop --cumulative")
    notes.append(
        f"{totals.name}: the totals are differenced. That of {time_text(series, times[kept[0]])}, "
        f"{values[kept[0]]:.10g}, is only the base, since it may hold earlier cases."
    )
    if len(falls := np.flatnonzero(np.diff(values) < 0)):
        notes.append(
            f"{totals.name}: downward revisions: {len(falls)}, the first at "
            f"{time_text(series, times[falls[0] + 1])}. Totals set aside as out of order: "
            f"{len(rows) - len(kept)}. The periods around them are joined, so no case counts twice."
        )
    rows, values, end = rows[kept], values[kept], end[kept]
    return replace(totals, rows=rows[1:], values=np.diff(values), end=end[1:], begin=end[:-1])


def _longest_rise(values: Array) -> Indices:
    """The most values that never fall; where there is a choice, the revised ones."""
    tails: list[int] = []
    before = []
    for index, value in enumerate(values):
        place = bisect_right(tails, value, key=lambda tail: values[tail])
        before.append(tails[place - 1] if place else -1)
        tails[place : place + 1] = [index]
    kept = [tails[-1]]
    while before[kept[-1]] >= 0:
        kept.append(before[kept[-1]])
    return np.array(kept[::-1])


def _from_start(target: Target, notes: list[str]) -> Target:
    assert target.begin is not None
    inside = target.begin >= -ROUNDING * (target.end - target.begin)
    if early := int((~inside).sum()):
        notes.append(f"{target.name}: periods left out, as they begin before the start: {early}.")
    rows, values, end = target.rows[inside], target.values[inside], target.end[inside]
    return replace(target, rows=rows, values=values, end=end, begin=target.begin[inside].clip(0))
