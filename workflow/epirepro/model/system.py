"""The equations of a model, apart from any values."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import sympy as sp
from sympy.utilities.iterables import connected_components

from epirepro.model.formulas.expressions import NAME, TIME, symbol
from epirepro.model.formulas.numeric import Mask


@dataclass(frozen=True)
class Flow:
    source: str | None
    target: str | None
    rate: sp.Expr
    infection: bool


@dataclass(frozen=True, eq=False)
class Event:
    """It has either `at`, perhaps with `every`, or `when`."""

    changes: Mapping[str, sp.Expr]
    at: sp.Expr | None = None
    every: sp.Expr | None = None
    when: sp.Expr | None = None
    label: str = ""
    at_start: bool = False  # a condition that holds at the start counts as turning true
    recheck: bool = False  # it is called off if an event before it makes its condition false
    values_from_trigger: bool = False  # not from after the events before it at that moment
    keep_followers: bool = False  # parameters worked out from those it sets are meant to stay


@dataclass(frozen=True)
class Appearance:
    """What figures and tables need to know beyond the equations."""

    labels: Mapping[str, str] = field(default_factory=dict)
    time_unit: str = ""
    state_unit: str = ""
    colours: Mapping[str, str] = field(default_factory=dict)
    positions: Mapping[str, tuple[float, float]] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Groups:
    """How the states of a model with groups belong together."""

    totals: Mapping[str, tuple[str, ...]]  # each is also a derived quantity
    outline: "System"  # the states and flows as declared, to be drawn and never solved
    transfers: tuple[Flow, ...]  # between groups of one state, so not in the outline


@dataclass(frozen=True, eq=False)
class System:
    """Flows, equations, events and derived quantities are kept as declared, for typesetting."""

    name: str
    states: tuple[str, ...]
    parameters: tuple[str, ...]
    derived: Mapping[str, sp.Expr]
    flows: tuple[Flow, ...]
    equations: Mapping[str, sp.Expr]
    infected: tuple[str, ...] = ()  # in the order of the states
    signed: tuple[str, ...] = ()  # the states that may be negative
    events: tuple[Event, ...] = ()
    disease_free: Mapping[str, sp.Expr] | None = None  # every state, if the model declares it
    appearance: Appearance = field(default_factory=Appearance)
    allow_negative: bool = False  # a run goes on when a count falls below zero, as in SBML
    groups: Groups | None = None
    volumes: tuple[str, ...] = ()  # the parameters that are the sizes of SBML compartments

    @property
    def totals(self) -> Mapping[str, tuple[str, ...]]:
        """The members of each state that is split into groups."""
        return self.groups.totals if self.groups else {}

    @property
    def outline(self) -> "System":
        """For figures: the system with one state for each total."""
        return self.groups.outline if self.groups else self

    @property
    def unbounded(self) -> tuple[str, ...]:
        """The states that a run may take below zero. The analysis heeds `signed` alone."""
        return self.states if self.allow_negative else self.signed

    @cached_property
    def compartments(self) -> tuple[str, ...]:
        """The states that count individuals: all of them, in a model written without flows."""
        declared = tuple(s for s in self.states if NAME.fullmatch(s))  # not a solver's own counter
        return tuple(s for s in declared if s not in self.equations) or declared

    @cached_property
    def symbols(self) -> tuple[sp.Symbol, ...]:
        return tuple(map(symbol, self.states))

    def mask(self, states: Collection[str]) -> Mask:
        """For each state in order, whether it is one of `states`."""
        return np.array([state in states for state in self.states], dtype=bool)

    @cached_property
    def is_infected(self) -> Mask:
        return _read_only(self.mask(self.infected))

    @cached_property
    def is_compartment(self) -> Mask:
        return _read_only(self.mask(self.compartments))

    @cached_property
    def names(self) -> dict[str, sp.Expr]:
        """Every name that an expression may use, in terms of states, parameters and time."""
        names = {name: symbol(name) for name in (*self.states, *self.parameters, TIME.name)}
        for name, formula in self.derived.items():
            names[name] = formula.xreplace({s: names[s.name] for s in formula.free_symbols})
        return names

    def written_out(self, expression: sp.Expr) -> sp.Expr:
        return expression.xreplace(self._definitions)

    @cached_property
    def _definitions(self) -> dict[sp.Symbol, sp.Expr]:
        return {symbol(name): self.names[name] for name in self.derived}

    def signed_flows(self, state: str) -> list[sp.Expr]:
        gains = [flow.rate for flow in self.flows if flow.target == state]
        return gains + [-flow.rate for flow in self.flows if flow.source == state]

    @cached_property
    def rates(self) -> tuple[sp.Expr, ...]:
        """The right-hand side, in the order of the states."""
        return tuple(
            self.written_out(self.equations.get(state, sp.Add(*self.signed_flows(state))))
            for state in self.states
        )

    @cached_property
    def forced(self) -> bool:
        """Whether the rates change with t, or events interrupt them."""
        return bool(self.events) or any(rate.has(TIME) for rate in self.rates)

    @cached_property
    def changing(self) -> tuple[str, ...]:
        """The parameters that events set."""
        return tuple(p for p in self.parameters if any(p in e.changes for e in self.events))

    @cached_property
    def populations(self) -> list[list[str]]:
        """Groups of compartments joined by flows, such as hosts and vectors."""
        links = [(flow.source, flow.target) for flow in self.flows if flow.source and flow.target]
        groups: list[list[str]] = connected_components((list(self.compartments), links))
        return groups

    def derivative(self, expression: sp.Expr) -> sp.Expr:
        """The rate of change of `expression` along a solution."""
        pairs = zip(self.symbols, self.rates, strict=True)
        return expression.diff(TIME) + sp.Add(*(expression.diff(x) * rate for x, rate in pairs))

    def label(self, name: str) -> str:
        return self.appearance.labels.get(name, "")


def _read_only(mask: Mask) -> Mask:
    """A cached mask is shared by all its users."""
    mask.flags.writeable = False
    return mask
