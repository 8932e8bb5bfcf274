"""Compare a paper's figures with the ones that we last accepted.

A baseline shows only that our output has not moved. It never counts as agreement with a paper.
"""

import gzip
import shutil
from collections.abc import Collection
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from PIL import Image

from epirepro.base import layout
from epirepro.base.errors import InputError
from epirepro.base.files import checksum, read_json, replacing, write_json
from epirepro.base.numbers import readable
from epirepro.base.tables import csv_text, read_table
from epirepro.figures.records import figure_records, paper_record
from epirepro.gate.advice import ALTERED, DAMAGED, DROPPED, NEW
from epirepro.gate.equilibrium_baseline import UNCOMPARED, equilibria_difference
from epirepro.gate.pixels import (
    SHRINK,
    changed_pixels,
    read_image,
    save_baseline,
    save_difference,
)

FORMAT = 1
RELATIVE, ABSOLUTE = 1e-6, 1e-8
STORED_DIGITS = 7
# In baselines of the first release, peaks and totals were read off the plotted rows. They hold
# to GRID_ERROR only, and the time of a flat peak is rounding noise.
MEASURES, GRID_ERROR = "from the solution", 1e-3
TABLES = SUMMARY, EQUILIBRIA = "results", "equilibria"  # they have a baseline, but no figure


def table_difference(
    expected: pd.DataFrame, actual: pd.DataFrame, coarse: Collection[str] = ()
) -> str:
    """How two tables differ, or an empty text. The `coarse` columns were read off a grid."""
    if list(expected.columns) != list(actual.columns) or len(expected) != len(actual):
        shapes = [f"{len(t)} rows of {', '.join(t.columns)}" for t in (actual, expected)]
        return f"its table has {shapes[0]}, and the baseline {shapes[1]}"
    for column in expected:
        old, new = expected[column], actual[column]
        numeric = all(pd.api.types.is_numeric_dtype(values) for values in (old, new))
        if numeric:
            slack = GRID_ERROR * old.abs().max() if column in coarse else 0
            moved = ~np.isclose(new, old, RELATIVE, np.fmax(ABSOLUTE, slack), equal_nan=True)
        else:
            moved = (old.fillna("").astype(str) != new.fillna("").astype(str)).to_numpy()
        if moved.any():
            gaps = (new - old).abs().fillna(np.inf) if numeric else pd.Series(moved)
            row = gaps[moved].idxmax()
            was, now = (readable(v[row], STORED_DIGITS) if numeric else v[row] for v in (old, new))
            rows = f"{moved.sum()} of {len(moved)} rows"
            return f"{column} moved in {rows}; in row {row + 1}, from {was} to {now}"
    return ""


def _altered(record: dict[str, Any]) -> str:
    for file, digest in record["checksums"].items():
        if not Path(file).exists() or checksum(Path(file)) != digest:
            return f"{file} {ALTERED}"
    return ""


