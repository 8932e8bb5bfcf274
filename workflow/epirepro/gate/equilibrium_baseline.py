"""Compare two tables of equilibria, whatever the order of their rows."""

from typing import Any

import pandas as pd

from epirepro.base.numbers import assignments

# Texts whose digits and form turn on rounding. The stability stands for the eigenvalues.
UNCOMPARED = ("eigenvalues", "family")
# The rounding in an empty compartment grows with the population. This is its share of the largest.
EMPTY_SHARE = 1e-12
Point = dict[str, Any]  # a row of the table, whose columns depend on the model


def _points(table: pd.DataFrame) -> list[Point]:
    rows = table.to_dict("records")
    return [{name: cell for name, cell in row.items() if pd.notna(cell)} for row in rows]


def _state(point: Point) -> dict[str, float]:
    return {name: cell for name, cell in point.items() if name not in ("scenario", "stability")}


def _coincide(one: Point, other: Point, relative: float, absolute: float) -> bool:
    old = _state(one)
    new = _state(other)
    if one.get("scenario") != other.get("scenario") or old.keys() != new.keys():
        return False
    floor = max([absolute, *(EMPTY_SHARE * abs(value) for value in old.values())])
    return all(abs(new[name] - old[name]) <= floor + relative * abs(old[name]) for name in old)


def _named(point: Point) -> str:
    return f"the equilibrium of {point.get('scenario')} at ({assignments(_state(point))})"


def equilibria_difference(
    expected: pd.DataFrame, actual: pd.DataFrame, relative: float, absolute: float
) -> str:
    """The first equilibrium that moved, came, went or changed its stability, or an empty text."""
    unmatched = _points(actual)
    for old in _points(expected):
        there = [new for new in unmatched if _coincide(old, new, relative, absolute)]
        alike = [new for new in there if new.get("stability") == old.get("stability")]
        if not there:
            return f"{_named(old)} has moved or is gone"
        if not alike:
            return f"{_named(old)} was {old.get('stability')}, and is {there[0].get('stability')}"
        unmatched.remove(alike[0])
    return f"{_named(unmatched[0])} is new" if unmatched else ""
