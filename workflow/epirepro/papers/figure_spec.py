"""The keys of each kind of figure in paper.yaml."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from epirepro.base.schema import Expression, Number, Range, Slug, Strict


class FigureBase(Strict):
    title: str
    caption: str = ""
    ours: bool = Field(False, description="True for a figure that the paper does not have.")
    notebook: Slug | None = Field(None, description="The paper's notebook if left out.")

    @property
    def scenarios(self) -> list[str]:
        """The scenarios that the figure rests on."""
        return []


class OfOneScenario(FigureBase):
    scenario: str

    @property
    def scenarios(self) -> list[str]:
        return [self.scenario]


class OfRuns(FigureBase):
    runs: list[str] = Field(min_length=1, description="The scenarios to solve.")

    @property
    def scenarios(self) -> list[str]:
        return self.runs


class Starts(Strict):
    assumed: str = Field("", description="Why these starts, if the paper does not list them.")
    at: list[dict[str, Expression]] = Field(min_length=1, max_length=500)


class PanelSpec(Strict):
    show: list[str] = Field(min_length=1, description="States or derived quantities.")
    faint: list[str] = Field([], description="More of them, drawn thin.")
    runs: list[str] = Field([], description="All of the figure's runs if left out.")
    title: str = ""
    log: bool = False
    until: Number | None = Field(None, gt=0, description="Show only the time up to here.")


class Trajectories(OfRuns):
    kind: Literal["trajectories"] = "trajectories"
    panels: list[PanelSpec] = []
    starts: Starts | None = None
    limits: bool = Field(False, description="Dot the equilibrium that each run approaches.")
    peak: str | None = Field(None, description="A quantity whose peak is marked.")


class PhasePlane(OfRuns):
    kind: Literal["phase_plane"]
    axes: dict[str, Range] = Field(min_length=2, max_length=2)
    starts: Starts | None = None
    peak: str | None = Field(None, description="A state whose peak is marked with lines.")


class PhaseLine(OfOneScenario):
    kind: Literal["phase_line"]
    state: str
    range: Range = (0, 1)


class TraceDeterminant(OfOneScenario):
    kind: Literal["trace_determinant"]


class Diagram(FigureBase):
    kind: Literal["diagram"]
    model: str


def _with_kind(figure: Any) -> Any:
    return {"kind": "trajectories", **figure} if isinstance(figure, dict) else figure


FigureSpec = Annotated[
    Trajectories | PhasePlane | PhaseLine | TraceDeterminant | Diagram,
    Field(discriminator="kind"),
    BeforeValidator(_with_kind),
]
