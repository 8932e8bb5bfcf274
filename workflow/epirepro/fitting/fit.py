"""Estimates of a model's inputs from data, with intervals."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd
import sympy as sp

from epirepro.base.errors import InputError, unknown
from epirepro.datafiles.observations import Series, read_series, series_of
from epirepro.fitting.data import Target, counted, observed, time_text
from epirepro.fitting.intervals import Estimate, Uncertainty
from epirepro.fitting.noise import ERRORS, Noise
from epirepro.fitting.problem import Bounds, Problem
from epirepro.fitting.search import search
from epirepro.fitting.warnings import doubts
from epirepro.model.formulas.expressions import TIME, parse
from epirepro.model.model import Model

__all__ = ["Estimate", "Fit", "fit"]
LIKE_POISSON = 1e-6  # an excess variance below which k has no useful value


@dataclass(frozen=True)
class Fit:
    estimates: dict[str, Estimate]
    model: Model  # with the estimates as its values
    residuals: pd.DataFrame  # data minus model, laid out like the data
    warnings: list[str]
    notes: list[str] = field(default_factory=list)  # how the data were read
    # The k of each negative-binomial column; None if it scatters no more than Poisson counts.
    dispersion: dict[str, float | None] = field(default_factory=dict)
    calendar: tuple[pd.Timestamp, float] | None = None  # the date at t = 0, and a unit's days
    _found: Uncertainty | None = field(default=None, repr=False, compare=False)

    @cached_property
    def reproduction_numbers(self) -> dict[str, Estimate]:
        """Under "constant", or "start" and "end" for a forced model. Empty if there is none."""
        return self._found.reproduction_numbers() if self._found else {}

    @property
    def until(self) -> float:
        """The end of the data, which for counts is the end of the last period."""
        return float(self._found.problem.times[-1] if self._found else self.residuals["t"].max())

    @cached_property
    def predictions(self) -> dict[str, pd.DataFrame]:
        """For each column: `t`, `data`, `model`, and the 95% prediction band `low` to `high`."""
        if not (found := self._found):
            return {}
        noise, means = found.noise, found.best.means
        low, high = noise.band(means, found.variances(found.best.slopes), found.quantile)
        table = pd.DataFrame({"data": noise.data, "model": means, "low": low, "high": high})
        targets, times = found.problem.targets, self.residuals[TIME.name].to_numpy()
        table.insert(0, TIME.name, np.concatenate([times[target.rows] for target in targets]))
        return {
            t.name: table[noise.column == n].reset_index(drop=True) for n, t in enumerate(targets)
        }


def fit(
    model: Model,
    data: pd.DataFrame | Path | str,
    free: Sequence[str],
    *,
    seed: int = 0,
    time: str | None = None,
    observe: Mapping[str, str] | None = None,
    count: Mapping[str, str] | None = None,
    cumulative: bool = False,
    dated: Literal["start", "end"] = "start",
    errors: Literal["normal", "poisson", "negbin"] | None = None,
    bounds: Bounds | None = None,
    where: Mapping[str, str] | None = None,
    start: str | float | None = None,
    end: str | float | None = None,
    decimal: str | None = None,
    dates: str | None = None,
    dash: Literal["zero", "missing"] | None = None,
    period: Literal["week", "month", "number"] | None = None,
    year: int | None = None,
) -> Fit:
    """Fit the `free` parameters or initial values to a table or a file, from several starts.

    `observe` maps quantities to the columns that measure them, and `count` maps rates to the
    columns that hold their totals over each period. With neither, each column of the table is the
    quantity of its name. Without `time`, the column `t` is the model's own time. NaN is a gap.
    The other keywords are the options of `epirepro fit`.
    """
    _check_inputs(model, free, bounds or {})
    _check_options(bool(count), cumulative, dated, errors)
    reading: dict[str, Any] = {"where": where, "start": start, "end": end, "decimal": decimal}
    reading |= {"dates": dates, "dash": dash, "period": period, "year": year}
    reading = {key: value for key, value in reading.items() if value is not None}
    as_it_is = not (time or observe or count or reading)
    if not (observe or count):
        if not isinstance(data, pd.DataFrame):
            raise InputError("name a column to fit, with --count or --observe")
        observe = {name: name for name in data if name not in (time or TIME.name, *(where or ()))}
    columns, rates = dict(observe or {}), {}
    model.require_quantities(*columns)
    for rate, column in (count or {}).items():
        name = f"{column} ({rate})" if column in (*columns, TIME.name) else column
        columns[name], rates[name] = column, _rate(model, rate)
    if as_it_is and isinstance(data, pd.DataFrame):
        if TIME.name not in data or not (data[TIME.name] >= 0).all() or not data[TIME.name].any():
            raise InputError("the data need a column t of times from zero on, and some after zero")
        series = Series(data, None, None, None, [])
    else:
        reading = reading if time else {"start": 0} | reading
        reading |= {key: str(reading[key]) for key in ("start", "end") if key in reading}
        reading |= {"time_unit": model.system.appearance.time_unit, "keep_earlier": cumulative}
        reading["replicates"] = not rates  # a period has one count
        if isinstance(data, pd.DataFrame):
            series = series_of(data, time or TIME.name, columns, **reading)
        else:
            series = read_series(Path(data), time or TIME.name, columns, **reading)
    counts: list[Target] = []
    try:
        if rates:
            series, counts = counted(series, rates, cumulative, dated, "start" in reading)
        targets = [observed(series, n, model.system.names[n]) for n in observe or ()] + counts
        targets = [target for target in targets if len(target.rows)]
        kinds = [errors or ("normal" if t.begin is None else "negbin") for t in targets]
        _check_values(series, targets, kinds, len(free))
    except InputError as error:
        raise error if isinstance(data, pd.DataFrame) else InputError(f"{data}: {error}") from None
    problem = Problem(model, targets, free, bounds or {})
    noise = Noise.guessed([target.values for target in targets], kinds)
    return _result(Uncertainty(problem, *search(problem, noise, seed)), series, cumulative)


def _rate(model: Model, text: str) -> sp.Expr:
    try:
        return model.system.written_out(parse(text, model.system.names))
    except InputError as error:
        raise InputError(f"--count {text}: {error}") from None


def _check_inputs(model: Model, free: Sequence[str], bounds: Bounds) -> None:
    model.require_inputs(*free)
    if not free or len(set(free)) < len(free):
        raise InputError("name each free input once")
    for name, (low, high) in bounds.items():
        if name not in free:
            raise InputError(f"'{name}' has bounds, but is not free")
        if not low < high:
            raise InputError(f"the lower bound of {name} must be below its upper bound")
        if name in model.states and name not in model.system.signed and -np.inf < low < 0:
            raise InputError(f"{name} cannot start below zero; raise its lower bound")


def _check_options(counts: bool, cumulative: bool, dated: str, errors: str | None) -> None:
    if errors not in (None, *ERRORS):
        raise InputError(unknown("kind of errors", str(errors), ERRORS))
    if dated not in ("start", "end"):
        raise InputError(f"dated must be 'start' or 'end', not '{dated}'")
    if not counts and (cumulative or dated == "end"):
        raise InputError("--cumulative and --dated describe the columns of --count; give one")


def _check_values(series: Series, targets: list[Target], kinds: Sequence[str], free: int) -> None:
    if (count := sum(len(target.rows) for target in targets)) <= free:
        raise InputError(f"{count} values are too few to fit {free} inputs")
    for target, kind in zip(targets, kinds, strict=True):
        if kind != "normal" and len(rows := target.rows[target.values < 0]):
            raise InputError(
                f"'{target.name}' is negative at "
                f"{time_text(series, series.table[TIME.name].iloc[rows[0]])}, which a count cannot "
                "be; fit its running total with --cumulative, or use --errors normal"
            )
        if kind != "normal" and not target.values.any():
            raise InputError(f"'{target.name}' has no cases to fit: every count is zero")


def _result(found: Uncertainty, series: Series, cumulative: bool) -> Fit:
    problem, noise, estimates = found.problem, found.noise, found.estimates()
    residuals, dispersion = series.table.copy(), dict[str, float | None]()
    residuals[residuals.columns.drop(TIME.name)] = np.nan
    for column, target in enumerate(problem.targets):
        misses = np.full(len(residuals), np.nan)
        misses[target.rows] = target.values - found.best.means[noise.column == column]
        residuals[target.name] = misses
        if noise.kinds[column] == "negbin":
            excess = float(noise.excess[column])
            dispersion[target.name] = 1 / excess if excess > LIKE_POISSON else None
    model = problem.model.with_values({name: each.value for name, each in estimates.items()})
    notes, calendar = list(series.notes), None
    if series.origin is not None and series.days_per_unit is not None:
        calendar = (series.origin, series.days_per_unit)
        notes += _event_dates(found, estimates, series)
    warnings = list(doubts(found, cumulative))
    return Fit(estimates, model, residuals, warnings, notes, dispersion, calendar, found)


def _event_dates(
    found: Uncertainty, estimates: Mapping[str, Estimate], series: Series
) -> Iterator[str]:
    times = {str(event.at) for event in found.problem.model.system.events}
    for name, estimate in estimates.items():
        if name in times and 0 <= estimate.value <= found.problem.times[-1]:
            yield f"The estimate of {name} falls on {time_text(series, estimate.value)}."
