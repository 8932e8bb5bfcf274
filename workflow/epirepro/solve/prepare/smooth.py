"""A system as it is between two switches, and what a solver must look out for on the way.

Each jump and corner that the time or the states can move becomes a mode: a parameter that stays
constant through a piece of the run. The rest is smooth. This is discontinuity locking, as in Park
and Barton, ACM Transactions on Modeling and Computer Simulation 6 (1996).
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import sympy as sp

from epirepro.model.formulas.conditions import (
    AtMost,
    Choose,
    Condition,
    Equal,
    Floor,
    Less,
    Mod,
    Sigmoid,
)
from epirepro.model.formulas.expressions import TIME, symbol
from epirepro.model.formulas.functions import FUNCTIONS
from epirepro.model.system import System
from epirepro.solve.prepare.forcing import Feature, feature_of
from epirepro.solve.prepare.switches import Switch, SwitchKind

# The time at which a piece begins. The solver's own clock starts at zero there, so that a short
# piece late in a run keeps its digits.
ORIGIN = symbol("#origin")
# The solver restarts whenever the phase of a steep function of a state has moved by this much.
BAND_WIDTH = 4


@dataclass(frozen=True, eq=False)
class SmoothSystem:
    """A system with its switches locked, and all that can end a piece or limit a step."""

    source: System  # as the user wrote it
    system: System  # its parameters are the source's, then the modes, then ORIGIN
    switches: tuple[Switch, ...]  # each after those that its argument holds
    marked: tuple[str, ...]  # the modes of the conditions that the user wrote in a rate
    conditions: tuple[sp.Expr | None, ...]  # of each event; None for a timed one
    features: tuple[Feature, ...]  # of the time alone
    radicands: tuple[sp.Expr, ...]  # the bases of fractional powers, which may not turn negative

    @property
    def state_switches(self) -> list[Switch]:
        """The switches that depend on a state, which only root finding can locate."""
        return [switch for switch in self.switches if switch.of_states]


@cache
def smooth_form(source: System, watched: tuple[sp.Expr, ...] = ()) -> SmoothSystem:
    """The smooth form of a system. It also has the switches and the features of `watched`."""
    locker = _Locker(source)
    flows = [
        replace(flow, rate=locker.lock(source.written_out(flow.rate))) for flow in source.flows
    ]
    equations = {
        state: locker.lock(source.written_out(rate)) for state, rate in source.equations.items()
    }
    marked = tuple(
        switch.name for switch in locker.switches.values() if switch.name in locker.user_written
    )
    conditions = tuple(
        None if event.when is None else locker.lock(source.written_out(event.when))
        for event in source.events
    )
    rates = [*(flow.rate for flow in flows), *equations.values()]
    radicands = _radicands(_distinct_nodes(rates), locker.moving)

    searched = [locker.lock(formula) for formula in watched]
    searched += [switch.argument for switch in locker.switches.values() if switch.of_states]
    features = []
    for node, active in _distinct_nodes([*rates, *searched]):
        feature = feature_of(node, active) if node.has(*locker.moving) else None
        if feature is None:
            continue
        if not node.has(*source.symbols):
            features.append(feature)
        elif _can_be_brief(node, locker.moving):
            # The half puts a phase of zero, where runs often rest, in the middle of a band.
            band = Choose(feature.phase / BAND_WIDTH, active, 0) + sp.S.Half
            periodic = isinstance(node, sp.sin | sp.cos)
            locker.mode_of("floor" if periodic else "band", band)

    switches = tuple(locker.switches.values())
    piece_clock = {TIME: ORIGIN + TIME}
    system = replace(
        source,
        parameters=(*source.parameters, *(switch.name for switch in switches), ORIGIN.name),
        derived={},
        flows=tuple(replace(flow, rate=flow.rate.xreplace(piece_clock)) for flow in flows),
        equations={state: rate.xreplace(piece_clock) for state, rate in equations.items()},
        events=(),
    )
    return SmoothSystem(source, system, switches, marked, conditions, tuple(features), radicands)


def needs_watching(formula: sp.Expr, source: System) -> bool:
    """Whether the formula can change faster than the steps that the rates alone would take."""
    plain = smooth_form(source)
    watching = smooth_form(source, (formula,))
    return plain.switches != watching.switches or plain.features != watching.features


class _Locker:
    """Rewrites formulas with a mode in place of each jump or corner, and collects the switches."""

    def __init__(self, system: System) -> None:
        self.states = system.symbols
        self.moving = (TIME, *system.symbols)
        self.switches: dict[tuple[SwitchKind, sp.Expr], Switch] = {}
        self.user_written: set[str] = set()  # the names in conditions that the user wrote
        self._locked: dict[sp.Expr, sp.Expr] = {}

    def mode_of(self, kind: SwitchKind, argument: sp.Expr) -> sp.Expr:
        """The symbol for the mode of this switch, which is added if it is new."""
        if (kind, argument) not in self.switches:
            name = f"#{len(self.switches)}"
            self.switches[kind, argument] = Switch(name, kind, argument, argument.has(*self.states))
        return symbol(self.switches[kind, argument].name)

    def lock(self, formula: sp.Expr) -> sp.Expr:
        """The formula as it is between two switches."""
        if formula not in self._locked:
            self._locked[formula] = self._lock_tree(formula)
            if isinstance(formula, Condition | Floor | Mod):
                self.user_written |= {name.name for name in self._locked[formula].free_symbols}
        return self._locked[formula]

    def _lock_tree(self, formula: sp.Expr) -> sp.Expr:
        if not formula.args or not formula.has(*self.moving):
            return formula
        parts = [self.lock(part) for part in formula.args]
        if not any(part.has(*self.moving) for part in parts):
            return formula.func(*parts)
        if formula.func in FUNCTIONS and (pieces := FUNCTIONS[formula.func].pieces):
            return self._lock_rewritten(pieces(*parts))
        if isinstance(formula, Choose):
            value, condition, otherwise = parts
            if condition.has(*self.moving):  # a number that stands for "is not zero"
                is_zero = FUNCTIONS[Equal].pieces(condition, 0)  # type: ignore[misc]
                parts = [value, 1 - self._lock_rewritten(is_zero), otherwise]
        rebuilt = formula.func(*parts) if parts != list(formula.args) else formula
        return self._lock_outermost(rebuilt)

    def _lock_rewritten(self, formula: sp.Expr) -> sp.Expr:
        """Lock a function's `pieces`, whose conditions the user did not write."""
        user_written = set(self.user_written)
        locked = self.lock(formula)
        self.user_written = user_written
        return locked

    def _lock_outermost(self, formula: sp.Expr) -> sp.Expr:
        """Lock one function, whose arguments are smooth already."""
        if isinstance(formula, Less | AtMost):
            left, right = formula.args
            strict = formula.func is Less
            return self.mode_of("positive" if strict else "non-negative", right - left)
        if isinstance(formula, Floor):
            return self.mode_of("floor", formula.args[0])
        if isinstance(formula, sp.tanh) and not formula.has(*self.states):
            return _tanh_as_sigmoid(formula.args[0])
        return _logistic_as_sigmoid(formula)


