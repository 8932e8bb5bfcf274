"""Find the table in a CSV, TSV or xlsx file, however it was saved."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from epirepro.base import limits
from epirepro.base.errors import InputError, unknown
from epirepro.base.files import as_utf8, decode
from epirepro.datafiles.archives import ZIP, unpacked
from epirepro.datafiles.cells import cleaned, cleaned_column, each, key, label, without_dashes
from epirepro.datafiles.columns import is_date
from epirepro.datafiles.grids import Delimited, Worksheet, worksheets
from epirepro.datafiles.periods import written_period
from epirepro.datafiles.selection import as_options, chosen

DELIMITERS = ",;\t|"


@dataclass
class Table:
    """`cells` are indexed by line. In the columns asked for, an empty cell is None."""

    cells: pd.DataFrame
    titles: list[str] = field(default_factory=list)
    across: list[str] = field(default_factory=list)  # the columns whose names are times
    skipped: Counter[str] = field(default_factory=Counter)  # rows, by the reason

    @property
    def from_tabnet(self) -> bool:
        return any(re.match(r"(?i)per[ií]odo ?:|.*tabnet", title) for title in self.titles)

    @property
    def year(self) -> int | None:
        """The one year that TabNet's title says the table covers."""
        stated = " ".join(title for title in self.titles if re.match(r"(?i)per[ií]odo ?:", title))
        years = set(re.findall(r"\b\d{4}\b", stated))
        return int(years.pop()) if len(years) == 1 else None

    def skip(self, rows: pd.Series, reason: str) -> None:
        if count := int(rows.sum()):
            self.skipped[reason] += count
            self.cells = self.cells[~rows]


def find_table(
    path: Path,
    columns: Sequence[str],
    where: Mapping[str, str] = {},
    *,
    where_present: bool = False,
    across: bool = False,
    decimal: str | None = None,
) -> Table:
    """The rows that meet `where`, under the header that has `columns`.

    Those columns get the names asked for, whatever their case in the file. With `where_present`,
    a condition on an absent column is left out. With `across`, a header of times will do instead.
    """
    content = unpacked(path, limits.DATA_BYTES)
    needed = list(dict.fromkeys([*columns, *([] if where_present else where)]))
    grids: Sequence[Worksheet | Delimited]
    if content.startswith(ZIP):
        grids = worksheets(path, content)
    else:
        utf8 = as_utf8(content, path)
        grids = [Delimited(path, utf8, DELIMITERS, merit=lambda row: _matches(row, needed))]
    # For the error: the row with most of the names, and then most cells, as (names, cells, row).
    nearest: tuple[int, int, list[str]] = (0, 0, [])
    for grid in grids:
        for line, header in enumerate(grid.head(), 1):
            matched = _matches(header, needed)
            if matched == len(needed):
                present = {name: where[name] for name in where if _matches(header, [name])}
                return _body(path, grid, line, columns, present, decimal)
            named = [cell for cell in header if cell]
            nearest = max(nearest, (matched, len(named), named), key=lambda entry: entry[:2])
    for grid in grids if across else []:
        filled = ((n, row) for n, row in enumerate(grid.head(), 1) if sum(map(bool, row)) > 1)
        line, header = next(filled, (0, []))
        times = [cell for cell in header if _is_time(cell)]
        fewest = 3 if header[:1] == times[:1] else 2  # with no column of labels, ask for more
        if len(times) >= fewest:
            if missing := [name for name in where if not _matches(header, [name])]:
                labels = [cell for cell in header if cell and cell not in times]
                raise InputError(f"{path}: {unknown('column', missing[0], labels)}")
            if repeated := [name for name, count in Counter(times).items() if count > 1]:
                raise InputError(f"{path}, line {line}: two columns are named '{repeated[0]}'")
            table = _body(path, grid, line, [], where, decimal)
            table.across = times
            return table
    _, _, likeliest_header = nearest
    if not likeliest_header:
        raise InputError(f"{path}: the file is empty")
    absent = next(name for name in needed if not _matches(likeliest_header, [name]))
    raise InputError(f"{path}: {unknown('column', absent, likeliest_header)}")


def read_grid(path: Path) -> tuple[pd.DataFrame, str | None]:
    """Every row of a small file that may have no header, and its decimal mark if known."""
    content = unpacked(path, limits.YAML_BYTES)
    decimal = None
    if content.startswith(ZIP):
        grid = worksheets(path, content)[0].rows()
    else:
        text = decode(content, path)
        # With decimal commas, a comma would give the most columns and yet be the wrong choice.
        rows = [line.strip() for line in text.splitlines() if line.strip('", ;\t')[-1:].isdigit()]
        marks = (mark for mark in ";\t|" if sum(mark in row for row in rows) > len(rows) / 2)
        delimiter = next(marks, "," if any("," in row for row in rows) else " ")
        grid = Delimited(path, text.encode(), delimiter).rows()
        decimal = "." if delimiter == "," and '"' not in text else None
    return without_dashes(grid.map(cleaned).astype(object)).dropna(how="all"), decimal


def _is_time(cell: str) -> bool:
    period = written_period(cell)
    named = period is not None and period.kind != "number"
    return named or is_date(cell) or bool(re.fullmatch(r"(19|20)\d\d", cell))


def _matches(header: list[str], columns: Sequence[str]) -> int:
    """How many of `columns` the header has, in any letter case."""
    present = {key(cell).casefold() for cell in header}
    return sum(key(name).casefold() in present for name in columns)


def _body(
    path: Path,
    grid: Worksheet | Delimited,
    line: int,
    columns: Sequence[str],
    where: Mapping[str, str],
    decimal: str | None,
) -> Table:
    """The table whose header is on `line`."""
    *above, header = grid.head()[:line]
    table = Table(pd.DataFrame(), [" ".join(row).strip() for row in above])
    places = {}
    for name in [*columns, *where]:
        alike = [place for place, cell in enumerate(header) if _matches([cell], [name])]
        in_that_case = [place for place in alike if header[place] == key(name)]
        places[name], *more = in_that_case or alike
        if more:
            raise InputError(f"{path}, line {line}: two columns are named '{name}'; rename one")
    if where:  # only the rows that are kept are split into all their cells
        narrow = grid.columns(sorted({places[name] for name in where})).loc[line + 1 :]
        kept = chosen(path, pd.DataFrame({name: narrow[places[name]] for name in where}), where)
        if left_out := len(narrow) - len(kept):
            table.skipped[f"not matching {as_options(where)}"] = left_out
        table.cells = grid.rows(kept)
    else:
        plain = grid.numbers_below(line) if isinstance(grid, Delimited) and decimal != "," else None
        table.cells = grid.rows().loc[line + 1 :] if plain is None else plain
    named = [place for place, cell in enumerate(header) if cell]
    if table.from_tabnet:
        total = each(table.cells[named[0]], label).str.casefold() == "total"
        if "total" not in (label(value).casefold() for value in where.values()):
            ended = total.cummax()
            table.skip(ended, "with TabNet's total and notes")
    body = table.cells
    for place in body.columns[named[-1] + 1 :]:
        stray = each(body[place], cleaned).first_valid_index()
        if stray is not None:
            raise InputError(
                f"{path}, line {stray}: more cells than the header has names. If the numbers have "
                "decimal commas, separate the cells with ';'; otherwise name the extra column"
            )
    asked = {name: cleaned_column(body[places[name]]) for name in columns}
    taken = {places[name] for name in columns}
    others = {header[n]: body[n] for n in named if n not in taken}
    table.cells = pd.DataFrame(others | asked, copy=False)
    return table