class Baselines:
    """One paper's folder in data/baselines, set against the finished build."""

    def __init__(self, paper: str, skipped: list[str]) -> None:
        self.paper, self.folder = paper, layout.BASELINES / paper
        self.skipped = [entry.removeprefix(f"{paper}/") for entry in skipped]
        self.built = figure_records(paper)
        self.index = self.folder / "index.json"
        stored: Any = (
            read_json(self.index) if self.index.exists() else {"format": FORMAT, "figures": {}}
        )
        if stored.get("format") != FORMAT:
            raise InputError(f"{self.index}: not in format {FORMAT}; is it from a newer epirepro?")
        self.accepted: dict[str, dict[str, Any]] = stored["figures"]
        self.from_grid = self.index.exists() and stored.get("measures") != MEASURES

    def _picture(self, name: str) -> Path:
        return self.folder / f"{name}.png"

    def _numbers(self, name: str) -> Path:
        return self.folder / f"{name}.csv.gz"

    def _conditions(self, name: str) -> dict[str, Any]:
        return {**self.built[name]["rendering"], **self.built[name]["sizes"]}

    def _table(self, name: str) -> pd.DataFrame:
        table = read_table(layout.table_file(self.paper, name))
        if name == EQUILIBRIA:
            return table.drop(columns=list(UNCOMPARED), errors="ignore")
        return table[["scenario", *table.select_dtypes("number")]] if name == SUMMARY else table

    def _moved_numbers(self, name: str) -> str:
        if not self._numbers(name).exists():
            return NEW
        try:
            expected = read_table(self._numbers(name))
        except (OSError, EOFError, ValueError):
            return f"{self._numbers(name).as_posix()} {DAMAGED}"
        actual = self._table(name)
        if name == EQUILIBRIA:
            return equilibria_difference(expected, actual, RELATIVE, ABSOLUTE)
        if not self.from_grid:
            return table_difference(expected, actual)
        if name == SUMMARY:
            # The first release also missed some equilibria and some reproduction numbers.
            unsure = ["peak_time", "equilibria"]
            old, new = (t.drop(columns=unsure, errors="ignore") for t in (expected, actual))
            if "reproduction_number" in old and "reproduction_number" in new:
                known = old["reproduction_number"].notna()
                new["reproduction_number"] = new["reproduction_number"].where(known)
            return table_difference(old, new, ["peak_infected"])
        return table_difference(expected, actual, actual.columns if "outcome" in actual else ())

    def _images(self, name: str) -> tuple[Image.Image | None, Image.Image | None]:
        figure = layout.figure_file(self.paper, name)
        expected = read_image(self._picture(name)) if name in self.accepted else None
        return expected, read_image(figure, SHRINK) if name in self.built else None

    def check(self, name: str) -> dict[str, Any]:
        """`problem` fails the gate. `unlike` lists the settings that kept pixels uncompared."""
        result: dict[str, Any] = {"problem": "", "unlike": {}}
        if name not in self.built:
            return result | {"problem": DROPPED}
        if altered := _altered(self.built[name]):
            return result | {"problem": altered}
        if name not in self.accepted:
            return result | {"problem": NEW}
        # The first release's baselines name no version of the drawing.
        old, new = {"drawing": 1, **self.accepted[name]}, self._conditions(name)
        result["unlike"] = {
            key: [old.get(key), new[key]] for key in new if old.get(key) != new[key]
        }
        if any(key in result["unlike"] for key in self.built[name]["sizes"]):
            return result | {"resized": True}
        result["problem"] = self._moved_numbers(name)
        if not result["problem"] and not result["unlike"]:
            expected, actual = self._images(name)
            if not (expected and actual):
                result["problem"] = f"{self._picture(name).as_posix()} {DAMAGED}"
            elif count := changed_pixels(expected, actual).sum():
                result["problem"] = f"its numbers are the same, but {count} pixels changed"
        return result

    def compare(self) -> dict[str, dict[str, Any]]:
        """Check everything, and draw the difference for each figure that fails."""
        shutil.rmtree(layout.DIFFS / self.paper, ignore_errors=True)
        names = [name for name in self.built | self.accepted if name not in self.skipped]
        results = {name: self.check(name) for name in names}
        for name in (name for name in names if results[name]["problem"]):
            path = layout.DIFFS / self.paper / f"{name}.png"
            save_difference(*self._images(name), path)
            results[name]["diff"] = path.as_posix()
        altered = _altered(paper_record(self.paper))
        problem = altered or self._moved_numbers(SUMMARY)
        results[SUMMARY] = {"problem": problem, "unlike": {}, "coarse": self.from_grid}
        if not altered and not self.from_grid:
            results[EQUILIBRIA] = {"problem": self._moved_numbers(EQUILIBRIA), "unlike": {}}
        return results

    def accept(self) -> list[str]:
        """Make the build the baseline, touching only what differs. Returns what that was."""
        for record in (*self.built.values(), paper_record(self.paper)):
            if altered := _altered(record):
                raise InputError(altered)
        upgrading, self.from_grid = self.from_grid, False
        results = self.compare()
        changed = [
            name for name, result in results.items() if result["problem"] or result["unlike"]
        ]
        for name in changed:
            if name in TABLES or name in self.built:
                # Digits far below the tolerance would only take up room.
                text = csv_text(self._table(name).round(10), digits=STORED_DIGITS)
                with replacing(self._numbers(name)) as scratch:
                    scratch.write_bytes(gzip.compress(text.encode("utf-8"), mtime=0))
            if image := self._images(name)[1]:
                save_baseline(image, self._picture(name))
                self.accepted[name] = self._conditions(name)
            elif name not in TABLES:
                del self.accepted[name]
                for file in (self._picture(name), self._numbers(name)):
                    file.unlink(missing_ok=True)
        if changed or upgrading:
            write_json(
                self.index,
                {
                    "format": FORMAT,
                    "measures": MEASURES,
                    "figures": dict(sorted(self.accepted.items())),
                },
            )
        return changed
