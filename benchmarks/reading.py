"""Time the reader of data files against pandas.read_csv. Prints a Markdown table.

The argument is the larger file's size in MB, 100 by default.
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from epirepro.datafiles.observations import read_series

ROUNDS = 15
DAYS = 800


def towns(rows, random):
    """A row for each town and day, as in the national files."""
    town = np.arange(rows) // DAYS
    days = pd.date_range("2020-02-25", periods=DAYS).strftime("%Y-%m-%d")
    return pd.DataFrame(
        {
            "state": np.array(["PB", "PE", "SP"])[town % 3],
            "city": [f"São José {n}" for n in town],
            "code": 2_500_000 + town,
            "time": days[np.arange(rows) % DAYS],
            "population": 5000 + 37 * town,
            "cases": random.poisson(40, rows),
            "total": random.integers(0, 100_000, rows),
            "rate": random.random(rows).round(5),
        }
    )


def one_series(rows, random):
    """Every row is used, and no cell comes twice."""
    return pd.DataFrame({"time": np.arange(rows) / 4, "cases": random.random(rows) * 1000})


def write(path, make, megabytes):
    random = np.random.default_rng(0)
    row_bytes = len(make(50_000, random).to_csv(index=False).encode()) / 50_000
    make(int(megabytes * 1e6 / row_bytes), random).to_csv(path, index=False, encoding="utf-8")
    return path


def seconds(function, *arguments, **keywords):
    start = time.perf_counter()
    function(*arguments, **keywords)
    return time.perf_counter() - start


def compare(title, make, where, megabytes, folder):
    """The three readings take turns, so that a slow spell falls on all."""
    large = write(folder / "large.csv", make, megabytes)
    small = write(folder / "small.csv", make, megabytes / 10)

    def ours(path):
        return seconds(read_series, path, "time", {"I": "cases"}, where=where)

    times = np.array(
        [(ours(large), seconds(pd.read_csv, large), ours(small)) for _ in range(ROUNDS)]
    )
    against_pandas, growth = np.median(times[:, :1] / times[:, 1:], axis=0)
    print(f"| {title} | {np.median(times[:, 0]):.1f} | {against_pandas:.2f} | {growth:.1f} |")


if __name__ == "__main__":
    size = float(sys.argv[1]) if sys.argv[1:] else 100
    print(f"\n| Reading {size:g} MB | Seconds | ÷ `pandas.read_csv` | ÷ {size / 10:g} MB |")
    print("|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        compare("One town of many", towns, {"city": "São José 7"}, size, Path(scratch))
        compare("One long series", one_series, {}, size, Path(scratch))
