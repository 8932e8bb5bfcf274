"""Which one stated input would explain a printed figure that fits no values of the assumed ones."""

from dataclasses import dataclass, replace

import numpy as np

from epirepro.base.numbers import readable
from epirepro.model.formulas.numeric import names_in
from epirepro.papers.scenario import Scenario
from epirepro.verify.moves import admissible_shifts
from epirepro.verify.printed.curves import by_run, with_runs
from epirepro.verify.printed.distances import Estimate, Fit, unknowns_of
from epirepro.verify.printed.estimates import intervals, rounded
from epirepro.verify.printed.search import Search
from epirepro.verify.printed.unknowns import Run, Unknown

MOST_STARTS = 4  # of a figure's many, on which a suspect is fitted before all the others test it


@dataclass(frozen=True)
class Suspect:
    """A stated input, and the values of it at which the whole figure would reproduce."""

    name: str
    scenarios: list[Scenario]
    estimate: Estimate

    @property
    def sentence(self) -> str:
        scenario = self.scenarios[0]
        value = readable(rounded(self.estimate).value, 3)
        return (
            f"By our inference, {scenario.shown(self.name)} = {value} in place of the stated "
            f"{readable(scenario.value(self.name))} would explain it."
        )


def suspects_of(fit: Fit, search: Search) -> list[Suspect]:
    """Each input moves as it does for suspects.csv, and the assumed ones are fitted again."""
    failing = list(by_run([outcome.match for outcome in fit.off]))
    scenarios = list({run.scenario.name: run.scenario for run in failing}.values())
    suspects = []
    for name in _stated(failing[0]):
        if not all(name in _stated(run) for run in failing):
            continue
        if len({scenario.value(name) for scenario in scenarios}) > 1:
            continue
        if estimate := _explaining(fit, name, scenarios, search):
            suspects.append(Suspect(name, scenarios, estimate))
    return suspects


def _stated(run: Run) -> list[str]:
    """A zero cannot be moved by a factor, and a formula follows the inputs that it names."""
    model = run.scenario.model
    assumed = {*run.scenario.assumed, *(unknown.name for unknown in run.unknowns)}
    numbers = (name for name, formula in model.inputs.items() if not names_in(formula))
    return [name for name in numbers if name not in assumed and model.values[name]]


def _explaining(fit: Fit, name: str, scenarios: list[Scenario], search: Search) -> Estimate | None:
    model = scenarios[0].model
    value = model.values[name]
    low, high = sorted(value * np.exp(admissible_shifts(model, name)))
    if low == high:
        return None
    suspect = Unknown(name, "", value, (low, high), (low, high))
    names = {scenario.name for scenario in scenarios}

    def freed(run: Run) -> Run:
        if run.scenario.name not in names:
            return run
        return replace(run.with_unknowns([suspect]), keeps_totals=name in model.states)

    worst_first = sorted(fit.outcomes, key=lambda outcome: -outcome.distance)
    matches = with_runs([outcome.match for outcome in worst_first], freed)
    later = [match for match in matches if match.run.own_start][MOST_STARTS:]
    trial = search.best([match for match in matches if match not in later], fit.values)
    if trial.off and not trial.far:
        trial = search.refined(trial.matches, trial.values, minimax=True)
    if trial.off or suspect not in trial.values:
        return None
    shared = [unknown for unknown in unknowns_of(later) if unknown in trial.values]
    if search.best(later, trial.values, shared).off:
        return None
    return intervals(trial, search)[suspect]
