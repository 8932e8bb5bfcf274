"""The keys of a model file."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, WithJsonSchema, model_validator

from epirepro.base import limits
from epirepro.base.event_spec import EventSpec
from epirepro.base.schema import Expression, Format, Number, Strict
from epirepro.model.formulas.expressions import NAME, TIME


def _usable(name: str) -> str:
    if not NAME.fullmatch(name):
        raise ValueError(f"'{name}' is not a name: use letters, digits and '_', a letter first")
    if name == TIME.name:
        raise ValueError("'t' is the time; choose another name")
    return name


def _value(value: object) -> object:
    if value is None:
        raise ValueError("expected one value here")
    return value if isinstance(value, list | dict) else str(value).strip()


def _groups(groups: object) -> object:
    if isinstance(groups, str | int) and str(groups).isdecimal() and len(str(groups)) < 10:
        groups = count = int(groups)
    elif isinstance(groups, list) and all(isinstance(group, str) for group in groups):
        count = len(groups)
    else:
        raise ValueError("give a count, or one list of names such as [young, old]")
    if not 2 <= count <= limits.STATES:
        raise ValueError(f"there must be from 2 groups to the limit of {limits.STATES}")
    return groups


# A formula or, in a model with groups, a list, a mapping or a matrix; see groups/values.py.
Value = Annotated[
    Any, AfterValidator(_value), WithJsonSchema({"type": ["number", "string", "array", "object"]})
]
GroupList = Annotated[Any, AfterValidator(_groups), WithJsonSchema({"type": ["integer", "array"]})]
Name = Annotated[str, AfterValidator(_usable)]
Colour = Literal["blue", "red", "green", "orange", "purple", "pink", "sky", "brown", "grey"]


class FlowSpec(Strict):
    source: str | None = Field(None, alias="from", description="Left out for a birth.")
    target: str | None = Field(
        None, alias="to", description="Left out for a death; next(S) for ageing."
    )
    rate: Expression = Field(description="The whole flow per unit of time, not per head.")
    infection: bool = Field(False, description="Whether the flow is new infections.")

    @model_validator(mode="after")
    def _goes_somewhere(self) -> Self:
        if self.source == self.target:
            raise ValueError("a flow needs 'from', 'to' or both, and they must differ")
        return self


class ModelSpec(Strict):
    """A compartmental model."""

    format: Format = 1
    name: str
    states: list[Name] = Field(min_length=1, max_length=limits.STATES)
    groups: GroupList = Field(
        None, description="A count, or names: each state has a member in each."
    )
    ungrouped: list[str] = Field([], description="The states that are not split into groups.")
    infected: list[str] = Field([], description="The states that carry the infection.")
    parameters: dict[Name, Value] = {}
    derived: dict[Name, Value] = Field(
        {}, description="Formulas of parameters, states, t and earlier entries."
    )
    flows: list[FlowSpec] = []
    equations: dict[str, Value] = Field(
        {}, description="The derivatives of states that are not compartments."
    )
    events: list[EventSpec] = Field([], description="Those at one time apply in this order.")
    initial: dict[str, Value] = Field(description="Numbers, or formulas such as N - I.")
    disease_free: dict[str, Value] = Field(
        {}, description="The state at which to take the reproduction number; the rest are zero."
    )
    signed: list[str] = Field([], description="States under 'equations' that may be negative.")
    allow_negative: bool = Field(False, description="A run goes on when a count is below zero.")
    labels: dict[str, str] = Field({}, description="What each name means.")
    time_unit: str = Field("", description="For the time axis, such as 'days'.")
    state_unit: str = Field("", description="For the other axis, such as 'People'.")
    colours: dict[str, Colour] = {}
    positions: dict[str, tuple[Number, Number]] = Field(
        {}, description="The column and row of each compartment in the flow diagram."
    )
