"""One model of the catalogue, as its file in `models` gives it."""

from dataclasses import dataclass, field, replace
from pathlib import Path

import yaml

from tests.catalogue.expressions import evaluate, expanded, substituted

FOLDER = Path(__file__).parent / "models"
MODELS = sorted(file.stem for file in FOLDER.glob("*.yaml"))
THRESHOLD_THEORY = {
    "stable(disease_free)": "R0 < 1",
    "unstable(disease_free)": "R0 > 1",
    "exists(endemic)": "R0 > 1",
    "stable(endemic)": "R0 > 1",
    "unstable(endemic)": "False",
    "endemic_equilibria()": "piecewise(1, R0 > 1, 0)",
}


@dataclass(frozen=True)
class Entry:
    """In a closed form, a state is its starting value, `I_end` its endemic one, and `R0` is
    `reproduction` at `disease_free`. In a theorem, `everyone` is the size of the population.
    """

    source: str
    model: dict
    until: float
    box: dict  # the ranges over which its theorems are stated
    shares: bool = False  # whether its states are shares of a population
    # "threshold": one endemic state, which attracts if R0 > 1. "outbreak": infection burns out.
    theory: str = ""
    pure: list = field(default_factory=list)  # parameters with no unit of time
    durations: list = field(default_factory=list)  # all other parameters are rates
    equal: list = field(default_factory=list)  # the first may take the value of the second
    zero: str = ""  # a parameter that may be zero
    let: dict = field(default_factory=dict)
    reproduction: str = ""  # the reproduction number in a population of the given states
    generations: int = 1  # the steps from host to host
    thresholds: dict = field(default_factory=dict)
    disease_free: dict = field(default_factory=dict)
    endemic: dict = field(default_factory=dict)
    forms: dict = field(default_factory=dict)  # by measure
    theorems: list = field(default_factory=list)  # beyond the standard ones
    costly: bool = False  # its theorems take minutes, so they are judged only as written
    totals: dict = field(default_factory=dict)  # the values of derived constants

    @property
    def states(self):
        return self.model["states"]

    @property
    def parameters(self):
        return self.model["parameters"]

    def start(self, parameters, **overrides):
        initial = self.model["initial"] | overrides
        return {state: evaluate(expanded(state, initial), parameters) for state in self.states}

    def values(self, **changes):
        """Every name that a closed form may use."""
        parameters = self.parameters | self.totals | changes
        return parameters | self.start(parameters) | {"horizon": self.until}

    def sample(self, random):
        return {name: random.uniform(*ends) for name, ends in self.box.items()}


def load(name):
    """With all its closed forms in `forms`, and no abbreviations left."""
    entry = Entry(**yaml.safe_load((FOLDER / f"{name}.yaml").read_text(encoding="utf-8")))
    disease_free = dict.fromkeys(entry.states, 0) | entry.disease_free
    reproduction = expanded(entry.reproduction, entry.let)
    abbreviations = entry.let | {f"{state}_end": form for state, form in entry.endemic.items()}
    abbreviations["R0"] = substituted(reproduction, disease_free)
    forms = _standard_forms(entry, disease_free) | entry.forms
    forms = {measure: expanded(form, abbreviations) for measure, form in forms.items()}
    return replace(entry, reproduction=reproduction, forms=forms)


def _standard_forms(entry, disease_free):
    forms = {"reproduction_number()": "R0"} if entry.reproduction else {}
    forms |= {f"threshold({name})": form for name, form in entry.thresholds.items()}
    forms |= {f"value({state}, disease_free)": form for state, form in entry.disease_free.items()}
    for state, form in entry.endemic.items():
        forms[f"value({state}, endemic)"] = form
        forms[f"limit({state})"] = f"piecewise({form}, R0 > 1, {disease_free[state]})"
    first_infected = f"limit({entry.model['infected'][0]})"
    if entry.theory == "threshold":
        forms |= THRESHOLD_THEORY
        forms.setdefault(first_infected, "piecewise(unknown, R0 > 1, 0)")
    if entry.theory == "outbreak":
        forms |= {"exists(endemic)": "False", first_infected: "0"}
    return forms
