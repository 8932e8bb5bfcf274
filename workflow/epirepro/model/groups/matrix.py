"""A square matrix from a CSV, TSV or xlsx file, with or without a header and row labels."""

import re
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from epirepro.base.accents import composed
from epirepro.base.errors import InputError
from epirepro.datafiles.cells import is_number
from epirepro.datafiles.columns import Columns
from epirepro.datafiles.data_file import read_grid
from epirepro.datafiles.notes import without_titles_and_notes


def read_matrix(
    path: Path, groups: Sequence[str], counted: bool, decimal: str | None = None
) -> list[list[float]]:
    """Rows and columns are in the order of `groups`; labels that say otherwise are refused.

    `counted` says that the model gives only the number of its groups, and not their names.
    """
    grid, known_decimal = read_grid(path)
    grid = without_titles_and_notes(grid).dropna(axis="columns", how="all")
    if grid.empty:
        raise InputError(f"{path}: there is no matrix in this file")
    body, labels = _split_off_labels(path, grid, groups)
    for axis, along_axis in labels.items():
        _require_order_of_groups(path, axis, along_axis, groups, counted)
    _require_one_order(path, labels.get("row", []), labels.get("column", []))
    return _numbers(path, body, decimal or known_decimal)


def _split_off_labels(
    path: Path, grid: pd.DataFrame, groups: Sequence[str]
) -> tuple[pd.DataFrame, dict[str, list[str]]]:
    """The square of numbers, and whatever labels the file has, under 'column' and 'row'."""
    size = len(groups)
    height, width = grid.shape
    top = list(grid.iloc[0].dropna())
    # Where a header meets the row labels, the cell is empty or holds a word.
    has_corner = width == size + 1 and (len(top) == size or not is_number(top[0]))
    labels = {}
    body = grid

    header = top[-size:]
    has_header = _are_labels(header, groups, spare=height > size, cornered=has_corner)
    if has_header:
        labels["column"] = list(map(_text, header))
        body = body.iloc[1:]
    side = list(body.iloc[:, 0])
    if _are_labels(side, groups, spare=width > size, cornered=has_header and has_corner):
        labels["row"] = list(map(_text, side))
        body = body.iloc[:, 1:]

    if body.shape != (size, size):
        rows, columns = body.shape
        too_wide = columns > size + 1
        advice = "; with decimal commas, separate the cells with ';'" if too_wide else ""
        raise InputError(
            f"{path}: {size} groups need {size} rows of {size} numbers, but this has "
            f"{rows} rows of up to {columns}{advice}"
        )
    if has_header and len(header) < size:
        raise InputError(f"{path}, line {grid.index[0]}: the header needs a label for each group")
    return body, labels


def _are_labels(cells: list[object], groups: Sequence[str], *, spare: bool, cornered: bool) -> bool:
    """Whether the first row or column holds labels. `spare` says that the matrix can do without it.

    Words are always labels. Numbers are labels only on a spare line, and only with another sign:
    a corner cell, the groups' own names, or a count such as 1, 2, 3.
    """
    if not any(map(is_number, cells)):
        return True
    if not spare:
        return False
    labels = list(map(_text, cells))
    name_the_groups = sorted(_keys(labels)) == sorted(_keys(groups))
    numbering = _numbering(labels)
    count_upwards = numbering is not None and numbering == sorted(numbering)
    return cornered or name_the_groups or count_upwards


def _require_order_of_groups(
    path: Path, axis: str, labels: Sequence[str], groups: Sequence[str], counted: bool
) -> None:
    if _keys(labels) == _keys(groups):
        return
    as_labelled = f"{path}: the {axis}s are labelled {', '.join(labels)}"
    shuffled = sorted(_keys(labels)) == sorted(_keys(groups))
    if not counted and (shuffled or not _numbering(labels)):
        raise InputError(f"{as_labelled}, but the groups are {', '.join(groups)}, in that order")
    # Ages sorted as text put 10-14 before 5-9.
    ages = [int(match[1]) for label in labels if (match := re.match(r"\D{0,4}(\d+)", label))]
    if len(ages) == len(labels) and ages != sorted(ages):
        raise InputError(f"{as_labelled}; put them in rising order, or list them under 'groups'")


def _require_one_order(path: Path, rows: Sequence[str], columns: Sequence[str]) -> None:
    same_labels = sorted(_keys(rows)) == sorted(_keys(columns))
    if same_labels and _keys(rows) != _keys(columns):
        raise InputError(
            f"{path}: the rows are labelled {', '.join(rows)}, and the columns "
            f"{', '.join(columns)}; put both in the same order"
        )


def _numbers(path: Path, body: pd.DataFrame, decimal: str | None) -> list[list[float]]:
    cells = body.set_axis([str(column + 1) for column in body.columns], axis="columns")
    columns = Columns(path, cells, decimal)
    numbers = pd.DataFrame({name: columns.numbers(name) for name in cells.columns})
    for name in numbers.columns:
        if numbers[name].hasnans:
            line = numbers[name].isna().idxmax()
            raise columns.error(name, line, "a number is missing; write 0 for no contact")
    return [[float(number) for number in row] for row in numbers.to_numpy()]


def _text(cell: object) -> str:
    if pd.isna(cell):
        return "(blank)"
    return f"{cell:g}" if isinstance(cell, float) else composed(str(cell))


def _keys(labels: Sequence[str]) -> list[str]:
    """The labels in a form in which spellings such as 0-4, 0 – 4 and R's X0.4 agree."""
    unprefixed = (re.sub(r"^x(?=\d)", "", label.casefold()) for label in labels)
    return [" ".join(re.findall(r"[^\W_]+", label)) for label in unprefixed]


def _numbering(labels: Sequence[str]) -> list[int] | None:
    """The numbers in labels that only count, in any order, such as 0, 1, 2 or V1, V2, V3."""
    matches = [re.fullmatch(r"(?:v|x|col|column|row|)\W?(\d+)", label, re.I) for label in labels]
    numbers = [int(match[1]) for match in matches if match]
    from_zero = list(range(len(labels)))
    from_one = list(range(1, len(labels) + 1))
    return numbers if sorted(numbers) in (from_zero, from_one) else None
