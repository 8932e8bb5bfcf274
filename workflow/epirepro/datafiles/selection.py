"""Choosing the rows of one series, and saying how to when a table holds several."""

import shlex
from collections.abc import Mapping
from difflib import get_close_matches

import pandas as pd

from epirepro.base.errors import InputError
from epirepro.datafiles.cells import cleaned, each, is_number, label
from epirepro.datafiles.columns import is_date

MOST_LISTED = 5  # values in a message
MOST_COMPARED = 20_000  # distinct values searched for a near match, which is slow
LEAST_LIKENESS = 0.5  # of a near match, as difflib measures it
TIMES_SAMPLED = 20  # of those that repeat, to find the column that tells their rows apart


def as_options(where: Mapping[str, str]) -> str:
    return " ".join(f"--where {shlex.quote(f'{name}={value}')}" for name, value in where.items())


def matching(column: pd.Series, value: object) -> pd.Series:
    """Letter case and a final stop do not count, and an empty value matches empty cells."""
    if not (wanted := _folded(value)):
        return each(column, cleaned).isna()
    return column.isin([cell for cell in column.unique() if _folded(cell) == wanted])


def _folded(cell: object) -> str:
    return label(cell).casefold().rstrip(".")


def chosen(source: object, cells: pd.DataFrame, where: Mapping[str, str]) -> pd.Index:
    """The rows that meet every condition."""
    if where and cells.empty:
        raise InputError(f"{source}: the table has no rows")
    met: dict[str, str] = {}
    for name, value in where.items():
        kept = matching(cells[name], value)
        if not kept.any():
            among = f" with {as_options(met)}" if met else ""
            raise InputError(
                f"{source}: no row{among} has '{value}' in the column '{name}'; the nearest "
                f"values are {_listed(_nearest(label(value), cells[name]))}"
            )
        cells = cells[kept]
        met[name] = value
    return cells.index


def _nearest(value: str, column: pd.Series) -> list[str]:
    known = {text.casefold(): text for text in map(label, column.unique())}
    within = [text for text in known if value.casefold() in text]
    compared = list(known)[:MOST_COMPARED]
    close = get_close_matches(value.casefold(), compared, n=MOST_LISTED, cutoff=LEAST_LIKENESS)
    return [known[text] for text in dict.fromkeys(within + close) or known]


def _listed(values: list[str]) -> str:
    first = ", ".join(f"'{value}'" for value in values[:MOST_LISTED])
    return f"{first}, …" if len(values) > MOST_LISTED else first


def how_to_separate(times: pd.Series, others: pd.DataFrame) -> str | None:
    """Name the column that tells apart the rows of one time. None if they are replicates."""
    repeated = times[times.duplicated()].unique()
    sample = times[times.isin(repeated[-TIMES_SAMPLED:])]
    most = int(sample.value_counts().max())
    labels = pd.DataFrame({name: each(others.loc[sample.index, name], label) for name in others})
    worded = {name: _has_words(labels[name]) for name in labels}
    # Numbers that change from row to row are measurements. A code comes back at every time.
    names = [name for name in labels if worded[name] or labels[name].nunique() <= most]

    def repeats(*names: str) -> int:
        return int(pd.concat([sample, labels[list(names)]], axis=1).duplicated().sum())

    where: dict[str, str] = {}
    advice = None
    while useful := [name for name in names if repeats(name) < repeats()]:
        name = min(useful, key=lambda name: (repeats(name), not worded[name]))
        values = list(labels[name].unique())
        if not advice and all(map(is_date, values)):
            return f"The column '{name}' tells them apart; give it as the time, with --time"
        advice = advice or f"The column '{name}' tells them apart ({_listed(values)})"
        where[name] = "" if "" in values else values[0]  # a whole region has no town's name
        labels = labels[labels[name] == where[name]]
        sample = sample[labels.index]
    return advice and (
        f"{advice}. Keep one series, as with {as_options(where)} (in YAML, the key 'where')"
    )


def _has_words(column: pd.Series) -> bool:
    filled = filter(cleaned, column.unique())
    return any(text != "-" and not is_number(text) for text in filled)
