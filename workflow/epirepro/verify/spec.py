"""The keys of claims.yaml."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, StringConstraints, model_validator

from epirepro.base import layout
from epirepro.base.errors import unknown
from epirepro.base.numbers import normalised_number, parse_number
from epirepro.base.schema import Expression, Format, Number, Range, Strict, validate
from epirepro.base.yaml_file import Document, read_yaml
from epirepro.model.spec import Name
from epirepro.papers.paper import Paper

Verdict = Literal["reproduced", "approximate", "contradicted", "untestable"]
ClaimName = Annotated[str, StringConstraints(pattern=r"^[A-Za-z][A-Za-z0-9_-]*$")]
MEASURED = ("printed", "reading", "little_over", "almost", "formula")
KINDS = (*MEASURED, "holds", "untestable")


def _digits(text: str) -> str:
    parse_number(text)
    if (digits := normalised_number(text)) is None:
        raise ValueError("give the number in the digits that the paper prints, not as a fraction")
    return digits


class Finding(Strict):
    """Why a claim does not reproduce. In its texts, {{ measure }} becomes a computed number."""

    kind: Literal["result", "reasoning", "notation", "reading"] = Field(
        description="A result changes; only an argument fails; a misprint; a reading is off."
    )
    instead: str = Field(description="What holds instead, with the evidence.")
    conclusion: str = Field(description="Whether the paper's conclusion survives.")
    headline: str = Field("", description="Given for the findings that every reader should see.")


class ClaimSpec(Strict):
    where: str
    statement: str = Field(description="In our words.")
    figure: str | None = None
    scenario: str | None = Field(None, description="By default, the figure's first.")
    measure: Expression | list[Expression] | None = None
    printed: Annotated[Expression, AfterValidator(_digits)] | None = None
    reading: Number | None = None
    little_over: Number | None = None
    almost: Number | None = None
    axis: Range = Field((0, 1), description="The ends of the axis that a reading is taken from.")
    formula: Expression | list[Expression] | None = None
    substitute: dict[str, Expression] = Field({}, description="Applied to both sides of a formula.")
    holds: str | None = Field(None, description="A condition, judged exactly.")
    for_all: dict[str, Range] = Field({}, description="Inputs over which the condition is sampled.")
    given: str | None = Field(None, description="The hypothesis that a sample must meet.")
    untestable: str | None = Field(None, description="What the paper withholds.")
    expect: Literal["reproduced", "approximate", "contradicted"] = "reproduced"
    finding: Finding | None = None
    note: str = ""

    @property
    def kind(self) -> str:
        return next(kind for kind in KINDS if getattr(self, kind) is not None)

    @property
    def expected(self) -> Verdict:
        return "untestable" if self.kind == "untestable" else self.expect

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if sum(getattr(self, kind) is not None for kind in KINDS) != 1:
            raise ValueError(f"a claim needs exactly one of {', '.join(KINDS)}")
        if (self.measure is not None) != (self.kind in MEASURED):
            raise ValueError(f"'measure' goes with {', '.join(MEASURED)}, and only with them")
        if (self.substitute or isinstance(self.measure, list)) and self.kind != "formula":
            raise ValueError("'substitute' and a list of measures go with 'formula'")
        if (self.for_all and self.kind != "holds") or (self.given and not self.for_all):
            raise ValueError("'given' goes with 'for_all', and 'for_all' with 'holds'")
        if (self.expect != "reproduced") != (self.finding is not None):
            raise ValueError("'expect' and 'finding' go together: explain what does not reproduce")
        return self


class AnswerSpec(Strict):
    """Our own result. It is checked against the model, and never counted as the paper's."""

    question: str
    answer: str
    scenario: str
    let: dict[Name, Expression] = Field(description="The formulas, built up step by step.")
    check: dict[str, Expression] = Field(min_length=1, description="Measures, and their formulas.")


class Notation(Strict):
    symbols: list[Name] = Field([], description="Names in its formulas that the model lacks.")
    let: dict[Name, Expression] = Field({}, description="The paper's abbreviations, as printed.")
    points: dict[Name, dict[str, Expression]] = Field({}, description="Its named states.")


class ClaimsSpec(Strict):
    """What a paper reports. Only the verifier reads this file."""

    format: Format = 1
    notation: dict[str, Notation] = Field({}, description="By model file.")
    claims: dict[ClaimName, ClaimSpec] = Field(min_length=1)
    answers: dict[ClaimName, AnswerSpec] = {}


def read_claims(paper: Paper) -> tuple[ClaimsSpec, Document]:
    document = read_yaml(layout.PAPERS / paper.name / "claims.yaml")
    spec = validate(document, ClaimsSpec)
    for model in (model for model in spec.notation if model not in paper.models):
        raise document.error(("notation", model), unknown("model", model, paper.models))
    figures = [*paper.spec.figures, *paper.spec.not_rebuilt]
    for name, claim in spec.claims.items():
        for key, known in (("figure", figures), ("scenario", list(paper.scenarios))):
            if (value := getattr(claim, key)) and value not in known:
                raise document.error(("claims", name, key), unknown(key, value, known))
    for name, answer in spec.answers.items():
        if answer.scenario not in paper.scenarios:
            cause = unknown("scenario", answer.scenario, paper.scenarios)
            raise document.error(("answers", name, "scenario"), cause)
    return spec, document


def scenario_of(claim: ClaimSpec, paper: Paper) -> str:
    figure = paper.spec.figures.get(claim.figure or "")
    return claim.scenario or [*(figure.scenarios if figure else []), *paper.scenarios][0]
