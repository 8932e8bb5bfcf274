"""Figures of kind `threshold_map` and `bifurcation`."""

import numpy as np
import pandas as pd

from epirepro.analysis.equilibria.bifurcations import Diagram, bifurcation_diagram
from epirepro.analysis.equilibria.fates import Fate, fate_map
from epirepro.analysis.reproduction.formulas import threshold, why_undefined
from epirepro.analysis.steady.stability import eigenvalues, growth_rate
from epirepro.base.errors import InputError, unknown
from epirepro.base.numbers import readable
from epirepro.figures.drawing import Drawing, Request, assumptions, input_name
from epirepro.model.model import Model
from epirepro.model.typeset import plain_name
from epirepro.papers.figure_spec import Bifurcation, ThresholdMap
from epirepro.papers.spec import HORIZON
from epirepro.plots.bifurcation import draw_bifurcation
from epirepro.plots.maps import Marks, draw_threshold_maps
from epirepro.plots.translation import translate

GRID = 51
POINTS = 241
_LANDMARKS = {
    "fold": "There is a fold",
    "hopf": "There is a Hopf point",
    "forward": "There is a forward transcritical bifurcation",
    "backward": "There is a backward transcritical bifurcation",
    "crossing": "There is a branch point, where a real eigenvalue passes zero,",
}
_FATES = {
    Fate.EITHER: "In part of the map, a stable endemic state exists beside a stable disease-free "
    "one, so the outcome depends on the start.",
    Fate.UNKNOWN: "In part of the map, the equilibria that were found do not settle whether the "
    "disease dies out.",
}


def marks(request: Request, names: list[str]) -> Marks:
    scenarios = (request.paper.scenarios[name] for name in names)
    return {translate(scenario.label): scenario.model.values for scenario in scenarios}


def threshold_map(request: Request, spec: ThresholdMap) -> Drawing:
    scenario = request.paper.scenarios[spec.scenario]
    model, grids, frames = scenario.model, [], []
    notes = []
    if reason := why_undefined(model.system):
        raise InputError(f"{model.name} has no reproduction number to map: {reason}")
    for panel, plane in enumerate(spec.planes, 1):
        model.require_inputs(*plane)
        mesh = np.meshgrid(*(np.linspace(low, high, GRID) for low, high in plane.values()))
        inputs = {name: values.ravel() for name, values in zip(plane, mesh, strict=True)}
        found = fate_map(model.batch(inputs), GRID)
        grids.append((plane, found.numbers, found.fates))
        frames.append(
            pd.DataFrame({"panel": panel, **inputs, "reproduction_number": found.numbers.ravel()})
        )
        notes += [note for fate, note in _FATES.items() if (found.fates == fate).any()]
        if found.searched:
            notes.append("Endemic states come from a numerical search, which may have missed some.")
        if found.sampled:
            notes.append("The shades come from a sample of the cells, so a patch may be missing.")
    sheet = draw_threshold_maps(model.system, grids, marks(request, spec.mark))
    assumed = assumptions([scenario], [HORIZON, *model.states])
    return Drawing(sheet, pd.concat(frames), assumed, list(dict.fromkeys(notes)))


def bifurcation(request: Request, spec: Bifurcation) -> Drawing:
    scenario = request.paper.scenarios[spec.scenario]
    model, name = scenario.model, spec.parameter
    model.require_inputs(name)
    if spec.state not in model.states:
        raise InputError(unknown("state", spec.state, model.states))
    if model.system.forced:
        raise InputError(f"the rates of {model.name} change with t, so it has no equilibria")
    values = np.linspace(*spec.range, POINTS)
    crossing = float(threshold(model, name, *spec.range)[0])
    if np.isfinite(crossing):  # so that the branches meet in the picture
        values = np.union1d(values, crossing + np.array([-1e-6, 1e-6]) * np.ptp(values))
    diagram = bifurcation_diagram(model, name, values)
    sheet = draw_bifurcation(model.system, diagram, name, spec.state, crossing, model.values[name])
    word = input_name(model, name)
    notes = [f"The threshold is {word} = {readable(crossing)}."] if np.isfinite(crossing) else []
    notes += _findings(diagram, word, spec.state, model.states.index(spec.state))
    assumed = assumptions([scenario], [HORIZON, name, *model.states])
    return Drawing(sheet, _table(model, diagram, name, spec.state), assumed, notes)


def _findings(diagram: Diagram, word: str, state: str, row: int) -> list[str]:
    sampled, state = diagram.sampled, plain_name(state)
    notes = [
        f"{_LANDMARKS[mark.kind]} at {word} = {readable(mark.value, 6)}, "
        f"where {state} = {readable(mark.state[row], 6)}."
        for mark in diagram.landmarks
    ]
    notes += [f"A branch could not be followed past {word} = {readable(x)}." for x in diagram.lost]
    if not sampled.complete.all():
        notes.append("The equilibria come from a numerical search, which may have missed a branch.")
    elif np.isnan(sampled.states).all():
        notes.append("The model has no equilibrium in this range.")
    if sampled.family.any():
        notes.append("Where the equilibria form a continuous family, three members are dotted.")
    if sampled.counters[row].any():
        notes.append(f"{state} only counts, so it is drawn at its start and not at a limit.")
    return list(dict.fromkeys(notes))


def _table(model: Model, diagram: Diagram, name: str, state: str) -> pd.DataFrame:
    """Rows at even steps of the input, unless only the followed curves keep the branches apart."""
    row, sampled = model.states.index(state), diagram.sampled
    batch, parts = model.batch({name: diagram.values}), []
    mixed = any(len(set(owners) - {-1}) > 1 for owners in diagram.owners[:, 1:-1])
    followed = mixed or any(mark.kind == "fold" for mark in diagram.landmarks)
    for branch in diagram.branches if followed else []:
        # A point is stable if the curve is so on both sides of it, which a fold is not.
        sides = np.pad(np.equal(branch.stability, "stable"), 1, mode="edge")
        stable = (sides[:-1] & sides[1:])[: len(branch.values)]
        parts.append((branch.values, branch.states[row], stable))
    for states, family in zip(sampled.states, sampled.family, strict=True):
        level = np.where(family | (not followed), states[row], np.nan)
        stable = np.isfinite(level) & ~family  # a member of a family has a zero eigenvalue
        if stable.any():
            stable[stable] = growth_rate(eigenvalues(batch[stable], states[:, stable])) < 0
        parts.append((diagram.values, level, stable))
    column = f"{name}(0)" if name == state else name
    frames = [
        pd.DataFrame({"branch": number, column: values, state: level, "stable": stable.astype(int)})
        for number, (values, level, stable) in enumerate(parts, 1)
    ]
    return pd.concat(frames).dropna()
