"""A scenario beside a copy with other inputs, shown in a notebook and never saved."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from epirepro.analysis.reproduction.next_generation import reproduction_numbers
from epirepro.base import markdown
from epirepro.base.errors import InputError, SolveError
from epirepro.figures.runs import solved
from epirepro.figures.saving import footnotes_of
from epirepro.figures.summary_tables import final_state, infection_peak
from epirepro.figures.wording import assumptions, changes_text
from epirepro.model.events import check_followers
from epirepro.model.formulas.numeric import names_in
from epirepro.model.model import Model
from epirepro.notebook.display import show, show_sheet, show_table
from epirepro.papers.scenario import Scenario
from epirepro.plots.trajectories import Panel, draw_trajectories
from epirepro.plots.translation import translate

MOST_PANELS = 4  # when the caller names no quantity


def input_to_vary(model: Model) -> str:
    """A parameter of transmission if there is one, or else another input that is not zero."""
    system = model.system
    in_rates = {name for rate in system.rates for name in names_in(rate)}
    in_starts = model.inputs_behind(set(model.states)) - set(model.states)
    infections = [system.written_out(flow.rate) for flow in system.flows if flow.infection]
    in_infection = {name for rate in infections for name in names_in(rate)}
    # Of equals, the first in the model file wins. A population size would also move the start.
    return max(
        model.values,
        key=lambda name: (
            model.values[name] != 0,
            name in system.parameters and name not in in_starts,
            name in in_infection,
            name in in_rates,
        ),
    )


def show_change(
    original: Scenario,
    changes: Mapping[str, float | str],
    quantities: Sequence[str],
    tolerance: float,
) -> None:
    """Draw a scenario beside a copy with other inputs, and tabulate the outcomes of both.

    A wrong name is an error. Values that allow no run get a note, and fail no build.
    """
    model = original.model
    outline = model.system.outline
    if not changes:
        raise InputError("name a parameter or an initial value to change")
    model.require_inputs(*changes)
    model.require_quantities(*quantities)
    try:
        before = solved(original.name, original, tolerance, peak=None, limits=False)
    except SolveError as error:
        show(f"**There is no run to compare with:** {markdown.escape(str(error))}")
        return
    try:
        changed = replace(original, model=model.with_values(changes))
        check_followers(changed.model)
        after = solved("changed", changed, tolerance, peak=None, limits=False)
    except (InputError, SolveError) as error:
        show(f"**This change gives no run:** {markdown.escape(str(error))}")
        return

    title = f"{translate('What if')}: {changes_text(changed.model, changes)}"
    runs = [
        replace(before, label=f"{translate('Original')}: {changes_text(model, changes)}"),
        replace(after, label=title),
    ]
    quantities = quantities or (outline.infected or outline.states)[:MOST_PANELS]
    sheet = draw_trajectories([Panel(runs, [name]) for name in quantities])
    sheet.finish(title, footnotes_of(assumptions([original]), ours=True))
    show_sheet(sheet, title)
    outcomes = {"original": original, "changed": changed}
    show_table(pd.DataFrame(_outcome(name, each, tolerance) for name, each in outcomes.items()))


def _outcome(run: str, scenario: Scenario, tolerance: float) -> dict[str, str | float]:
    """A run's reproduction number, peak and final state, in totals if the model has groups."""
    system = scenario.model.system
    final = final_state(scenario, tolerance)
    members = {state: system.totals.get(state, (state,)) for state in system.outline.states}
    return {
        "run": run,
        "reproduction_number": reproduction_numbers(scenario.model.batch())[0],
        **infection_peak(scenario, tolerance),
        **{f"{state}_final": sum(final[m] for m in members[state]) for state in members},
    }
