"""A model as a YAML file that a person would want to edit."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import sympy as sp
import yaml

from epirepro.base.errors import InputError
from epirepro.model.formulas.expressions import parse
from epirepro.model.formulas.text import FormulaWriter
from epirepro.model.load import load_model
from epirepro.model.model import Model
from epirepro.model.system import Event, Flow

WIDTH = 100
_PLAIN = re.compile(r"(-?[\w(])([\w ()+\-*/^.<>=!']*[\w).'])?")
_EVENT_OPTIONS = ("at_start", "recheck", "values_from_trigger", "keep_followers")
_NEGATIVE = "allow_negative: true  # as in SBML; without it, a count below zero is an error"
_YAML_WORDS = ("null", "true", "false", "yes", "no", "on", "off")


def scalar(text: str) -> str:
    """Text that stays the same text anywhere in a YAML file, between braces too."""
    if _PLAIN.fullmatch(text) and text.lower() not in _YAML_WORDS:
        return text
    return str(yaml.dump(text, default_style='"', allow_unicode=True, width=2**30)).rstrip("\n")


def comment(text: str) -> str:
    return "# " + "".join(letter if letter.isprintable() else " " for letter in text)


def listed(names: Iterable[str]) -> str:
    return f"[{', '.join(map(scalar, names))}]"


def _braced(entries: Mapping[str, str]) -> str:
    return "{" + ", ".join(f"{scalar(key)}: {text}" for key, text in entries.items()) + "}"


def _section(key: str, entries: Mapping[str, str]) -> list[str]:
    """On one line, if that is short."""
    if len(line := f"{key}: {_braced(entries)}") <= WIDTH:
        return [line] if entries else []
    return [f"{key}:", *(f"  {scalar(name)}: {text}" for name, text in entries.items())]


def _rows(key: str, rows: list[dict[str, str]]) -> list[str]:
    return [f"{key}:", *(f"  - {_braced(row)}" for row in rows)] if rows else []


class _Writer:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.system = model.system
        self.printer = FormulaWriter(model.system)

    def formula(self, formula: sp.Expr, place: str) -> str:
        try:
            return scalar(self.printer.condition(formula))
        except InputError as error:
            raise InputError(f"{place}: {error}") from None

    def formulas(self, key: str, formulas: Mapping[str, sp.Expr]) -> dict[str, str]:
        return {name: self.formula(value, f"{key}.{name}") for name, value in formulas.items()}

    def inputs(self, key: str, names: tuple[str, ...]) -> list[str]:
        """The file's own words, such as `N - I` with N derived, unless ours are shorter."""
        texts = self.formulas(key, {name: self.model.inputs[name] for name in names})
        for name in names:
            written = self.model.written.get(name, "")
            with suppress(InputError):
                shorter = 0 < len(scalar(written)) < len(texts[name])
                if shorter and parse(written, self.system.names) == self.model.inputs[name]:
                    texts[name] = scalar(written)
        return _section(key, texts)

    def flow(self, number: int, flow: Flow) -> dict[str, str]:
        ends = {"from": flow.source, "to": flow.target}
        row = {key: scalar(state) for key, state in ends.items() if state}
        row["rate"] = self.formula(flow.rate, f"flows[{number}]")
        return row | ({"infection": "true"} if flow.infection else {})

    def event(self, number: int, event: Event) -> dict[str, str]:
        place = f"events[{number}]"
        moments = {"at": event.at, "every": event.every}
        moments["when"] = event.when
        row = self.formulas(place, {k: x for k, x in moments.items() if x is not None})
        row["set"] = _braced(self.formulas(f"{place}.set", event.changes))
        row |= {option: "true" for option in _EVENT_OPTIONS if getattr(event, option)}
        return row | ({"label": scalar(event.label)} if event.label else {})

    def lines(self) -> list[str]:
        system = self.system
        looks = self.system.appearance
        healthy = {s: value for s, value in (system.disease_free or {}).items() if value != 0}
        if system.disease_free and not healthy:
            healthy = {system.states[0]: sp.S.Zero}
        labels = {name: scalar(x) for name, x in looks.labels.items() if x and x != name}
        units = {"time_unit": looks.time_unit, "state_unit": looks.state_unit}
        places = {name: listed(f"{x:g}" for x in xy) for name, xy in looks.positions.items()}
        return [
            f"name: {scalar(system.name)}",
            f"states: {listed(system.states)}",
            *([f"infected: {listed(system.infected)}"] if system.infected else []),
            *([_NEGATIVE] if system.allow_negative else []),
            *self.inputs("parameters", system.parameters),
            *_section("derived", self.formulas("derived", system.derived)),
            *_rows("flows", [self.flow(*x) for x in enumerate(system.flows, 1)]),
            *_section("equations", self.formulas("equations", system.equations)),
            *_rows("events", [self.event(*x) for x in enumerate(system.events, 1)]),
            *self.inputs("initial", system.states),
            *_section("disease_free", self.formulas("disease_free", healthy)),
            *([f"signed: {listed(system.signed)}"] if system.signed else []),
            *(f"{key}: {scalar(unit)}" for key, unit in units.items() if unit),
            *_section("labels", labels),
            *_section("colours", looks.colours),
            *_section("positions", places),
        ]


def _require_loadable(text: str) -> None:
    """The reader of model files has the last word on what one can hold."""
    with TemporaryDirectory() as folder:
        file = Path(folder, "model.yaml")
        file.write_text(text, encoding="utf-8")
        try:
            load_model(file)
        except InputError as error:
            cause = re.sub(rf"{re.escape(str(file))}(, line \d+)?: ", "", str(error))
            raise InputError(cause) from None


def to_yaml(model: Model, origin: str) -> str:
    """`origin` is the opening comment. Raises InputError for what a model file cannot hold."""
    try:
        text = "\n".join([comment(origin), *_Writer(model).lines(), ""])
        _require_loadable(text)
    except InputError as error:
        raise InputError(f"cannot be written as YAML: {error}") from None
    return text
