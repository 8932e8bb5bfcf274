"""A system as it is between two switches, and what a solver must look out for on the way.

Each jump and corner that the time or the states can move becomes a mode: a parameter that stays
constant through a piece of the run. The rest is smooth.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal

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
from epirepro.solve.prepare.switches import Switch

# The time at which a piece begins. The solver's own clock starts at zero there, so that a short
# piece late in a run keeps its digits.
ORIGIN = symbol("#origin")
BAND = 4  # of a feature's progress


@dataclass(frozen=True, eq=False)
class Smooth:
    source: System
    system: System  # its parameters are the source's, then the modes, then ORIGIN
    switches: tuple[Switch, ...]  # each after those that its argument holds
    marked: tuple[str, ...]  # the modes of the conditions that the user wrote in a rate
    conditions: tuple[sp.Expr | None, ...]  # of each event
    features: tuple[Feature, ...]  # of the time alone
    roots: tuple[sp.Expr, ...]  # the bases of fractional powers, which may not turn negative

    @property
    def triggers(self) -> list[Switch]:
        return [switch for switch in self.switches if switch.of_states]


class _Freezer:
    def __init__(self, system: System) -> None:
        self.system, self.moving = system, (TIME, *system.symbols)
        self.switches: dict[tuple[str, sp.Expr], Switch] = {}
        self.written: set[str] = set()
        self.frozen: dict[sp.Expr, sp.Expr] = {}

    def switch(
        self, kind: Literal["positive", "non-negative", "floor", "band"], argument: sp.Expr
    ) -> sp.Expr:
        name, of_states = f"#{len(self.switches)}", argument.has(*self.system.symbols)
        switch = self.switches.setdefault((kind, argument), Switch(name, kind, argument, of_states))
        return symbol(switch.name)

    def __call__(self, formula: sp.Expr) -> sp.Expr:
        if formula not in self.frozen:
            self.frozen[formula] = self.freeze(formula)
            if isinstance(formula, Condition | Floor | Mod):
                self.written |= {s.name for s in self.frozen[formula].free_symbols}
        return self.frozen[formula]

    def freeze(self, formula: sp.Expr) -> sp.Expr:
        if not formula.args or not formula.has(*self.moving):
            return formula
        parts = [self(part) for part in formula.args]
        if not any(part.has(*self.moving) for part in parts):
            return formula.func(*parts)
        if formula.func in FUNCTIONS and (pieces := FUNCTIONS[formula.func].pieces):
            return self.lowered(pieces(*parts))
        if isinstance(formula, Choose) and parts[1].has(*self.moving):
            parts[1] = 1 - self.lowered(FUNCTIONS[Equal].pieces(parts[1], 0))  # type: ignore[misc]
        whole = formula.func(*parts) if parts != list(formula.args) else formula
        return self.node(whole)

    def lowered(self, formula: sp.Expr) -> sp.Expr:
        """Freeze what `pieces` wrote, which the user did not."""
        written = set(self.written)
        frozen = self(formula)
        self.written = written
        return frozen

    def node(self, formula: sp.Expr) -> sp.Expr:
        if isinstance(formula, Less | AtMost):
            left, right = formula.args
            return self.switch("positive" if formula.func is Less else "non-negative", right - left)
        if isinstance(formula, Floor):
            return self.switch("floor", formula.args[0])
        if isinstance(formula, sp.tanh) and not formula.has(*self.system.symbols):
            return _tanh_as_sigmoid(formula.args[0])
        return _logistic_as_sigmoid(formula)


def _tanh_as_sigmoid(argument: sp.Expr) -> sp.Expr:
    """The ones in a window tanh(a) - tanh(b) then cancel, and its early tail keeps its digits."""
    slope = argument.diff(TIME)
    slope = slope.xreplace(dict.fromkeys(slope.free_symbols, sp.S.One))
    sign = -1 if slope.is_negative else 1
    return sign * (2 * Sigmoid(2 * sign * argument) - 1)


def _logistic_as_sigmoid(formula: sp.Expr) -> sp.Expr:
    if formula.is_Pow and formula.exp.is_negative and formula.base.is_Add:
        one, rest = formula.base.as_coeff_Add()
        if one == 1 and isinstance(rest, sp.exp):
            return Sigmoid(-rest.args[0]) ** -formula.exp
    return formula


def _nodes(formula: sp.Expr, active: sp.Expr = sp.S.One) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """Each part, with the condition under which its branch is taken."""
    if isinstance(formula, Choose):
        value, condition, otherwise = formula.args
        yield from _nodes(value, Choose(active, condition, 0))
        yield from _nodes(otherwise, Choose(0, condition, active))
    elif formula.args:
        yield formula, active
        for part in formula.args:
            yield from _nodes(part, active)


def _can_be_brief(node: sp.Expr, moving: tuple[sp.Symbol, ...]) -> bool:
    """An exponential of a straight line, or a plain ratio of states, hides no pulse."""
    if isinstance(node, sp.exp):
        return any(node.args[0].diff(x).has(*moving) for x in moving)
    if node.is_Pow:
        inner = (power for power in node.base.atoms(sp.Pow) if power.exp.is_positive)
        return not node.exp.is_positive and any(p.base.is_Add and p.has(*moving) for p in inner)
    return True


@cache
def smooth_form(source: System, watched: tuple[sp.Expr, ...] = ()) -> Smooth:
    """The solver also stops at the switches of the `watched` formulas, and resolves them."""
    freeze = _Freezer(source)
    flows = [replace(f, rate=freeze(source.written_out(f.rate))) for f in source.flows]
    equations = {s: freeze(source.written_out(rate)) for s, rate in source.equations.items()}
    marked = tuple(s.name for s in freeze.switches.values() if s.name in freeze.written)
    conditions = tuple(
        None if event.when is None else freeze(source.written_out(event.when))
        for event in source.events
    )
    formulas = [*(flow.rate for flow in flows), *equations.values()]
    nodes = dict.fromkeys(node for formula in formulas for node in _nodes(formula))
    roots = [
        Choose(Choose(0, Equal(Floor(node.exp), node.exp), node.base), active, 0)
        for node, active in nodes
        if node.is_Pow and not node.exp.is_Integer and node.base.has(*freeze.moving)
        if not node.exp.has(*freeze.moving)
    ]
    others = [freeze(formula) for formula in watched]
    others += [switch.argument for switch in freeze.switches.values() if switch.of_states]
    nodes |= dict.fromkeys(node for formula in others for node in _nodes(formula))
    features = []
    for node, active in nodes:
        if node.has(*freeze.moving) and (feature := feature_of(node, active)):
            if not node.has(*source.symbols):
                features.append(feature)
            elif _can_be_brief(node, freeze.moving):
                place = Choose(feature.progress / BAND, active, 0) + sp.S.Half
                freeze.switch("floor" if isinstance(node, sp.sin | sp.cos) else "band", place)

    switches = tuple(freeze.switches.values())
    local = {TIME: ORIGIN + TIME}
    system = replace(
        source,
        parameters=(*source.parameters, *(switch.name for switch in switches), ORIGIN.name),
        derived={},
        flows=tuple(replace(flow, rate=flow.rate.xreplace(local)) for flow in flows),
        equations={state: rate.xreplace(local) for state, rate in equations.items()},
        events=(),
    )
    return Smooth(
        source, system, switches, marked, conditions, tuple(features), tuple(dict.fromkeys(roots))
    )


def needs_watching(formula: sp.Expr, source: System) -> bool:
    """Whether the formula can change faster than the steps that the rates alone would take."""
    plain, watching = smooth_form(source), smooth_form(source, (formula,))
    return (plain.switches, plain.features) != (watching.switches, watching.features)
