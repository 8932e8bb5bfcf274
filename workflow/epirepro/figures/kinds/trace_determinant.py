"""Figures of kind `trace_determinant`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

from epirepro.figures.drawing import Drawing, Request
from epirepro.figures.kind import OfOneScenario
from epirepro.plots.translation import translate

if TYPE_CHECKING:
    from epirepro.papers.paper import Paper


class TraceDeterminant(OfOneScenario):
    """Each equilibrium of a model with two free states, by its Jacobian's trace and determinant."""

    kind: Literal["trace_determinant"]

    def check(self, paper: Paper) -> None:
        from epirepro.figures.phase_space import require_dimension

        require_dimension(paper.scenarios[self.scenario].model, 2)

    def draw(self, request: Request) -> Drawing:
        import numpy as np
        import pandas as pd

        from epirepro.analysis.equilibria.endemic import is_endemic
        from epirepro.figures.wording import assumptions_of_equations
        from epirepro.plots.trace_determinant import draw_trace_determinant

        scenario = request.paper.scenarios[self.scenario]
        run = scenario.model.batch()
        rows = []
        for point in scenario.equilibria.points:
            if not point.eigenvalues:
                continue
            trace = sum(point.eigenvalues).real
            determinant = (point.eigenvalues[0] * point.eigenvalues[1]).real
            # An equilibrium leaves out the states that only count.
            state = np.array([[point.state.get(name, 0.0)] for name in scenario.model.states])
            label = "Endemic" if is_endemic(run, state)[0] else "Disease-free"
            rows.append((trace, determinant, point.stability, label))
        sheet = draw_trace_determinant([(*row[:3], translate(row[3])) for row in rows])
        table = pd.DataFrame(rows, columns=["trace", "determinant", "stability", "equilibrium"])
        return Drawing(sheet, table, assumptions_of_equations(scenario))
