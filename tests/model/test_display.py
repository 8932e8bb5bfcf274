"""A model left bare at the end of a notebook's cell."""

from IPython.core.formatters import DisplayFormatter

from tests.helpers import SIR


def shown(model):
    """The forms that IPython hands to a notebook, by media type."""
    forms, _ = DisplayFormatter().format(model)
    return forms


def test_as_plain_text_a_model_is_one_short_line(model_from):
    assert shown(model_from(SIR))["text/plain"] == "<Model 'SIR' (states: 3, parameters: 2)>"


def test_a_model_shows_its_name_equations_and_inputs(model_from):
    page = shown(model_from(SIR))["text/markdown"]
    assert page.startswith("**SIR**\n\n")
    assert "$$\n\\frac{dR}{dt} = \\gamma I\n$$" in page
    assert "| input | value |\n" in page
    assert "| beta | 0.5 |\n" in page
    assert "| I(0) | 0.01 |\n" in page


def test_a_changed_input_shows_its_new_value_and_its_formula(model_from):
    changed = model_from(SIR).with_values({"beta": "4*gamma"})
    assert "| beta | 0.8 | 4\\*gamma |\n" in shown(changed)["text/markdown"]


def test_a_users_text_stays_text(model_from):
    text = SIR.replace("name: SIR", "name: '<b>$5*</b>'") + "labels: {beta: 'a | [b](c)'}\n"
    page = shown(model_from(text))["text/markdown"]
    assert page.startswith(r"**\<b>\$5\*\</b>**")
    assert r"| beta | 0.5 | a \| \[b\](c) |" in page
