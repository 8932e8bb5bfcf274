"""A paper's tables of inputs, results and equilibria."""

from collections.abc import Container, Iterable

import numpy as np
import pandas as pd
import sympy as sp

from epirepro.analysis.reproduction.next_generation import reproduction_numbers
from epirepro.analysis.runs.curves import TimeCourse
from epirepro.base.errors import SolveError
from epirepro.base.numbers import assignments, complex_text
from epirepro.model.formulas.expressions import TIME, symbol
from epirepro.papers.scenario import Scenario
from epirepro.papers.spec import HORIZON

# The columns of results.csv that a notebook leaves out, to fit the table on its page.
DETAIL_COLUMNS = ["model", "equilibria", "assumed"]
NO_PEAK = {"peak_infected": np.nan, "peak_time": np.nan}


def parameter_table(scenarios: Iterable[Scenario]) -> pd.DataFrame:
    """A row for each input of each scenario, with its value and its source."""
    rows = []
    for scenario in scenarios:
        model = scenario.model
        for name, entry in {**scenario.inputs, HORIZON: scenario.horizon}.items():
            follows = not entry.range and model.inputs_behind({name}) & set(scenario.assumed)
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


def infection_peak(scenario: Scenario, tolerance: float) -> dict[str, float]:
    infected = scenario.model.system.infected
    if not infected:
        return dict(NO_PEAK)
    curve = TimeCourse(scenario.solution(tolerance), sp.Add(*map(symbol, infected)))
    return {"peak_infected": curve.peak()[0], "peak_time": curve.at_peak(TIME)[0]}


def final_state(scenario: Scenario, tolerance: float) -> dict[str, float]:
    final = scenario.solution(tolerance).at(np.array([[scenario.until]]))
    return {state: final[state].item() for state in scenario.model.states}


def unsolved(scenarios: Iterable[Scenario], tolerance: float) -> dict[str, str]:
    """The cause, for each scenario that has no run."""
    causes = {}
    for scenario in scenarios:
        try:
            scenario.solution(tolerance)
        except SolveError as error:
            causes[scenario.name] = str(error)
    return causes


def result_tables(
    scenarios: Iterable[Scenario], tolerance: float, without_run: Container[str] = ()
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A row for each scenario, and a row for each of its equilibria.

    The peak and the final state are empty for the scenarios `without_run`.
    """
    results = []
    equilibria = []
    for scenario in scenarios:
        points = scenario.equilibria.points
        if scenario.name in without_run:
            peak = NO_PEAK
            final = dict.fromkeys(scenario.model.states, np.nan)
        else:
            peak = infection_peak(scenario, tolerance)
            final = final_state(scenario, tolerance)
        results.append(
            {
                "scenario": scenario.name,
                "model": scenario.model.name,
                "reproduction_number": reproduction_numbers(scenario.model.batch())[0],
                "equilibria": "; ".join(
                    f"{'family through ' if p.family else ''}({assignments(p.state)}) {p.stability}"
                    for p in points
                ),
                **peak,
                "until": scenario.until,
                "assumed": " ".join(scenario.assumed),
                **{f"{state}_final": value for state, value in final.items()},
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
