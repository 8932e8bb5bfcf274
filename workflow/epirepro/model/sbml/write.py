"""A model as SBML Level 3: flows become reactions, and other equations become rules."""

import re
from typing import Any

import libsbml
import sympy as sp

from epirepro.model.formulas.conditions import AtMost, Both, Choose, Condition, Floor, Relation
from epirepro.model.formulas.expressions import TIME, symbol
from epirepro.model.formulas.functions import FUNCTIONS
from epirepro.model.formulas.numeric import evaluate
from epirepro.model.model import Model
from epirepro.model.sbml.ids import ascii_id

_DAY = 86_400
_SECONDS = {
    "second|segundo|s": 1,
    "minute|minuto|min": 60,
    "hour|hora|h": 3600,
    "day|dia|d": _DAY,
    "week|semana": 7 * _DAY,
    "month|mês|mese": 365 * _DAY / 12,
    "year|ano|yr": 365 * _DAY,
}


def _node(kind: str, *children: Any) -> Any:
    node = libsbml.ASTNode(getattr(libsbml, f"AST_{kind}"))
    for child in children:
        node.addChild(child)
    return node


def _fill(element: Any, **attributes: Any) -> Any:
    for name, value in attributes.items():
        getattr(element, f"set{name}")(value)
    return element


class _Export:
    def __init__(self, model: Model, sbml: Any) -> None:
        self.model = model
        self.system = model.system
        self.sbml = sbml
        names = (*self.system.states, *self.system.parameters, *self.system.derived)
        # A name that SBML can take is its own id. Every other id gives way to those.
        self.ids = {name: name for name in names if ascii_id(name) == name}
        self.taken = set(self.ids)
        self.ids |= {name: self.new_id(ascii_id(name)) for name in names if name not in self.ids}

    def new_id(self, wanted: str) -> str:
        while wanted in self.taken:
            wanted += "_"
        self.taken.add(wanted)
        return wanted

    def mathematics(self, expression: sp.Expr) -> Any:
        """Built as a tree, since SBML's text syntax would take `pi` or `lambda` for its own."""
        parts = expression.args
        if expression.is_number:
            return _fill(_node("REAL"), Value=float(expression))
        if expression == TIME:
            return _fill(_node("NAME_TIME"), Name=TIME.name)
        if expression.is_Symbol:
            return _fill(_node("NAME"), Name=self.ids[expression.name])
        if expression.is_Add or expression.is_Mul:
            return _node("PLUS" if expression.is_Add else "TIMES", *map(self.mathematics, parts))
        if isinstance(expression, Condition):
            return self.mathematics(Choose(1, expression, 0))
        function = FUNCTIONS[expression.func]
        if isinstance(expression, Choose):
            cases = enumerate(expression.cases)
            return _node(
                function.sbml, *((self.truth if n % 2 else self.mathematics)(x) for n, x in cases)
            )
        if not function.sbml and function.pieces:
            return self.mathematics(function.pieces(*parts))
        return _node(function.sbml, *map(self.mathematics, parts))

    def truth(self, expression: sp.Expr) -> Any:
        """Our conditions are numbers, while SBML's readers keep the two apart."""
        if not isinstance(expression, Condition):
            return _node("RELATIONAL_NEQ", *map(self.mathematics, (expression, sp.S.Zero)))
        convert = self.mathematics if isinstance(expression, Relation) else self.truth
        return _node(FUNCTIONS[expression.func].sbml, *map(convert, expression.args))

    def add_time_unit(self) -> None:
        """A unit of no known length, such as generations, keeps its name alone."""
        if not (name := self.system.appearance.time_unit):
            return
        lengths = [n for words, n in _SECONDS.items() if re.fullmatch(f"(?i)({words})s?", name)]
        definition = _fill(self.sbml.createUnitDefinition(), Id=self.new_id("_time"), Name=name)
        _fill(
            definition.createUnit(),
            Kind=libsbml.UNIT_KIND_SECOND if lengths else libsbml.UNIT_KIND_DIMENSIONLESS,
            Multiplier=float(lengths[0] if lengths else 1),
            Exponent=1,
            Scale=0,
        )
        self.sbml.setTimeUnits(definition.getId())

    def add_start(self, name: str, formula: sp.Expr) -> None:
        if formula.free_symbols:
            assignment = self.sbml.createInitialAssignment()
            _fill(assignment, Symbol=self.ids[name], Math=self.mathematics(formula))

    def add_quantities(self) -> None:
        system = self.system
        sbml = self.sbml
        values = self.model.values
        population = self.new_id("_population")
        _fill(sbml.createCompartment(), Id=population, Size=1.0, Constant=True)
        for name in (*system.states, *system.parameters, *system.derived):
            if name in system.states:
                element = _fill(
                    sbml.createSpecies(),
                    Compartment=population,
                    InitialAmount=values[name],
                    HasOnlySubstanceUnits=True,
                    BoundaryCondition=False,
                )
            else:
                element = sbml.createParameter()
            _fill(element, Id=self.ids[name], Name=system.label(name) or name)
            element.setConstant(name in system.parameters and name not in system.changing)
            if name in system.parameters:
                element.setValue(values[name])
        for name, formula in self.model.inputs.items():
            self.add_start(name, formula)
        for name, formula in (*system.derived.items(), *system.equations.items()):
            rule = sbml.createAssignmentRule() if name in system.derived else sbml.createRateRule()
            _fill(rule, Variable=self.ids[name], Math=self.mathematics(formula))

    def add_reactions(self) -> None:
        for number, flow in enumerate(self.system.flows, 1):
            reaction = self.sbml.createReaction()
            _fill(reaction, Id=self.new_id(f"_flow{number}"), Reversible=False)
            ends = ((reaction.createReactant, flow.source), (reaction.createProduct, flow.target))
            for create, state in ends:
                if state:
                    _fill(create(), Species=self.ids[state], Stoichiometry=1.0, Constant=True)
            for state in self.system.symbols:
                if flow.rate.has(state) and state.name not in (flow.source, flow.target):
                    reaction.createModifier().setSpecies(self.ids[state.name])
            reaction.createKineticLaw().setMath(self.mathematics(flow.rate))

    def add_counter(self, number: int, at: sp.Expr, every: sp.Expr) -> sp.Symbol:
        """How often a repeating event has come round, the times before t = 0 included."""
        name = self.new_id(f"_repeats{number}")
        self.ids[name] = name
        start = self.system.written_out(Choose(0, AtMost(0, at), -Floor(at / every)))
        value = float(evaluate(start, self.model.values))
        _fill(self.sbml.createParameter(), Id=name, Value=value, Constant=False)
        self.add_start(name, start)
        return symbol(name)

    def add_events(self) -> None:
        events = self.system.events
        for number, event in enumerate(events, 1):
            changes = dict(event.changes)
            trigger = event.when
            if event.at is not None and event.every is not None:
                count = self.add_counter(number, event.at, event.every)
                changes[count.name] = count + 1
                trigger = AtMost(event.at + count * event.every, TIME)
            elif event.at is not None:
                trigger = AtMost(event.at, TIME)
                if not event.at.is_nonnegative:  # a time before the start never comes
                    trigger = Both(AtMost(0, event.at), trigger)
            # Priorities keep the written order, and each event sees what those before it did.
            element = self.sbml.createEvent()
            _fill(
                element,
                Id=self.new_id(f"_event{number}"),
                UseValuesFromTriggerTime=event.values_from_trigger,
            )
            if event.label:
                element.setName(event.label)
            element.createPriority().setMath(self.mathematics(sp.Integer(len(events) - number)))
            _fill(
                element.createTrigger(),
                Math=self.truth(trigger),
                # As a rule, a condition that is true at the start has not turned.
                InitialValue=event.when is not None and not event.at_start,
                Persistent=not event.recheck,
            )
            for name, value in changes.items():
                assignment = element.createEventAssignment()
                _fill(assignment, Variable=self.ids[name], Math=self.mathematics(value))


def to_sbml(model: Model, title: str) -> str:
    document = libsbml.SBMLDocument(3, 2)
    export = _Export(model, document.createModel())
    _fill(export.sbml, Id=export.new_id("_model"), Name=title)
    export.add_time_unit()
    export.add_quantities()
    export.add_reactions()
    export.add_events()
    return str(libsbml.writeSBMLToString(document))
