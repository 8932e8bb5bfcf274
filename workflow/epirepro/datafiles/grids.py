"""Rows and columns from CSV text or a workbook, before anything is known of their meaning."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd

from epirepro.base import limits
from epirepro.base.errors import InputError
from epirepro.datafiles.cells import key

HEADER_WITHIN = 50  # rows
WIDEST = 2000  # columns
LARGE = 1_000_000  # bytes, from which plain numbers are left to pandas


@dataclass
class Sheet:
    """Rows are numbered from 1, and columns from 0."""

    grid: pd.DataFrame

    def head(self) -> list[list[str]]:
        rows = self.grid.head(HEADER_WITHIN).fillna("").to_numpy()
        return [[key(cell) for cell in row] for row in rows]

    def columns(self, places: Sequence[int]) -> pd.DataFrame:
        return self.grid[list(places)]

    def rows(self, lines: pd.Index | None = None) -> pd.DataFrame:
        return self.grid if lines is None else self.grid.loc[lines]


class Delimited:
    """Like a `Sheet`, but only the rows or columns asked for are made into cells."""

    def __init__(
        self, path: Path, utf8: bytes, delimiters: str, merit: Callable[[list[str]], int] = len
    ) -> None:
        """The file stays in bytes: turning a large one into text costs more than parsing it."""
        if b"\r" in utf8:
            utf8 = utf8.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        self._path, self._bytes = path, utf8.rstrip(b"\x1a")
        top = islice(io.BytesIO(self._bytes), 20 * HEADER_WITHIN)
        self._top = [line.removesuffix(b"\n").decode() for line in top]
        self._row_is_line = b'"' not in utf8
        self._delimiter = max(
            delimiters,
            key=lambda mark: max(((merit(r), len(r)) for r in self._head(mark)), default=(0, 0)),
        )

    @cached_property
    def _starts(self) -> np.ndarray:
        """Of each line, and then one past the end."""
        breaks = np.flatnonzero(np.frombuffer(self._bytes, np.uint8) == ord("\n"))
        return np.concatenate([[0], breaks + 1, [len(self._bytes) + 1]])

    @cached_property
    def _width(self) -> int:
        others = bytes(set(range(256)) - set(f"{self._delimiter}\n".encode()))
        marks = np.frombuffer(self._bytes.translate(None, others) + b"\n", np.uint8)
        width = int(np.diff(np.flatnonzero(marks == ord("\n")), prepend=-1).max())
        if width > WIDEST:
            raise self._unreadable(f"a row has more cells than the limit of {WIDEST:,}")
        return width

    def numbers_below(self, line: int) -> pd.DataFrame | None:
        """A large table of nothing but numbers, whose points are surely decimal."""
        if len(self._bytes) < LARGE or len(self.head()[line - 1]) > WIDEST:
            return None
        file, plain = io.BytesIO(self._bytes), f"0123456789.-e\n{self._delimiter}".encode()
        start = sum(map(len, islice(file, line)))
        # In slices, which reuse their memory.
        slices = (self._bytes[at : at + LARGE] for at in range(start, len(self._bytes), LARGE))
        if any(part.translate(None, plain) for part in slices):
            return None
        first = self._bytes[start : start + LARGE]
        if self._bytes.find(b".", start) >= 0 and not re.search(rb"\.(?!\d{3}\b)", first):
            return None
        # pandas is quicker from a path, if the file was neither packed nor converted.
        as_saved = self._row_is_line and self._is_the_file()
        try:
            grid = pd.read_csv(
                self._path.absolute() if as_saved else file,
                skiprows=line * as_saved,
                compression=None,
                sep=self._delimiter,
                header=None,
                skip_blank_lines=False,
            ).astype(float)
        except ValueError:
            return None
        whole = grid.shape[1] == len(self.head()[line - 1]) and not np.isinf(grid).any(axis=None)
        return grid.set_axis(grid.index + line + 1) if whole else None

    def _is_the_file(self) -> bool:
        if not self._path.is_file() or self._path.stat().st_size != len(self._bytes):
            return False
        with self._path.open("rb") as file:
            return file.read(1000) == self._bytes[:1000]

    def head(self) -> list[list[str]]:
        return [[key(cell) for cell in row] for row in self._head(self._delimiter)]

    def columns(self, places: Sequence[int]) -> pd.DataFrame:
        grid = self._parsed(self._bytes, places)
        self._row_is_line = len(grid) == len(self._starts) - 1 - self._bytes.endswith(b"\n")
        return grid

    def rows(self, lines: pd.Index | None = None) -> pd.DataFrame:
        if lines is None or not self._row_is_line:  # a quoted cell may run over several lines
            return Sheet(self._parsed(self._bytes)).rows(lines)
        chosen = (self._bytes[self._starts[n - 1] : self._starts[n] - 1] + b"\n" for n in lines)
        return self._parsed(b"".join(chosen)).set_axis(lines)

    def _head(self, delimiter: str) -> list[list[str]]:
        rows = csv.reader(self._top, delimiter=delimiter, skipinitialspace=True)
        try:
            return list(islice(rows, HEADER_WITHIN))
        except csv.Error as error:
            raise self._unreadable(error) from None

    def _parsed(self, utf8: bytes, places: Sequence[int] | None = None) -> pd.DataFrame:
        numbered = self._delimiter.join(map(str, range(self._width)))
        try:
            grid = pd.read_csv(
                io.BytesIO(f"{numbered}\n".encode() + utf8),
                sep=self._delimiter,
                usecols=places,
                dtype=object,
                na_filter=False,
                skip_blank_lines=False,
                skipinitialspace=True,
            )
        except ValueError as error:
            raise self._unreadable(error) from None
        return grid.set_axis(grid.index + 1).rename(columns=int)

    def _unreadable(self, cause: object) -> InputError:
        return InputError(f"{self._path}: cannot be read as CSV: {str(cause).strip()}")


def sheets(path: Path, content: bytes) -> list[Sheet]:
    try:
        unpacked = sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(content)).filelist)
        if unpacked > limits.DATA_BYTES:
            raise ValueError(f"unpacked, it is over the limit of {limits.DATA_BYTES:,} bytes")
        with warnings.catch_warnings(action="ignore"):  # about styles, which we do not read
            book = pd.read_excel(
                io.BytesIO(content), None, header=None, dtype=object, engine="openpyxl"
            )
    except Exception as error:  # openpyxl has no common error for a damaged workbook
        raise InputError(f"{path}: cannot be read as an xlsx workbook: {error}") from None
    return [Sheet(sheet.set_axis(sheet.index + 1)) for sheet in book.values()]
