"""A paper's tables of inputs, results and equilibria."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from epirepro.analysis.curves import at_peak
from epirepro.analysis.equilibria import find_equilibria
from epirepro.analysis.reproduction import reproduction_numbers
from epirepro.base.numbers import assignments, complex_text
from epirepro.papers.scenario import Scenario
from epirepro.papers.spec import HORIZON

# Peaks are read from a grid this much finer than the figures'.
REFINEMENT = 16


def parameter_table(scenarios: Iterable[Scenario]) -> pd.DataFrame:
    rows = []
    for scenario in scenarios:
        model, assumed = scenario.model, scenario.assumed
        for name, entry in {**scenario.inputs, HORIZON: scenario.horizon}.items():
            follows = not entry.range and model.inputs_behind({name}) & set(assumed)
            low, high = entry.range or (np.nan, np.nan)
            rows.append(
                {
                    "scenario": scenario.name,
                    "input": scenario.shown(name),
                    "meaning": "Horizon" if name == HORIZON else model.system.label(name),
                    "value": scenario.value(name),
                    "status": "assumed" if entry.range or follows else "stated",
                    "source": f"Follows as {entry.text}" if follows else entry.source,
                    "low": low,
                    "high": high,
                }
            )
    return pd.DataFrame(rows)


def peak_of(table: pd.DataFrame, peaking: Any) -> dict[str, float]:
    """Every column of an evenly spaced table, at the moment when `peaking` is highest."""
    curves = table.to_numpy()
    values = at_peak(curves, np.broadcast_to(np.asarray(peaking)[:, None], curves.shape))
    return dict(zip(table.columns, values.tolist(), strict=True))


def result_tables(
    scenarios: Iterable[Scenario], tolerance: float
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A row for each scenario, and a row for each of its equilibria."""
    results, equilibria = [], []
    for scenario in scenarios:
        system, run = scenario.model.system, scenario.model.batch()
        table = scenario.solve(tolerance, REFINEMENT)
        infected = table[list(system.infected)].sum(axis=1)
        peak = peak_of(pd.DataFrame({"t": table["t"], "infected": infected}), infected)
        points = [] if system.forced else find_equilibria(run).points
        results.append(
            {
                "scenario": scenario.name,
                "model": scenario.model.name,
                "reproduction_number": reproduction_numbers(run)[0],
                "equilibria": "; ".join(
                    f"{'family through ' if p.family else ''}({assignments(p.state)}) {p.stability}"
                    for p in points
                ),
                "peak_infected": peak["infected"] if system.infected else np.nan,
                "peak_time": peak["t"] if system.infected else np.nan,
                "until": scenario.until,
                "assumed": " ".join(scenario.assumed),
                **{f"{state}_final": table[state].iloc[-1] for state in system.states},
            }
        )
        equilibria += [
            {
                "scenario": scenario.name,
                "stability": point.stability,
                "eigenvalues": f"[{', '.join(map(complex_text, point.eigenvalues))}]",
                "family": ", ".join(f"{name} = {text}" for name, text in point.family.items()),
                **point.state,
            }
            for point in points
        ]
    return pd.DataFrame(results), pd.DataFrame(equilibria or {"scenario": []})