def _tanh_as_sigmoid(argument: sp.Expr) -> sp.Expr:
    """tanh(argument), written with a sigmoid that starts near zero and rises with time.

    The ones in a window tanh(a) - tanh(b) then cancel, and its early tail keeps its digits.
    """
    derivative = argument.diff(TIME)
    # Either sign gives the same function, so a guess that every name is positive will do.
    derivative = derivative.xreplace(dict.fromkeys(derivative.free_symbols, sp.S.One))
    sign = -1 if derivative.is_negative else 1
    return sign * (2 * Sigmoid(2 * sign * argument) - 1)


def _logistic_as_sigmoid(formula: sp.Expr) -> sp.Expr:
    """A power of 1/(1 + exp(x)) as a sigmoid, which cannot overflow. Other formulas stay."""
    if formula.is_Pow and formula.exp.is_negative and formula.base.is_Add:
        constant, rest = formula.base.as_coeff_Add()
        if constant == 1 and isinstance(rest, sp.exp):
            return Sigmoid(-rest.args[0]) ** -formula.exp
    return formula


class _Node(NamedTuple):
    """An operation within a formula."""

    formula: sp.Expr
    active: sp.Expr  # zero while it lies in a branch that is not taken


def _distinct_nodes(formulas: Iterable[sp.Expr]) -> list[_Node]:
    return list(dict.fromkeys(node for formula in formulas for node in _nodes(formula, sp.S.One)))


def _nodes(formula: sp.Expr, active: sp.Expr) -> Iterator[_Node]:
    if isinstance(formula, Choose):
        value, condition, otherwise = formula.args
        yield from _nodes(value, Choose(active, condition, 0))
        yield from _nodes(otherwise, Choose(0, condition, active))
    elif formula.args:
        yield _Node(formula, active)
        for part in formula.args:
            yield from _nodes(part, active)


def _radicands(nodes: list[_Node], moving: tuple[sp.Symbol, ...]) -> tuple[sp.Expr, ...]:
    """The moving base of each power whose constant exponent may be a fraction.

    In its place stands zero wherever a negative base does no harm: if the exponent is a parameter
    that turns out to be whole, or while the power's branch is not taken.
    """
    radicands = []
    for power, active in nodes:
        if not power.is_Pow or power.exp.is_Integer:
            continue
        if power.base.has(*moving) and not power.exp.has(*moving):
            exponent_is_whole = Equal(Floor(power.exp), power.exp)
            base_if_fractional = Choose(0, exponent_is_whole, power.base)
            radicands.append(Choose(base_if_fractional, active, 0))
    return tuple(dict.fromkeys(radicands))


def _can_be_brief(node: sp.Expr, moving: tuple[sp.Symbol, ...]) -> bool:
    """Whether a function of the states can form a pulse.

    An exponential of a straight line cannot, nor can a plain ratio of states. A denominator that
    holds a power of a sum, as 1/(1 + (x - a)^2) does, can.
    """
    if isinstance(node, sp.exp):
        exponent = node.args[0]
        return any(exponent.diff(name).has(*moving) for name in moving)
    if node.is_Pow:
        return not node.exp.is_positive and any(
            power.exp.is_positive and power.base.is_Add and power.has(*moving)
            for power in node.base.atoms(sp.Pow)
        )
    return True
