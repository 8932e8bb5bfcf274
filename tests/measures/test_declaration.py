"""One declaration is all that a measure needs."""

import re

import pytest

from epirepro.base.errors import InputError
from epirepro.measures import declaration
from epirepro.measures.arguments import Number, Quantity
from epirepro.measures.arithmetic import less
from epirepro.measures.builtin.trajectories import final
from epirepro.measures.declaration import DependsOn, Returns, all_measures, measure
from epirepro.measures.evaluator import Evaluator
from epirepro.measures.notation import Scope
from epirepro.measures.scenario_runs import ScenarioRuns
from epirepro.papers.paper import load_paper
from epirepro.solve.ensemble import Engine
from tests.helpers import ROOT, Project


@pytest.fixture
def evaluator(tmp_path, monkeypatch):
    """Of an SIR run with R0 = 2.5, which ends with S near 0.106, and with one more measure."""
    monkeypatch.chdir(tmp_path)
    Project(tmp_path).add_paper()
    scenario = load_paper("tiny").scenarios["base"]
    all_measures()

    @measure(Returns.TRUTH, DependsOn.RUN_TO_HORIZON)
    def ends_below(runs: ScenarioRuns, quantity: "Quantity", level: Number):
        return less(final(runs, quantity), level)

    runs = ScenarioRuns(scenario, Engine("scipy"))
    yield Evaluator({"base": runs}, {scenario.model_file: Scope.of(runs.system)})
    del declaration._DECLARED["ends_below"]


def test_a_declared_truth_is_a_condition_and_rests_on_what_it_declares(evaluator):
    runs = evaluator.runs["base"]
    assert evaluator.condition("ends_below(S, 0.11) and not ends_below(S, 0.1)", runs).true.all()
    assert {name for _, name in evaluator.used} == {"beta", "gamma", "S", "I", "R", "until"}


def test_a_wrong_call_is_shown_the_declared_arguments(evaluator):
    with pytest.raises(InputError, match=re.escape("write this as ends_below(quantity, level)")):
        evaluator.condition("ends_below(S)", evaluator.runs["base"])


def test_the_manual_lists_every_measure():
    manual = (ROOT / "docs/measures.md").read_text(encoding="utf-8")
    assert [name for name in all_measures() if f"`{name}(" not in manual] == []
