"""The record that `analyse` returns: how it is shown, and what it costs."""

from unittest.mock import Mock

from IPython.core.formatters import DisplayFormatter

from epirepro import analyse
from epirepro.analysis.reproduction import next_generation
from epirepro.analysis.summary import Analysis
from tests.helpers import model

SIS = """\
name: SIS
states: [S, I]
infected: [I]
parameters: {beta: 0.5, gamma: 0.2}
flows:
  - {from: S, to: I, rate: beta*S*I, infection: true}
  - {from: I, to: S, rate: gamma*I}
initial: {S: 0.99, I: 0.01}
"""


def shown(analysis):
    """The forms that IPython hands to a notebook, by media type."""
    forms, _ = DisplayFormatter().format(analysis)
    return forms


def test_a_bare_analysis_shows_its_number_and_its_equilibria(model_from):
    forms = shown(analyse(model_from(SIS)))
    assert forms["text/plain"] == "<Analysis (reproduction number: 2.5, equilibria: 2)>"
    page = forms["text/markdown"]
    assert page.startswith("The reproduction number is `beta*")
    assert "` = 2.5.\n\n| equilibrium | eigenvalues | S | I |\n" in page
    assert "0.3 | 1 | 0 |" in page
    assert "0.3 | 0.4 | 0.6 |" in page


def test_an_analysis_with_no_answer_shows_its_notes_as_text():
    forms = shown(Analysis(None, None, [], ["No number for a*b."]))
    assert forms["text/plain"] == "<Analysis (reproduction number: none, equilibria: 0)>"
    assert forms["text/markdown"] == r"No number for a\*b."


def test_the_disease_free_state_is_found_once(monkeypatch):
    finder = Mock(wraps=next_generation.disease_free)
    monkeypatch.setattr(next_generation, "disease_free", finder)
    assert analyse(model("seir")).reproduction_formula
    # The check of the formula at other inputs is one more call, with many runs.
    assert [len(call.args[0]) == 1 for call in finder.call_args_list] == [True, False]
