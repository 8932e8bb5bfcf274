"""Baselines that release 0.1.0 accepted. Accepting them again makes them today's."""

from collections.abc import Iterable

import pandas as pd

from epirepro.gate.advice import ACCEPT
from epirepro.gate.baselines import MEASURES, SUMMARY, Baselines, read_index
from epirepro.gate.records import BaselineCheck
from epirepro.gate.table_baseline import table_difference

FIRST_DRAWING = 1  # that release named no version of its drawing
GRID_ERROR = 1e-3  # of a value read off the plotted rows, as a share of its column's largest
# The time of a flat peak was rounding noise, and some equilibria were missed.
UNSURE = ["peak_time", "equilibria"]
NOTICE = (
    "Some baselines have peaks and totals that were read off the plotted rows. Those "
    "were compared to 0.1%, and their times not at all. Nor were the equilibria, or "
    f"reproduction numbers that those baselines lack. To renew them, run: {ACCEPT}"
)


def compare_with_baselines(paper: str, skipped: list[str]) -> dict[str, BaselineCheck]:
    """Set a paper's build against its baselines, whichever release accepted them."""
    is_current = read_index(paper).get("measures") == MEASURES
    baselines = Baselines(paper, skipped) if is_current else GridBaselines(paper, skipped)
    # A current index keeps the old entry of a figure that was skipped when it was renewed.
    for conditions in baselines.accepted.values():
        conditions.setdefault("drawing", FIRST_DRAWING)
    return baselines.compare()


class GridBaselines(Baselines):
    """Baselines whose peaks and totals were read off the plotted rows, and not the solution."""

    tables = (SUMMARY,)

    def compare(self) -> dict[str, BaselineCheck]:
        checks = super().compare()
        checks[SUMMARY]["notice"] = NOTICE
        return checks

    def difference(self, name: str, expected: pd.DataFrame, actual: pd.DataFrame) -> str:
        if name == SUMMARY:
            return _summary_difference(expected, actual)
        read_off_grid = actual.columns if "outcome" in actual else ()
        return table_difference(expected, actual, _slack(expected, read_off_grid))


def _summary_difference(expected: pd.DataFrame, actual: pd.DataFrame) -> str:
    old = expected.drop(columns=UNSURE, errors="ignore")
    new = actual.drop(columns=UNSURE, errors="ignore")
    if "reproduction_number" in old and "reproduction_number" in new:
        was_known = old["reproduction_number"].notna()
        new["reproduction_number"] = new["reproduction_number"].where(was_known)
    return table_difference(old, new, _slack(old, ["peak_infected"]))


def _slack(expected: pd.DataFrame, columns: Iterable[str]) -> dict[str, float]:
    numbers = expected.select_dtypes("number")
    return {name: GRID_ERROR * numbers[name].abs().max() for name in columns if name in numbers}
