"""A square matrix from a CSV, TSV or xlsx file, with or without a header and row labels."""

import re
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from epirepro.base.accents import composed
from epirepro.base.errors import InputError
from epirepro.base.numbers import with_decimal_point
from epirepro.datafiles.columns import Columns
from epirepro.datafiles.data_file import read_grid


def read_matrix(
    path: Path, groups: Sequence[str], counted: bool, decimal: str | None = None
) -> list[list[float]]:
    """Rows and columns are in the order of `groups`; labels that say otherwise are refused."""
    grid, known_decimal = read_grid(path)
    size = len(groups)
    # A title above the table, or a note below it, is a lone cell of text.
    while len(grid) and _is_note(grid.iloc[0]):
        grid = grid.iloc[1:]
    while len(grid) and _is_note(grid.iloc[-1]):
        grid = grid.iloc[:-1]
    grid = grid.dropna(axis="columns", how="all")
    if grid.empty:
        raise InputError(f"{path}: there is no matrix in this file")
    top = list(grid.iloc[0].dropna())
    has_corner = grid.shape[1] == size + 1 and (len(top) == size or not _is_number(top[0]))
    has_header = _are_labels(top[-size:], groups, len(grid) > size, has_corner)
    body = grid.iloc[int(has_header) :]
    side = list(body.iloc[:, 0])
    has_side = _are_labels(side, groups, grid.shape[1] > size, has_header and has_corner)
    body = body.iloc[:, int(has_side) :]
    if body.shape != (size, size):
        too_wide = body.shape[1] > size + 1
        raise InputError(
            f"{path}: {size} groups need {size} rows of {size} numbers, but this has "
            f"{body.shape[0]} rows of up to {body.shape[1]}"
            + ("; with decimal commas, separate the cells with ';'" if too_wide else "")
        )
    if has_header and len(top) < size:
        raise InputError(f"{path}, line {grid.index[0]}: the header needs a label for each group")
    found = {"column": top[-size:] if has_header else [], "row": side if has_side else []}
    _check_order(path, {k: list(map(_text, x)) for k, x in found.items() if x}, groups, counted)
    cells = body.set_axis([str(column + 1) for column in body.columns], axis="columns")
    columns = Columns(path, cells, decimal or known_decimal)
    numbers = pd.DataFrame({name: columns.numbers(name) for name in cells.columns})
    for name in numbers.columns:
        if numbers[name].hasnans:
            line = numbers[name].isna().idxmax()
            raise columns.error(name, line, "a number is missing; write 0 for no contact")
    return [[float(number) for number in row] for row in numbers.to_numpy()]


def _text(cell: object) -> str:
    if cell is None or cell != cell:  # NaN
        return "(blank)"
    return f"{cell:g}" if isinstance(cell, float) else composed(str(cell))


def _key(label: str) -> str:
    """Spellings such as 0-4, 0 – 4 and R's X0.4 agree."""
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"^x(?=\d)", "", label.casefold())))


def _is_number(cell: object) -> bool:
    return any(with_decimal_point(str(cell), mark) for mark in ".,")


def _is_note(row: pd.Series) -> bool:
    cells = row.dropna()
    return len(cells) == 1 and not _is_number(cells.iloc[0])


def _numbering(labels: Sequence[str]) -> list[int] | None:
    """The numbers in labels that only count, such as 0, 1, 2 or V1, V2, V3."""
    matches = [re.fullmatch(r"(?:v|x|col|column|row|)\W?(\d+)", x, re.I) for x in labels]
    numbers = [int(match[1]) for match in matches if match]
    counts = any(sorted(numbers) == list(range(n, n + len(labels))) for n in (0, 1))
    return numbers if counts else None


def _are_labels(cells: list[object], groups: Sequence[str], spare: bool, framed: bool) -> bool:
    """Numbers are labels only on a spare line, and only with another sign that they are."""
    if not any(map(_is_number, cells)):
        return True
    labels = list(map(_text, cells))
    named = sorted(map(_key, labels)) == sorted(map(_key, groups))
    return spare and (framed or named or _numbering(labels) == sorted(_numbering(labels) or []))


def _check_order(
    path: Path, found: dict[str, list[str]], groups: Sequence[str], counted: bool
) -> None:
    keys = {kind: list(map(_key, labels)) for kind, labels in found.items()}
    for kind, labels in found.items():
        listed = f"{path}: the {kind}s are labelled {', '.join(labels)}"
        wanted, numbering = list(map(_key, groups)), _numbering(labels)
        if keys[kind] == wanted:
            continue
        if not counted and (not numbering or sorted(keys[kind]) == sorted(wanted)):
            raise InputError(f"{listed}, but the groups are {', '.join(groups)}, in that order")
        # Ages sorted as text put 10-14 before 5-9.
        starts = [int(match[1]) for x in labels if (match := re.match(r"\D{0,4}(\d+)", x))]
        if len(starts) == len(labels) and starts != sorted(starts):
            raise InputError(f"{listed}; put them in rising order, or list them under 'groups'")
    rows, columns = keys.get("row", []), keys.get("column", [])
    if rows != columns and sorted(rows) == sorted(columns):
        raise InputError(
            f"{path}: the rows are labelled {', '.join(found['row'])}, and the columns "
            f"{', '.join(found['column'])}; put both in the same order"
        )
