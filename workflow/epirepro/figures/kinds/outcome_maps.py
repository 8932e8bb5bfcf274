"""Figures of kind `outcome_map`: where runs end, over a plane of inputs."""

import numpy as np
import pandas as pd

from epirepro.base.errors import InputError, unknown
from epirepro.base.numbers import describe_runs
from epirepro.figures.drawing import Drawing, Request, assumptions
from epirepro.figures.ensemble_runs import UNSETTLED, design_of
from epirepro.figures.kinds.thresholds import marks
from epirepro.figures.shards import ensemble_of
from epirepro.model.formulas.expressions import parse
from epirepro.model.formulas.numeric import evaluate
from epirepro.model.model import Batch
from epirepro.papers.figure_spec import OutcomeMap
from epirepro.papers.spec import HORIZON
from epirepro.plots.maps import FAILED, NOT_SETTLED, draw_outcome_map


def outcome_map(request: Request, spec: OutcomeMap) -> Drawing:
    design, ((reached,), tally) = design_of(request), ensemble_of(request)
    inputs, model = design.inputs(range(design.size)), design.scenario.model
    names = pd.Series(reached).map({UNSETTLED: NOT_SETTLED, **dict(enumerate(spec.ends))})
    table = pd.DataFrame({**inputs, "end": names.fillna(FAILED)})
    notes = [f"From {describe_runs(tally)}; {(names == NOT_SETTLED).sum():,} had not settled."]
    if spec.regimes:
        table["regime"] = _regimes(model.batch(inputs), spec)
        judged = table[table["end"].isin(list(spec.ends)) & (table["regime"] != "")]
        pairs = zip(judged["end"], judged["regime"], strict=True)
        agree = sum(end in spec.regimes[regime].expect for end, regime in pairs)
        notes.append(f"Of the {len(judged):,} that had, {agree:,} end where their regime predicts.")
    predictions = {name: regime.expect for name, regime in spec.regimes.items()}
    sheet = draw_outcome_map(
        model.system, spec.axes, table, list(spec.ends), predictions, marks(request, spec.mark)
    )
    assumed = assumptions([design.scenario], [HORIZON, *spec.axes])
    return Drawing(
        sheet, table, assumed, notes, {"resolution": request.config.ensembles.resolution}
    )


def _regimes(batch: Batch, spec: OutcomeMap) -> list[str]:
    found = np.full(len(batch), "", dtype=object)
    for name, regime in spec.regimes.items():
        if missing := [end for end in regime.expect if end not in spec.ends]:
            raise InputError(unknown("end", missing[0], spec.ends))
        inside = np.ones(len(batch), dtype=bool)
        for text in regime.positive:
            inside &= evaluate(parse(text, batch.system.names), batch.values()) > 0
        found[inside] = name
    return list(found)
