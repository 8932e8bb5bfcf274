"""Figures of kind `phase_line`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

from epirepro.base.schema import Range
from epirepro.figures.drawing import Drawing, Request
from epirepro.figures.kind import OfOneScenario, require_known

if TYPE_CHECKING:
    from epirepro.papers.paper import Paper

POINTS = 201  # along the line


class PhaseLine(OfOneScenario):
    """The rate of change of a state against its value, in a model with one free state."""

    kind: Literal["phase_line"]
    state: str
    range: Range = (0, 1)

    def check(self, paper: Paper) -> None:
        from epirepro.figures.phase_space import require_dimension

        model = paper.scenarios[self.scenario].model
        require_known("state", [self.state], model.states)
        require_dimension(model, 1)

    def draw(self, request: Request) -> Drawing:
        import numpy as np
        import pandas as pd

        from epirepro.analysis.steady.stability import totals
        from epirepro.figures.phase_space import equilibrium_marks
        from epirepro.figures.wording import assumptions_of_equations
        from epirepro.model.formulas.numeric import evaluate
        from epirepro.plots.phase import draw_phase_line

        scenario = request.paper.scenarios[self.scenario]
        model = scenario.model
        run = model.batch()
        row = model.states.index(self.state)
        places = np.linspace(*self.range, POINTS)
        # The conserved totals fix the other states.
        weights = totals(run)
        equations = np.vstack([weights, np.eye(len(model.states))[row]])
        conserved = np.repeat(weights @ run.initial, len(places), axis=1)
        states = np.linalg.solve(equations, np.vstack([conserved, places]))
        rates = evaluate(model.system.rates[row], run.values(states))
        sheet = draw_phase_line(
            model.system, self.state, places, rates, equilibrium_marks(scenario)
        )
        table = pd.DataFrame({self.state: places, f"d{self.state}/dt": rates})
        return Drawing(sheet, table, assumptions_of_equations(scenario))
