"""Figures of kind `growth_rate`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

from epirepro.figures.drawing import Drawing, Request
from epirepro.figures.kind import OfOneScenario, require_known
from epirepro.plots.translation import translate

if TYPE_CHECKING:
    from epirepro.papers.paper import Paper


class GrowthRate(OfOneScenario):
    """A state's rate of growth per head, against time."""

    kind: Literal["growth_rate"]
    state: str

    def check(self, paper: Paper) -> None:
        require_known("state", [self.state], paper.scenarios[self.scenario].model.states)

    def draw(self, request: Request) -> Drawing:
        import numpy as np

        from epirepro.figures.wording import assumptions
        from epirepro.plots.sheet import Sheet
        from epirepro.plots.style import look, time_label
        from epirepro.solve.trajectory import tabulate

        scenario = request.paper.scenarios[self.scenario]
        solution = scenario.solution(request.config.solver.rtol)
        run = tabulate(solution, scenario.model, scenario.times, show=[])
        run["growth"] = np.gradient(np.log(run[self.state]), run["t"])
        system = scenario.model.system
        style = look(system, self.state)
        sheet = Sheet()
        sheet.axes[0].plot(run["t"], run["growth"], color=style.colour)
        sheet.axes[0].set(xlabel=time_label(system), ylabel=translate("Growth per head"))
        sheet.key(style.label, color=style.colour)
        return Drawing(sheet, run[["t", "growth"]], assumptions([scenario]))
