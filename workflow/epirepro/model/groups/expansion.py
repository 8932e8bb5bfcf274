"""A model file with groups, written out as one without them."""

import ast
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from epirepro.base import limits
from epirepro.base.errors import InputError, unknown
from epirepro.base.event_spec import EventSpec
from epirepro.base.yaml_file import Document, Key
from epirepro.model.groups.formulas import BY_GROUP, SHARED, Grouping, Place
from epirepro.model.groups.values import Entries, entries
from epirepro.model.spec import FlowSpec, ModelSpec
from epirepro.model.system import Appearance, Flow, Groups, System


@dataclass
class _Expanded(Document):
    """Points from each written-out entry back to the place where the user declared it."""

    origins: dict[Key, Key] = field(default_factory=dict)

    def error(self, key: Key, cause: str) -> InputError:
        for length in range(len(key), 0, -1):
            if key[:length] in self.origins:
                return super().error((*self.origins[key[:length]], *key[length:]), cause)
        return super().error(key, cause)


class Expansion:
    """`spec` has no groups, and `document` places its errors in the user's file."""

    def __init__(self, document: Document, spec: ModelSpec) -> None:
        self._source = document
        self._declared = spec
        self.document = _Expanded(document.path, document.data, document.lines)
        self._grouping = grouping = Grouping(spec.groups)
        self._check_groups()
        values = self._declare()
        self._totals = {s: tuple(grouping.members(s)) for s in spec.states if grouping.ranks[s]}
        given = {self._named(key, "initial") for key in spec.initial}
        for state in spec.states:
            if not given & {state, *grouping.members(state)}:
                raise document.error(("initial",), f"'{state}' has no start; add '{state}: 0'")
        changes: dict[str, Any] = {
            "states": [member for state in spec.states for member in grouping.members(state)],
            "flows": self._flows(),
            "events": [self._event(index, event) for index, event in enumerate(spec.events)],
            "labels": self._labels(),
            "colours": {m: c for n, c in spec.colours.items() for m in self._with_total(n)},
            "positions": {},
        }
        for section in ("parameters", "derived"):
            changes[section] = {}
            for name in getattr(spec, section):
                changes[section] |= self._written_out((section,), name, name, values[name])
        sums = {state: grouping.expanded(f"sum({state})", ()) for state in self._totals}
        changes["derived"] = sums | changes["derived"]
        for section in ("initial", "equations", "disease_free"):
            changes[section] = self._assignments((section,), getattr(spec, section))
        for section in ("infected", "signed"):
            names = (self._named(name, section) for name in getattr(spec, section))
            changes[section] = [member for name in names for member in grouping.members(name)]
        self.spec = spec.model_copy(update=changes)

    def grouped(self, system: System) -> System:
        """The written-out system, told of its totals."""
        spec = self._declared
        grouping = self._grouping
        flows = []
        for index, flow in enumerate(spec.flows):
            ends = (self._end(index, "from", flow.source), self._end(index, "to", flow.target))
            source, target = (grouping.owners.get(name or "", name) for name, _ in ends)
            with self._source.at("flows", index, "rate"):
                flows.append(Flow(source, target, grouping.as_declared(flow.rate), flow.infection))
        infected = {grouping.owners.get(state, state) for state in system.infected}
        outline = System(
            spec.name,
            tuple(spec.states),
            tuple(spec.parameters),
            {},
            tuple(flow for flow in flows if flow.source != flow.target),
            {grouping.owners.get(state, state): rate for state, rate in system.equations.items()},
            infected=tuple(state for state in spec.states if state in infected),
            appearance=Appearance(spec.labels, colours=spec.colours, positions=spec.positions),
        )
        transfers = tuple(flow for flow in flows if flow.source == flow.target)
        return replace(system, groups=Groups(self._totals, outline, transfers))

    def _check_groups(self) -> None:
        spec = self._declared
        grouping = self._grouping
        error = self._source.error
        for index, suffix in enumerate(grouping.suffixes):
            if not suffix or suffix in grouping.suffixes[:index]:
                cause = f"'{grouping.labels[index]}' needs letters or digits that set it apart"
                raise error(("groups", index), cause)
        for section in ("ungrouped", "positions"):
            for name in getattr(spec, section):
                if name not in spec.states:
                    raise error((section, name), unknown("state", name, spec.states))
        count = sum(1 if state in spec.ungrouped else len(grouping.labels) for state in spec.states)
        if count > limits.STATES:
            cause = f"these groups make {count:,} states, more than the limit of {limits.STATES}"
            raise error(("groups",), cause)

    def _declare(self) -> dict[str, Entries]:
        """Find each name's rank, and return the values of parameters and derived quantities."""
        spec = self._declared
        grouping = self._grouping
        sections: dict[str, str] = {}
        for section in ("states", "parameters", "derived"):
            for name in getattr(spec, section):
                if name in sections:
                    cause = f"'{name}' is already declared under '{sections[name]}'; rename one"
                    raise self._source.error((section, name), cause)
                sections[name] = section
                grouped = section == "states" and name not in spec.ungrouped
                grouping.ranks[name] = BY_GROUP if grouped else SHARED
        values = {}
        trees = {}
        for name, value in (spec.parameters | spec.derived).items():
            with self._source.at(sections[name], name):
                values[name] = self._entries(value)
                grouping.ranks[name] = len(next(iter(values[name])))
                if isinstance(value, str):
                    trees[name] = grouping.tree(value)
        # A formula differs by group if what it uses does, and parameters come in any order.
        while raised := {
            n: rank for n, x in trees.items() if (rank := grouping.rank(x)) > grouping.ranks[n]
        }:
            grouping.ranks |= raised
        for name in (name for name, rank in grouping.ranks.items() if rank):
            for member in grouping.members(name):
                if member in sections or member in grouping.owners:
                    other = grouping.owners.get(member, member)
                    cause = f"'{member}' is also the name of a member of '{name}'; rename one"
                    raise self._source.error((sections[other], other), cause)
                grouping.owners[member] = name
        return values

    def _entries(self, value: Any) -> Entries:
        return entries(value, self._grouping, Path(self._source.path).parent)

    def _named(self, text: str, *section: str | int) -> str:
        with self._source.at(*section, text):
            return self._grouping.named(text)

    def _written_out(self, section: Key, key: str, name: str, values: Entries) -> dict[str, str]:
        """The formula of each member of `name`, which the file spells as `key`."""
        rank = self._grouping.ranks.get(name, SHARED)
        result = {}
        with self._source.at(*section, key):
            if len(next(iter(values))) not in (SHARED, rank):
                wanted = ("one value", "one value, or one for each group", "a matrix")[rank]
                raise InputError(f"'{key}' takes {wanted}")
            for place in self._grouping.places(rank):
                member = self._grouping.member(name, place)
                result[member] = self._grouping.expanded(values.get(place) or values[()], place)
                self.document.origins[*section, member] = (*section, key)
        return result

    def _assignments(self, section: Key, given: dict[str, Any]) -> dict[str, str]:
        """An entry for one member overrides the entry for all, wherever it stands."""
        names = {key: self._named(key, *section) for key in given}
        result: dict[str, str] = {}
        for key in sorted(given, key=lambda key: names[key] in self._grouping.owners):
            with self._source.at(*section, key):
                values = self._entries(given[key])
            result |= self._written_out(section, key, names[key], values)
        return result

    def _end(self, index: int, key: str, text: str | None) -> tuple[str | None, int]:
        """A flow's state, and how many groups further on it lies."""
        if text is None:
            return None, 0
        with self._source.at("flows", index, key):
            name = self._grouping.named(text)
            step = 0
            match self._grouping.tree(text) if "(" in text else None:
                case ast.Call(func=ast.Name(id="next"), args=[ast.Name(id=name)]) if key == "to":
                    if name not in self._totals:
                        raise InputError(unknown("state with groups", name, self._totals))
                    step = 1
                case ast.Call():
                    raise InputError("a flow to the next group is written 'from: S, to: next(S)'")
            if self._grouping.owners.get(name, name) not in self._declared.states:
                raise InputError(unknown("state", name, self._declared.states))
        return name, step

    def _flows(self) -> list[FlowSpec]:
        grouping = self._grouping
        result: list[FlowSpec] = []

        def member(state: str | None, place: Place, step: int) -> str | None:
            if state is None or state not in self._totals:
                return state
            return grouping.member(state, (place[0] + step,))

        for index, flow in enumerate(self._declared.flows):
            source, _ = self._end(index, "from", flow.source)
            target, step = self._end(index, "to", flow.target)
            rank = BY_GROUP if {source, target} & set(self._totals) else SHARED
            places = list(grouping.places(rank))
            for place in places[: len(places) - step]:  # nobody ages out of the last group
                ends = {"source": member(source, place, 0), "target": member(target, place, step)}
                if ends["source"] == ends["target"]:
                    continue
                with self._source.at("flows", index, "rate"):
                    rate = grouping.expanded(flow.rate, place)
                self.document.origins["flows", len(result)] = ("flows", index)
                result.append(flow.model_copy(update={**ends, "rate": rate}))
        return result

    def _event(self, index: int, event: EventSpec) -> EventSpec:
        changes: dict[str, Any] = {"set": self._assignments(("events", index, "set"), event.set)}
        for key in ("at", "every", "when"):
            if (text := getattr(event, key)) is not None:
                with self._source.at("events", index, key):
                    changes[key] = self._grouping.expanded(text, (), list(self._totals))
        return event.model_copy(update=changes)

    def _with_total(self, name: str) -> list[str]:
        members = self._grouping.members(name)
        return [name, *members] if name in self._totals else members

    def _labels(self) -> dict[str, str]:
        grouping = self._grouping
        labels = {}
        for name, label in self._declared.labels.items():
            if rank := grouping.ranks.get(name):
                for place in grouping.places(rank):
                    groups = ", ".join(grouping.labels[index] for index in place)
                    labels[grouping.member(name, place)] = f"{label} ({groups})"
        for name, label in self._declared.labels.items():
            if name in self._totals or not grouping.ranks.get(name):
                labels[self._named(name, "labels")] = label
        return labels
